package layout

import (
	"cmp"
	"slices"

	"github.com/outbreak/outbreak/diagnostic"
	"github.com/outbreak/outbreak/ingest/internal/names"
	"github.com/outbreak/outbreak/internal/table"
)

// The failures after which the next sheet of a workbook is tried.
const (
	codeNoRows   diagnostic.Code = "no-rows"
	codeNoDates  diagnostic.Code = "no-dates"
	codeNoColumn diagnostic.Code = "no-such-column"
)

// ErrNoRows is the error for a table without data.
var ErrNoRows error = diagnostic.Errorf(codeNoRows,
	"there are no rows of data under a header; a table needs rows with a date and a count")

// Find lays out the first table of the file that has dates. It also returns all the rows under that table's header,
// as [table.NextFilled] gives them.
func Find(file *table.File, settings Settings) (*Layout, table.Rows, diagnostic.List, error) {
	f, err := chooseSheet(file, settings)
	if err != nil {
		return nil, nil, nil, err
	}
	l := f.Layout
	l.Labels, l.NamedLabels = findLabels(&l, f.body.sample)
	l.Details = findDetails(&l)
	l.Clues = findClues(&l, f.body.sample, settings, file.Serial1904)
	return &l, f.body, f.notes, nil
}

// chooseSheet passes over the sheets of a workbook that have no dates, lack a named column or are a cover page. Beside
// an error it returns what was found in the sheet that the error is about, or nil.
func chooseSheet(file *table.File, settings Settings) (*finder, error) {
	if len(file.Tables) == 1 {
		return findRoles(file, file.Tables[0], settings)
	}
	var sheets []string
	for _, t := range file.Tables {
		sheets = append(sheets, t.Sheet)
	}
	var failure *diagnostic.Error // the most telling one so far
	var cover, failed *finder
	for i, t := range file.Tables {
		const condition = "to read another"
		others := slices.Concat(sheets[:i], sheets[i+1:])
		f, err := findRoles(file, t, settings)
		if err == nil {
			f.notes.Add(diagnostic.Notef("sheet-chosen", "sheet %q is read", t.Sheet).
				WithRemedy(condition, "Sheet", others...))
			if !f.couldBeCover() {
				return f, nil
			}
			cover = cmp.Or(cover, f)
			continue
		}
		code := diagnostic.FromError(err).Code
		e := diagnostic.Errorf(code, "sheet %q: %w", t.Sheet, err).WithRemedy(condition+" sheet", "Sheet", others...)
		if code != codeNoRows && code != codeNoDates && code != codeNoColumn {
			return f, e
		}
		if failure == nil || failure.Code == codeNoRows || failure.Code == codeNoDates && code == codeNoColumn {
			failed, failure = f, e
		}
	}
	if cover != nil {
		return cover, nil
	}
	return failed, failure
}

// A finder fills in the layout of one table.
type finder struct {
	Layout
	settings Settings
	body     *body
	notes    diagnostic.List
}

func findRoles(file *table.File, t table.Table, settings Settings) (*finder, error) {
	f := &finder{Layout: Layout{Kind: file.Kind, Separator: file.Separator}, settings: settings}
	f.Repeats, f.OutcomeWords = settings.Repeats, settings.OutcomeWords
	var err error
	if f.body, err = openBody(t); err != nil {
		return nil, err
	}
	for _, step := range []func() error{f.findColumns, f.findNamed, f.findDates, f.findCount, f.checkSettings,
		f.checkOverTime} {
		if err := step(); err != nil {
			return f, err
		}
	}
	f.findCaseID()
	f.findStatus()
	f.findEditions()
	f.findPeriodBounds()
	f.guessTests()
	return f, f.findOutcomes()
}

// takeHeader takes the header off the sample, and describes each column.
func (f *finder) takeHeader() error {
	if len(f.body.sample) == 0 {
		return ErrNoRows
	}
	var titles []string
	titles, f.HeaderLine, f.body.sample = splitHeader(f.body.sample, f.Kind, &f.notes)
	if len(f.body.sample) == 0 {
		return ErrNoRows
	}
	for i, title := range titles {
		f.Columns = append(f.Columns, newColumn(i, title, f.body.sample))
	}
	return nil
}

