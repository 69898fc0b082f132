package web

import (
	"cmp"
	"slices"
	"strings"

	"github.com/outbreak/outbreak/cmd/internal/command"
	"github.com/outbreak/outbreak/diagnostic"
)

// A field is a control, with the settings that its value gives.
type field struct {
	Control
	name     diagnostic.Setting // from which it is derived, if it is
	section  command.Section
	question string // asks for its value
	hidden   bool   // it does not apply beside the other values, and is ignored
	gives    func(value string) []command.Given
	read     func(value string) ([]command.Given, error) // stands in for gives where the field itself can refuse a value
}

// fields are a form's fields in the order in which they are shown and applied.
type fields []field

// folds are the titles under which controls are folded away.
var folds = map[command.Section]string{
	command.OnOtherFiles:   "Populations, map and other files",
	command.OnGroups:       "More groups",
	command.OnOtherColumns: "Deaths, tests and other columns",
	command.OnCounts:       "What the counts mean",
	command.OnSpelling:     "How the file is written",
	command.OnMethod:       "Assumptions and methods",
}

// automatic labels the entry of a menu that leaves the choice to the program.
const automatic = "Automatic"

// fieldOf derives the field of a setting that has a label.
func fieldOf(s *command.Setting) field {
	f := field{name: s.Name, section: s.Section, question: s.Question, gives: giving(s.Name), Control: Control{
		Key: string(s.Name), Kind: line, Label: s.Label, Help: s.Hint, Default: s.Start, Range: s.Slider,
	}}
	switch {
	case s.Slider != nil:
		f.Kind = slider
	case s.Kind == command.KindFile:
		f.Kind = secondFile
	case s.Several:
		f.gives = func(value string) (all []command.Given) {
			for item := range strings.SplitSeq(value, ";") {
				if item = strings.TrimSpace(item); item != "" {
					all = append(all, giving(s.Name)(item)...)
				}
			}
			return all
		}
	case s.Choices != nil || s.Kind == command.KindColumn || s.Question != "" && s.Kind != command.KindDate:
		f.Kind, f.Options = menu, optionsOf(s)
	}
	if s.Percent { // A share of 0 is left out.
		f.read = func(value string) ([]command.Given, error) {
			percent, err := command.Float(strings.TrimSuffix(value, "%"), 0, 100)
			if percent == 0 {
				return nil, err
			}
			return giving(s.Name)(writtenOut(percent) + "%"), nil
		}
	}
	return f
}

// optionsOf returns a setting's menu. The entry without a value stands for its default.
func optionsOf(s *command.Setting) (all []Option) {
	if s.Start == "" && s.Default == "" {
		all = options("", cmp.Or(s.Unset, automatic))
	}
	for i, value := range s.Choices {
		entry := Option{value, value}
		if s.Labels != nil {
			entry.Label = s.Labels[i]
		}
		if value == s.Default && s.Start == "" {
			entry.Value = ""
		}
		all = append(all, entry)
	}
	return all
}

// giving returns the function of a field whose value is that of one setting.
func giving(name diagnostic.Setting) func(string) []command.Given {
	return func(value string) []command.Given { return []command.Given{{Name: name, Value: value}} }
}

// fieldsOf returns the fields of the calls' settings in some sections. A setting that they share has one.
func fieldsOf(calls []*command.Call, sections ...command.Section) (all fields) {
	for _, call := range calls {
		for _, s := range call.Settings {
			if s.Label != "" && slices.Contains(sections, s.Section) && all.of(s.Name) == nil {
				all = append(all, fieldOf(s))
			}
		}
	}
	return all
}

// of returns the field of a setting, or nil.
func (all fields) of(name diagnostic.Setting) *field {
	if i := slices.IndexFunc(all, func(f field) bool { return f.name == name }); i >= 0 {
		return &all[i]
	}
	return nil
}

// options makes a menu's entries from pairs of a value and its label.
func options(pairs ...string) []Option {
	var all []Option
	for pair := range slices.Chunk(pairs, 2) {
		all = append(all, Option{pair[0], pair[1]})
	}
	return all
}

// valueIn returns the field's value in a form.
func (f field) valueIn(form Form) string {
	if f.Kind == line || f.Kind == slider {
		return cmp.Or(strings.TrimSpace(form[f.Key]), f.Default)
	}
	return cmp.Or(form[f.Key], f.Default)
}

// given returns the settings that the field gives in a form.
func (f field) given(form Form) ([]command.Given, error) {
	switch value := f.valueIn(form); {
	case f.hidden || value == "":
	case f.read != nil:
		return f.read(value)
	case f.gives != nil:
		return f.gives(value), nil
	}
	return nil, nil
}

// apply gives the value of each field that is shown to those calls that have its setting. A value that cannot be used
// does not keep the later ones from being set. The error is about the first such value.
func (all fields) apply(form Form, calls ...*command.Call) (first error) {
	for _, f := range all {
		given, err := f.given(form)
		for _, g := range given {
			for _, call := range calls {
				if call.Setting(g.Name) != nil && err == nil {
					err = call.Set(g.Name, g.Value)
				}
			}
		}
		if err != nil && first == nil {
			first = diagnostic.Errorf("bad-setting", "%q cannot be used for “%s”: %s",
				f.valueIn(form), f.Label, diagnostic.FromError(err).Text).WithRemedy("", diagnostic.Setting(f.Key))
		}
	}
	return first
}

// hideIdle tries a form on a spare call, and hides the fields whose settings do not apply beside the others.
func (all fields) hideIdle(form Form, spare *command.Call) {
	_ = all.apply(form, spare) // The call that is run meets the same error.
	for i, f := range all {
		all[i].hidden = f.hidden || !spare.Applies(f.name)
	}
}

// describe lists the values in use, for the reader of a saved result. The choice of groups is left to its title, which
// withholds the name of a small one, and a measure is named by its result.
func (all fields) describe(form Form) string {
	var pairs []string
	for _, f := range all {
		isPrivate := f.name == "Sheet" || strings.HasPrefix(f.Key, groupPrefix)
		if given, _ := f.given(form); given != nil && !isPrivate && !strings.HasPrefix(f.Key, measurePrefix) {
			pairs = append(pairs, f.Label+": "+f.labelOf(f.valueIn(form)))
		}
	}
	if pairs == nil {
		return ""
	}
	return "Settings: " + strings.Join(pairs, "; ") + "."
}

// controls returns the controls that apply. A menu always has an entry for its value, so that it never shows another
// than the one in use.
func (all fields) controls(form Form) []Control {
	var controls []Control
	for _, f := range all {
		values := []string{f.valueIn(form)}
		if f.Kind == checks {
			values = strings.FieldsFunc(values[0], func(r rune) bool { return r == ',' })
		}
		for _, value := range values {
			if f.Options != nil && !slices.ContainsFunc(f.Options, func(o Option) bool { return o.Value == value }) {
				f.Options = append(slices.Clip(f.Options), Option{value, f.labelOf(value)})
			}
		}
		if f.Fold = cmp.Or(f.Fold, folds[f.section]); !f.hidden {
			controls = append(controls, f.Control)
		}
	}
	return controls
}

// labelOf returns how the field shows a value.
func (f field) labelOf(value string) string {
	for _, o := range f.Options {
		if o.Value == value && o.Label != "" {
			return o.Label
		}
	}
	return strings.TrimPrefix(value, onlyPrefix)
}
