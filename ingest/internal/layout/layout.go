// Package layout is the first stage of reading. From the header and the first rows of a file, it finds the shape of
// the table and the role of each column. [Find] is its entry, and a [Layout] its result.
package layout

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/outbreak/outbreak/ingest/internal/ages"
	"github.com/outbreak/outbreak/ingest/internal/dates"
	"github.com/outbreak/outbreak/ingest/internal/names"
	"github.com/outbreak/outbreak/internal/table"
)

// A Shape is how a table is arranged.
type Shape int

// The shapes. The last three are called wide.
const (
	Long         Shape = iota // a row for each date, or pair of dates, with a count
	LineList                  // a row for each case
	DateColumns               // a column for each date
	DelayColumns              // a row for each date and a column for each delay
	GroupColumns              // a row for each date and a column for each group
)

// A Measure is a kind of number that a row can give.
type Measure int

// The measures, and their number.
const (
	Cases Measure = iota
	Imports
	Deaths
	Tests
	Length  // the days in the period, as in this program's own output
	Lacking // the share of its cases that is not in the count, likewise
	Measures
)

// A MeasureSet has a bit for each of some measures.
type MeasureSet uint8

// Has reports whether a measure is in the set.
func (s MeasureSet) Has(m Measure) bool { return s&(1<<m) != 0 }

// Settings are what the user says about the columns. Those without a comment are as in ingest.Options.
type Settings struct {
	Date, Count, Imports, Deaths, Tests, ReportDate string
	OutcomeDate, Age                                string
	AgeBands                                        ages.Bands
	OutcomeWords                                    OutcomeWords
	Period, DatedBy                                 string
	By, Strata, Signals                             []string
	Where                                           []Condition
	LineList, EachColumn, NoTests, Undated          bool
	Repeats                                         Repeats

	Dates         dates.Hints // how dates are spelled
	RunningTotals bool        // cases or deaths are said to be running totals
	LocalCount    bool        // the count is said to leave out imported cases
}

// Repeats is what the user says of rows that may hold the same cases. If it is empty, they are refused.
type Repeats string

// The treatments of repeated rows, as in package ingest.
const (
	RepeatsAdd   Repeats = "add"
	RepeatsFirst Repeats = "first"
	RepeatsLast  Repeats = "last"
)

// NoReportDate is the value of ReportDate that uses no dates of report.
const NoReportDate = "none"

// NoTests is the value of the option Tests that uses none.
const NoTests = "none"

// A Condition asks for the rows in which the column with a title holds a value.
type Condition struct{ Column, Value string }

// A Filter keeps the rows that hold any of some values in a column.
type Filter struct {
	Column *Column
	Values []string
}

// Keeps reports whether a canonical cell is one of the values, in any letter case.
func (f Filter) Keeps(cell string) bool {
	return slices.ContainsFunc(f.Values, func(value string) bool { return strings.EqualFold(value, cell) })
}

// A WideColumn is one of the many columns of counts in a wide table.
type WideColumn struct {
	*Column
	Heading   string // the part of its title that gives the date or the group of its counts
	Delay     int
	OpenEnded bool // it holds all longer delays too
}

