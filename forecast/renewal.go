package forecast

import (
	"github.com/outbreak/outbreak/estimate"
	"github.com/outbreak/outbreak/rt"
	"github.com/outbreak/outbreak/series"
)

const (
	// mostDays of all series together are fitted whole. Every fit must be made before the first forecast, and so many
	// days take a few seconds, and about 100 MB if the caller keeps the fits.
	mostDays = 100_000
	// holidayDays hold two earlier years of a holiday, which can tell how deep it will be.
	holidayDays = 2*365 + 75
)

// tooLong reports whether the series are too many or too long to be fitted whole.
func tooLong(all []series.Series) bool {
	days := 0
	for _, s := range all {
		days += s.Len()
	}
	return days > mostDays
}

// account fits the renewal model to series i, and returns the account of the part of it that is known.
func (g *Group) account(i int, known series.Series) account {
	s, nowcast := g.members[i].series, g.members[i].nowcast
	if g.method.Recent {
		days := series.Day(recentDays)
		if known.Len() > 365 && len(nearHolidays(known)) > 0 {
			days = holidayDays
		}
		s.Observations = s.Observations[len(known.Until(known.Last()-days).Observations):]
		nowcast = nowcast.From(s.Observations[0].Day)
	}
	fit := g.renewalFit(s, nowcast)
	if fit != nil && g.method.Fitted != nil && !g.method.Recent && g.members[i].unit == series.Cases {
		g.method.Fitted(i, fit)
	}
	return g.method.Trend.accountOf(known, fit)
}

// renewalFit returns nil if the counts give no R.
func (g *Group) renewalFit(s series.Series, nowcast estimate.Draws) *rt.Fit {
	fit, err := rt.Renewal{GenTime: g.method.Trend.GenTime, Delay: g.method.Trend.Delay, Nowcast: nowcast}.FitCases(s)
	if err != nil {
		return nil
	}
	return fit
}
