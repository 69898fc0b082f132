package season

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/outbreak/outbreak/diagnostic"
	"github.com/outbreak/outbreak/internal/numeric"
	"github.com/outbreak/outbreak/internal/window"
	"github.com/outbreak/outbreak/series"
)

// A Period is a week or a month.
type Period struct {
	Day   series.Day // its last
	Count float64    // NaN if it is missing
}

// A grid is the weeks or months of a series, without a gap.
type grid struct {
	periods []Period
	monthly bool
}

const weeksInYear, monthsInYear = 52, 12

func gridOf(s series.Series) (g grid, err error) {
	if err := s.Validate(); err != nil {
		return g, err
	}
	s = s.Completed()
	last := s.Observations[len(s.Observations)-1]
	switch g.monthly = last.IsMonth(); {
	case s.Calendar != series.Dates:
		return g, diagnostic.Errorf("season-needs-dates", "seasons need calendar dates, and the file has day numbers")
	case !g.monthly && !slices.ContainsFunc(s.Observations, func(o series.Observation) bool { return o.Days <= 7 }):
		return g, diagnostic.Errorf("periods-too-long",
			"the counts cover %d days each, and seasons need days, weeks or calendar months", last.Days)
	}
	for days, end := window.Spread(s.Observations), s.Last(); ; {
		length := 7
		if g.monthly {
			length = end.Time().Day()
		}
		if len(days) < length {
			break
		}
		count := floats.Sum(days[len(days)-length:])
		if s.Unit != series.Cases && last.Days == 1 {
			count /= float64(length)
		}
		g.periods = append(g.periods, Period{end, math.Max(numeric.Significant(count, 12), 0)})
		days, end = days[:len(days)-length], end-series.Day(length)
	}
	if slices.Reverse(g.periods); len(g.periods) == 0 {
		return g, diagnostic.TooLittleDataf("the series has under a week of counts")
	}
	return g, nil
}

func (g grid) inYear() int {
	if g.monthly {
		return monthsInYear
	}
	return weeksInYear
}

// weekOf returns the year and the number of the week that ends on a day. Week 1 is the first with four days in its
// year, which gives ISO weeks if they end on Sunday, and MMWR weeks if they end on Saturday.
func weekOf(last series.Day) (year, week int) {
	middle := (last - 3).Time()
	return middle.Year(), (middle.YearDay()-1)/7 + 1
}

// weekOf returns the year and the week of a period. A month has the week of its middle.
func (g grid) weekOf(p Period) (year, week int) {
	if g.monthly {
		return weekOf(series.Date(p.Day.Time().Year(), p.Day.Time().Month(), 18))
	}
	return weekOf(p.Day)
}

// slot returns the place of a period in the year, from 0. Week 53 shares that of week 52.
func (g grid) slot(p Period) int {
	if g.monthly {
		return int(p.Day.Time().Month()) - 1
	}
	_, week := weekOf(p.Day)
	return min(week, weeksInYear) - 1
}

// meanYear returns the usual count of each slot, relative to the year around it. Each count is divided by the largest
// within half a year of it, so neither a trend nor one extreme season decides. A slot that never has a count gets 0.
func (g grid) meanYear() []float64 {
	sums, years := make([]float64, g.inYear()), make([]float64, g.inYear())
	for i, p := range g.periods {
		largest := 0.0
		for _, near := range g.periods[max(i-g.inYear()/2, 0):min(i+g.inYear()/2+1, len(g.periods))] {
			if near.Count > largest {
				largest = near.Count
			}
		}
		if largest > 0 && !math.IsNaN(p.Count) {
			sums[g.slot(p)], years[g.slot(p)] = sums[g.slot(p)]+p.Count/largest, years[g.slot(p)]+1
		}
	}
	for j := range sums {
		sums[j] /= max(years[j], 1)
	}
	return sums
}

// quietestWeek returns the week at the middle of the mean year's quietest half.
func (g grid) quietestWeek(meanYear []float64) int {
	n, smoothed := len(meanYear), make([]float64, len(meanYear))
	for j := range smoothed {
		for k := -n / 4; k <= n/4; k++ {
			smoothed[j] += float64(n/4+1-max(k, -k)) * meanYear[(j+k+n)%n]
		}
	}
	return floats.MinIdx(smoothed)*weeksInYear/n + 1
}

// isSeasonal reports whether there are two years of counts, and their logarithms, less the mean of the year around
// them, correlate clearly with those of a year before.
func (g grid) isSeasonal() bool {
	const leastCorrelation = 0.5
	year, logs := g.inYear(), window.Filled(counts(g.periods))
	if len(logs) < 2*year {
		return false
	}
	offset := offsetOf(logs)
	for i, count := range logs {
		logs[i] = math.Log(count + offset)
	}
	rest := make([]float64, len(logs))
	for i := range rest {
		from := min(max(i-year/2, 0), len(logs)-year)
		rest[i] = logs[i] - stat.Mean(logs[from:from+year], nil)
	}
	return stat.Correlation(rest[year:], rest[:len(rest)-year], nil) >= leastCorrelation
}

// offsetOf returns what to add to some values before their logarithms are taken: one case, or less for small rates.
func offsetOf(values []float64) float64 { return min(1, floats.Max(values)/100) }

func counts(periods []Period) []float64 {
	values := make([]float64, len(periods))
	for i, p := range periods {
		values[i] = p.Count
	}
	return values
}
