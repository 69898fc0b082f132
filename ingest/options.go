package ingest

import "github.com/outbreak/outbreak/ingest/internal/assemble"

// Options say what a file does not say itself. Whatever is left at its zero
// value is found out from the file, and a guess is reported in a note.
//
// A column is named by its header, where case, accents and punctuation do not
// matter, or by its position, as in "#3".
type Options struct {
	Date       string // the column of dates; or those of year and week, as in "year,week"
	Count      string // the column of cases
	Imports    string // the column of imported cases; or of yes or no, if that is what each row's cases were
	Deaths     string // the column of deaths; or of outcomes; or in a line list, of dates of death
	Tests      string // the column of the number of tests that were done; "none" to use none
	ReportDate string // the column of dates of report; "none" to use none

	// OutcomeDate is the column of a line list that dates the outcomes. With "none", Deaths is read alone.
	OutcomeDate string
	// Outcome gives the meaning of words in a column of outcomes, as in "1=recovered,2=died". A meaning is "died",
	// "recovered", "alive" (so far) or "unknown". The word "blank" stands for an empty cell.
	Outcome string

	By     []string // columns whose values each get a series
	Strata []string // columns within whose values event dates are imputed
	Where  []Filter // filters on one column are alternatives; all columns must match

	// Age is a column of ages. Their band becomes the last value of each Group, under the title "age": "0-4", "80+",
	// [Unknown] or "total". AgeBands are the first ages of the bands. Without them, single ages go into bands of five
	// years up to 20 and of ten up to 80, and a file's own ranges stay as they are.
	Age      string
	AgeBands []int

	// Undated is for a caller who only adds the cases up. Those of a line list that have no date are then put on its
	// first day, unless From, To or AsOf leave days out. A table without any dates is read as of one day.
	Undated bool

	// From and To bound the dates of the series, and AsOf those of the reports.
	// Each is an ISO date or a day number.
	From, To, AsOf string

	// LastEdition is an ISO date that acts as AsOf does, but only on a table of editions.
	LastEdition string

	// Provisional says whether the last counts may still rise, and so sets each series' Completeness. By default they
	// may, unless To or AsOf leaves out enough later counts.
	Provisional Answer

	// PoolBelow makes one series, of the group [Pooled], of all groups of a line list that have fewer cases on the
	// dates that are read. That keeps a result from pointing to a person. It does nothing to a table of counts.
	PoolBelow int

	LineList   bool // each row is one case, whatever numbers it holds
	EachColumn bool // each column of numbers is a series

	// Numbers that seem to be rates, shares or averages are refused, unless one of these is set.
	AsCounts bool // they are read as counts
	Rates    bool // they are read as what they are, and each series' Unit says so

	// Signals are columns of other measures, which become the Signals of each series. They may have gaps.
	Signals []string

	// MovingSum says that each daily row holds so many days, from 2 to 28. Only rows that do not overlap are then read.
	MovingSum int

	Cumulative       Answer // whether cases and imports are running totals
	CumulativeDeaths Answer // whether deaths are
	CumulativeTests  Answer // whether tests are
	KeepFirstTotal   Answer // whether the first running total counts on its day; by default unless it is a backlog
	LocalCount       Answer // whether Count leaves out the imported cases
	Gaps             Gaps
	Negatives        Negatives
	Repeats          Repeats

	// DateFormat is "dmy", "mdy" or "ymd", or a pattern such as "%d/%m/%Y" that shows
	// the order; "serial" for a spreadsheet's numbers; or "day" for day numbers.
	DateFormat string
	Weeks      string // how weeks are numbered: "iso" or "mmwr"
	Period     string // what a row covers: "day", "week", "month", "quarter" or "year"
	DatedBy    string // which day of its period a date names: "first" or "last"

	// Holidays lists the days on which reporting may be depressed, as [holiday.Parse] reads them. Every series gets
	// that calendar. If it is empty, the estimators allow for Christmas, New Year and Easter.
	Holidays string

	Sheet     string // a workbook's sheet, by name or number; or a file in a zip archive
	Encoding  string // such as "cp1250" or "shift_jis"
	Separator byte   // between cells; ' ' for any run of spaces
	Decimal   byte   // the decimal mark: '.' or ','

	Threads int // reading takes two processors, unless this is 1. The result does not depend on it.
}

// Pooled is each value of the group that [Options.PoolBelow] makes.
const Pooled = assemble.Pooled

// CodeWeeklyAmongZeros is the code of the note that weekly totals were found in a table of days.
const CodeWeeklyAmongZeros = assemble.CodeWeeklyAmongZeros

// A Filter keeps the rows whose Column holds Value.
type Filter struct{ Column, Value string }

// An Answer settles a question that is otherwise decided from the file.
type Answer string

// The answers.
const (
	Yes Answer = "yes"
	No  Answer = "no"
)

// Gaps says what a day or week without a count means. By default it is 0 in a
// line list and in a table that never writes 0, part of the next period in
// running totals, and missing otherwise.
type Gaps string

// The meanings of a gap.
const (
	GapsMissing Gaps = "missing" // nothing is known of it
	GapsZero    Gaps = "zero"    // it had no cases
	GapsMerge   Gaps = "merge"   // its cases are in the next count
	GapsRefuse  Gaps = "refuse"  // it is an error
)

// Negatives says what becomes of a negative count. By default it is kept.
type Negatives string

// The treatments of a negative count.
const (
	NegativesKeep   Negatives = "keep"
	NegativesSpread Negatives = "spread" // it is taken off the earlier counts in proportion
	NegativesRefuse Negatives = "refuse" // it is an error
)

// Repeats says what becomes of rows that may hold the same cases: those of a line list that have the same id, and those
// of a table of counts that have the same date and nothing to tell them apart. By default they are an error.
type Repeats string

// The treatments of repeated rows.
const (
	RepeatsAdd   Repeats = "add"   // each holds other cases
	RepeatsFirst Repeats = "first" // only the first of them is read
	RepeatsLast  Repeats = "last"  // only the last is, as where it revises the others
)
