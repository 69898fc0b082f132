package chains

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/outbreak/outbreak/branching"
	"github.com/outbreak/outbreak/cmd/internal/command"
	"github.com/outbreak/outbreak/internal/modelfile"
	"github.com/outbreak/outbreak/internal/words"
)

// processSettings say which process a branching request is about.
type processSettings struct {
	Offspring *branching.Law // if set, it describes a model of one type, in place of a model file

	// These replace the model's own. A value without a type's name is for the first type.
	Founders    byType[int64]
	Immigration byType[branching.Law]

	// These control transmission. A share without a type's name is for every type.
	Coverage, Isolation byType[float64]
	Efficacy            float64 // of the vaccine; 0 means 1
}

// byType holds the values of a setting by the name of a type, or under "" one value without a name.
type byType[T any] map[string]T

// or returns the values if there are any, and otherwise the model's. An unnamed value goes to the first type.
func (p byType[T]) or(model map[string]T, first string) map[string]T {
	if p == nil {
		return model
	}
	if x, bare := p[""]; bare {
		return map[string]T{first: x}
	}
	return p
}

// each returns a value for every type, in order. An unnamed value applies to all of them.
func (p byType[T]) each(setting string, types []string) ([]T, error) {
	values := slices.Repeat([]T{p[""]}, len(types))
	for _, name := range slices.Sorted(maps.Keys(p)) {
		if i := slices.Index(types, name); i >= 0 {
			values[i] = p[name]
		} else if name != "" {
			return nil, fmt.Errorf("%s: there is no type %q; the types are %s", setting, name, words.List(types, 12))
		}
	}
	return values, nil
}

// A scenario is a model with the settings applied. Every branching request but the fit runs on one.
type scenario struct {
	*branching.Process // under the control, if there is one

	settings     processSettings
	model        branching.Model
	uncontrolled *branching.Process // nil if there is no control
	unvaccinated *branching.Process // with isolation alone
}

// readModel reads and checks a model file.
func readModel(in command.Input) (branching.Model, error) {
	var model branching.Model
	text, err := modelfile.Read(in.Reader)
	if err == nil {
		model, err = branching.Parse(text)
	}
	if err == nil {
		_, err = branching.New(model)
		err = modelfile.Locate(text, err)
	}
	if err != nil {
		return model, fmt.Errorf("%s: %w", in.Name, err)
	}
	return model, nil
}

// Scenario applies the settings to a model from [readModel]. The model is ignored if Offspring is set.
func (b processSettings) Scenario(model branching.Model) (scenario, error) {
	if b.Offspring != nil {
		model = branching.Single(*b.Offspring)
	}
	if len(model.Types) == 0 {
		return scenario{}, command.BadRequest(errors.New("there is neither a model nor an offspring distribution"))
	}
	first := model.Types[0].Name
	model.Founders, model.Immigration = b.Founders.or(model.Founders, first), b.Immigration.or(model.Immigration, first)
	b.Efficacy = cmp.Or(b.Efficacy, 1)
	p, err := branching.New(model)
	s := scenario{Process: p, settings: b, model: model, unvaccinated: p}
	if err == nil && (b.Coverage != nil || b.Isolation != nil) {
		err = s.applyControl()
	}
	return s, command.BadRequest(err) // the model was checked when it was read, so the fault lies in the settings
}

func (s *scenario) applyControl() (err error) {
	immune, errImmune := s.settings.Coverage.each("coverage", s.Types())
	isolated, errIsolated := s.settings.Isolation.each("isolation", s.Types())
	if err := cmp.Or(errImmune, errIsolated); err != nil {
		return err
	}
	for i := range immune {
		immune[i] *= s.settings.Efficacy
	}
	s.uncontrolled = s.Process
	if s.unvaccinated, err = s.Under(branching.Control{Isolated: isolated}); err != nil {
		return err
	}
	s.Process, err = s.unvaccinated.Under(branching.Control{Immune: immune})
	return err
}

// step returns the noun for one step of the process.
func (s scenario) step() string {
	if s.model.Daily {
		return "day"
	}
	return "generation"
}

// defaultSteps returns the last step that is shown unless the user says otherwise.
func (s scenario) defaultSteps() int {
	if s.model.Daily {
		return 100
	}
	return 20
}

// groups returns the names of the types that get rows of their own: none if there is only one.
func (s scenario) groups() []string {
	if len(s.model.Types) == 1 {
		return nil
	}
	return s.Types()
}

func (s scenario) immigrates() bool {
	return slices.ContainsFunc(slices.Collect(maps.Values(s.model.Immigration)),
		func(l branching.Law) bool { return l.Mean() > 0 })
}

func (s scenario) founderCount() float64 {
	if s.model.Founders == nil {
		return 1
	}
	total := 0.0
	for _, n := range s.model.Founders {
		total += float64(n)
	}
	return total
}
