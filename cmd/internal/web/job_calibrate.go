package web

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/outbreak/outbreak/cmd/internal/command"
	"github.com/outbreak/outbreak/internal/words"
)

// A measure changes one parameter by a percentage after a day. The keys of its three fields are measurePrefix, its
// number and "Day", "Name" or "Change".
const (
	measurePrefix = "Measure"
	mostMeasures  = 4
	firstChange   = "-50"
)

func measureKey(k int, part string) string { return fmt.Sprint(measurePrefix, k, part) }

// extendCalibrate adds the model, offers its names in the settings that take them, and adds the measures.
func extendCalibrate(c *caseForm, all fields) fields {
	c.model = readModel(c.form)
	outline := c.model.outline
	observe, estimate := all.of("Observe"), all.of("Estimate")
	for _, name := range outline.Transitions {
		observe.Options = append(observe.Options, Option{name, "New events of " + name})
	}
	for _, name := range outline.Compartments {
		observe.Options = append(observe.Options, Option{name, "The number in " + name})
	}
	var parameters []Option
	for _, p := range outline.Parameters {
		if !p.IsPopulation {
			parameters = append(parameters, Option{p.Name, p.Name})
		}
	}
	estimate.Kind, estimate.Options = checks, slices.Clone(parameters)
	for _, name := range outline.Compartments {
		estimate.Options = append(estimate.Options, Option{name, name + " at the start"})
	}
	var measures fields
	if parameters != nil {
		estimate.Default = parameters[0].Value
		measures = c.measureFields(parameters)
	}
	choice, sliders := c.model.fields("Observe", "Estimate", "Reported", "Bounds", "Prior", "Scenario", measurePrefix)
	choice[0].section, choice[1].section = command.OnQuestion, command.OnQuestion
	for i := range sliders {
		sliders[i].Fold = "The model's values"
	}
	first := slices.IndexFunc(all, func(f field) bool { return f.section == command.OnQuestion })
	all = slices.Insert(all, first, slices.Concat(choice, sliders)...)
	last := slices.IndexFunc(all, func(f field) bool { return f.name == "Until" })
	return slices.Insert(all, last+1, measures...)
}

func askObserved(c *caseForm) *Question {
	q := askFor("Observe")(c)
	if q != nil {
		q.Text = "These are the events and the compartments of the model " + c.model.title() + "."
		q.Answers = append(q.Answers, Answer{Condition: "To fit another", Label: "Set “Model”…", Control: modelKey})
	}
	return q
}

// measureFields returns those of the measures that have a day, and the day of one more.
func (c *caseForm) measureFields(parameters []Option) (all fields) {
	offered := false
	for k := 1; k <= mostMeasures; k++ {
		label := fmt.Sprint("Measure ", k)
		day := field{section: command.OnQuestion, Control: Control{
			Key: measureKey(k, "Day"), Kind: c.dayKind(measureKey(k, "Day")), Label: label + " begins after",
		}}
		if day.valueIn(c.form) == "" {
			if !offered {
				day.Help = "Give a day to compare a measure with what would come without it."
				all, offered = append(all, day), true
			}
			continue
		}
		name := field{section: command.OnQuestion, Control: Control{
			IsHalf: true, Key: measureKey(k, "Name"), Kind: menu, Label: "It changes", Options: parameters,
			Default: parameters[0].Value,
		}}
		change := field{section: command.OnQuestion, Control: Control{
			IsHalf: true, Key: measureKey(k, "Change"), Kind: line, Label: "by, %", Default: firstChange,
		}}
		change.read = func(value string) ([]command.Given, error) {
			percent, err := command.Float(strings.TrimSuffix(strings.ReplaceAll(value, "−", "-"), "%"), -100, math.Inf(1))
			return giving("Scenario")(scenarioText(day.valueIn(c.form), name.valueIn(c.form), percent)), err
		}
		all = append(all, day, name, change)
	}
	return all
}

// scenarioText writes a measure as the setting Scenario takes it, under a name that says what it is.
func scenarioText(day, name string, percent float64) string {
	const digits = 10
	return fmt.Sprintf("%s %+g%% after %s:%[3]s:%[1]s*=%[4]s", name, percent, day, words.Decimal(1+percent/100, digits))
}

var scenarioName = regexp.MustCompile(`^(\S+) ([-+][\d.]+)% after ([^:]+):`)

// measureChanges returns the fields of the first free measure for a scenario that [scenarioText] wrote, or nil.
func (c *caseForm) measureChanges(scenario string) Form {
	parts := scenarioName.FindStringSubmatch(scenario)
	if parts == nil {
		return nil
	}
	percent, err := strconv.ParseFloat(parts[2], 64)
	for k := 1; k <= mostMeasures && err == nil && scenarioText(parts[3], parts[1], percent) == scenario; k++ {
		if c.form[measureKey(k, "Day")] == "" {
			return Form{measureKey(k, "Day"): parts[3], measureKey(k, "Name"): parts[1], measureKey(k, "Change"): parts[2]}
		}
	}
	return nil
}
