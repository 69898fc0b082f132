package forecast

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/outbreak/outbreak/internal/reporting"
	"github.com/outbreak/outbreak/rt"
	"github.com/outbreak/outbreak/series"
)

const (
	// These are σₕ in (9). Christmas lowers the notifications of one country to a third, and those of another not at
	// all. Other holidays are shorter, and more is caught up within the week.
	christmasDoubt, holidayDoubt = 0.6, 0.25

	// A holiday in daily counts says as much of its depth as so many in weekly totals, which blur it with the trend.
	dailyEvidence = 3
	// A holiday after a week of fewer cases shows nothing.
	leastShowingCases = 20
)

// setComingHolidays implements (9). The renewal model's depth of a holiday is only a prior until the counts have shown
// it. So the coming days keep their factors as far as they have, and what is not known widens the forecast downwards.
// Days that the user has named are taken to be low.
func (a *account) setComingHolidays(s series.Series, found []rt.Disturbance) {
	a.doubts = make([]float64, len(a.factors))
	for _, period := range reporting.HolidayPeriods(s, s.Last()+1, s.Last()+daysAhead) {
		if isUsersOwn(period, s) {
			continue
		}
		evidence, doubt := evidenceOf(period, s, found), holidayDoubt
		if period.UsuallyLowers {
			doubt = christmasDoubt
		}
		end := min(period.Last+reporting.CatchUpDays, s.Last()+daysAhead)
		for day := max(period.First, s.Last()+1); day <= end; day++ {
			a.factors[day-a.first] = math.Pow(a.factors[day-a.first], min(evidence, 1))
			if day <= period.Last {
				a.doubts[day-a.first] = period.Intensity[day-period.First] * doubt / (1 + evidence)
			}
		}
	}
}

// isUsersOwn reports whether a period holds days that the user has named. They have no name of a holiday.
func isUsersOwn(period reporting.HolidayPeriod, s series.Series) bool {
	return s.Holidays != nil && slices.ContainsFunc(s.Holidays.Between(s.Calendar, period.First, period.Last),
		func(h series.Holiday) bool { return h.Name == "" })
}

// evidenceOf returns n in (9): how many times a holiday has been seen, as if in weekly totals. The part of it that has
// already passed counts too.
func evidenceOf(period reporting.HolidayPeriod, s series.Series, found []rt.Disturbance) (n float64) {
	for _, d := range found {
		if d.Kind == rt.Holiday && d.Name == period.Name && d.Last < period.First &&
			s.TotalBetween(d.First-7, d.First-1) >= leastShowingCases {
			n++
		}
	}
	n += floats.Sum(period.Intensity[:max(s.Last()+1-period.First, 0)]) / floats.Sum(period.Intensity)
	if latestPeriod(s.Observations) < 7 {
		n *= dailyEvidence
	}
	return n
}

// coming implements (9) for the week after a day, in a path with the given power and latent error.
func (a account) coming(after series.Day, power, latent float64) [7]float64 {
	factors := [7]float64{1, 1, 1, 1, 1, 1, 1}
	for j := range factors {
		if t := int(after-a.first) + 1 + j; t >= 0 && t < len(a.factors) && (a.factors[t] != 1 || a.doubts[t] > 0) {
			factors[j] = math.Pow(a.factors[t], power) * math.Exp(a.doubts[t]*min(latent, 0))
		}
	}
	return factors
}

// isUnshown reports whether a holiday is still to come, and leaves the median as it is.
func (a account) isUnshown(period reporting.HolidayPeriod) bool {
	factors := a.between(period.First, period.First)
	return period.First > a.last() && factors != nil && factors[0] == 1
}
