package web

import (
	"math"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/outbreak/outbreak/cmd/internal/command"
	"github.com/outbreak/outbreak/internal/testkit"
)

// quantity asks a what-if, and returns one of the quantities that it saves.
func quantity(t *testing.T, name string, form Form, wanted string) float64 {
	t.Helper()
	s := &Session{}
	do(t, s, Call{Step: StepWhatIf, Name: name, Form: form}, nil)
	for _, row := range figures(saved(t, s, "csv")) {
		if row[0] == wanted {
			return testkit.Must(strconv.ParseFloat(row[2], 64))
		}
	}
	return math.NaN()
}

func TestWhatIfsAgreeWithTheory(t *testing.T) {
	// With k = 1 the offspring are geometric, and each chain dies out with the chance 1/R. Vaccination halves R.
	form := Form{"R": "4", "K": "1", "Founders": "3", "Coverage": "50"}
	testkit.Close(t, "extinction", quantity(t, "extinction", form, "extinction"), 1.0/8, 1e-9)

	z := quantity(t, "final-size", Form{"R0": "4", "Immune": "50"}, "attack_rate")
	testkit.Close(t, "attack rate", z, 0.5*(1-math.Exp(-4*z)), 1e-9)
	testkit.Between(t, "attack rate", z, 0.39, 0.41)

	// Of two people one is immune. The other is infected before the first case recovers with the chance (R0/2)/(1 + R0/2).
	small := quantity(t, "final-size", Form{"R0": "4", "Immune": "50", "Susceptible": "2"}, "mean_infected")
	testkit.Close(t, "cases in a small population", small, 2.0/3, 1e-9)
}

func TestAModelHasASliderForEachParameterButThePopulation(t *testing.T) {
	view, _ := do(t, &Session{}, Call{Step: StepWhatIf, Name: "model", Form: Form{"Set:gamma": "0.15"}}, nil)
	var got []Control
	for _, c := range view.Controls {
		if c.Kind == slider {
			got = append(got, c)
		}
	}
	want := []Control{
		{Key: "Set:beta", Kind: slider, Label: "beta", Help: "infectious contacts a day", Default: "0.3",
			Range: &command.Range{Max: 0.9, Step: 0.001}},
		{Key: "Set:gamma", Kind: slider, Label: "gamma", Help: "1 / the mean infectious period", Default: "0.1",
			Range: &command.Range{Max: 0.3, Step: 0.001}},
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
	if want := "outbreak simulate example:sir --set gamma=0.15 --engine ode"; view.Command != want {
		t.Errorf("the command is %q", view.Command)
	}
}

func TestASimulationReportsItsProgressAndABrokenModelItsLine(t *testing.T) {
	var last [2]int
	s := &Session{Progress: func(done, total int, _ string) {
		if done == total {
			last = [2]int{done, total}
		}
	}}
	do(t, s, Call{Step: StepWhatIf, Name: "model", Form: Form{"Model": "birth-death", "Engine": "exact"}}, nil)
	if last != [2]int{100, 100} {
		t.Errorf("the progress ended at %v", last)
	}
	view, _ := do(t, s, Call{Step: StepWhatIf, Name: "model", Form: Form{"Text": "[initial]\nS = \n"}}, nil)
	if view.Failure == nil || !strings.Contains(view.Failure.Text, "model.toml: line 2") || view.Failure.Line != 2 ||
		view.Controls[1].Kind != editor {
		t.Errorf("got %+v", view)
	}
}

func TestWhatIfsTakeNumbersAsTheyAreTypedAndShowNoRawName(t *testing.T) {
	testkit.Close(t, "extinction", quantity(t, "extinction", Form{"R": "2,5", "K": "1,0"}, "extinction"), 0.4, 1e-9)
	for _, c := range []Call{
		{Name: "extinction", Form: Form{"R": "0.8"}}, {Name: "extinction", Form: Form{"R": "1"}},
		{Name: "extinction", Form: Form{"R": "6", "Founders": "9", "Coverage": "2,5"}}, {Name: "final-size"},
		{Name: "final-size", Form: Form{"Susceptible": "1,000", "Immune": "5", "Runs": "200"}},
		{Name: "model", Form: Form{"Model": "birth-death", "Engine": "exact", "Show": "outcomes"}},
	} {
		c.Step = StepWhatIf
		view, _ := do(t, &Session{}, c, nil)
		if checkPlain(t, view); view.Failure != nil {
			t.Errorf("%v: %+v", c.Form, view.Failure)
		}
	}
}
