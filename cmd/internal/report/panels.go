package report

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/outbreak/outbreak/cmd/internal/chart"
	"github.com/outbreak/outbreak/estimate"
	"github.com/outbreak/outbreak/hidden"
	"github.com/outbreak/outbreak/internal/window"
	"github.com/outbreak/outbreak/internal/words"
	"github.com/outbreak/outbreak/rt"
	"github.com/outbreak/outbreak/series"
)

// How far the charts look back.
const (
	recentDays     = 56  // in the close-ups
	openingDays    = 120 // in the view on which a long series opens
	openingPeriods = 26  // the least in that view, for weekly and monthly counts
)

var nan = math.NaN()

// opening returns the first day of the view on which the charts open, and whether that leaves out enough to matter.
// The view goes back from the last case, so that an outbreak that has ended still shows.
func (r Region) opening() (from float64, cropped bool) {
	days := series.Day(max(openingDays, openingPeriods*r.Latest().Days))
	last := r.lastCase()
	if last-r.Series.First() < days+days/2 {
		return math.Inf(-1), false
	}
	return float64(last - days + 1), true
}

// Panels returns the main charts, for a picture of several series.
func (r Region) Panels() []chart.Panel {
	if r.Now == nil {
		return []chart.Panel{r.casesPanel()}
	}
	from, cropped := r.opening()
	panels := chart.ShareX(r.casesPanel().Since(from), r.trendPanel().Since(from))
	if r.Ongoing() && r.Now.Forecast != nil {
		panels = append(panels, r.forecastPanel())
	}
	if seasons, seasonal := r.seasons(); seasonal {
		panels = append(panels, seasons)
	} else if whole := r.casesPanel(); cropped {
		whole.Title = "The whole series"
		panels = append(panels, whole)
	}
	return panels
}

// counts returns the series with the reports that are still to come, if they were estimated, and with all parts.
func (r Region) counts() series.Series {
	if r.Now == nil {
		return r.Series.Completed()
	}
	return r.Now.Counts.Until(r.Series.Last()).Completed()
}

func (r Region) band(name string, color chart.Color, points []estimate.Point) chart.Layer {
	return chart.Estimate(name+", "+words.Percent(r.Level)+" interval", color, points, r.Level)
}

// weekMean returns the mean of the 7 days ending on each day.
func weekMean(s series.Series) chart.Layer {
	mean := chart.Layer{Name: "7-day mean", Color: chart.Blue, Y: window.Sums(window.Spread(s.Observations), 7)}
	for i := range mean.Y {
		mean.X, mean.Y[i] = append(mean.X, float64(s.First())+float64(i)), mean.Y[i]/7
	}
	return mean
}

// unit returns the days that the bars count by: 7 for a weekly series, 0 for the months' own counts, and else 1.
func (r Region) unit() (days int, label string) {
	all := func(is func(series.Observation) bool) bool {
		return !slices.ContainsFunc(r.Series.Observations, func(o series.Observation) bool { return !o.Missing && !is(o) })
	}
	switch {
	case all(func(o series.Observation) bool { return o.Days == 7 }):
		return 7, "cases a week"
	case all(series.Observation.IsMonth):
		return 0, "cases a month"
	}
	return 1, "cases a day"
}

func (r Region) casesPanel() chart.Panel {
	unit, label := r.unit()
	p := chart.Over(r.Series.Calendar, "Cases", label, chart.Counts("reported", chart.Grey, r.Series, unit)).
		Behind(chart.Lacking(r.Series, unit)...)
	switch {
	case unit == 7 || r.Latest().Days > 7:
	case r.Now != nil && r.Now.Nowcast != nil:
		mean := weekMean(r.Now.Counts)
		mean.Name += ", with the reports still to come"
		p.Layers = append(p.Layers, mean)
	case r.Series.Lacks():
		mean := weekMean(r.Series.Completed())
		mean.Name += ", " + chart.WithAllParts
		p.Layers = append(p.Layers, mean)
	default:
		p.Layers = append(p.Layers, weekMean(r.Series))
	}
	if r.Now == nil {
		return p
	}
	return p.Behind(Marks(r.Now.Fit.Disturbances)...)
}

