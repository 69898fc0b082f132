package report

import (
	"fmt"
	"slices"

	"github.com/outbreak/outbreak/cmd/internal/chart"
	"github.com/outbreak/outbreak/delay"
	"github.com/outbreak/outbreak/diagnostic"
	"github.com/outbreak/outbreak/estimate"
	"github.com/outbreak/outbreak/internal/numeric"
	"github.com/outbreak/outbreak/internal/words"
	"github.com/outbreak/outbreak/series"
	"github.com/outbreak/outbreak/severity"
)

// describeDelay words a distribution for a sentence: its mean, how well that is known, its text and its source.
func describeDelay(mean float64, distribution delay.Law) string {
	const digits = 3
	text := words.Number(numeric.Significant(mean, digits)) + " days on average"
	if meanSE, _ := distribution.SE(); meanSE > 0 {
		text += fmt.Sprintf(", with a standard error of %s", words.Days(meanSE))
	}
	text += fmt.Sprintf(" (%s)", distribution.WithSE(0, 0))
	if source := distribution.Source(); source != "" {
		text += ". That is " + source
	}
	return text
}

// DeathDelayAssumption says which delay the fatality ratio rests on.
func DeathDelayAssumption(toDeath delay.Law) diagnostic.Diagnostic {
	pmf, err := toDeath.Daily()
	if err != nil {
		return diagnostic.FromError(err)
	}
	mean := 0.0
	for day, p := range pmf {
		mean += float64(day) * p
	}
	return diagnostic.Notef("death-delay", "The time from a case's date to the death is taken to be %s.",
		describeDelay(mean, toDeath)).Ranked(diagnostic.Assumed)
}

// percentOfCases returns a share to two digits, or three where two would round a high one to 100%.
func percentOfCases(share float64) string {
	digits := 2
	if share > 0.99 {
		digits = 3
	}
	return words.Percent(numeric.Significant(share, digits))
}

// FatalitySentence gives a known case fatality ratio beside the naive one.
func FatalitySentence(p severity.Point, level float64) string {
	lower, upper := p.Interval(level)
	if p.Unknown == 0 && p.Outcomes == p.Cases {
		return fmt.Sprintf("The case fatality ratio is %s (%s to %s): %s among %s, whose outcomes are all known.",
			percentOfCases(p.Median()), percentOfCases(lower), percentOfCases(upper),
			words.Count(p.Deaths, "death"), words.Count(p.Cases, "case"))
	}
	return fmt.Sprintf("The case fatality ratio is %s (%s to %s), allowing for outcomes that are not yet known. "+
		"The count so far is %s among %s (%s).", percentOfCases(p.Median()), percentOfCases(lower), percentOfCases(upper),
		words.Count(p.Deaths, "death"), words.Count(p.Cases, "case"), percentOfCases(p.Naive()))
}

// FatalityPanel draws the case fatality ratio of all cases so far, beside the naive one.
func FatalityPanel(calendar series.Calendar, result severity.Result, level float64) chart.Panel {
	naive := chart.Layer{Name: "deaths over cases", Color: chart.Orange, Dashed: true}
	var adjusted []estimate.Point
	for _, p := range result.Points {
		naive.X, naive.Y = append(naive.X, float64(p.Day)), append(naive.Y, p.Naive())
		adjusted = append(adjusted, p.Point)
	}
	panel := chart.Over(calendar, "Case fatality ratio of all cases so far", "", naive)
	panel.Percent, panel.YMax = true, 1
	if latest := estimate.Latest(adjusted); latest.Known() {
		name := "adjusted for unknown outcomes, " + words.Percent(level) + " interval"
		panel.Layers = []chart.Layer{chart.Estimate(name, chart.Blue, adjusted, level), naive}
		// The first days' intervals span everything, and would flatten the rest.
		const headroom = 3
		_, upper := latest.Interval(level)
		panel.YMax = min(headroom*upper, 1)
	}
	return panel
}

// AddFatality adds a region's case fatality ratio to its section: the figure, its sentence, its warnings and its chart.
func (s *Section) AddFatality(r Region, result severity.Result, assumptions diagnostic.List, charts bool) {
	b := &s.Body
	for _, d := range slices.Concat(result.Diagnostics, assumptions) {
		if text := Sentences(diagnostic.List{d}); d.Severity == diagnostic.Note {
			b.Assumptions = append(b.Assumptions, text...)
		} else {
			b.Caveats = append(b.Caveats, text...)
		}
	}
	last := result.Last()
	if !last.Known() {
		return
	}
	b.Tiles = append(b.Tiles,
		Entry{Label: "Case fatality", Text: percentOfCases(last.Median()), Detail: r.span(last.Value, percentOfCases)})
	b.Findings = append(b.Findings, FatalitySentence(last, r.Level))
	if charts {
		b.Blocks = append(b.Blocks, newBlock(FatalityPanel(r.Series.Calendar, result, r.Level),
			"Deaths over cases is too low while recent cases may still die. The adjusted ratio allows for the "+
				"outcomes that are not known. Where mild cases are missed, a smaller share of infections is fatal."))
	}
}
