package report

import (
	"fmt"
	"math"

	"github.com/outbreak/outbreak/internal/words"
)

func (r Region) aboutForecast() string {
	if f := r.Now.Forecast; f != nil && f.Draws.Months {
		var months []string
		for _, p := range f.Points() {
			months = append(months, r.count(p.Value)+" for "+p.Day.Time().Month().String())
		}
		return "The forecast is " + words.List(months, len(months)) + "."
	}
	weeks := r.Weeks()
	if !weeks[0].Known() || !weeks[1].Known() {
		return ""
	}
	return fmt.Sprintf("The forecast is %s for the next %s, and %s for the %[2]s after.",
		r.count(weeks[0].Value), r.week(), r.count(weeks[1].Value))
}

// forecastChange returns the logarithm of the forecast's first week or month over the last one. It is NaN without both.
func (r Region) forecastChange() float64 {
	f, counts := r.Now.Forecast, r.Now.Counts.Observations
	if f == nil {
		return math.NaN()
	}
	next, last := r.Weeks()[0].Median(), weekEnding(counts)
	if month := counts[len(counts)-1]; f.Draws.Months && !month.Missing {
		next, last = f.Points()[0].Median(), month.Count
	}
	return math.Log((next + 1) / (last + 1))
}

// aboutContraryForecast says why the forecast goes the other way than the verdict. It names what has moved the forecast
// furthest that way.
func (r Region) aboutContraryForecast() string {
	const (
		visible = 0.03 // a smaller change reads as none
		enough  = 0.3  // of the change, for something to be named as its cause
	)
	way := -float64(r.direction())
	change := way * r.forecastChange()
	if !(change > visible) {
		return ""
	}
	influences, most := r.Now.Forecast.Influences, enough*change
	reason := "in other epidemics, such a trend has mostly turned or proved to be chance"
	for _, cause := range []struct {
		size float64
		text string
	}{
		{influences.Season, "it expects the course that earlier years took from here"},
		{influences.Holidays, "it allows for the holidays and the time of year"},
		{influences.Others, "it follows the other series, which have moved alike"},
		{influences.Signals, "it follows the signal"},
		{influences.LateReports, "it expects late reports to raise the last count"},
	} {
		if way*cause.size > most {
			reason, most = cause.text, way*cause.size
		}
	}
	if way < 0 {
		return "The forecast falls although cases have been growing, because " + reason + "."
	}
	return "The forecast rises although cases have been falling, because " + reason + "."
}
