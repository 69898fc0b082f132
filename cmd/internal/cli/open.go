package cli

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/outbreak/outbreak/cmd/internal/command"
	"github.com/outbreak/outbreak/cmd/internal/output"
	"github.com/outbreak/outbreak/diagnostic"
	"github.com/outbreak/outbreak/examples"
)

// An outputFile is a file that a call will write, with the flag that names it.
type outputFile struct{ flag, path string }

func (d *destination) files() []outputFile {
	all := []outputFile{{"-o", d.path}, {"--plot", d.plot}, {"--save", d.save}}
	return slices.DeleteFunc(all, func(f outputFile) bool { return !isFile(f.path) })
}

// An opener opens the inputs of one call.
type opener struct {
	stdin   io.Reader
	stdout  fs.FileInfo // nil unless it is a file
	outputs []outputFile
	opened  []*os.File
}

// open opens a path, "-" or "example:NAME". The name of a built-in model also
// works bare, unless a file has it. It refuses a file that an output would overwrite.
func (o *opener) open(argument string, kind examples.Kind) (command.Input, error) {
	if argument == command.StandardInput {
		return command.Input{Name: "standard input", Reader: o.stdin}, o.checkNotOutput(behind(o.stdin))
	}
	in := command.Input{Name: argument}
	name, builtIn := strings.CutPrefix(argument, "example:")
	example, unknown := examples.Find(name)
	info, err := os.Stat(argument)
	if err := o.checkNotOutput(info); err != nil {
		return in, err
	}
	switch {
	case builtIn && unknown != nil:
		return in, unknown
	case builtIn && example.Kind != kind:
		return in, fmt.Errorf("%s is not for this command; 'outbreak examples' lists what each example is for", argument)
	case builtIn, errors.Is(err, fs.ErrNotExist) && example.Kind == kind && kind != examples.Data:
		in.Reader, in.Example = bytes.NewReader(example.Text()), example
		return in, nil
	case errors.Is(err, fs.ErrNotExist):
		return in, fmt.Errorf("%s: no such file; check the path, or see 'outbreak examples' for the built-in ones", argument)
	case err == nil && info.IsDir():
		return in, fmt.Errorf("%s is a folder; name a file in it", argument)
	}
	file, err := os.Open(argument)
	if err == nil {
		in.Reader, o.opened = file, append(o.opened, file)
	}
	return in, err
}

// warningsToSave returns the warnings of a list. They name the files without their folders, which may name a person.
func (o *opener) warningsToSave(list diagnostic.List) diagnostic.List {
	isNote := func(d diagnostic.Diagnostic) bool { return d.Severity == diagnostic.Note }
	list = slices.DeleteFunc(slices.Clone(list), isNote)
	for i := range list {
		for _, file := range o.opened {
			list[i].Text = strings.ReplaceAll(list[i].Text, file.Name(), filepath.Base(file.Name()))
		}
	}
	return list
}

func (o *opener) close() {
	for _, file := range o.opened {
		_ = file.Close() // It was only read, so nothing can be lost.
	}
}

// behind describes the file behind a standard stream, or returns nil.
func behind(stream any) fs.FileInfo {
	if file, ok := stream.(*os.File); ok {
		info, _ := file.Stat()
		return info
	}
	return nil
}

// isAt reports whether a file, which may be nil, is a regular one and lies at a path.
func isAt(file fs.FileInfo, path string) bool {
	info, err := os.Stat(path)
	return err == nil && file != nil && file.Mode().IsRegular() && os.SameFile(file, info)
}

// checkNotOutput refuses an input, which may be nil, that is also written to.
func (o *opener) checkNotOutput(input fs.FileInfo) error {
	for _, f := range o.outputs {
		if isAt(input, f.path) {
			return command.BadRequest(fmt.Errorf("%s %s would overwrite the input; name another file", f.flag, f.path))
		}
	}
	if input != nil && o.stdout != nil && input.Mode().IsRegular() && os.SameFile(input, o.stdout) {
		return command.BadRequest(errors.New("standard output goes into the input file; send it to another"))
	}
	return nil
}

// checkOutputsDiffer refuses a call that would write two of its result, its picture and its model into one file.
func (o *opener) checkOutputsDiffer() error {
	for i, f := range o.outputs {
		for _, earlier := range o.outputs[:i] {
			if output.SameFile(earlier.path, f.path) {
				return fmt.Errorf("%s and %s both name %s; give each a file of its own", earlier.flag, f.flag, f.path)
			}
		}
		if f.flag != "-o" && isAt(o.stdout, f.path) {
			return fmt.Errorf("standard output goes into %s, which %s names too; give each a file of its own", f.path, f.flag)
		}
	}
	return nil
}
