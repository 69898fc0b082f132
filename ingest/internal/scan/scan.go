// Package scan is the second stage of reading. In one pass it turns the rows of a table into a [Tally]: counts by
// subgroup and by distinct date text. It is the only stage whose time grows with the rows of a line list.
//
// How dates and numbers are spelled is known only once all rows are seen, so nothing in a tally depends on that.
package scan

import (
	"cmp"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/outbreak/outbreak/diagnostic"
	"github.com/outbreak/outbreak/ingest/internal/dates"
	"github.com/outbreak/outbreak/ingest/internal/layout"
	"github.com/outbreak/outbreak/ingest/internal/names"
	"github.com/outbreak/outbreak/internal/table"
	"github.com/outbreak/outbreak/internal/table/numbers"
)

// Values of a record's dates that are not indices.
const (
	NoDate    = -1 << 30
	SameDay   = NoDate + 1 // the report date of a death in a line list, which is taken as known on its day
	OpenEnded = 1 << 20    // is added to the delay of a column that holds all longer delays too
)

// A Record is a row, or the sum of a subgroup's rows that have the same dates.
type Record struct {
	Event  int32 // an index into the tally's Events
	Report int32 // an index into the tally's Reports, or else the delay
	Line   int32

	// Detail stands for what else could tell rows apart: the time of day, the date of report, and the layout's Details.
	Detail          uint32
	Blank, Withheld layout.MeasureSet // the cells that are empty, and those whose number is only the most they can be
}

// A Subgroup is the rows that agree in all of the layout's Labels.
type Subgroup struct {
	Labels  []string
	Used    bool // the filters keep it; other subgroups only help to judge the file
	Records []Record
	Numbers [layout.Measures][]numbers.Number // one for each record, if the table gives that measure

	Outcomes []OutcomeRecord // of a line list
}

// A Tally is all that is kept of the rows. The next stage only reads it.
type Tally struct {
	Subgroups       []*Subgroup
	Events, Reports dates.Column
	Ends            dates.Column                    // the dates of the outcomes of a line list
	Marks           [layout.Measures]numbers.Column // what the cells show of their decimal mark

	Rows       int  // the rows that the filters keep
	Unreported int  // those of them that have a date, but no date of report
	Merged     bool // rows with the same labels and dates, but other details, were summed to save memory
}

// A scanner holds what is needed only during the pass.
type scanner struct {
	layout *layout.Layout
	tally  *Tally
	cells  []string // the current row, with the further cells that the layout gives it
	notes  diagnostic.List

	filters    []filter
	index      subgroupIndex
	caseCounts caseCounts          // of a line list
	answers    map[string]bool     // whether a cell of a line list means yes
	bands      map[string]string   // of a cell of ages
	endings    map[string]ending   // what a cell of its outcomes means
	outcomes   map[oneCase]int     // its cases that have an outcome
	positions  map[recordKey]int32 // of the records into which later rows are merged

	records, unusedRows int
	ids                 caseIDs
	skipped             skippedRows
	short, faulty       occurrences
	details             []byte         // space for [scanner.detail]
	sum                 numbers.Number // of the counts to be read
	cutOff              error          // of the last row so far, if it is short
}

// occurrences counts something odd, and remembers where it first stood.
type occurrences struct {
	count int
	line  int
	first string // its place and text, for an error
}

func newScanner(l *layout.Layout) *scanner {
	cells := make([]string, len(l.Columns)+layout.ExtraCells)
	cells[len(l.Columns)+layout.DateCell] = layout.AnyDay
	return &scanner{
		layout: l, tally: &Tally{}, cells: cells, bands: map[string]string{}, filters: newFilters(l.Filters),
		index:   newSubgroupIndex(l),
		answers: map[string]bool{}, positions: map[recordKey]int32{},
		endings: map[string]ending{}, outcomes: map[oneCase]int{},
	}
}

// finish completes the tally, and tells of what was odd in the rows.
func (s *scanner) finish() error {
	if err := s.finishCases(); err != nil {
		return err
	}
	for _, f := range s.filters {
		if err := f.checkMatched(s.layout); err != nil {
			return err
		}
	}
	switch skipped := s.skipped; {
	case s.tally.Rows > 0:
	case skipped.pending != nil:
		return skipped.pending
	case len(s.filters) > 1:
		return diagnostic.Errorf(codeNoMatch, "each filter matches some rows, but no row matches them all").
			WithRemedy("to filter by fewer columns", "Where")
	case skipped.count > 0:
		return s.layout.NotDate(skipped.line, skipped.date, s.layout.Date...)
	default:
		return layout.ErrNoRows
	}
	s.respell()
	if err := cmp.Or(s.checkFoot(), s.checkShort()); err != nil {
		return err
	}
	return s.checkFaulty()
}

