package scan

import (
	"cmp"
	"io"
	"slices"
	"strings"
	"unicode"

	"github.com/outbreak/outbreak/diagnostic"
	"github.com/outbreak/outbreak/ingest/internal/layout"
	"github.com/outbreak/outbreak/ingest/internal/names"
	"github.com/outbreak/outbreak/internal/table"
)

// skippedRows are the rows that are not data: notes, units, totals and repeated headers.
type skippedRows struct {
	count int
	line  int    // of the first
	date  string // what stood in place of its date
	foot  []footRow

	// pending is the error of a row that is a note if the table has ended, and bad data if more data follow.
	pending  error
	lastData int // the line of the last row of data
}

// skip passes over a row that has no date, unless it must be data with a faulty one. It returns io.EOF if the row
// begins another table.
func (s *scanner) skip(row table.Row, used bool) error {
	const maxSkipped = 1_000_000
	l, skipped := s.layout, &s.skipped
	if count := l.Measure[layout.Cases]; s.beginsAnotherTable(row) {
		s.notes.Add(diagnostic.Notef("second-table",
			"another table begins on %s, with something else in place of %s, and is not read",
			l.Place(row.Line), count))
		return io.EOF
	}
	if !used {
		return nil
	}
	date, first := "", firstCell(row)
	if l.Shape != layout.DateColumns {
		date = l.DateText(s.cells)
	}
	isSummary := names.IsTotal(date) || names.IsTotal(first) || names.Split(date).Only(names.Summary, names.New)
	if !names.IsMissing(date) && !isSummary && !strings.HasPrefix(first, "#") && !s.repeatsHeader() {
		followsData := row.Line == max(skipped.lastData, l.HeaderLine)+1
		likeCase := l.Shape == layout.LineList && (len(l.Columns) == 1 || row.Filled() > 1)
		switch {
		case isMostlyDigits(date) && (followsData || s.hasCounts()), followsData && likeCase && row.Filled() > 2:
			return l.NotDate(row.Line, date, l.Date...)
		case followsData && s.hasCounts() && len(skipped.foot) < maxFootRows:
			err := l.NotDate(row.Line, date, l.Date...)
			skipped.foot = append(skipped.foot, footRow{s.rowCount(), strings.ContainsAny(date, "0123456789"), err})
			skipped.pending, skipped.lastData = cmp.Or(skipped.pending, err), row.Line
		case followsData && s.hasCounts():
			return skipped.pending
		case skipped.pending == nil && (s.hasCounts() || likeCase):
			skipped.pending = l.NotDate(row.Line, date, l.Date...)
		}
	}
	if skipped.count++; skipped.count == 1 {
		skipped.line, skipped.date = row.Line, strings.Clone(date)
	} else if skipped.count > maxSkipped {
		return diagnostic.Errorf(table.CodeLimit,
			"more than the limit of a million rows have no date or count, the first %s; remove them",
			l.Place(skipped.line))
	}
	return nil
}

// isAside reports whether a row without a date is a note or a total, rather than cases whose date is not known.
func (s *scanner) isAside(row table.Row) bool {
	first := firstCell(row)
	if s.layout.Shape == layout.LineList {
		isNote := row.Filled() == 1 && strings.Contains(first, " ") && !layout.IsValue(first)
		saysNothing := !slices.ContainsFunc(row.Cells, func(cell string) bool { return len(names.Split(cell)) > 0 })
		return len(s.layout.Columns) > 1 && (isNote || saysNothing || names.IsPlainTotal(row.Cells[0]))
	}
	return !s.hasCounts() || names.IsTotal(first)
}

// hasCounts reports whether the current row has a number where counts stand.
func (s *scanner) hasCounts() bool {
	if len(s.layout.Wide) == 0 {
		return s.layout.Shape == layout.Long && layout.IsValue(s.cells[s.layout.Measure[layout.Cases].Index])
	}
	return slices.ContainsFunc(s.layout.Wide, func(w layout.WideColumn) bool {
		return layout.IsValue(s.cells[w.Index]) && s.cells[w.Index] != w.Title
	}) && !s.repeatsHeader()
}

// isWideData reports whether the current row, in a table with a column for each date, holds data. One without counts
// does if a filter chooses it. One that sums up a part of the date, such as the weeks of each year, does not.
func (s *scanner) isWideData(used bool) bool {
	for _, c := range s.layout.Date {
		if c.Index < len(s.layout.Columns) && names.IsTotal(s.cells[c.Index]) {
			return false
		}
	}
	return s.hasCounts() || used && len(s.filters) > 0
}

func (s *scanner) repeatsHeader() bool {
	return !slices.ContainsFunc(s.layout.Columns, func(c *layout.Column) bool {
		return len(c.Name) > 0 && !strings.EqualFold(s.cells[c.Index], c.Title)
	})
}

// beginsAnotherTable reports whether the current row is a header with the same title for the dates, but with counts
// of something else.
func (s *scanner) beginsAnotherTable(row table.Row) bool {
	if s.layout.Shape != layout.Long || s.tally.Rows == 0 || s.repeatsHeader() || layout.HasValue(row) {
		return false
	}
	date, count := s.layout.Date[0], s.layout.Measure[layout.Cases]
	name := names.Split(s.cells[count.Index])
	plain := []names.Vocabulary{names.Cases, names.Count, names.New, names.Filler}
	same := name.Key() == count.Name.Key() || name.Only(plain...) && count.Name.Only(plain...)
	return strings.EqualFold(s.cells[date.Index], date.Title) && len(name) > 0 && !same
}

func firstCell(row table.Row) string { return cmp.Or(row.Cells...) }

// isMostlyDigits reports whether a cell begins with a digit and has more digits than letters, as a mistyped date does.
func isMostlyDigits(cell string) bool {
	balance := 0
	for _, r := range cell {
		if unicode.IsDigit(r) {
			balance++
		} else if unicode.IsLetter(r) {
			balance--
		}
	}
	return balance > 0 && unicode.IsDigit([]rune(cell)[0])
}
