package cli

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/outbreak/outbreak/cmd/internal/command"
	"github.com/outbreak/outbreak/diagnostic"
	"github.com/outbreak/outbreak/examples"
	"github.com/outbreak/outbreak/internal/words"
)

// loadSettings gives a call the settings of a file, apart from those that its flags have given. It says which those
// were, and which last day the file sets, since that would keep a later file's rows out unseen.
func loadSettings(call *command.Call, d command.Declaration, path string) (notes diagnostic.List, err error) {
	in, err := call.Open(path, examples.Data)
	if err != nil {
		return nil, err
	}
	file, err := command.ReadSettings(in)
	if err != nil {
		return nil, err
	}
	saved, model, err := file.For(d)
	if err != nil {
		return nil, err
	}
	beside := func(name string) string { // A file that the settings name lies beside them.
		if filepath.IsAbs(name) || name == command.StandardInput || strings.HasPrefix(name, "example:") {
			return name
		}
		return filepath.Join(filepath.Dir(path), name)
	}
	if model != "" && len(call.Operands) < len(d.Inputs) {
		call.Operands = append([]string{beside(model)}, call.Operands...)
	}
	var replaced []string
	saved = slices.DeleteFunc(saved, func(g command.Given) bool {
		if call.Has(g.Name) {
			replaced = append(replaced, command.FlagName(g.Name))
		}
		return call.Has(g.Name)
	})
	for _, g := range saved {
		if s := call.Setting(g.Name); s.Kind == command.KindFile {
			g.Value = beside(g.Value)
		} else if s.IsPassing {
			notes.Add(diagnostic.Notef("settings-end", "The settings in %s leave out what comes after %s.",
				in.Title(), g.Value).Ranked(diagnostic.Decisive))
		}
		if err := call.Set(g.Name, g.Value); err != nil {
			return nil, err
		}
	}
	if replaced = slices.Compact(replaced); replaced != nil {
		notes.Add(diagnostic.Notef("settings-replaced", "The flags replace what %s gives for %s.", in.Title(),
			words.List(replaced, len(replaced))).Ranked(diagnostic.Decisive))
	}
	return notes, nil
}
