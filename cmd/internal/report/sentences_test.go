package report

import (
	"math"
	"regexp"
	"strings"
	"testing"

	"github.com/outbreak/outbreak/delay"
	"github.com/outbreak/outbreak/diagnostic"
	"github.com/outbreak/outbreak/internal/testkit"
	"github.com/outbreak/outbreak/series"
	"github.com/outbreak/outbreak/situation"
)

func TestTheAnswerFitsTheSituation(t *testing.T) {
	for want, counts := range map[string][]float64{
		"The outbreak is growing.":                    steady(100, math.Ln2/10),
		"doubling every 10":                           steady(1000, math.Ln2/10),
		"The outbreak is stable.":                     steady(5000, 0),
		"The outbreak has ended.":                     append(steady(200, -0.09), make([]float64, 270)...),
		"no case for 90 days, but the outbreak may":   append(steady(200, -0.09), make([]float64, 90)...),
		"will be called ended from":                   append([]float64{1, 0, 1}, make([]float64, 30)...),
		"cases are changing by +7.2% a day":           steady(1e4, math.Ln2/10),
		"The outbreak is falling.":                    steady(1e5, -0.05),
		"had 350 reported cases, after 350 in":        steady(50, 0),
		"No case has been reported since 29 February": append(steady(200, -0.09), make([]float64, 90)...),
		"there is no current estimate.":               steady(0, 0),
	} {
		if answer := strings.Join(region("", counts).Section(false).Answer(), " "); !strings.Contains(answer, want) {
			t.Errorf("%q lacks %q", answer, want)
		}
	}
}

func TestAWarningOnTheDataStandsWithTheAnswer(t *testing.T) {
	r := region("", steady(50, 0))
	r.FileDiagnostics = diagnostic.List{
		diagnostic.Notef("summed", "Warning is the name of a column."),
		diagnostic.Warningf("total", "The sum counts cases twice.").WithRemedy("to mend that", "Where"),
	}
	if caveats := r.caveats(); caveats[0] != "Warning: The sum counts cases twice." {
		t.Errorf("caveats %q", caveats)
	}
}

func TestOnlyWarningsAndDecisiveNotesStandWithTheAnswer(t *testing.T) {
	r := region("", steady(50, 0))
	r.Now.Diagnostics = diagnostic.List{
		diagnostic.Notef("left-out", "A count was left out.").Ranked(diagnostic.Decisive),
		diagnostic.Notef("no-hidden-infections", "Nobody asked for them.").Ranked(diagnostic.Decisive),
		diagnostic.Notef("guess", "The dates are day first.").Ranked(diagnostic.Assumed),
		diagnostic.Warningf("total", "The sum counts cases twice."),
	}
	if got := strings.Join(r.caveats(), " "); got != "Warning: The sum counts cases twice. A count was left out." {
		t.Errorf("caveats %q", got)
	}
}

func TestOnlyANamedDiseaseHasAnRInTheAnswer(t *testing.T) {
	for _, genTime := range []delay.Law{{}, delay.Gamma(5, 2)} {
		r := region("", steady(100, 0.05))
		r.GenTime, r.Now = genTime, testkit.Must(situation.Settings{GenTime: genTime}.Analyse(r.Series))
		s := r.Section(true)
		shown := append(s.Answer(), s.Body.Tiles[0].Label)
		for _, b := range s.Body.Blocks {
			shown = append(shown, b.Title, b.Text)
		}
		if text := strings.Join(shown, " "); regexp.MustCompile(`\bR\b`).MatchString(text) == genTime.IsZero() {
			t.Errorf("generation time %q: %s", genTime, text)
		}
	}
}

func TestTheAnswerNamesAnEarlierDayThatIsJudged(t *testing.T) {
	r := region("", steady(100, 0.05))
	r.Now.R, r.Now.Growth = r.Now.Fit.R[56], r.Now.Fit.Growth()[56]
	const want = "This verdict is for 26 February 2024. The later counts, up to 29 February 2024, are too incomplete"
	if answer := r.Section(false).Answer(); !strings.HasPrefix(answer[1], want) {
		t.Errorf("answer %q", answer)
	}
}

func TestLastWeekIsNeverPartOfOne(t *testing.T) {
	nan := math.NaN()
	if got := (Region{Series: series.Weekly(6, []float64{10, 20})}).LastWeek(); got != 20 {
		t.Errorf("weekly: %g", got)
	}
	for _, counts := range [][]float64{{1, 2, 3}, {1, 1, 1, 1, nan, 1, 1, 1}} {
		if got := (Region{Series: series.Daily(0, counts)}).LastWeek(); !math.IsNaN(got) {
			t.Errorf("%v: %g", counts, got)
		}
	}
}
