package command

import (
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/outbreak/outbreak/diagnostic"
	"github.com/outbreak/outbreak/examples"
	"github.com/outbreak/outbreak/ingest"
)

// An Env is what a front end lends to a call. No estimate depends on it.
type Env struct {
	Threads int    // processors to use; 0 means all
	Version string // of the program

	// Open opens a file that the call names, or a built-in one of that kind. The front end closes it after the call.
	Open func(name string, kind examples.Kind) (Input, error)

	// Progress is told of each long piece of work: how many items it has, and their name in the plural. It returns a
	// function that counts finished items, which must be safe for concurrent use, and one to call at the end.
	Progress func(total int, items string) (advance func(int), done func())

	// Phrase words the remedies that end up inside a table. Without it they are left out there.
	Phrase diagnostic.Phrase

	AllNotes  bool // a diagnostic names every series that it is about, however many there are
	NoFigure  bool // the result's Figure will not be called, so the estimates of many series need not be kept
	WithPage  bool // the result's Page will be written, so its charts are needed
	WithModel bool // the result's Model will be saved
	Aligned   bool // the table will be printed for a person to read, so it should fit a terminal
}

// Track starts to report the progress of a piece of work.
func (e Env) Track(total int, items string) (advance func(int), done func()) {
	if e.Progress == nil {
		return func(int) {}, func() {}
	}
	return e.Progress(total, items)
}

// Sentence words a diagnostic for a table or a figure.
func (e Env) Sentence(d diagnostic.Diagnostic) string {
	if e.Phrase == nil {
		return d.Text
	}
	return d.Sentence(e.savedPhrase())
}

// savedPhrase is Phrase for what may be saved and sent on. It leaves out the values that are text from the user's file
// other than a column's title: a cell to filter by, and the name of a sheet or of a file in an archive.
func (e Env) savedPhrase() diagnostic.Phrase {
	return func(alternatives []diagnostic.Remedy) string {
		alternatives = slices.Clone(alternatives)
		for i, r := range alternatives {
			switch r.Setting {
			case "Where":
				if column, _, named := strings.Cut(r.Value, "="); named {
					alternatives[i].Value = column + "=…"
				}
			case "Sheet":
				alternatives[i].Value = ""
			}
		}
		return e.Phrase(slices.Compact(alternatives))
	}
}

// An Input is a file that a front end has opened.
type Input struct {
	Name    string // for messages; it may name folders, so it belongs in nothing that is saved
	Reader  io.Reader
	Example examples.Example // zero unless the file is built in

	// Read, unless it is nil, stands in for reading cases from the Reader, so that a front end can keep what it has read.
	Read func(ingest.Options) (*ingest.Dataset, error)
}

// Title names the file in a picture or on a page.
func (in Input) Title() string { return filepath.Base(in.Name) }
