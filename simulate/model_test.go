package simulate_test

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/outbreak/outbreak/examples"
	"github.com/outbreak/outbreak/internal/testkit"
	"github.com/outbreak/outbreak/simulate"
)

var badModels = map[string]string{
	"":                                    "no compartments",
	modelText("X = 1"):                    "no transitions",
	modelText("X = 1", "[[transitions]]"): `line 2: unknown key "transitions"`,
	modelText("X = 1", "until = 0", "X -> @ 1"):            "until = 0 must be",
	modelText("X = -1", "X -> @ 1"):                        "[initial]: X = -1 must be from 0",
	modelText("t = 1", "t -> @ 1"):                         "t is the time",
	modelText("'a b' = 1", "X -> @ 1"):                     `"a b" cannot be a name`,
	modelText("in = 1", "X -> @ 1"):                        `"in" cannot be a name`,
	modelText("X = 1", "parameters = {X = 1}", "X -> @ 1"): "X is also a parameter",
	modelText("X = 1", "parameters = {a = nan}",
		"X -> @ 1"): "[parameters]: a = NaN must be a finite number",
	modelText("X = 1", "X -> Y @ "+
		"1"): `transition 1 (X -> Y): change: "Y" is not a compartment`,
	modelText("X = 1", "X @ 1"):                      "write one arrow",
	modelText("X = 1", "-> @ 1"):                     "write one arrow",
	modelText("X = 1", "X -> X -> X @ 1"):            "write one arrow",
	modelText("X = 1", "X -> 1.5 X @ 1"):             `cannot read "1.5 X"`,
	modelText("X = 1", "X + -> X @ 1"):               `cannot read ""`,
	modelText("X = 1", "X -> 0 @ 1"):                 "leave the side empty",
	modelText("X = 1", "0 X -> @ 1"):                 "the number before X",
	modelText("X = 1", "X -> @ "):                    "the rate is missing",
	modelText("X = 1", "[[transition]]\nrate = [1]"): "rate must be text in quotes",
	modelText("X = 1", "X -> @ "+
		"x"): `rate: unknown name "x"; did you mean X?`,
	modelText("X = 1", "X -> @ "+
		"mu*X"): `transition 1 (X ->): rate: unknown name "mu"`,
	modelText("X = 1", "X -> @ 1", "[[intervention]]\nset = {X = 1}"):         "intervention 1: at must be",
	modelText("X = 1", "X -> @ 1", "[[intervention]]\nat = 1"):                "intervention 1: it sets nothing",
	modelText("X = 1", "X -> @ 1", "[[intervention]]\nat = 1\nset = {t = 1}"): `intervention 1: unknown name "t"`,
	modelText("X = 1", "X -> @ 1", "[[intervention]]\nat = 1\nset = {X = 1}",
		"[[intervention]]\nat = 1\nset = {X = 2}"): "another also sets X",
}

func TestBadModels(t *testing.T) {
	for text, want := range badModels {
		_, err := simulate.Parse([]byte(text))
		checkError(t, err, want)
	}
}

func TestWaysToWriteAChange(t *testing.T) {
	for _, change := range []string{"2 P -> P2 + β", "2P->β+P2", "P + P → P2 + β", "3*P + β -> P + P2 + 2 β"} {
		s := simulate.Simulation{Model: model("P = 3, P2 = 0, 'β' = 1", change+" @ 1"), Step: 100}
		counts := testkit.Must(s.Paths(t.Context())).Counts[0]
		if got := []float64{last(counts[0]), last(counts[1]), last(counts[2])}; !slices.Equal(got, []float64{1, 1, 2}) {
			t.Errorf("%s leaves %v", change, got)
		}
	}
}

func TestWithLeavesTheModelAsItWas(t *testing.T) {
	m := model("X = 1", "X -> @ 0")
	testkit.Must(m.With("X", 5))
	if got := testkit.Must(simulate.Simulation{Model: m}.Paths(t.Context())).Counts[0][0][0]; got != 1 {
		t.Errorf("X starts at %v", got)
	}
	_, err := m.With("Y", 1)
	checkError(t, err, `unknown name "Y"`)
}

func TestNotesPointOutValuesWithoutEffect(t *testing.T) {
	m := model("X = 1", "parameters = {a = 1, b = 2}", "X -> @ a", "[[intervention]]\nat = 0\nset = {a = 3}",
		"[[intervention]]\nat = 101\nset = {a = 4}")
	got := testkit.Must(simulate.Simulation{Model: testkit.Must(m.With("a", 2))}.Paths(t.Context())).Diagnostics.Notes()
	want := []string{"No rate uses b.", "Intervention 2, at time 101, comes after the end.",
		"The value given for a holds only until an intervention sets it at time 0."}
	if !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}