// A Layout gives each column its role. Later stages only read it.
//
// A wide table is read as a long one. Each of its wide columns makes a row of its own, with two more cells after those
// of Columns: the wide column's heading, and its count. Date, By and Measure then point at those two.
type Layout struct {
	Kind       table.Kind
	Separator  byte // between the cells of a text
	HeaderLine int
	Columns    []*Column
	Shape      Shape
	Wide       []WideColumn

	Date       []*Column // one column; or the year followed by the week, month or quarter, or by the month and the day
	WeekOfYear bool      // Date is a year or a season, and a week
	DateRange  bool      // Date is the first and the last day of each period

	Report, Delay *Column // the dates of report, or the delays until the report; at most one is used
	ReportGuessed bool    // the user did not name that column
	DelayDays     int     // the days in a unit of delay, or 0 if the unit is one period
	Editions      bool    // each date of report gives all the counts anew
	LatestOnly    bool    // the dates of report serve only to choose the latest edition

	Measure        [Measures]*Column // nil for what the table does not give, and for the cases of a line list
	TestsGuessed   bool              // the user did not name the column of tests
	DeathsAreDates bool              // the column of deaths of a line list holds dates of death

	// In a line list, these columns say what became of each case, and when. OutcomeDate dates deaths and recoveries
	// alike. One of them is the column of deaths, and the others may be nil.
	Outcome, OutcomeDate, DeathDate, RecoveryDate *Column
	OutcomeWords                                  OutcomeWords

	// Status holds, in place of a column in Measure, one that says whether the cases of a row were imported or died.
	Status [Measures]*Column

	CaseID  *Column // what should tell the cases of a line list apart, or nil
	Repeats Repeats

	// The last of By is the band of each row's Age, if there is one. It is a further cell, at AgeCell after the columns.
	Age      *Column
	AgeBands ages.Bands

	By, Strata []*Column
	Signals    []*Column // read in passes of their own; here they only take no other role
	Filters    []Filter

	// Labels are the columns that could tell the rows of one date apart. They are those of By, of Strata and (except in
	// a line list) of Filters and Status, which the user named and NamedLabels counts, and then others. In a line list
	// those are only the columns that name the disease, or say whether a row is a case.
	Labels      []*Column
	NamedLabels int

	// Details are further columns that could tell rows apart, but make no groups, such as other dates.
	Details []*Column

	Clues Clues
}

// These are the places, after those of the columns and of a wide table's two, of further cells that a row is given.
const (
	AgeCell  = 2 + iota
	DateCell // holds AnyDay in a table that has no dates
	ExtraCells
)

// AnyDay stands for the dates of a table that has none.
const AnyDay = "2000-01-01"

// HasDates reports whether the dates are the table's own, and not [AnyDay].
func (l *Layout) HasDates() bool {
	return len(l.Date) == 0 || l.Date[0].Index != len(l.Columns)+DateCell
}

// Place names a row as the user would look for it.
func (l *Layout) Place(line int) string { return l.Kind.Place(line) }

// HasReports reports whether the table may say when its cases were reported.
func (l *Layout) HasReports() bool {
	return l.Report != nil && !l.LatestOnly || l.Delay != nil || l.Shape == DelayColumns
}

// DatesDeaths reports whether a line list says when its cases died.
func (l *Layout) DatesDeaths() bool { return l.DeathDate != nil || l.OutcomeDate != nil }

// Gives reports whether the rows give a measure. Each row of a line list gives one case.
func (l *Layout) Gives(m Measure) bool {
	return m == Cases || l.Measure[m] != nil || l.Status[m] != nil
}

// DateText returns a row's date as one piece of text.
func (l *Layout) DateText(cells []string) string {
	if len(l.Date) == 1 {
		return cells[l.Date[0].Index]
	}
	if l.DateRange {
		first, last := cells[l.Date[0].Index], cells[l.Date[1].Index]
		if names.IsMissing(first) || names.IsMissing(last) {
			return last
		}
		return first + dates.RangeLink + last
	}
	parts := make([]string, len(l.Date))
	for i, c := range l.Date {
		if parts[i] = cells[c.Index]; names.IsMissing(parts[i]) {
			return ""
		}
		if n := wholeNumber(parts[i]); !math.IsNaN(n) { // A spreadsheet may have made 2021.0 or 2,021 of it.
			parts[i] = strconv.FormatFloat(n, 'f', -1, 64)
		}
	}
	if l.WeekOfYear {
		return parts[0] + " week " + parts[1]
	}
	return strings.Join(parts, "-")
}

// unassigned returns the columns that have no role.
func (l *Layout) unassigned() []*Column {
	taken := map[*Column]bool{l.Report: true, l.Delay: true, l.OutcomeDate: true, l.Age: true}
	for _, c := range slices.Concat(l.Date, l.Measure[:], l.Status[:], l.By, l.Strata, l.Signals) {
		taken[c] = true
	}
	for _, f := range l.Filters {
		taken[f.Column] = true
	}
	for _, w := range l.Wide {
		taken[w.Column] = true
	}
	return pick(l.Columns, func(c *Column) bool { return !taken[c] })
}