// findColumns describes each column, and fills in those that leave repeated values out.
func (f *finder) findColumns() error {
	if err := f.takeHeader(); err != nil || f.Kind.HasRecords() {
		return err
	}
	if pivots := findPivotColumns(f.Columns, f.body.sample); len(pivots) > 0 {
		f.body.sample, f.body.filler = fillSample(f.body.sample, pivots)
		f.notes.Add(diagnostic.Notef("filled-down",
			"the empty cells of %s are taken to repeat the value above them; if they do not, write NA in them",
			List(pivots)))
		for _, c := range pivots {
			f.Columns[c.Index] = newColumn(c.Index, c.Title, f.body.sample)
		}
	}
	return nil
}

// couldBeCover reports whether a sheet is a short list with dates but no counts, as a table of contents is.
func (f *finder) couldBeCover() bool {
	const maxCoverRows = 30 // about a screenful
	counted := f.Shape != LineList && (f.Shape != Long || f.settings.Count != "" ||
		f.Measure[Cases].Name.Has(names.Cases, names.Count) || f.body.sample.repeats(f.Date...) == 0)
	return len(f.body.sample) <= maxCoverRows && !counted && !f.Date[0].isEvent() && !f.Date[0].isPlainDate()
}

// checkSettings refuses settings that contradict each other in this table, or have nothing to act on.
func (f *finder) checkSettings() error {
	const clash, unusable = "roles-clash", "setting-not-applicable"
	for m, c := range f.Measure {
		switch {
		case c == nil:
		case slices.Contains(f.Date, c) || c == f.Report:
			return diagnostic.Errorf(clash, "column %s cannot hold both dates and counts", c).
				WithRemedy("to name another", "Date").WithRemedy("to name another", measureSettings[m])
		case Measure(m) != Cases && c == f.Measure[Cases]:
			return diagnostic.Errorf(clash, "column %s cannot hold the count and also imports, deaths or tests", c).
				WithRemedy("to name another", measureSettings[m])
		}
	}
	switch s := f.settings; {
	case len(f.Date) == 1 && f.Date[0] == f.Report:
		return diagnostic.Errorf(clash, "column %s cannot hold the dates of both event and report", f.Report).
			WithRemedy("to name another", "Date").WithRemedy("to name another", "ReportDate")
	case len(f.Wide) > 0 && s.Imports+s.Deaths+s.Tests != "":
		return diagnostic.Errorf(unusable, "imported cases, deaths and tests need a table with one column of counts, "+
			"and this one has a column for each date or delay")
	case f.Age != nil && f.Shape == GroupColumns:
		return diagnostic.Errorf(unusable, "bands of age need a table with one column of counts")
	case len(f.Signals) > 0 && f.Shape != Long:
		return diagnostic.Errorf(unusable, "a signal needs a table with a row for each date, and one column of counts").
			WithRemedy("to name that column", "Count")
	case slices.Contains(f.Signals, f.Measure[Cases]):
		return diagnostic.Errorf(clash, "column %s cannot hold both the count and a signal", f.Measure[Cases]).
			WithRemedy("to name another", "Signal")
	case len(f.Strata) > 0 && !f.HasReports():
		return diagnostic.Errorf(unusable, "strata apply only to a file with dates of report").
			WithRemedy("to name their column", "ReportDate")
	case f.Shape == LineList && s.Tests != "":
		return diagnostic.Errorf(unusable, "each row is read as one case, so no column can hold the number of tests").
			WithRemedy("if the rows hold counts", "Count")
	case f.Shape == LineList && s.RunningTotals:
		return diagnostic.Errorf(unusable, "each row is read as one case, so there are no running totals").
			WithRemedy("to name their column", "Count")
	case f.Shape == LineList && s.LocalCount:
		return diagnostic.Errorf(unusable, "each row is read as one case, imported or not, so the count is not local").
			WithRemedy("", "LocalCount", "no")
	}
	return nil
}
