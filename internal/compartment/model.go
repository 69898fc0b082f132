// Package compartment reads, checks and writes compartment models. It turns the names of a model file into the indices
// on which the package engine works, for the packages simulate and calibrate.
package compartment

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"reflect"
	"slices"
	"strings"

	"github.com/outbreak/outbreak/diagnostic"
	"github.com/outbreak/outbreak/internal/compartment/engine"
	"github.com/outbreak/outbreak/internal/compartment/formula"
	"github.com/outbreak/outbreak/internal/modelfile"
	"github.com/outbreak/outbreak/internal/words"
)

// The range of the end of a simulation, which is wide enough for any unit of time.
const (
	MinUntil = 1e-12
	MaxUntil = 1e12
)

// A Model consists of compartments, the transitions between them, and interventions. It comes from [Parse], never
// changes, and is safe for concurrent use.
type Model struct {
	text      string
	overrides map[string]float64
	file      definition // with the overrides applied
	system    engine.System
}

// definition is what a model file says.
type definition struct {
	Until         *float64           `toml:"until"`
	Parameters    map[string]float64 `toml:"parameters"`
	Initial       map[string]float64 `toml:"initial"`
	Transitions   []transition       `toml:"transition"`
	Interventions []intervention     `toml:"intervention"`
	compartments  []string           // in the order of the file
}

type intervention struct {
	At  *float64           `toml:"at"`
	Set map[string]float64 `toml:"set"`
}

// With returns the model with another value for a parameter or for a compartment at the start.
func (m *Model) With(name string, value float64) (*Model, error) {
	overrides := map[string]float64{}
	maps.Copy(overrides, m.overrides)
	overrides[name] = value
	return Parse(m.text, overrides)
}

// Compartments returns the names of the compartments, in the order of the file and of all results.
func (m *Model) Compartments() []string { return slices.Clone(m.file.compartments) }

