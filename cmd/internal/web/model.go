package web

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/outbreak/outbreak/cmd/internal/command"
	"github.com/outbreak/outbreak/cmd/internal/commands/compartments"
	"github.com/outbreak/outbreak/diagnostic"
	"github.com/outbreak/outbreak/examples"
	"github.com/outbreak/outbreak/internal/modelfile"
	"github.com/outbreak/outbreak/internal/words"
)

const (
	modelKey        = "Model" // holds the name of a built-in model, or ownModel
	textKey         = "Text"  // holds the text of the user's own model
	parameterPrefix = "Set:"  // starts the key of a parameter's slider

	ownModel   = "model.toml" // also names that model in messages and when it is saved
	firstModel = "sir"
)

// A model is the compartment model that a form has chosen.
type model struct {
	name    string // as the command line would be given it
	text    string
	example examples.Example // zero for the user's own
	outline compartments.Outline
	err     error
}

func readModel(form Form) (m model) {
	if m.name, m.text = ownModel, form[textKey]; m.text == "" && form[modelKey] != ownModel {
		if m.example, m.err = examples.Find(cmp.Or(form[modelKey], firstModel)); m.err != nil {
			return m
		}
		m.name, m.text = examplePrefix+m.example.Name, string(m.example.Text())
	}
	if strings.TrimSpace(m.text) == "" {
		m.err = diagnostic.Errorf("no-model", "Your own model has no text yet. Drop its file on the page, or write it").
			WithRemedy("", textKey)
		return m
	}
	m.outline, m.err = compartments.OutlineOf(m.input())
	return m
}

func (m model) title() string { return strings.TrimPrefix(m.name, examplePrefix) }

func (m model) input() command.Input {
	return command.Input{Name: m.name, Reader: strings.NewReader(m.text)}
}

// fields returns the menu of the models with the editor, and the sliders. Another model resets some further keys.
func (m model) fields(resets ...string) (choice, sliders fields) {
	list := Control{
		Key: modelKey, Kind: menu, Label: "Model", Default: firstModel, Resets: append(resets, textKey, parameterPrefix),
	}
	for _, e := range examples.All() {
		if e.Kind == examples.Compartment {
			list.Options = append(list.Options, Option{e.Name, e.Name})
		}
	}
	source := Control{
		Key: textKey, Kind: editor, Label: "Edit the model", Resets: []string{parameterPrefix},
		Help: "A change here puts the sliders back to the values in the text.",
	}
	if m.name == ownModel {
		list.Options, list.Default = append(list.Options, Option{ownModel, "Your own"}), ownModel
	} else {
		list.Help, source.Default = m.example.About+".", m.text
	}
	for _, p := range m.outline.Parameters {
		if !p.IsPopulation {
			sliders = append(sliders, parameterField(p))
		}
	}
	return fields{{Control: list}, {Control: source}}, sliders
}

// withSliders returns the model's text with the values of its sliders. A model with a fault has none, and is returned
// as it is written.
func (m model) withSliders(form Form) []byte {
	values := map[string]string{}
	for _, p := range m.outline.Parameters {
		if x, err := command.Float(form[parameterPrefix+p.Name], math.Inf(-1), math.Inf(1)); err == nil && x != p.Value {
			values[p.Name] = writtenOut(x)
		}
	}
	return modelfile.Rewrite([]byte(m.text), "parameters", values)
}

// writtenOut writes a number with all its digits.
func writtenOut(x float64) string { return words.Decimal(x, -1) }

// sliderChanges returns those that follow a value of the setting Set.
func sliderChanges(pairs string) Form {
	changes := Form{}
	for pair := range strings.SplitSeq(pairs, ",") {
		name, value, _ := strings.Cut(pair, "=")
		changes[parameterPrefix+strings.TrimSpace(name)] = strings.TrimSpace(value)
	}
	return changes
}

// fitsSliders reports whether each name in a value of the setting Set has a slider, or may have once the model is
// there.
func (m model) fitsSliders(pairs string) bool {
	_, sliders := m.fields()
	for key := range sliderChanges(pairs) {
		if m.err == nil && !slices.ContainsFunc(sliders, func(f field) bool { return f.Key == key }) {
			return false
		}
	}
	return true
}

func parameterField(p compartments.Parameter) field {
	return field{
		Control: Control{
			Key: parameterPrefix + p.Name, Kind: slider, Label: p.Name, Help: p.About, Default: writtenOut(p.Value),
			Range: new(rangeAround(p.Value)),
		},
		read: func(value string) ([]command.Given, error) {
			x, err := command.Float(value, math.Inf(-1), math.Inf(1))
			if x == p.Value || err != nil {
				return nil, err
			}
			return giving("Set")(p.Name + "=" + writtenOut(x)), nil
		},
	}
}

// rangeAround returns a slider's range from 0 to three times a value, in steps of a power of ten. A value of 0 gets the
// range of a share.
func rangeAround(value float64) command.Range {
	const reach, stepsBelow = 3, 1.5 // The steps are so many powers of ten below the value, which gives 100 to 1000.
	const tiniest = 1e-300           // The steps of a smaller value would be too small for a float64.
	if math.Abs(value) < tiniest {
		return command.Range{Min: 0, Max: 1, Step: 0.01}
	}
	steps := math.Pow10(-int(math.Floor(math.Log10(math.Abs(value)) - stepsBelow))) // in a unit
	end := max(min(math.Round(value*steps*reach)/steps, math.MaxFloat64), -math.MaxFloat64)
	return command.Range{Min: min(0, end), Max: max(0, end), Step: 1 / steps}
}
