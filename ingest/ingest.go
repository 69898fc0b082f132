package ingest

import (
	"cmp"
	"fmt"
	"io"
	"slices"

	"github.com/outbreak/outbreak/diagnostic"
	"github.com/outbreak/outbreak/ingest/internal/assemble"
	"github.com/outbreak/outbreak/ingest/internal/layout"
	"github.com/outbreak/outbreak/ingest/internal/scan"
	"github.com/outbreak/outbreak/internal/table"
	"github.com/outbreak/outbreak/series"
)

// A Dataset is the series of one file.
type Dataset struct {
	By          []string        // the columns whose values make each series' Group
	Series      []series.Series // at least one, sorted by Group
	Diagnostics diagnostic.List // what was guessed or adjusted in the whole file; each series has its own as well

	LineList bool // each row of the file is a case
	Undated  bool // the file has no dates, which only the option of that name allows
}

// Read reads a case file in one pass, and in one more for each signal. Its name is used only in errors.
func Read(r io.Reader, name string, options Options) (*Dataset, error) {
	if err := options.Validate(); err != nil {
		return nil, err
	}
	data, err := readWithSignals(r, options)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", cmp.Or(name, "input"), err)
	}
	return data, nil
}

var errNoReader error = diagnostic.Errorf(table.CodeEmpty, "there is nothing to read from")

// read returns the series without their signals, and the columns of those.
func read(r io.Reader, o Options) (_ *Dataset, signals []*layout.Column, err error) {
	if r == nil {
		return nil, nil, errNoReader
	}
	file, err := table.Open(r, o.tableSettings())
	if err != nil {
		return nil, nil, err
	}
	defer func() { err = file.OfferEncoding(err) }()

	l, rows, layoutNotes, err := layout.Find(file, o.layoutSettings())
	if err != nil {
		return nil, nil, err
	}
	if o.CumulativeTests != "" && l.Measure[layout.Tests] == nil {
		return nil, nil, errTestsUnread
	}
	if l.Editions && o.LastEdition != "" && (o.AsOf == "" || o.AsOf > o.LastEdition) {
		o.AsOf = o.LastEdition
	}
	for _, c := range l.Unneeded() {
		file.Drop(c.Index)
	}
	tally, scanNotes, err := scan.Rows(rows, l, max(o.Threads, 0))
	if err == nil {
		err = file.Verify()
	}
	if err != nil {
		return nil, nil, err
	}
	all, seriesNotes, err := assemble.Series(l, tally, o.assembleSettings())
	if err != nil {
		return nil, nil, err
	}
	if o.ReportDate == layout.NoReportDate { // A triangle's columns of delays are still added up.
		for i := range all {
			all[i].Reports = nil
		}
	}
	if err := o.setHolidays(all); err != nil {
		return nil, nil, err
	}

	found := slices.Concat(layoutNotes, scanNotes, file.Diagnostics(), seriesNotes)
	data := &Dataset{Series: all, Diagnostics: found, LineList: l.Shape == layout.LineList}
	data.Undated = !l.HasDates()
	for _, c := range l.By {
		data.By = append(data.By, c.Title)
	}
	return data, l.Signals, nil
}
