package web

import (
	"bytes"
	"context"
	"reflect"
	"slices"
	"strings"

	"github.com/outbreak/outbreak/cmd/internal/command"
	"github.com/outbreak/outbreak/diagnostic"
	"github.com/outbreak/outbreak/examples"
	"github.com/outbreak/outbreak/ingest"
)

// A caseFile is the user's file, with what has been learned of it.
type caseFile struct {
	name    string // as the command line would be given it
	content []byte
	example examples.Example

	columns []ingest.Column
	groups  map[string][]string // the values of the columns that could name groups
	advised map[string]bool     // further columns that a remedy would group or filter by
	sheets  []string            // that remedies have named
	traits  ingest.Traits
	someDay string // written as the file's days are; empty until it was read

	columnsOf *ingest.Options // for which columns holds
	groupsOf  *tableChoice    // for which groups holds
	traitsOf  *tableChoice    // for which traits holds
	last      *reading
}

// A tableChoice is the options that decide which cells a file has.
type tableChoice struct {
	sheet, encoding string
	separator       byte
}

// A reading is the outcome of reading the file with some options.
type reading struct {
	options ingest.Options
	data    *ingest.Dataset
	err     error
}

// openFile takes a file, or the built-in example of that name if content is nil.
func openFile(name string, content []byte) (*caseFile, error) {
	f := &caseFile{name: name, content: content, advised: map[string]bool{}}
	if content != nil {
		if strings.HasPrefix(name, "-") || strings.HasPrefix(name, examplePrefix) {
			f.name = "./" + name
		}
		return f, nil
	}
	var err error
	f.example, err = examples.Find(name)
	f.name, f.content = examplePrefix+name, f.example.Text()
	return f, err
}

const examplePrefix = "example:"

// input returns the file for a command.
func (f *caseFile) input() command.Input {
	return command.Input{Name: f.name, Reader: bytes.NewReader(f.content), Example: f.example}
}

// keptInput is input for a command that leaves the dataset unchanged. The file is not read again with the same options.
func (f *caseFile) keptInput() command.Input {
	in := f.input()
	in.Read = func(options ingest.Options) (*ingest.Dataset, error) {
		if f.last == nil || !reflect.DeepEqual(f.last.options, options) {
			f.last = nil // frees the memory for the next reading
			data, err := ingest.Read(bytes.NewReader(f.content), f.name, options)
			if f.last = (&reading{options, data, err}); err == nil && !data.Undated {
				f.someDay = data.Series[0].Calendar.Format(0)
			}
		}
		return f.last.data, f.last.err
	}
	return in
}

// plain returns a choice as options.
func (c tableChoice) plain() ingest.Options {
	return ingest.Options{Sheet: c.sheet, Encoding: c.encoding, Separator: c.separator}
}

func choiceOf(options ingest.Options) tableChoice {
	return tableChoice{options.Sheet, options.Encoding, options.Separator}
}

// findTraits learns which columns seem to hold the ages and the outcomes.
func (f *caseFile) findTraits(options ingest.Options) {
	if choice := choiceOf(options); f.traitsOf == nil || *f.traitsOf != choice {
		options = choice.plain()
		options.Date, options.Undated = f.example.Date, true
		f.traits, _ = ingest.FindTraits(bytes.NewReader(f.content), options) // Reading the file meets the same error.
		f.traitsOf = &choice
	}
}

// survey learns the file's columns, and their groups. Whatever stops it also stops read, whose error says more.
func (f *caseFile) survey(ctx context.Context, options ingest.Options) {
	if options.Date == "" {
		options.Date = f.example.Date
	}
	choice := choiceOf(options)
	plain := choice.plain()
	if options.Validate() != nil {
		options = plain
	}
	if !reflect.DeepEqual(f.columnsOf, &options) {
		f.columns, _ = ingest.Columns(bytes.NewReader(f.content), options)
		f.columnsOf = &options
	}
	if f.groupsOf == nil || *f.groupsOf != choice {
		f.groups, _ = ingest.Groups(ctx, bytes.NewReader(f.content), plain)
		f.groupsOf = &choice
	}
}

// learn notes the sheets and the columns of groups that remedies name, so that the form has controls for them.
func (f *caseFile) learn(list diagnostic.List) {
	for _, d := range list {
		for _, r := range d.Remedies {
			switch {
			case r.Value == "":
			case r.Setting == "Sheet" && !slices.Contains(f.sheets, r.Value):
				f.sheets = append(f.sheets, r.Value)
			case r.Setting == "By" || r.Setting == "Where":
				for key := range f.groupChanges(r) {
					f.advised[strings.TrimPrefix(key, groupPrefix)] = true
				}
			}
		}
	}
}

// column returns the column with a name, or else the first with that title.
func (f *caseFile) column(name string) (ingest.Column, bool) {
	i := slices.IndexFunc(f.columns, func(c ingest.Column) bool { return c.Name == name })
	if i < 0 {
		i = slices.IndexFunc(f.columns, func(c ingest.Column) bool { return c.Title == name })
	}
	if i < 0 {
		return ingest.Column{}, false
	}
	return f.columns[i], true
}

// mostTitles is how many columns a label names.
const mostTitles = 3

// titlesWith returns the titles of the columns that have a role.
func (f *caseFile) titlesWith(role string) (titles []string) {
	for _, c := range f.columns {
		if string(c.Role) == role {
			titles = append(titles, c.Title)
		}
	}
	return titles
}
