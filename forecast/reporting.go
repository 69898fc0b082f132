package forecast

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/outbreak/outbreak/delay"
	"github.com/outbreak/outbreak/estimate"
	"github.com/outbreak/outbreak/forecast/internal/panel"
	"github.com/outbreak/outbreak/internal/ablation"
	"github.com/outbreak/outbreak/internal/reporting"
	"github.com/outbreak/outbreak/rt"
	"github.com/outbreak/outbreak/series"
)

const (
	// A level shift that is older than recentDays no longer affects the trend.
	recentDays = 120
	// A holiday is near from when a forecast reaches it, until it has left the last nearDays.
	nearDays = 21
	// daysAhead is how far the paths of a forecast can reach beyond the last known day.
	daysAhead = 7 * panel.Horizons
)

var allowingForReporting = ablation.New("forecast", "disturbed reporting")

// An account is what the renewal model of package rt makes of a series' reporting. The forecast takes it over, so that
// it cannot read as a decline what R reads as a holiday. The zero value is undisturbed reporting.
type account struct {
	first   series.Day
	factors []float64 // by which reporting multiplies each day's count from first on, past and coming
	doubts  []float64 // for the same days: how much lower the log factor of a coming holiday may be

	completeness []float64 // the share of each known day's final count that is in; nil if the counts are final

	expected map[series.Day]float64 // the renewal model's counts for the days of a recent holiday or dip

	unreported []rt.Disturbance // zeros that stand for missing counts
	trueZeros  bool             // any zeros at the end are no pause in reporting
	unsettled  bool             // the counts have just changed abruptly, for a reason that is not yet known
	holidays   []reporting.HolidayPeriod
}

// needsAccount reports whether the renewal model has to judge a series' reporting. In weekly and monthly counts, the
// network itself allows for Christmas, Easter and the usual revisions. It knows nothing of tests, of other holidays and
// of the long delays of counts by the date of an event.
func needsAccount(s series.Series, period panel.Period, nowcast estimate.Draws) bool {
	isDelayed := s.Completeness == series.ByEventDate && len(nowcast.Paths) == 0
	return period == panel.Daily || period == panel.Weekly && (s.Tests != nil || s.Holidays != nil || isDelayed)
}

// endsInDrop reports whether the last of some provisional weekly counts has dropped further than the series ever does,
// without a holiday. The renewal model then judges whether that week is incomplete, so the forecast and R agree on it.
func endsInDrop(s series.Series) bool {
	const weeks, leastDrop, timesUsual = 8, 0.25, 3
	last := s.Observations[max(len(s.Observations)-weeks-2, 0):]
	if s.Completeness == series.Final || len(last) < 3 || len(reporting.HolidayPeriods(s, s.Last()-6, s.Last())) > 0 {
		return false
	}
	growth := func(i int) float64 { return math.Log((max(last[i].Count, 0) + 1) / (max(last[i-1].Count, 0) + 1)) }
	n, usual := len(last)-1, 0.0
	for i := 1; i < n; i++ {
		if !last[i].Missing && !last[i-1].Missing {
			usual += math.Abs(growth(i)-growth(max(i-1, 1))) / float64(n-1)
		}
	}
	return min(growth(n-1), 0)-growth(n) > max(leastDrop, timesUsual*usual)
}

// nearHolidays returns the holidays that a forecast of the series has to allow for.
func nearHolidays(s series.Series) []reporting.HolidayPeriod {
	return reporting.HolidayPeriods(s, s.Last()-nearDays, s.Last()+MaxHorizon)
}

// accountOf reads a fit of a series, whose last count must be known. The fit may begin later and end later than the
// series. It is nil if the counts give no R, and so are too few to show how they were reported.
func (t Trend) accountOf(s series.Series, fit *rt.Fit) account {
	if fit == nil || !allowingForReporting.On() {
		return account{}
	}
	a := account{first: s.First(), holidays: nearHolidays(s), factors: fit.Reporting(s.First(), s.Last()+daysAhead)}
	a.addEarlierHolidays(s, fit.R[0].Day-1, fit.Disturbances)
	a.setComingHolidays(s, fit.Disturbances)
	if s.Completeness != series.Final {
		a.completeness = slices.Repeat([]float64{1}, s.Len())
		copy(a.completeness[fit.R[0].Day-s.First():], fit.Completeness())
	}
	a.keepRecentShifts(s, fit.Disturbances)
	a.setExpected(s.Completed(), fit, t.Delay)
	a.unreported = slices.DeleteFunc(slices.Clone(fit.Disturbances), func(d rt.Disturbance) bool {
		return d.Kind != rt.Unreported
	})
	a.trueZeros = a.unreportedOn(s.Last()) == nil
	a.unsettled = fit.Diagnostics.Has(rt.CodeUnsettledStep)
	return a
}

