package report

import (
	"fmt"
	"math"
	"slices"

	"github.com/outbreak/outbreak/delay"
	"github.com/outbreak/outbreak/diagnostic"
	"github.com/outbreak/outbreak/hidden"
	"github.com/outbreak/outbreak/internal/doubt"
	"github.com/outbreak/outbreak/internal/words"
	"github.com/outbreak/outbreak/situation"
)

// Sentences words diagnostics for a page, and marks the warnings. It leaves out the remedies, since the page's reader
// has no settings to change.
func Sentences(list diagnostic.List) []string {
	var sentences []string
	for _, d := range list {
		if d.Text = words.Ended(d.Text); d.Severity >= diagnostic.Warning {
			d.Text = "Warning: " + d.Text
		}
		sentences = append(sentences, d.Text)
	}
	return sentences
}

// Distinct returns a list without the diagnostics that repeat an earlier one.
func Distinct(list diagnostic.List) diagnostic.List {
	var distinct diagnostic.List
	seen := map[string]bool{}
	for _, d := range list {
		if key := d.String(); !seen[key] {
			distinct, seen[key] = append(distinct, d), true
		}
	}
	return distinct
}

// dataDiagnostics say what was odd in the data, and what is left out.
func (r Region) dataDiagnostics() diagnostic.List {
	list := slices.Concat(r.FileDiagnostics, r.Series.Diagnostics)
	if r.Now != nil {
		list.Add(r.Now.Diagnostics...)
	}
	return Distinct(list)
}

// caveats are what must be read with the answer: every warning, and then the notes on what changed it.
func (r Region) caveats() []string {
	var caveats []string
	if r.Caveat != "" {
		caveats = append(caveats, r.Caveat)
	}
	list := r.dataDiagnostics()
	if r.Now != nil && r.Now.Hidden != nil && r.Now.Hidden.Anchored { // only then does the answer give their number
		list.Add(r.Now.Hidden.Diagnostics...)
	}
	if r.Now != nil && !r.asksForHidden() {
		list = slices.DeleteFunc(list, func(d diagnostic.Diagnostic) bool { return d.Code == "no-hidden-infections" })
	}
	isMinor := func(d diagnostic.Diagnostic) bool {
		return d.Severity == diagnostic.Note && d.Rank != diagnostic.Decisive
	}
	return append(caveats, Sentences(slices.DeleteFunc(list, isMinor).BySeverity())...)
}

// asksForHidden reports whether the settings fix the scale of the hidden infections. Otherwise the answer would not
// give their number in any case.
func (r Region) asksForHidden() bool {
	_, unanchored := r.Now.Settings.Hidden.(hidden.Branching)
	return r.Now.Settings.Hidden != nil && !unanchored
}

// GenTimeAssumption says which generation time R rests on.
func GenTimeAssumption(genTime delay.Law) diagnostic.Diagnostic {
	generation, err := genTime.Generation()
	if err != nil {
		return diagnostic.FromError(err)
	}
	if genTime.IsZero() {
		return diagnostic.Notef("default-generation-time", "%s", UnnamedDisease(generation.Law.String())).
			Ranked(diagnostic.Assumed).
			WithRemedy("to use your disease's", "GenTime").WithRemedy("to use your disease's", "Disease")
	}
	return diagnostic.Notef("generation-time",
		"R assumes a generation time, from one infection to the next, of %s.",
		describeDelay(generation.Mean(), generation.Law)).Ranked(diagnostic.Assumed)
}

// UnnamedDisease says what R rests on if no generation time is given, and its median assumes one of so many days.
func UnnamedDisease(days string) string {
	shortest, longest := math.Inf(1), 0.0
	for _, preset := range doubt.Presets() {
		shortest, longest = min(shortest, preset.Mean()), max(longest, preset.Mean())
	}
	return fmt.Sprintf("No disease is named, so R is known only roughly. Its median assumes a generation time of "+
		"%s days, and its interval spans those of the presets, with means of %.1f to %.0f days.",
		days, shortest, longest)
}

// Assumptions are what the estimates rest on, given whether the counts come with numbers of tests.
func Assumptions(settings situation.Settings, hasTests bool) diagnostic.List {
	subject := "R"
	if settings.GenTime.IsZero() {
		subject = "Growth"
	}
	dating := diagnostic.Notef("dated-by-case",
		"%s is dated like the cases, so it describes infections of some days earlier.", subject).
		Ranked(diagnostic.Background)
	if !settings.Delay.IsZero() {
		dating = diagnostic.Notef("dated-by-infection",
			"%s is dated by infection, assuming a delay of %s days from then to the date of the case.",
			subject, settings.Delay).Ranked(diagnostic.Assumed)
	}
	list := diagnostic.List{GenTimeAssumption(settings.GenTime), dating}
	if !hasTests {
		list.Add(diagnostic.Notef("steady-reporting",
			"There are no numbers of tests, so a gradual change in testing cannot be told from one in infections.").
			Ranked(diagnostic.Background))
	}
	return list
}
