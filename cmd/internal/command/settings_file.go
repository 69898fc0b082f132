package command

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/pelletier/go-toml/v2"

	"github.com/outbreak/outbreak/internal/modelfile"
	"github.com/outbreak/outbreak/internal/words"
)

// A settings file is TOML with a table for each command. Its keys are the flags without their dashes, and modelKey for
// the model that stands before the case file. docs/settings.md describes it.
const (
	settingsVersion = 1
	modelKey        = "model"
)

// A SettingsFile is a settings file that has been read.
type SettingsFile struct {
	name    string
	entries []modelfile.Entry
}

// ReadSettings reads a settings file, and checks its form.
func ReadSettings(in Input) (SettingsFile, error) {
	text, err := modelfile.Read(in.Reader)
	if err != nil {
		return SettingsFile{}, fmt.Errorf("%s cannot be read as settings: %w", in.Name, err)
	}
	f := SettingsFile{in.Name, modelfile.Entries(text)}
	isVersion := func(e modelfile.Entry) bool { return len(e.Path) == 1 && strings.EqualFold(e.Path[0], "version") }
	if i := slices.IndexFunc(f.entries, isVersion); i >= 0 { // A later format is named as such, whatever else is in it.
		if err := checkSettingsVersion(strings.Join(f.entries[i].Values, ",")); err != nil {
			return f, f.fault(f.entries[i], err)
		}
		f.entries = slices.Delete(f.entries, i, i+1)
	}
	if err := modelfile.CheckSyntax(text); err != nil {
		return f, fmt.Errorf("%s: %w", in.Name, err)
	}
	for _, e := range f.entries {
		if isCommand, isValue := len(e.Path) == 1 && e.IsTable, len(e.Path) == 2 && !e.IsTable; !isCommand && !isValue {
			return f, f.fault(e, errors.New("write each setting under the name of its command, such as [report]"))
		}
	}
	return f, nil
}

func checkSettingsVersion(text string) error {
	switch version, err := strconv.Atoi(text); {
	case err != nil || version < 1:
		return fmt.Errorf("version = %s is not a format; write version = %d", text, settingsVersion)
	case version > settingsVersion:
		return fmt.Errorf("version = %d is a later format than this release reads (%d); use a newer release",
			version, settingsVersion)
	}
	return nil
}

func (f SettingsFile) fault(e modelfile.Entry, err error) error {
	return fmt.Errorf("%s: line %d: %w", f.name, e.Line, err)
}

// Commands returns those that the file has settings for, in its order.
func (f SettingsFile) Commands() (names []string) {
	for _, e := range f.entries {
		if name := strings.ToLower(e.Path[0]); !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return names
}

// For returns the file's settings for a command, which must accept them all, and the model if it names one. Only a
// command's own settings can be given, so a file that was received from someone cannot have anything written.
func (f SettingsFile) For(d Declaration) (given []Given, model string, err error) {
	if names := f.Commands(); names == nil {
		return nil, "", fmt.Errorf("%s has no settings; write them under [%s]", f.name, d.Name)
	} else if !slices.Contains(names, d.Name) {
		return nil, "", fmt.Errorf("%s has settings for %s, and none under [%s]",
			f.name, words.List(names, len(names)), d.Name)
	}
	spare := d.NewCall()
	for _, e := range f.entries {
		if e.IsTable || !strings.EqualFold(e.Path[0], d.Name) {
			continue
		}
		key := strings.ToLower(strings.ReplaceAll(strings.TrimLeft(e.Path[1], "-"), "_", "-"))
		i := slices.IndexFunc(spare.Settings, func(s *Setting) bool { return Flag(s.Name) == "--"+key })
		switch {
		case key == modelKey && len(d.Inputs) > 1 && len(e.Values) == 1:
			model = e.Values[0]
			continue
		case i < 0:
			return nil, "", f.fault(e, fmt.Errorf("%q is not a setting of %s that a file can hold", e.Path[1], d.Name))
		case spare.Has(spare.Settings[i].Name):
			return nil, "", f.fault(e, fmt.Errorf("%s is given twice; keep one", key))
		}
		for _, value := range e.Values {
			if err := spare.Set(spare.Settings[i].Name, value); err != nil {
				return nil, "", f.fault(e, fmt.Errorf("%q cannot be used for %s: %w", value, key, err))
			}
		}
	}
	return spare.given, model, nil
}

// WriteSettings returns a settings file with what some calls were given.
func WriteSettings(calls ...*Call) ([]byte, error) {
	text := fmt.Appendf(nil, "# Settings for outbreak. Drop them on its page, or give them with --settings.\n"+
		"version = %d\n", settingsVersion)
	for _, c := range calls {
		text = fmt.Appendf(text, "\n[%s]\n", c.declaration.Name)
		var lines, passing []byte
		var failures []error
		add := func(to *[]byte, key string, values []string) {
			line, err := toml.Marshal(map[string][]string{key: values})
			if len(values) == 1 {
				line, err = toml.Marshal(map[string]string{key: values[0]})
			}
			*to, failures = append(*to, line...), append(failures, err)
		}
		if len(c.Operands) > 1 {
			add(&lines, modelKey, c.Operands[:1])
		}
		for _, s := range c.Settings {
			if values, key := c.Values(s.Name), FlagName(s.Name); values != nil && s.IsPassing {
				add(&passing, key, values)
			} else if values != nil {
				add(&lines, key, values)
			}
		}
		if err := errors.Join(failures...); err != nil {
			return nil, err
		}
		if text = append(text, lines...); passing != nil {
			text = append(text, "# Left out, so that the rows of a later file count:\n"...)
		}
		for line := range bytes.Lines(passing) {
			text = append(append(text, "# "...), line...)
		}
	}
	return text, nil
}
