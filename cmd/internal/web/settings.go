package web

import (
	"bytes"
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/outbreak/outbreak/cmd/internal/command"
	"github.com/outbreak/outbreak/diagnostic"
	"github.com/outbreak/outbreak/ingest"
	"github.com/outbreak/outbreak/internal/modelfile"
	"github.com/outbreak/outbreak/internal/words"
)

// load turns a TOML file into changes of a form. It is a model, however faulty, unless it has other tables than a
// model's. The form gives the user's own model, which a settings file can name but does not hold.
func load(name string, text []byte, form Form) View {
	if len(text) <= modelfile.MaxSize && isModel(text) {
		return View{Model: Form{modelKey: ownModel, textKey: string(modelfile.UTF8(text))}}
	}
	loaded, err := loadSettings(command.Input{Name: name, Reader: bytes.NewReader(text)}, form[textKey])
	if err != nil {
		text := words.Ended(diagnostic.FromError(err).Text)
		return View{Failure: &Question{Title: "These settings cannot be used", Text: text}}
	}
	return View{Settings: loaded}
}

func isModel(text []byte) bool {
	hasTable := false
	for _, e := range modelfile.Entries(text) {
		if slices.Contains([]string{"until", "parameters", "initial", "transition", "type"}, strings.ToLower(e.Path[0])) {
			return true
		}
		hasTable = hasTable || e.IsTable
	}
	return !hasTable && bytes.Contains(text, []byte("->"))
}

// loadSettings returns the form of the first command in a settings file that is a job of the page.
func loadSettings(in command.Input, modelText string) (Form, error) {
	file, err := command.ReadSettings(in)
	if err != nil {
		return nil, err
	}
	names := file.Commands()
	j, _ := findJob("")
	if i := slices.IndexFunc(names, func(name string) bool { _, ok := findJob(name); return ok }); i >= 0 {
		j, _ = findJob(names[i])
	}
	given, model, err := file.For(j.command)
	if err != nil {
		return nil, err
	}
	form := Form{jobKey: j.command.Name}
	if j.followUp != nil && slices.Contains(names, j.followUp.Name) {
		more, _, err := file.For(*j.followUp)
		if err != nil {
			return nil, err
		}
		if !slices.ContainsFunc(more, func(g command.Given) bool { return g.Name == "Origins" }) {
			form["Origins"] = everyOrigin
		}
		given = append(given, slices.DeleteFunc(more, func(g command.Given) bool { return slices.Contains(given, g) })...)
	}
	if builtIn, isBuiltIn := strings.CutPrefix(model, examplePrefix); isBuiltIn {
		form[modelKey] = builtIn
	} else if model != "" {
		form[modelKey], form[textKey] = ownModel, modelText
	}
	c, _ := readCaseForm(form, &caseFile{}) // What is wrong with the form shows once it is used.
	given = c.withoutIdle(given)
	for _, g := range given {
		maps.Copy(form, c.changesFor(g))
	}
	for key, value := range j.off { // What the file does not give is off, as on the command line.
		form[key] = cmp.Or(form[key], value)
	}
	c, _ = readCaseForm(form, &caseFile{})
	for _, g := range given {
		if !c.gives(g) { // No setting may be dropped in silence.
			return nil, fmt.Errorf("%s has %s = %q, which this page cannot set beside the others. Remove it, or use the "+
				"command line", in.Name, command.FlagName(g.Name), g.Value)
		}
	}
	return form, nil
}

// withoutIdle returns the settings that say something, each yes or no in the spelling of its menu. It leaves out a
// default, a switch that is off, and what changes no figure.
func (c *caseForm) withoutIdle(all []command.Given) (kept []command.Given) {
	for _, g := range all {
		s := c.setting(g.Name)
		if s.Kind == "" {
			answer, _ := command.Answer(g.Value) // The file's values have been checked.
			g.Value = string(answer)
		}
		isDefault := g.Value == "" || s.IsSwitch && g.Value == string(ingest.No) || s.Choices != nil && g.Value == s.Default
		if !isDefault && g.Name != "Threads" && g.Name != "AllNotes" {
			kept = append(kept, g)
		}
	}
	return kept
}

// changesFor returns what gives a setting one more value.
func (c *caseForm) changesFor(g command.Given) Form {
	if changes := c.translate(diagnostic.Remedy{Setting: g.Name, Value: g.Value}); changes != nil {
		return changes
	}
	key, separator := c.job.keyOf(g.Name), ","
	if c.setting(g.Name).Several {
		separator = "; "
	}
	return Form{key: strings.TrimPrefix(c.form[key]+separator+g.Value, separator)}
}

// gives reports whether the form gives a value, or will once the user's own model is there. A list may have been split
// or joined on the way.
func (c *caseForm) gives(g command.Given) bool {
	if g.Name == "Set" {
		return c.model.fitsSliders(g.Value)
	}
	var items []string
	for _, call := range c.calls {
		items = append(items, strings.Split(strings.Join(call.Values(g.Name), ","), ",")...)
	}
	isLost := func(item string) bool { return !slices.Contains(items, item) }
	return g.Name == "Scenario" && c.model.err != nil || !slices.ContainsFunc(strings.Split(g.Value, ","), isLost)
}