// FuzzParse checks that any text gives an error or a model, and that every
// engine gives an error or finite counts for that model.
func FuzzParse(f *testing.F) {
	for _, e := range examples.All() {
		if e.Kind == examples.Compartment {
			testkit.Must(simulate.Parse(e.Text()))
			f.Add(string(e.Text()))
		}
	}
	for text := range badModels {
		f.Add(text)
	}
	f.Add(modelText("X = 3, Y = 1e6", "2 X + Y -> @ max(t % 2, X^Y) / abs(X - 1)",
		"Y -> X @ t > 1 ? exp(-t)*Y : log(Y)"))
	f.Fuzz(func(t *testing.T, text string) {
		m, err := simulate.Parse([]byte(text))
		if err != nil {
			return
		}
		for _, engine := range []simulate.Engine{simulate.Exact, simulate.Leap, simulate.ODE} {
			ctx, cancel := context.WithTimeout(t.Context(), 100*time.Millisecond)
			s := simulate.Simulation{Model: m, Engine: engine, Runs: 2, Until: 3, Step: 1, MaxEvents: 2000}
			outcomes, _ := s.Outcomes(ctx)
			paths, _ := s.Paths(ctx)
			cancel()
			counts := slices.Concat(slices.Concat(paths.Counts...)...)
			for _, o := range outcomes.Compartments {
				counts = append(counts, o.Peak.Mean, o.PeakTime.Mean, o.Final.Mean)
			}
			if slices.ContainsFunc(counts, func(x float64) bool { return !(x >= 0) || math.IsInf(x, 0) }) {
				t.Errorf("%s gives %v", engine, counts)
			}
		}
	})
}

// faultyLine has room for one line in each part of a model.
const faultyLine = `until = 50
[parameters]
nu = 0.01
%s
[initial]
S = 990
I = 10
%s
[[transition]]
change = "I ->"
rate = "nu*I"

[[transition]]
%s
%s
[[intervention]]
at = 3
%s
`

func TestEveryFaultHasItsLineAndCause(t *testing.T) {
	lines := []int{4, 8, 14, 15, 18}
	for _, c := range []struct {
		part       int
		text, want string
	}{
		{0, "b = 0,3", "has a comma"}, {0, "b = .3", "a digit on each side"}, {0, "b = 1/7", "must be one number"},
		{0, "b = nu*2", "is not a number"}, {0, "b =", "has no value"}, {0, "b 0.3", "an equals sign"},
		{0, "b = inf", "must be a finite number"}, {0, "nu = 2", "already"}, {0, `b = "0.3"`, "must be a number"},
		{1, "R = 10,000", "has a comma"}, {1, "R = -1", "must be from 0"}, {1, "s = -1", "must be from 0"},
		{1, "```", "delete those lines"}, {1, "[[transition]", "the brackets do not match"},
		{2, "change = S -> I", `write change = "S -> I"`}, {2, `change = "S -> J"`, "not a compartment"},
		{2, `change = "S -> I`, "a quotation mark is missing"}, {2, `chnage = "S -> I"`, "unknown key"},
		{3, "rate = nu*S", `write rate = "nu*S"`}, {3, "rate = 2*S # remark", `write rate = "2*S"`},
		{3, `rate = "mu*S"`, `unknown name "mu"`}, {3, `Rate = "nu*S*"`, "write a formula"},
		{3, `rate = "nu**S"`, "write nu*S for their product"}, {3, `rate = "nu*S**I"`, "write S*I for their product"},
		{4, "set = {mu = 1}", `unknown name "mu"`}, {4, "set = {}", "sets nothing"},
	} {
		parts := []string{"", "", `change = "S -> I"`, `rate = "nu*S"`, "set = {nu = 0}"}
		parts[c.part] = c.text
		_, err := simulate.Parse(fmt.Appendf(nil, faultyLine, parts[0], parts[1], parts[2], parts[3], parts[4]))
		if want := fmt.Sprintf("line %d: ", lines[c.part]); err == nil || !strings.HasPrefix(err.Error(), want) ||
			!strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %s…%s", c.text, err, want, c.want)
		}
	}
}

func TestAPowerThatIsMeantStillOpensAndARateThatFailsHasItsLine(t *testing.T) {
	withRate := func(rate string) (*simulate.Model, error) {
		return simulate.Parse(fmt.Appendf(nil, faultyLine, "q = 0.99", "", `change = "S -> I"`, "rate = '"+rate+"'",
			"set = {nu = 0}"))
	}
	for _, rate := range []string{"(1 - q**I)*S", "nu*S*I**q", "nu*S**2", "nu*S*q**I", "nu^S"} {
		if _, err := withRate(rate); err != nil {
			t.Errorf("%s: %v", rate, err)
		}
	}
	_, err := simulate.Simulation{Model: testkit.Must(withRate("1 - S"))}.Paths(t.Context())
	checkError(t, err, "line 15: transition 2 (S -> I): the rate is negative")
}