// keepRecentShifts takes the level shifts out of the factors, except those of recent daily counts. Older ones no longer
// affect the trend. In weekly totals, a wave that rises steeply looks much like a shift, and must not be flattened.
func (a account) keepRecentShifts(s series.Series, found []rt.Disturbance) {
	weekly := latestPeriod(s.Observations) >= 7
	for _, d := range found {
		if d.Kind == rt.LevelShift && (weekly || d.First < s.Last()-recentDays) {
			floats.Scale(d.Factor, a.factors[:min(int(d.First-a.first), len(a.factors))])
		}
	}
}

// setExpected takes the counts of recent holidays and dips from the fit. Dividing by the factors would not do, because
// each of those days departs from its factor in its own way, and the trend follows the last few days closely.
func (a *account) setExpected(s series.Series, fit *rt.Fit, toReport delay.Law) {
	const slight, catchUpDays = 0.85, 3 // A holiday with a higher factor is left to the factors.
	var infections []estimate.Point
	for _, d := range fit.Disturbances {
		if d.Kind != rt.Holiday && d.Kind != rt.Dip || d.Factor > slight || d.Last < s.Last()-nearDays {
			continue
		}
		if infections == nil {
			infections, a.expected = reportable(fit, toReport), map[series.Day]float64{}
		}
		on := func(day series.Day) float64 {
			if i := int(day - infections[0].Day); i >= 0 && i < len(infections) {
				return infections[i].Median() * fit.Weekdays[day.Weekday()]
			}
			return math.NaN()
		}
		// The week before the disturbance sets the scale.
		counted, modelled := 0.0, 0.0
		for _, o := range a.undisturbed(s.Until(d.First - 1).Observations[len(s.Until(d.First-8).Observations):]) {
			if !o.Missing && o.Days == 1 {
				counted, modelled = counted+o.Count, modelled+on(o.Day)
			}
		}
		for day := d.First; day <= d.Last+catchUpDays; day++ {
			if count := on(day) * counted / modelled; count >= 0 && count <= maxCount {
				a.expected[day] = count
			}
		}
	}
}

// reportable returns the infections by the day of their count.
func reportable(fit *rt.Fit, toReport delay.Law) []estimate.Point {
	if toReport.IsZero() {
		return fit.Infections()
	}
	return fit.Expected()
}

// addEarlierHolidays gives the holidays up to a day the mean depth that the fit found for their name. The season is
// then learnt without them, and a coming holiday is not counted twice.
func (a account) addEarlierHolidays(s series.Series, last series.Day, found []rt.Disturbance) {
	for _, period := range reporting.HolidayPeriods(s, s.First(), last) {
		var logs []float64
		for _, d := range found {
			if d.Kind == rt.Holiday && d.Name == period.Name {
				logs = append(logs, math.Log(d.Factor))
			}
		}
		if len(logs) == 0 || period.Last > last {
			continue
		}
		for day := max(period.First, a.first); day <= period.Last; day++ {
			a.factors[day-a.first] *= math.Exp(period.Intensity[day-period.First] * floats.Sum(logs) / float64(len(logs)))
		}
	}
}

// between returns the factors of the days from first to last, or nil unless it has them all.
func (a account) between(first, last series.Day) []float64 {
	if first < a.first || int(last-a.first) >= len(a.factors) {
		return nil
	}
	return a.factors[first-a.first : last-a.first+1]
}

// undisturbed returns the counts as they would have been with the reporting of an ordinary day at present.
func (a account) undisturbed(observations []series.Observation) []series.Observation {
	observations = slices.Clone(observations)
	for i := range observations {
		o := &observations[i]
		if factors := a.between(o.First(), o.Day); factors != nil {
			o.Count = min(o.Count*float64(o.Days)/floats.Sum(factors), maxCount)
		}
		if count, ok := a.expected[o.Day]; ok && o.Days == 1 && !o.Missing {
			o.Count = count
			continue
		}
		// Single days at the end stay zeros, because daily.Adjust allows for a report that is overdue.
		d := a.unreportedOn(o.Day)
		if d != nil && d.Last >= a.last() {
			o.Count = 0 // A stray case or two do not make a report.
		}
		if d != nil && o.Count == 0 && (o.Days >= 7 || d.Last < a.last()) {
			o.Missing = true
		}
	}
	return observations
}

// unreportedOn returns the run of zeros that a day belongs to, or nil if its count was believed.
func (a account) unreportedOn(day series.Day) *rt.Disturbance {
	for i, d := range a.unreported {
		if d.First <= day && day <= d.Last {
			return &a.unreported[i]
		}
	}
	return nil
}

// last returns the last day of the series that the account is of.
func (a account) last() series.Day { return a.first + series.Day(len(a.factors)) - 1 - daysAhead }