// trendPanel draws R, or the growth rate if the disease has no name.
func (r Region) trendPanel() chart.Panel {
	if r.unnamed() {
		return r.growthPanel()
	}
	return RPanel(r.Series.Calendar, "Reproduction number R", r.Now.Fit, r.Level)
}

// RPanel draws the renewal model's R, and marks the days on which it is mostly extrapolated or reporting was disturbed.
func RPanel(calendar series.Calendar, title string, fit *rt.Fit, level float64) chart.Panel {
	return withFitMarks(chart.AroundOne(calendar, title, Region{Level: level}.band("R", chart.Blue, fit.R)), fit)
}

func withFitMarks(p chart.Panel, fit *rt.Fit) chart.Panel {
	if end := float64(fit.R[len(fit.R)-1].Day); fit.Extrapolated > 0 {
		p = p.Behind(chart.Shade("mostly extrapolated", end-float64(fit.Extrapolated), end))
	}
	return p.Behind(Marks(fit.Disturbances)...)
}

// since returns the end of a series, from the period that holds the given day.
func since(s series.Series, day series.Day) series.Series {
	s.Observations = s.Observations[len(s.Until(day-1).Observations):]
	return s
}

func (r Region) forecastPanel() chart.Panel {
	unit, label, from := r.Now.Forecast.Draws.Step, "cases a day", r.Series.Last()-recentDays+1
	if unit == 7 {
		label, from = "cases a week", from-2*recentDays
	}
	p := chart.Over(r.Series.Calendar, "The next two weeks", label)
	if r.Now.Forecast.Draws.Months {
		const monthsShown = 24
		p, from = chart.Over(r.Series.Calendar, "The next three months", "cases a month"), from.EndOfMonth(-monthsShown)+1
	}
	if r.Now.Nowcast != nil {
		p.Layers = append(p.Layers, chart.Counts("still to be reported", chart.Sky, since(r.Now.Counts, from), unit))
	}
	p = p.Behind(chart.Lacking(since(r.Series, from), unit)...)
	ahead := r.band("forecast", chart.Red, r.Now.Forecast.Points())
	if unit != 1 {
		ahead.Kind = chart.Dots
	}
	p.Layers = append(p.Layers, chart.Counts("reported", chart.Grey, since(r.Series, from), unit), ahead)
	return ForecastView(p, float64(r.Series.Last()), r.Latest().Days)
}

// ForecastView fits a panel of counts up to a day, and of a forecast after it, to that forecast. The counts of an
// earlier peak would flatten it, so they are left out. A wide band would flatten the counts, so it is cut off.
func ForecastView(p chart.Panel, last float64, period int) chart.Panel {
	const (
		leastDays, leastPeriods = 14, 3 // of the counts that stay in view
		tallest                 = 4     // an earlier count, as a multiple of the highest value after those
		widest                  = 3     // the band, as a multiple of the highest value in view
	)
	recent := last - float64(max(leastDays, leastPeriods*period)) + 1
	limit, from := tallest*max(p.Since(recent).Highest(), 1), math.Inf(-1)
	for _, l := range p.Layers {
		for i := 0; i < len(l.Y) && i < len(l.X); i++ {
			if l.Y[i] > limit {
				from = max(from, l.X[i]+1)
			}
		}
	}
	p = p.Since(from)
	return p.CutAt(widest * p.Highest())
}

