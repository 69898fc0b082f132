package compartment

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/outbreak/outbreak/internal/compartment/engine"
	"github.com/outbreak/outbreak/internal/compartment/formula"
	"github.com/outbreak/outbreak/internal/words"
)

// Settings returns every value that the file gives: first the start values and parameters, then those of the
// interventions in order of time.
func (m *Model) Settings() []engine.Setting {
	return slices.Concat(m.system.Start, m.system.Interventions)
}

// Values yields the parameters by name, and then the compartments, with their values at the start.
func (m *Model) Values(yield func(name string, value float64) bool) {
	for _, name := range slices.Concat(sortedKeys(m.file.Parameters), m.file.compartments) {
		if !yield(name, m.file.Parameters[name]+m.file.Initial[name]) {
			return
		}
	}
}

// Input returns the node of a parameter or compartment.
func (m *Model) Input(name string) (formula.Ref, error) {
	setting, err := m.setting(0, name, 0)
	return setting.Input, err
}

// FindSetting returns the place of a value among the [Model.Settings]. A plain name stands for the value at the start,
// and one such as beta@30 for the value that an intervention sets at that time.
func (m *Model) FindSetting(label string) (int, error) {
	name, time, timed := strings.Cut(label, "@")
	input, err := m.Input(name)
	if err != nil {
		return 0, err
	}
	if !timed {
		return slices.IndexFunc(m.system.Start, func(s engine.Setting) bool { return s.Input == input }), nil
	}
	at, err := strconv.ParseFloat(time, 64)
	var choices []string
	for k, s := range m.system.Interventions {
		if s.Input != input {
			continue
		}
		if err == nil && s.At == at {
			return len(m.system.Start) + k, nil
		}
		choices = append(choices, fmt.Sprintf("%s@%g", name, s.At))
	}
	if choices == nil {
		return 0, fmt.Errorf("no intervention sets %s; add an [[intervention]] that does", name)
	}
	return 0, fmt.Errorf("no intervention sets %s at %s; the model has %s", name, time, words.List(choices, 12))
}

// Write returns a model file of version 1 in which the [Model.Settings] have the given values. It begins with the
// lines of the heading as comments. The comments of the original are dropped, since they may speak of its values.
func (m *Model) Write(heading string, settings []engine.Setting) []byte {
	var text strings.Builder
	for line := range strings.Lines(heading) {
		fmt.Fprintf(&text, "# %s\n", strings.TrimSuffix(line, "\n"))
	}
	text.WriteString("version = 1\n")
	if m.file.Until != nil {
		fmt.Fprintf(&text, "until = %s\n", tomlNumber(*m.file.Until))
	}
	pair := func(at float64, name string, among []engine.Setting) string {
		input, _ := m.system.Graph.Find(name)
		k := slices.IndexFunc(among, func(s engine.Setting) bool { return s.Input == input && s.At == at })
		return tomlKey(name) + " = " + tomlNumber(among[k].Value)
	}
	start, later := settings[:len(m.system.Start)], settings[len(m.system.Start):]
	text.WriteString("\n[parameters]\n")
	for _, name := range sortedKeys(m.file.Parameters) {
		fmt.Fprintln(&text, pair(0, name, start))
	}
	text.WriteString("\n[initial]\n")
	for _, name := range m.file.compartments {
		fmt.Fprintln(&text, pair(0, name, start))
	}
	for _, tr := range m.file.Transitions {
		text.WriteString("\n[[transition]]\n")
		if tr.Name != "" {
			fmt.Fprintf(&text, "name = %s\n", tomlString(tr.Name))
		}
		fmt.Fprintf(&text, "change = %s\nrate = %s\n", tomlString(tr.Change), tomlString(tr.Rate.Text))
	}
	for _, in := range m.file.Interventions {
		var pairs []string
		for _, name := range sortedKeys(in.Set) {
			pairs = append(pairs, pair(*in.At, name, later))
		}
		fmt.Fprintf(&text, "\n[[intervention]]\nat = %s\nset = {%s}\n", tomlNumber(*in.At), strings.Join(pairs, ", "))
	}
	return []byte(text.String())
}

// tomlNumber writes a number so that it reads back exactly. Large ones get an exponent, as TOML's integers have 64
// bits.
func tomlNumber(x float64) string {
	if plain := strconv.FormatFloat(x, 'f', -1, 64); len(plain) < len("1000000000000000000") {
		return plain
	}
	return strconv.FormatFloat(x, 'g', -1, 64)
}

// tomlKey quotes a name unless it consists of ASCII letters, digits and underscores.
func tomlKey(name string) string {
	if strings.ContainsFunc(name, func(r rune) bool { return r > 'z' || r == '$' }) {
		return tomlString(name)
	}
	return name
}

// tomlString quotes a text. Go's own quoting has escapes that TOML lacks.
func tomlString(s string) string {
	var quoted strings.Builder
	for _, r := range s {
		switch {
		case r == '"' || r == '\\':
			quoted.WriteString(`\` + string(r))
		case r < ' ' || r == '\x7f':
			fmt.Fprintf(&quoted, `\u%04x`, r)
		default:
			quoted.WriteRune(r)
		}
	}
	return `"` + quoted.String() + `"`
}
