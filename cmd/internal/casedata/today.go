package casedata

import (
	"math"
	"slices"

	"github.com/outbreak/outbreak/diagnostic"
	"github.com/outbreak/outbreak/internal/reporting"
	"github.com/outbreak/outbreak/internal/words"
	"github.com/outbreak/outbreak/series"
)

// A series may end so many days before today, or one period, without a warning. Regions often end a day or two apart.
const usualLagDays = 3

// Today returns the day as of which a dataset is judged: the day as of which it was read if one was given, and else
// the latest day of any series. It is never after the last day that was asked for.
func (d Dataset) Today() series.Day {
	latest := series.Day(math.MinInt32)
	for _, s := range d.Series {
		if s.Len() > 0 {
			latest = max(latest, s.Last())
		}
	}
	asOf, err := ParseDay(d.Options.AsOf)
	if err != nil {
		return latest
	}
	if to, err := ParseDay(d.Options.To); err == nil {
		return min(asOf.Day, to.Day)
	} else if d.Options.To != "" {
		return latest
	}
	return asOf.Day
}

// A Lag is how far the counts of a series end before today.
type Lag struct {
	Last  series.Observation // the last count that is not missing
	today series.Day
}

// LagOf returns how far the last known count of a series lies before today.
func LagOf(s series.Series, today series.Day) Lag {
	for _, o := range slices.Backward(s.Observations) {
		if !o.Missing {
			return Lag{o, today}
		}
	}
	return Lag{series.Observation{Day: today}, today}
}

func (l Lag) days() int { return int(l.today - l.Last.Day) }

// Stopped reports whether the lag is too long for ordinary late reporting.
func (l Lag) Stopped() bool { return l.days() > reporting.LongestLag(l.Last.Days) }

// Padded returns the series with missing periods up to today. One that has stopped gets only enough of them to show
// that, however late today is. Otherwise a series with report dates stays as it is, since those say when it ends.
func (l Lag) Padded(s series.Series) series.Series {
	if !l.Stopped() {
		if s.Reports != nil {
			return s
		}
		return s.PaddedTo(l.today)
	}
	s.Reports = nil
	return s.PaddedTo(min(l.today, l.Last.Day+series.Day(reporting.LongestLag(l.Last.Days)+l.Last.Days)))
}

// CodeEndsEarly is the code of the warning of [Lag.Diagnostics].
const CodeEndsEarly diagnostic.Code = "ends-before-today"

// Diagnostics warn of a series that ends unusually long before today.
func (l Lag) Diagnostics(calendar series.Calendar) diagnostic.List {
	if l.days() <= max(usualLagDays, l.Last.Days) {
		return nil
	}
	return diagnostic.List{diagnostic.Warningf(CodeEndsEarly,
		"The counts end on %s, %s before %s, which is taken as today.",
		calendar.Describe(l.Last.Day), words.Count(l.days(), "day"), calendar.Describe(l.today)).
		WithRemedy("to judge them as of their last day", "To", calendar.Format(l.Last.Day))}
}

// UntilAsOf adds missing periods to a series that ends shortly before today, so that the forecasts of all series start
// from the day on which the report's do.
func (d Dataset) UntilAsOf(s series.Series) series.Series {
	if lag := LagOf(s, d.Today()); !lag.Stopped() {
		return lag.Padded(s)
	}
	return s
}
