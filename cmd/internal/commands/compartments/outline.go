package compartments

import (
	"maps"
	"regexp"
	"strings"

	"github.com/outbreak/outbreak/cmd/internal/command"
	"github.com/outbreak/outbreak/internal/compartment"
	"github.com/outbreak/outbreak/internal/modelfile"
)

// A Parameter is a parameter of a compartment model, as its file gives it.
type Parameter struct {
	Name  string
	Value float64
	About string // the comment on its line, if any

	// IsPopulation says that it equals the sum of the compartments at the start. To change it alone would most likely
	// make the model wrong.
	IsPopulation bool
}

// An Outline is what a front end needs to offer a model's values.
type Outline struct {
	Parameters                []Parameter // in the order of the file
	Compartments, Transitions []string
}

// OutlineOf reads a model.
func OutlineOf(in command.Input) (Outline, error) {
	m, err := readModel(in)
	if err != nil {
		return Outline{}, err
	}
	const leastPopulation = 10 // a smaller value may well equal the sum by chance, as a rate of 1 beside one case does
	model, text := (*compartment.Model)(m.model), modelfile.UTF8(m.text)
	outline := Outline{Compartments: model.Compartments(), Transitions: model.Transitions()}
	values, population := maps.Collect(model.Values), 0.0
	for _, name := range outline.Compartments {
		population += values[name]
	}
	for _, name := range modelfile.Keys(text, "parameters") {
		p := Parameter{Name: name, Value: values[name]}
		p.IsPopulation = p.Value == population && population >= leastPopulation
		line := regexp.MustCompile(`(?m)^\s*` + regexp.QuoteMeta(name) + `\s*=[^#\n]*#(.*)$`)
		if comment := line.FindSubmatch(text); comment != nil {
			p.About = strings.TrimSpace(string(comment[1]))
		}
		outline.Parameters = append(outline.Parameters, p)
	}
	return outline, nil
}