// Transitions returns the name of each transition, or else its change. Those of the same name are listed once.
func (m *Model) Transitions() (names []string) {
	for _, tr := range m.file.Transitions {
		if name := cmp.Or(tr.Name, tr.Change); !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return names
}

// Interventions returns the times of the interventions, in increasing order.
func (m *Model) Interventions() []float64 {
	var times []float64
	for _, setting := range m.system.Interventions {
		times = append(times, setting.At)
	}
	return slices.Compact(times)
}

// Source returns the text and the overrides from which [Parse] made the model. The caller must not change them.
func (m *Model) Source() (text string, overrides map[string]float64) { return m.text, m.overrides }

// System returns the model as the engines take it. The caller must not change it.
func (m *Model) System() engine.System { return m.system }

// Until returns the end that the file gives, or 0.
func (m *Model) Until() float64 { return *cmp.Or(m.file.Until, new(0.0)) }

// Equal reports whether two models say the same, whatever their layout and comments.
func (m *Model) Equal(other *Model) bool { return reflect.DeepEqual(m.file, other.file) }

// Parse reads a model in TOML, and gives other values to the parameters and start values that overrides names. An
// error names the line at fault.
func Parse(text string, overrides map[string]float64) (*Model, error) {
	m := &Model{text: string(modelfile.UTF8([]byte(text))), overrides: overrides}
	if err := modelfile.Decode([]byte(text), &m.file); err != nil {
		return nil, err
	}
	m.file.compartments = modelfile.Keys([]byte(text), "initial")
	for _, step := range []func() error{m.checkShape, m.override, m.addStart, m.addTransitions, m.addInterventions} {
		if err := step(); err != nil {
			return nil, modelfile.Locate([]byte(text), err)
		}
	}
	return m, nil
}

func (m *Model) checkShape() error {
	f := &m.file
	switch {
	case len(f.Initial) == 0:
		return modelfile.Under(errors.New("there are no compartments; list them under [initial] with their start "+
			"values, such as S = 990"), "initial")
	case len(f.Initial) != len(f.compartments):
		return modelfile.Under(errors.New("list the compartments in one table named [initial]"), "initial")
	case len(f.Transitions) == 0:
		return errors.New(`there are no transitions; add a [[transition]] with a change such as "I -> R" and a rate`)
	case f.Until != nil && !(*f.Until >= MinUntil && *f.Until <= MaxUntil):
		return modelfile.Under(fmt.Errorf("until = %g must be a time from %g to %g", *f.Until, MinUntil, MaxUntil), "until")
	}
	return nil
}

func (m *Model) override() error {
	for _, name := range sortedKeys(m.overrides) {
		switch {
		case m.isCompartment(name):
			m.file.Initial[name] = m.overrides[name]
		case m.isParameter(name):
			m.file.Parameters[name] = m.overrides[name]
		default:
			return m.unknownName(name)
		}
	}
	return nil
}

func (m *Model) addStart() error {
	f := &m.file
	parameters := sortedKeys(f.Parameters)
	m.system.Compartments = f.compartments
	m.system.Graph = formula.NewGraph(append(slices.Clip(f.compartments), ""), parameters)
	for k, name := range slices.Concat(f.compartments, parameters) {
		table, value := "initial", f.Initial[name]
		if k >= len(f.compartments) {
			table, value = "parameters", f.Parameters[name]
		}
		setting, err := m.setting(0, name, value)
		if err = cmp.Or(m.checkName(name), err); err != nil {
			return m.inStart(fmt.Errorf("[%s]: %w", table, err), table, name)
		}
		m.system.Start = append(m.system.Start, setting)
	}
	return nil
}

// inStart marks an error as lying in a start value, unless an override has replaced what the file says.
func (m *Model) inStart(err error, table, name string) error {
	if _, isReplaced := m.overrides[name]; isReplaced {
		return err
	}
	return modelfile.Under(err, table, name)
}

func (m *Model) checkName(name string) error {
	switch {
	case name == "t":
		return errors.New("t is the time; choose another name")
	case !formula.IsName(name):
		return fmt.Errorf("%q cannot be a name; use letters, digits and _, begin with a letter, "+
			"and avoid words of formulas such as and, or, not, in", name)
	case m.isCompartment(name) && m.isParameter(name):
		return fmt.Errorf("%s is also a parameter; rename one of them", name)
	}
	return nil
}

func (m *Model) setting(at float64, name string, value float64) (engine.Setting, error) {
	switch {
	case !m.isCompartment(name) && !m.isParameter(name):
		return engine.Setting{}, m.unknownName(name)
	case math.IsNaN(value) || math.IsInf(value, 0):
		return engine.Setting{}, fmt.Errorf("%s = %g must be a finite number", name, value)
	case m.isCompartment(name) && (value < 0 || value > engine.MaxAmount):
		return engine.Setting{}, fmt.Errorf("%s = %g must be from 0 to %g", name, value, engine.MaxAmount)
	}
	input, _ := m.system.Graph.Find(name)
	return engine.Setting{At: at, Input: input, Value: value + 0}, nil // adding 0 turns −0 into 0
}

func (m *Model) addInterventions() error {
	seen := map[engine.Setting]bool{}
	for k, in := range m.file.Interventions {
		if err := m.addIntervention(in, seen); err != nil {
			return modelfile.InList(fmt.Errorf("intervention %d: %w", k+1, err), "intervention", k)
		}
	}
	slices.SortStableFunc(m.system.Interventions, func(a, b engine.Setting) int { return cmp.Compare(a.At, b.At) })
	return nil
}

// addIntervention notes the time and the input of each of its settings as seen.
func (m *Model) addIntervention(in intervention, seen map[engine.Setting]bool) error {
	switch {
	case in.At == nil || !(*in.At >= 0) || math.IsInf(*in.At, 0):
		return modelfile.Under(errors.New("at must be a time of 0 or more, such as at = 30"), "at")
	case len(in.Set) == 0:
		return modelfile.Under(errors.New("it sets nothing; add a line such as set = {beta = 0.1}"), "set")
	}
	for _, name := range sortedKeys(in.Set) {
		setting, err := m.setting(*in.At, name, in.Set[name])
		place := engine.Setting{At: setting.At, Input: setting.Input}
		if err == nil && seen[place] {
			err = fmt.Errorf("another also sets %s at time %g; keep one", name, *in.At)
		}
		if err != nil {
			return modelfile.Under(err, "set", name)
		}
		seen[place], m.system.Interventions = true, append(m.system.Interventions, setting)
	}
	return nil
}

// CheckCounts refuses the start values and interventions that are not whole numbers, which the stochastic engines need.
func (m *Model) CheckCounts() (first error) {
	check := func(place, name string, x float64) error {
		if x == math.Trunc(x) && x <= engine.MaxCount {
			return nil
		}
		return diagnostic.Errorf(codeFractionalCount,
			"%s: %s = %g is not a whole number up to %g; give a count of individuals", place, name, x, engine.MaxCount).
			WithRemedy("to allow fractions", "Engine", "ode")
	}
	for _, name := range m.file.compartments {
		first = cmp.Or(first, m.inStart(check("[initial]", name, m.file.Initial[name]), "initial", name))
	}
	for k, in := range m.file.Interventions {
		for _, name := range m.file.compartments {
			err := check(fmt.Sprintf("intervention %d", k+1), name, in.Set[name])
			first = cmp.Or(first, modelfile.InList(err, "intervention", k, "set", name))
		}
	}
	return modelfile.Locate([]byte(m.text), first)
}

func (m *Model) isCompartment(name string) bool {
	_, ok := m.file.Initial[name]
	return ok
}

func (m *Model) isParameter(name string) bool {
	_, ok := m.file.Parameters[name]
	return ok
}

func (m *Model) unknownName(name string) error {
	known := slices.Concat(sortedKeys(m.file.Parameters), m.file.compartments)
	if i := slices.IndexFunc(known, func(k string) bool { return strings.EqualFold(k, name) }); i >= 0 {
		return fmt.Errorf("unknown name %q; did you mean %s?", name, known[i])
	}
	return fmt.Errorf("unknown name %q; [parameters] and [initial] define %s", name, words.List(known, 12))
}

func sortedKeys(values map[string]float64) []string { return slices.Sorted(maps.Keys(values)) }
