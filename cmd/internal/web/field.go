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
	section  command.Section
	question string // asks for its value
	hidden   bool   // it does not apply beside the other values, and is ignored
	gives    func(value string) []command.Given
}

// fields are a form's fields in the order in which they are shown and applied.
type fields []field

// folds are the titles under which controls are folded away.
var folds = map[command.Section]string{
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
	f := field{section: s.Section, question: s.Question, gives: giving(s.Name), Control: Control{
		Key: string(s.Name), Kind: line, Label: s.Label, Help: s.Hint, Default: s.Start, Range: s.Slider,
	}}
	switch {
	case s.Slider != nil:
		f.Kind = slider
	case s.Choices != nil || s.Kind == command.KindColumn || s.Question != "" && s.Kind != command.KindDate:
		f.Kind, f.Options = menu, optionsOf(s)
	}
	if s.Percent { // A share of 0 is left out.
		f.gives = func(value string) []command.Given {
			value = strings.TrimSuffix(value, "%") + "%"
			if share, err := command.Share(value); err == nil && share == 0 {
				return nil
			}
			return giving(s.Name)(value)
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

// fieldsOf returns the fields of a call's settings in some sections.
func fieldsOf(call *command.Call, sections ...command.Section) (all fields) {
	for _, s := range call.Settings {
		if s.Label != "" && slices.Contains(sections, s.Section) {
			all = append(all, fieldOf(s))
		}
	}
	return all
}

// find returns the field with a key, which must be there.
func (all fields) find(key string) *field {
	return &all[slices.IndexFunc(all, func(f field) bool { return f.Key == key })]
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

// apply gives a call the value of each field that is shown. A value that cannot be used does not keep the later ones
// from being set. The error is about the first such value.
func (all fields) apply(form Form, call *command.Call) (first error) {
	for _, f := range all {
		value := f.valueIn(form)
		if f.hidden || value == "" || f.gives == nil {
			continue
		}
		for _, given := range f.gives(value) {
			if err := call.Set(given.Name, given.Value); err != nil && first == nil {
				first = diagnostic.Errorf("bad-setting", "%q cannot be used for “%s”: %s",
					value, f.Label, diagnostic.FromError(err).Text).WithRemedy("", diagnostic.Setting(f.Key))
			}
		}
	}
	return first
}

// hideIdle tries a form on a spare call, and hides the fields whose settings do not apply beside the others.
func (all fields) hideIdle(form Form, spare *command.Call) {
	_ = all.apply(form, spare) // The call that is run meets the same error.
	for i, f := range all {
		all[i].hidden = f.hidden || !spare.Applies(diagnostic.Setting(f.Key))
	}
}

// controls returns the controls that apply. A menu always has an entry for its value, so that it never shows another
// than the one in use.
func (all fields) controls(form Form) []Control {
	var controls []Control
	for _, f := range all {
		value := f.valueIn(form)
		if f.Options != nil && !slices.ContainsFunc(f.Options, func(o Option) bool { return o.Value == value }) {
			f.Options = append(slices.Clip(f.Options), Option{value, f.labelOf(value)})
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
