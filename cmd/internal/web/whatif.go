package web

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/outbreak/outbreak/cmd/internal/chart"
	"github.com/outbreak/outbreak/cmd/internal/command"
	"github.com/outbreak/outbreak/cmd/internal/commands/chains"
	"github.com/outbreak/outbreak/cmd/internal/commands/compartments"
	"github.com/outbreak/outbreak/cmd/internal/commands/theory"
	"github.com/outbreak/outbreak/diagnostic"
	"github.com/outbreak/outbreak/examples"
	"github.com/outbreak/outbreak/simulate"
)

// A whatIf is a question of the second tab, bound to a form.
type whatIf struct {
	command command.Declaration
	fields  fields
	model   model           // the command's operand; zero if it has none
	answer  diagnostic.Code // of the note that answers the question, if there is one
}

// askedOf returns the fields that the page offers for a what-if.
func askedOf(d command.Declaration) fields {
	return fieldsOf([]*command.Call{d.NewCall()}, command.OnQuestion)
}

// whatIfs are the questions, by the names that the page calls them.
var whatIfs = map[string]func(Form) whatIf{"extinction": extinction, "final-size": finalSize, "model": compartmentModel}

// whatIf carries out StepControls or StepWhatIf.
func (s *Session) whatIf(ctx context.Context, asked Call) (View, error) {
	if whatIfs[asked.Name] == nil {
		return View{}, fmt.Errorf("there is no what-if %q", asked.Name)
	}
	form := asked.Form
	w := whatIfs[asked.Name](form)
	w.fields.hideIdle(form, w.command.NewCall())
	advice, view := adviser{fields: w.fields}, View{Controls: w.fields.controls(form)}
	if asked.Step == StepControls {
		return view, nil
	}
	call, settings := w.command.NewCall(), w.fields.describe(form)
	if call.Phrase = advice.phrase; w.model.name != "" {
		call.Operands, settings = []string{w.model.name}, "" // The figure names the model's values.
		call.Open = func(string, examples.Kind) (command.Input, error) { return w.model.input(), nil }
	}
	var result command.Result
	err := cmp.Or(w.model.err, w.fields.apply(form, call))
	if err == nil {
		view.Command = call.Spell()
		result, err = s.run(ctx, call)
	}
	if err != nil {
		view.Failure = advice.failure(err)
		return view, nil
	}
	if w.model.name != "" {
		figure := result.Figure()
		figure.Title += ", in the model " + w.model.title()
		result.Figure = func() chart.Figure { return figure }
	}
	view.Questions = advice.questions(result.Diagnostics, advice.needsAnswer)
	return view, s.show(&view, s.present(settings, outcome{Result: result, command: w.command, answer: w.answer}))
}

// extinction asks for the chance that an outbreak dies out. R and k together make the offspring distribution.
func extinction(form Form) whatIf {
	number := func(text string) (string, error) {
		x, err := command.Float(text, 0, math.Inf(1))
		return writtenOut(x), err
	}
	r := field{Control: Control{
		Key: "R", Kind: slider, Label: "R", Help: "How many people a case infects on average.", Default: "1.5",
		Range: &command.ReproductionNumbers,
	}}
	k := field{Control: Control{Key: "K", Kind: line, Label: "Dispersion k",
		Help: "The smaller, the more superspreading: SARS had about 0.16. Leave it empty for none."}}
	mean, badMean := number(r.valueIn(form))
	r.read = func(string) ([]command.Given, error) { return giving("Offspring")("poisson:mean=" + mean), badMean }
	if k.valueIn(form) != "" {
		r.read = func(string) ([]command.Given, error) { return []command.Given{}, badMean } // K gives it.
		k.read = func(value string) ([]command.Given, error) {
			size, err := number(value)
			return giving("Offspring")("negbin:mean=" + mean + ",k=" + size), err
		}
	}
	return whatIf{
		command: chains.Branching, fields: slices.Concat(fields{r}, askedOf(chains.Branching), fields{k}),
		answer: "branching-extinction",
	}
}

// finalSize asks how many an epidemic infects.
func finalSize(Form) whatIf {
	return whatIf{command: theory.FinalSize, fields: askedOf(theory.FinalSize), answer: "final-size"}
}

// compartmentModel asks what happens in a compartment model.
func compartmentModel(form Form) whatIf {
	m := readModel(form)
	choice, sliders := m.fields("Until")
	all := slices.Concat(choice, sliders, askedOf(compartments.Simulate))
	all.of("Runs").hidden = all.of("Engine").valueIn(form) == string(simulate.ODE)
	return whatIf{command: compartments.Simulate, fields: all, model: m}
}
