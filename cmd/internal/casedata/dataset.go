package casedata

import (
	"cmp"
	"errors"
	"io"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/outbreak/outbreak/cmd/internal/command"
	"github.com/outbreak/outbreak/diagnostic"
	"github.com/outbreak/outbreak/examples"
	"github.com/outbreak/outbreak/ingest"
	"github.com/outbreak/outbreak/series"
)

// A Dataset is a case file as it was read. Requests do not change it, so one Dataset can serve many.
type Dataset struct {
	*ingest.Dataset
	Name    string           // for messages
	Subject string           // for titles: the file, and the rows that were chosen from it
	Example examples.Example // zero unless the file is built in
	Options ingest.Options

	again io.ReadSeeker // the file, if it can be read again
}

// Again returns the file from its start, or nil if it came through a pipe.
func (d Dataset) Again() io.Reader {
	if d.again != nil {
		if _, err := d.again.Seek(0, io.SeekStart); err == nil {
			return d.again
		}
	}
	return nil
}

// Reread reads the file with other options.
func (d Dataset) Reread(options ingest.Options) (Dataset, error) {
	read, err := ingest.Read(d.Again(), d.Name, options)
	d.Dataset, d.Options = read, options
	return d, err
}

// Read reads a case file.
func Read(in command.Input, options ingest.Options) (Dataset, error) {
	options.Date = cmp.Or(options.Date, in.Example.Date)
	if in.Example.By != "" && options.By == nil && options.Where == nil {
		options.By = []string{in.Example.By}
	}
	if in.Read == nil {
		in.Read = func(options ingest.Options) (*ingest.Dataset, error) { return ingest.Read(in.Reader, in.Name, options) }
	}
	data, err := in.Read(options)
	if err != nil {
		return Dataset{}, err
	}
	return New(data, in, options), nil
}

// New joins what was read from a file with where it came from.
func New(data *ingest.Dataset, in command.Input, options ingest.Options) Dataset {
	about, _, _ := strings.Cut(in.Example.About, ":")
	d := Dataset{Dataset: data, Name: in.Name, Example: in.Example, Options: options}
	d.again, _ = in.Reader.(io.ReadSeeker)
	d.Subject = cmp.Or(about, in.Title()) + d.describeFilters()
	return d
}

// ExampleDiagnostics tell the reader of an R what is known about a built-in data set.
func (d Dataset) ExampleDiagnostics() diagnostic.List {
	var list diagnostic.List
	if d.Example.Caveat != "" {
		list.Add(diagnostic.Warningf("example-caveat", "%s", d.Example.Caveat))
	}
	return list
}

// A GivenDay is a day that the user named, as a date or as a day number.
type GivenDay struct {
	Day      series.Day
	Calendar series.Calendar
}

// ParseDay reads an ISO date or a day number.
func ParseDay(text string) (*GivenDay, error) {
	const largestDayNumber = 1e9
	if date, err := time.Parse(time.DateOnly, text); err == nil {
		return &GivenDay{series.Date(date.Date()), series.Dates}, nil
	}
	if x, err := strconv.ParseFloat(text, 64); err == nil && x == math.Trunc(x) && math.Abs(x) <= largestDayNumber {
		return &GivenDay{series.Day(x), series.DayNumbers}, nil
	}
	return nil, errors.New("give a date such as 2020-03-01, or a day number")
}

// Check returns an error if a day was given for the setting, but is not written as those of the series are.
func (g *GivenDay) Check(s series.Series, setting diagnostic.Setting) error {
	if g == nil || g.Calendar == s.Calendar {
		return nil
	}
	return diagnostic.Errorf("day-of-other-calendar", "%s is not written like the days of the file, such as %s",
		g.Calendar.Describe(g.Day), s.Calendar.Format(s.First())).WithRemedy("to name another day", setting)
}