func (r Region) nowcastPanel() chart.Panel {
	now := r.Now.Nowcast
	unit, label := r.unit()
	recent := since(r.Series, r.Series.Last()-series.Day(max(recentDays/2, now.MaxDelay+7*cmp.Or(unit, shortestMonth))))
	skipped := len(r.Series.Observations) - len(recent.Observations)
	reported := chart.Counts("reported", chart.Grey, recent, unit)
	imputed := chart.Counts("with imputed dates", chart.Orange, recent, unit)
	p := chart.Over(r.Series.Calendar, "Reports still to come", label)
	if slices.Max(now.Imputed) > 0 {
		floats.Add(imputed.Y, now.Imputed[skipped:])
		p.Layers = append(p.Layers, imputed)
	}
	var expected []estimate.Point
	totals, _ := now.Totals(0) // fails only for a length that is no multiple of the period
	for _, total := range totals[skipped:] {
		expected = append(expected, total.Point)
	}
	p.Layers = append(p.Layers, reported, r.band("expected", chart.Blue, expected))
	return p.Behind(HolidayMarks(r.Series)...)
}

// HiddenPanel draws the hidden infections of a series. Unless an anchor fixes their number, it draws only the shape of
// their curve, as a share of its peak.
func HiddenPanel(s series.Series, r hidden.Result, level float64) chart.Panel {
	title, unit := "Infected and undetected", "people"
	if r.Quantity == hidden.Unascertained {
		title, unit = "Infections never ascertained", "infections a day"
	}
	band := chart.Layer{Name: "estimate", Color: chart.Purple}
	for i, p := range r.Points {
		days := 1.0
		if r.Quantity == hidden.Unascertained {
			days = float64(s.Observations[i].Days)
		}
		lower, upper := r.Bounds(p, level)
		band.X, band.Y = append(band.X, float64(p.Day)), append(band.Y, p.Median()/days)
		band.Lower, band.Upper = append(band.Lower, lower/days), append(band.Upper, upper/days)
	}
	p := chart.Over(s.Calendar, title, unit, band)
	if r.Anchored {
		p.Layers[0].Name += ", " + words.Percent(level) + " interval"
		return p
	}
	if slices.ContainsFunc(band.Upper, func(x float64) bool { return !math.IsNaN(x) }) {
		p.Layers[0].Name += ", and its range over the windows"
	}
	if peak := p.Highest(); peak > 0 {
		for _, values := range [][]float64{band.Y, band.Lower, band.Upper} {
			floats.Scale(1/peak, values)
		}
	}
	const top = 1.5 // of the axis, or a wide range would flatten the curve
	p.YLabel, p.Percent, p.YMax = "share of the estimate's peak", true, top
	return p
}

// A method is one estimator's R, for comparison.
type method struct {
	name, about string
	color       chart.Color
	points      []estimate.Point
}

func (r Region) methods() []method {
	return slices.DeleteFunc([]method{
		{"Renewal", "the model used above", chart.Blue, r.Now.Fit.R},
		{"Cori", "7-day window; its interval is too narrow on noisy counts", chart.Orange, r.Now.Cori},
		{"RKI", "a week's cases over those a generation before", chart.Green, r.Now.RKI},
		{"Harris", "14-day factor per day, converted to a generation", chart.Purple, r.Now.Harris},
	}, func(m method) bool { return !estimate.Latest(m.points).Known() })
}

func (r Region) methodsPanel() chart.Panel {
	var layers []chart.Layer
	from := r.Now.Fit.Latest().Day - openingDays
	for i, m := range r.methods() {
		first := max(slices.IndexFunc(m.points, func(p estimate.Point) bool { return p.Day > from }), 0)
		l := chart.Estimate(m.name, m.color, m.points[first:], 0)
		l.Thin, l.Dashed = i > 0, m.name == "RKI"
		layers = append(layers, l)
	}
	return chart.AroundOne(r.Series.Calendar, "R by each estimator", layers...)
}

// spark is the 7-day mean of the last weeks, or the last months' cases a day.
func (r Region) spark() chart.Panel {
	const daysBefore = 6 // that the first day's mean takes in
	days := series.Day(recentDays + daysBefore)
	if r.Period == Monthly {
		days = daysInYear
	}
	recent := since(r.counts(), r.Series.Last()-days+1)
	p := chart.Panel{Title: "cases in the last " + r.Period.sparkSpan(), Layers: []chart.Layer{weekMean(recent)}}
	if since(r.Series, recent.First()).Lacks() {
		p.Title += ", " + chart.WithAllParts
	}
	return p
}