// addRow tallies one row. It returns io.EOF if the table has ended there.
func (s *scanner) addRow(row table.Row) error {
	l := s.layout
	clear(s.cells[copy(s.cells[:len(l.Columns)], row.Cells) : len(l.Columns)+layout.DateCell])
	used := true
	for i := range s.filters {
		used = s.filters[i].keeps(s.cells) && used
	}
	r := Record{Event: NoDate, Report: NoDate, Line: int32(row.Line)}
	if l.Shape != layout.DateColumns {
		var err error
		r.Event, err = addDate(&s.tally.Events, l.DateText(s.cells), row.Line, used)
		if err != nil && !errors.Is(err, dates.ErrNotDate) {
			return err
		} else if err != nil || r.Event == NoDate && s.isAside(row) {
			return s.skip(row, used)
		}
	} else if !s.isWideData(used) {
		return s.skip(row, used)
	}
	if used {
		if s.skipped.lastData = row.Line; s.skipped.pending != nil {
			return s.skipped.pending
		}
		if s.cutOff = nil; row.Width != len(l.Columns) && l.Kind == table.Text {
			if err := s.checkWidth(row); err != nil {
				return err
			}
		}
		s.tally.Rows++
	}
	if len(l.Wide) > 0 {
		return s.addWideRow(r, used)
	}
	return s.addRecord(r, l.Measure[layout.Cases], used)
}

func addDate(c *dates.Column, text string, line int, used bool) (int32, error) {
	if names.IsMissing(text) {
		return NoDate, nil
	}
	return c.Add(text, line, used)
}

// addWideRow reads the current row as one row for each wide column.
func (s *scanner) addWideRow(r Record, used bool) (err error) {
	l := s.layout
	for _, w := range l.Wide {
		s.cells[len(l.Columns)], s.cells[len(l.Columns)+1] = w.Heading, s.cells[w.Index]
		switch {
		case l.Shape == layout.DateColumns && len(l.Date) > 1 && s.cells[w.Index] == "":
			continue // This may be week 53 of a year that has none.
		case l.Shape == layout.DateColumns:
			if r.Event, err = addDate(&s.tally.Events, l.DateText(s.cells), l.HeaderLine, used); err != nil {
				return fmt.Errorf("%s: %w", s.place(r, w.Column), err)
			}
		case l.Shape == layout.DelayColumns && w.OpenEnded:
			r.Report = int32(w.Delay + OpenEnded)
		case l.Shape == layout.DelayColumns:
			r.Report = int32(w.Delay)
		}
		if err := s.addRecord(r, w.Column, used); err != nil {
			return err
		}
	}
	return nil
}

// addRecord reads the rest of the current row, whose count stands in the given column.
func (s *scanner) addRecord(r Record, count *layout.Column, used bool) error {
	const maxUnusedRows = 200_000 // enough of the rows that are filtered out to judge the file by
	isLineList := s.layout.Shape == layout.LineList
	err := s.addReport(&r, used)
	switch {
	case used && err != nil:
		return err
	case used:
	case isLineList, err != nil, s.unusedRows >= maxUnusedRows, len(s.tally.Subgroups) >= maxFollowed/2:
		return nil // A row that is filtered out is never at fault, and need not be kept.
	default:
		s.unusedRows++
	}
	if err := s.setBand(r); err != nil && used {
		return err
	}
	subgroup, err := s.subgroup(used)
	switch {
	case err != nil:
		return err
	case isLineList:
		return s.addCase(subgroup, r)
	}
	return s.addCounts(subgroup, r, count, used)
}

// setBand gives the current row the band of its age, if the layout has one.
func (s *scanner) setBand(r Record) (err error) {
	l := s.layout
	if l.Age == nil {
		return nil
	}
	cell := s.cells[l.Age.Index]
	band, known := s.bands[cell]
	if !known {
		if band, err = l.AgeBands.Of(cell); err != nil {
			err = diagnostic.Errorf("bad-age", "%s: %w", s.place(r, l.Age), err)
		} else if len(s.bands) < maxRemembered {
			s.bands[strings.Clone(cell)] = band
		}
	}
	s.cells[len(l.Columns)+layout.AgeCell] = band
	return err
}

// addReport reads the current row's date of report, or its delay, into r.
func (s *scanner) addReport(r *Record, used bool) (err error) {
	switch l := s.layout; {
	case l.Report != nil:
		r.Report, err = addDate(&s.tally.Reports, s.cells[l.Report.Index], int(r.Line), used)
		if err != nil && errors.Is(err, dates.ErrNotDate) {
			return s.badReport(*r, l.Report, "a date")
		}
	case l.Delay != nil && !names.IsMissing(s.cells[l.Delay.Index]):
		delay, err := strconv.ParseInt(strings.TrimSuffix(s.cells[l.Delay.Index], ".0"), 10, 16)
		if err != nil {
			return s.badReport(*r, l.Delay, "a delay in whole days or weeks")
		}
		r.Report = int32(delay)
	}
	if used && r.Report == NoDate && r.Event != NoDate {
		s.tally.Unreported++
	}
	return err
}

func (s *scanner) badReport(r Record, c *layout.Column, expected string) error {
	return diagnostic.Errorf("bad-report-date", "%s: %s is not %s; correct or empty it",
		s.place(r, c), names.Quote(s.cells[c.Index]), expected).
		WithRemedy("to use no dates of report", "ReportDate", layout.NoReportDate)
}

// place names a cell in a message.
func (s *scanner) place(r Record, c *layout.Column) string {
	return s.layout.Place(int(r.Line)) + ", column " + c.String()
}
