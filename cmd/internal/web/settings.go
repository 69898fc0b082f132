package web

import (
	"bytes"
	"maps"
	"slices"
	"strings"

	"github.com/outbreak/outbreak/cmd/internal/command"
	"github.com/outbreak/outbreak/diagnostic"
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
		given = append(given, slices.DeleteFunc(more, func(g command.Given) bool { return slices.Contains(given, g) })...)
	}
	if builtIn, isBuiltIn := strings.CutPrefix(model, examplePrefix); isBuiltIn {
		form[modelKey] = builtIn
	} else if model != "" {
		form[modelKey], form[textKey] = ownModel, modelText
	}
	given = slices.DeleteFunc(given, func(g command.Given) bool { // These change no figure.
		return g.Name == "Threads" || g.Name == "AllNotes"
	})
	for _, g := range given {
		c, _ := readCaseForm(form, &caseFile{})
		maps.Copy(form, c.changesFor(g))
	}
	return form, checkLoaded(form, given, in.Name)
}

// changesFor returns what gives a setting one more value.
func (c *caseForm) changesFor(g command.Given) Form {
	s := c.setting(g.Name)
	if s.Kind == "" { // A yes or a no has several spellings, and a menu only one.
		if answer, _ := command.Answer(g.Value); answer == "" || s.IsSwitch && answer != "yes" {
			return nil
		} else {
			g.Value = string(answer)
		}
	}
	if changes := c.translate(diagnostic.Remedy{Setting: g.Name, Value: g.Value}); changes != nil {
		return changes
	}
	key := c.job.keyOf(g.Name)
	switch before := c.form[key]; {
	case s.Choices != nil && g.Value == s.Default:
		return nil
	case before != "" && s.Several:
		g.Value = before + "; " + g.Value
	case before != "":
		g.Value = before + "," + g.Value
	}
	return Form{key: g.Value}
}

// checkLoaded refuses a form that does not give all that it was made from, so that no setting is dropped in silence.
// The values of a model of the user's own can only be checked once that is there.
func checkLoaded(form Form, given []command.Given, name string) error {
	c, _ := readCaseForm(form, &caseFile{})
	for _, g := range given {
		var has []string
		for _, call := range c.calls {
			has = append(has, strings.Split(strings.Join(call.Values(g.Name), ","), ",")...)
		}
		isLost := func(value string) bool { return !slices.Contains(has, value) }
		s := c.setting(g.Name)
		switch {
		case g.Name == "Set" && c.model.fitsSliders(g.Value), g.Name == "Scenario" && c.model.err != nil:
		case s.Kind == "" && c.changesFor(g) == nil, s.Choices != nil && g.Value == s.Default:
		case s.Kind == "" && c.call().Has(g.Name), !slices.ContainsFunc(strings.Split(g.Value, ","), isLost):
		default:
			return diagnostic.Errorf("setting-not-on-page", "%s has %s = %q, which this page cannot set beside the others. "+
				"Remove it, or use the command line", name, strings.TrimPrefix(command.Flag(g.Name), "--"), g.Value)
		}
	}
	return nil
}
