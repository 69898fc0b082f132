package casedata

import (
	"bytes"
	"context"
	"fmt"
	"io"

	"github.com/outbreak/outbreak/cmd/internal/command"
	"github.com/outbreak/outbreak/ingest"
)

// Uses is a set of the things that a command reads from a file besides its counts.
type Uses int

// The things. Each brings its settings.
const (
	Imports Uses = 1 << iota
	Tests
	Deaths
	Holidays
	Completeness // of the last counts
	Strata       // within which a nowcast imputes missing dates
	Signals      // for a forecast

	// Reporting is what the renewal model needs to tell reporting from spread.
	Reporting = Tests | Holidays | Completeness | Strata
)

// A File is the case file of a call, with the settings by which it is read.
type File struct {
	ingest.Options
	Complete func(*ingest.Options) // fills in what follows from several settings; it may be nil

	call *command.Call
}

// A Request analyses a dataset.
type Request interface {
	Run(context.Context, command.Env, Dataset) (command.Result, error)
}

// DefineFile adds the settings that every command on case data has. Call it after adding the command's own, which help
// should list first.
func DefineFile(c *command.Call, uses Uses) *File {
	f := &File{call: c}
	c.Reading = f.completed
	if uses&Tests == 0 {
		f.Tests = "none"
	}
	for bit, define := range []func(){f.imports, f.tests, f.deaths, f.holidays, f.completeness, f.strata, f.signals} {
		if uses&(1<<bit) != 0 {
			define()
		}
	}
	f.columns()
	listed := len(c.Settings)
	f.counts()
	f.spelling()
	for _, s := range c.Settings[listed:] {
		s.Rare()
	}
	c.Parallel()
	c.Switch(&c.AllNotes, "AllNotes", "print every note, not only the three most useful")
	return f
}

func (f *File) completed() ingest.Options {
	options := f.Options
	if f.Complete != nil {
		f.Complete(&options)
	}
	return options
}

// Open completes the options, and opens the call's last operand.
func (f *File) Open() (command.Input, error) {
	f.Options = f.completed()
	if err := f.Validate(); err != nil {
		return command.Input{}, command.BadRequest(err)
	}
	f.Threads = f.call.Threads
	return f.call.Input(len(f.call.Operands) - 1)
}

// Analyse reads the file, and runs a request on it.
func (f *File) Analyse(ctx context.Context, request Request) (command.Result, error) {
	in, err := f.Open()
	if err != nil {
		return command.Result{}, err
	}
	if f.call.WithPage && !canSeek(in.Reader) { // A page may need to read the file again.
		text, err := io.ReadAll(in.Reader)
		if err != nil {
			return command.Result{}, fmt.Errorf("%s: %w", in.Name, err)
		}
		in.Reader = bytes.NewReader(text)
	}
	data, err := Read(in, f.Options)
	if err != nil {
		return command.Result{}, err
	}
	return request.Run(ctx, f.call.Env, data)
}

// Run returns the run of a command that does nothing but [File.Analyse].
func (f *File) Run(request Request) command.Run {
	return func(ctx context.Context) (command.Result, error) { return f.Analyse(ctx, request) }
}

func canSeek(r io.Reader) bool {
	seeker, ok := r.(io.Seeker)
	if ok {
		_, err := seeker.Seek(0, io.SeekCurrent)
		return err == nil
	}
	return false
}
