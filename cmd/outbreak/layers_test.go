package main

import (
	"os/exec"
	"path"
	"slices"
	"strings"
	"testing"
)

const module = "github.com/outbreak/outbreak/"

// layers lists the packages from the bottom up, with * for any other in a folder; docs/architecture.md explains the order. A package may import only
// those of earlier rows. A package under another's internal folder stands in its owner's row, and only the owner and
// the owner's other parts import it, which the compiler enforces.
var layers = [][]string{
	{"internal/ablation", "internal/words", "internal/numeric", "internal/parallel", "internal/spec"},
	{"diagnostic", "internal/modelfile", "internal/continuous", "internal/random"},
	{"series", "delay", "examples", "internal/compartment/formula", "internal/compartment/lanes"},
	{"holiday", "disease", "delayfit", "internal/compartment/engine"},
	{"estimate", "internal/reporting", "internal/window", "internal/table/numbers"},
	{"internal/table", "internal/doubt", "internal/compartment"},
	{"ingest", "branching", "finalsize", "arrivals", "simulate"},
	{"rt", "nowcast", "calibrate", "internal/ending"},
	{"*"}, // any other method, such as forecast, growth, hidden and severity
	{"situation", "describe"},
	{"backtest"},
	{"internal/testkit", "internal/testkit/ragged", "internal/testkit/reporting", "internal/testkit/simulated"},
	{"internal/testkit/corpus", "internal/testkit/browser"},
	{"cmd/internal/chart", "cmd/internal/output", "cmd/internal/bygroup", "cmd/internal/geo"},
	{"cmd/internal/report"},
	{"cmd/internal/command"},
	{"cmd/internal/casedata"},
	{"cmd/internal/commands/*"},
	{"cmd/internal/commands"},
	{"cmd/internal/cli", "cmd/internal/web", "cmd/internal/web/page"},
	{"cmd/outbreak", "cmd/internal/manual", "internal/release"},
	{"bench/*"},
}

// A ban keeps some imports out of the packages for which it holds. An import also stands for those below it, so "os"
// covers "os/exec".
type ban struct {
	reason  string
	holds   func(name string, isProgram bool) bool
	imports []string
}

var bans = []ban{
	{
		reason: "the library never opens files, prints or knows about flags",
		holds: func(name string, isProgram bool) bool {
			return !isProgram && !within(name, "cmd", "internal/testkit")
		},
		imports: []string{"os", "log", "flag", "syscall", "path/filepath"},
	},
	{
		reason: "commands must also run in a browser, which has no files",
		holds: func(name string, isProgram bool) bool {
			return !isProgram && within(name, "cmd/internal/command", "cmd/internal/casedata", "cmd/internal/commands",
				"cmd/internal/report", "cmd/internal/chart", "cmd/internal/web")
		},
		imports: []string{"os", "log", "flag", "syscall"},
	},
	{
		reason: "mathematics belongs in the public packages",
		holds: func(name string, _ bool) bool {
			return within(name, "cmd/internal/cli", "cmd/internal/web", "cmd/internal/casedata", "cmd/internal/commands")
		},
		imports: []string{"gonum.org"},
	},
	{
		reason:  "random numbers come from the keyed streams of internal/random",
		holds:   func(name string, _ bool) bool { return name != "internal/random" },
		imports: []string{"math/rand"},
	},
	{
		reason:  "the program never uses the network",
		holds:   func(string, bool) bool { return true },
		imports: []string{"net"},
	},
	{
		reason:  "only the command line knows about flags and terminals",
		holds:   func(name string, _ bool) bool { return !within(name, "cmd/internal/cli", "cmd/internal/manual") },
		imports: []string{"github.com/spf13", "github.com/schollz", "golang.org/x/term"},
	},
	{
		reason: "test support stays out of the product",
		holds: func(name string, isProgram bool) bool {
			return name == "cmd/outbreak" || !isProgram && !within(name, "internal/testkit")
		},
		imports: []string{module + "internal/testkit"},
	},
}

// within reports whether path is one of the folders, or lies below one.
func within(path string, folders ...string) bool {
	return slices.ContainsFunc(folders, func(folder string) bool {
		return path == folder || strings.HasPrefix(path, folder+"/")
	})
}

// layerOf returns a package's row in layers, or -1, and the listed package that owns it.
func layerOf(name string) (row int, owner string) {
	owner = name
	if outer, _, isInner := strings.Cut(name, "/internal/"); isInner && outer != "cmd" {
		owner = outer
	}
	for _, pattern := range []string{owner, path.Join(path.Dir(owner), "*")} {
		if i := slices.IndexFunc(layers, func(layer []string) bool { return slices.Contains(layer, pattern) }); i >= 0 {
			return i, owner
		}
	}
	return -1, ""
}

func TestImportsRunOneWay(t *testing.T) {
	const format = `{{.ImportPath}} {{.Name}} {{join .Imports " "}}`
	listing, err := exec.CommandContext(t.Context(), "go", "list", "-f", format, module+"...").Output()
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(listing)) {
		fields := strings.Fields(line)
		name, isProgram, imports := strings.TrimPrefix(fields[0], module), fields[1] == "main", fields[2:]
		from, owner := layerOf(name)
		if from < 0 {
			t.Errorf("%s is in no layer; add it to the list in this file", name)
			continue
		}
		for _, path := range imports {
			if imported, ours := strings.CutPrefix(path, module); ours {
				if to, other := layerOf(imported); to >= from && other != owner && !isProgram {
					t.Errorf("%s imports %s, which is not below it", name, imported)
				}
			}
			for _, b := range bans {
				if b.holds(name, isProgram) && within(path, b.imports...) {
					t.Errorf("%s imports %s, but %s", name, path, b.reason)
				}
			}
		}
	}
}
