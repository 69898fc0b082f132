package branching

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/outbreak/outbreak/internal/modelfile"
)

type modelText struct {
	Step        *string           `toml:"step"`
	Observed    string            `toml:"observed"`
	Founders    map[string]int64  `toml:"founders"`
	Immigration map[string]string `toml:"immigration"`
	Types       []typeText        `toml:"type"`
}

type typeText struct {
	Name      string             `toml:"name"`
	Outcomes  []outcomeText      `toml:"outcomes"`
	Offspring *map[string]string `toml:"offspring"`
}

type outcomeText struct {
	P        *float64       `toml:"p"`
	Children map[string]int `toml:"children"`
	Becomes  string         `toml:"becomes"`
}

// Parse reads a model file, which is TOML of up to 4 MB:
//
//	founders = {a = 10}                   # optional, as are the next three
//	immigration = {b = "poisson:mean=2"}
//	step = "day"                          # or "generation"
//	observed = "b"
//
//	[[type]]
//	name = "a"
//	outcomes = [{p = 0.5, children = {a = 2}}, {p = 0.4, becomes = "b"}, {p = 0.1}]
//
//	[[type]]
//	name = "b"
//	offspring = {a = "poisson:mean=0.9", b = "negbin:mean=0.5,k=0.3"}
//
// An unknown key is an error. [New] checks the names and probabilities.
func Parse(text []byte) (Model, error) {
	var file modelText
	if err := modelfile.Decode(text, &file); err != nil {
		return Model{}, err
	}
	model, err := file.parse()
	return model, modelfile.Locate(text, err)
}

// inKey puts a key of the model's file before an error, and marks the error as lying there.
func inKey(key string, err error) error { return modelfile.Under(fmt.Errorf("%s: %w", key, err), key) }

func (file modelText) parse() (Model, error) {
	if len(file.Types) == 0 {
		return Model{}, errors.New("there is no [[type]]; a branching model needs at least one")
	}
	model := Model{Founders: file.Founders, Observed: file.Observed}
	if file.Step != nil {
		if model.Daily = *file.Step == "day"; !model.Daily && *file.Step != "generation" {
			return Model{}, modelfile.Under(fmt.Errorf(`step is %q; write "generation" or "day"`, *file.Step), "step")
		}
	}
	var err error
	if model.Immigration, err = parseDistributions(file.Immigration); err != nil {
		return Model{}, inKey("immigration", err)
	}
	for i, given := range file.Types {
		t, err := given.parse()
		if err != nil {
			return Model{}, modelfile.InList(fmt.Errorf("type %q: %w", given.Name, err), "type", i)
		}
		model.Types = append(model.Types, t)
	}
	return model, nil
}

func (given typeText) parse() (Type, error) {
	t := Type{Name: given.Name}
	if (len(given.Outcomes) > 0) == (given.Offspring != nil) {
		return t, errors.New("give either outcomes or offspring; " +
			"for a type that leaves nothing, write outcomes = [{p = 1}]")
	}
	for i, o := range given.Outcomes {
		if o.P == nil {
			return t, modelfile.InList(fmt.Errorf("outcome %d has no probability p", i+1), "outcomes", i)
		}
		t.Outcomes = append(t.Outcomes, Outcome{*o.P, o.Children, o.Becomes})
	}
	if given.Offspring != nil {
		var err error
		if t.Offspring, err = parseDistributions(*given.Offspring); err != nil {
			return t, inKey("offspring", err)
		}
	}
	return t, nil
}

func parseDistributions(texts map[string]string) (map[string]Law, error) {
	parsed := make(map[string]Law, len(texts))
	for _, name := range slices.Sorted(maps.Keys(texts)) {
		l, err := ParseLaw(texts[name])
		if err != nil {
			return nil, inKey(name, err)
		}
		parsed[name] = l
	}
	return parsed, nil
}
