package panel

import (
	"math"
	"slices"

	"github.com/outbreak/outbreak/internal/window"
	"github.com/outbreak/outbreak/series"
)

// A Period is what each count of a series covers.
type Period int

// The periods. Daily counts are forecast by the week.
const (
	Daily Period = iota
	Weekly
	Monthly
)

const (
	daysInYear = 365.25
	// MeanMonth is the days to which each month's total is scaled.
	MeanMonth = daysInYear / 12
	// maxYears is the most that is read of any series. Reporting has nearly always changed in that time.
	maxYears = 10
)

// PeriodOf returns the period of counts that cover so many days.
func PeriodOf(days int) Period {
	const shortestMonth = 28
	switch {
	case days >= shortestMonth:
		return Monthly
	case days >= 7:
		return Weekly
	}
	return Daily
}

// days returns the mean length of the periods that are forecast.
func (p Period) days() float64 {
	if p == Monthly {
		return MeanMonth
	}
	return 7
}

func (p Period) inYear() float64 { return daysInYear / p.days() }

// between rounds to whole periods, so series whose weeks end on different weekdays can still be compared.
func (p Period) between(from, to series.Day) int { return int(math.Round(float64(to-from) / p.days())) }

// A Series is a count for each day. A longer period's count is spread evenly over its days, and NaN marks a missing
// day. The last day is known, and ends a period.
type Series struct {
	Days    []float64
	Last    series.Day
	Period  Period
	Signals [][]float64 // by day like Days, and ending with them; on any scale

	Rate        bool // the counts come from [InCounts], and have no Poisson noise
	Provisional bool // the last counts may still rise
	Holidays    bool // Last is a date, and the counts still show Christmas and Easter
	TrueZeros   bool // as in daily.Adjust
}

// Usable reports whether the series has a total for its last period, and for an earlier one.
func (s Series) Usable() bool {
	_, periods := extent([]Series{s})
	own := pastOf(s.totals(s.Last, periods))
	return len(own.level) >= MinPeriods && own.counted(0, 1)
}

// InCounts returns a series of rates as multiples of a unit that stands for one case, and that unit. A monthly rate is
// also scaled to the length of its month, as a count would be. A series of cases is returned as it is, with the unit 1.
func InCounts(s series.Series) (series.Series, float64) {
	if s.Unit == series.Cases {
		return s, 1
	}
	var recent []float64
	for _, o := range slices.Backward(s.Observations) {
		if len(recent) > 0 && float64(s.Last()-o.Day) > unitYears*daysInYear {
			break
		} else if !o.Missing && o.Count > 0 {
			recent = append(recent, o.Count)
		}
	}
	unit := unitOf(recent)
	s.Unit, s.Observations = series.Cases, slices.Clone(s.Observations)
	for i, o := range s.Observations {
		if s.Observations[i].Count /= unit; PeriodOf(o.Days) == Monthly {
			s.Observations[i].Count *= float64(o.Days) / MeanMonth
		}
	}
	return s, unit
}

// unitYears is the span from which the unit of a rate is taken. It usually holds a large wave.
const unitYears = 3

// unitOf returns the least positive value, which in a rate of few cases is one case. It is kept within bounds, so that
// neither a rate that never comes near 0 nor one stray value decides it.
func unitOf(values []float64) float64 {
	const fewest, most = 100, 2000 // units in the largest value
	least, largest := math.Inf(1), 0.0
	for _, value := range values {
		if value > 0 {
			least, largest = min(least, value), max(largest, value)
		}
	}
	if largest == 0 {
		return 1
	}
	return min(max(least, largest/most), largest/fewest)
}

// SignalsOf lays out the signals of a series on so many days, up to a last one.
func SignalsOf(s series.Series, last series.Day, days int) [][]float64 {
	signals := make([][]float64, len(s.Signals))
	for j, signal := range s.Signals {
		signals[j] = slices.Repeat([]float64{math.NaN()}, days)
		if signal.Series = signal.Until(last).Completed(); signal.Len() > 0 {
			values, end := window.Spread(signal.Observations), max(days-int(last-signal.Last()), 0)
			n := min(len(values), end)
			copy(signals[j][end-n:], values[len(values)-n:])
		}
	}
	return signals
}

// extent returns the last day of some series, and the periods back from there that are read.
func extent(all []Series) (last series.Day, periods int) {
	last = math.MinInt32
	for _, s := range all {
		last = max(last, s.Last)
	}
	for _, s := range all {
		own := s.Period.between(s.Last, last) + int((float64(len(s.Days))+3)/s.Period.days())
		periods = max(periods, min(own, int(maxYears*s.Period.inYear())))
	}
	return last, periods
}

// totals returns the totals of so many periods up to a day. A period needs most of its days.
func (s Series) totals(last series.Day, periods int) track {
	return s.sums(s.Days, last, periods, s.Period.days()/2)
}

// sums returns the mean of each period's known days, times the period's mean length. It takes more than the fewest.
func (s Series) sums(days []float64, last series.Day, periods int, fewest float64) track {
	sums, end := slices.Repeat(track{math.NaN()}, periods), len(days)
	for ago := s.Period.between(s.Last, last); ago < periods; ago++ {
		length := 7
		if s.Period == Monthly {
			length = (s.Last - series.Day(len(days)-end)).Time().Day()
		}
		if end < length {
			break
		}
		total, known := 0.0, 0.0
		for _, count := range days[end-length : end] {
			if count >= 0 {
				total, known = total+count, known+1
			}
		}
		if end -= length; known > fewest {
			sums[ago] = total * s.Period.days() / known
		}
	}
	return sums
}
