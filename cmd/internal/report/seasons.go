package report

import (
	"fmt"
	"math"
	"strings"

	"github.com/outbreak/outbreak/cmd/internal/chart"
	"github.com/outbreak/outbreak/internal/words"
	"github.com/outbreak/outbreak/season"
	"github.com/outbreak/outbreak/series"
)

// seasons is the region's [SeasonPanel], if its counts follow the seasons.
func (r Region) seasons() (panel chart.Panel, seasonal bool) {
	result, err := season.Settings{}.Assess(r.counts())
	if err != nil || !result.Seasonal {
		return panel, false
	}
	label := "cases a week"
	if result.Monthly {
		label = "cases a month"
	}
	if r.Series.Lacks() {
		label += ", " + chart.WithAllParts
	}
	return SeasonPanel(result, label), true
}

// SeasonPanel sets the present season over the same weeks of earlier ones, and over their band.
func SeasonPanel(r *season.Result, label string) chart.Panel {
	const mostDrawn, fewestForBand = 5, 3 // more lines could not be told apart
	panel := chart.Over(series.Dates, "This season beside earlier ones", label)
	band, used := chart.Layer{Name: "middle half of earlier seasons", Color: chart.Sky}, 0
	for _, b := range r.Channel {
		band.X, band.Lower, band.Upper = append(band.X, float64(b.Day)), append(band.Lower, b.Lower),
			append(band.Upper, b.Upper)
	}
	line := func(s season.Season, yearsLater int) chart.Layer {
		l := chart.Layer{Name: s.Name}
		for _, p := range s.Periods {
			l.X, l.Y = append(l.X, float64(p.Day)+math.Round(365.25*float64(yearsLater))), append(l.Y, p.Count)
		}
		return l
	}
	for i, s := range r.Earlier {
		back := len(r.Earlier) - i
		if s.LeftOut == "" {
			used++
		}
		if l := line(s, back); back <= mostDrawn && !math.IsNaN(s.Peak().Count) {
			if l.Color, l.Thin, l.Dashed = chart.Palette(back-1), true, s.LeftOut != ""; l.Dashed {
				l.Name += ", left out"
			}
			panel.Layers = append(panel.Layers, l)
		}
	}
	if used >= fewestForBand {
		panel = panel.Behind(band)
	}
	present := line(r.Present, 0)
	if present.Name, present.Color = present.Name+", this season", chart.Ink; len(present.X) == 1 {
		present.Kind = chart.Dots
	}
	panel.Layers = append(panel.Layers, present)
	return panel
}

// aboutUsual says how the latest count stands against the same time of earlier years.
func (r Region) aboutUsual() string {
	u, known := season.UsualAt(r.counts())
	if !known {
		return ""
	}
	period, where := "week", "within"
	if u.Month {
		period = "month"
	}
	if u.Count > math.Ceil(u.Upper) {
		where = "above"
	} else if u.Count < math.Floor(u.Lower) {
		where = "below"
	}
	return fmt.Sprintf("The last %s's count of %s is %s the usual range for the time of year, which was %s to %s in %s.",
		period, words.Number(math.Round(u.Count)), where, words.Number(math.Floor(u.Lower)), words.Number(math.Ceil(u.Upper)),
		words.Count(u.Years, "earlier year"))
}

// isUsual reports whether the latest count is known to be no higher than is usual for the time of year. The report then
// speaks of cases, and not of an outbreak.
func (r Region) isUsual() bool {
	u, known := season.UsualAt(r.counts())
	return known && u.Count <= math.Ceil(u.Upper)
}

// ofCases turns the report's words about an outbreak into words about cases.
var ofCases = strings.NewReplacer(
	"The outbreak is growing", "Cases are rising", "the outbreak is growing", "cases are rising",
	"The outbreak is likely growing", "Cases are likely rising", "The outbreak is", "Cases are",
	"the outbreak grows; below it, it shrinks", "cases rise; below it, they fall",
)
