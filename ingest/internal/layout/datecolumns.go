package layout

import (
	"slices"

	"github.com/outbreak/outbreak/diagnostic"
	"github.com/outbreak/outbreak/ingest/internal/dates"
	"github.com/outbreak/outbreak/ingest/internal/names"
	"github.com/outbreak/outbreak/internal/table"
)

// findDates settles the columns of event dates and of report dates.
func (f *finder) findDates() (err error) {
	s := f.settings
	switch {
	case s.Date != "":
		err = f.findNamedDate()
	case s.Count == "" && f.Report == nil && !s.LineList && !s.EachColumn && f.findDateColumns():
		return nil
	default:
		err = f.guessDate()
	}
	if err == nil && s.ReportDate == "" {
		f.guessReport()
	}
	return err
}

// dateCandidates returns the columns of dates that have no role yet, other than to filter or to group.
func (f *finder) dateCandidates() []*Column {
	// A workbook stores dates as numbers, so there a title such as "onset" is enough.
	expectSerials := f.Kind == table.Workbook || f.settings.Dates.Numbering == dates.Serials
	found := pick(except(f.Columns, f.Measure[:]), func(c *Column) bool {
		serial := c.mostly(c.serials) && (expectSerials || c.serials == c.seen) &&
			c.Name.Has(names.Event, names.Report, names.Day, names.Week) &&
			!c.Name.Has(names.Cases, names.Total, names.Cumulative)
		return (c.holdsDates() || serial) && !c.Name.Has(names.Birth) && c != f.Report && c != f.OutcomeDate
	})
	if f.tellsOutcomes() {
		return prefer(found, func(c *Column) bool { return !datesOutcomes(c) })
	}
	return found
}

func (f *finder) guessDate() error {
	all := f.dateCandidates()
	// A column with one value is the day of publication, unless the sample may be just the first day of a long file,
	// or all other columns hold dates of report.
	mayBeOneDay := f.body.goesOn || len(all) > 1 && len(pick(all, (*Column).IsReport)) == len(all)-1
	found := pick(all, func(c *Column) bool { return c.varies || c.isEvent() || c.isPlainDate() && mayBeOneDay })
	if len(found) == 0 {
		if f.guessDateFromNumbers() {
			return nil
		}
		found = all
	}
	if len(found) == 0 && f.settings.Undated {
		f.Date = []*Column{{Index: len(f.Columns) + DateCell, Title: "date"}}
		return nil
	} else if len(found) == 0 {
		return f.noDates()
	}
	if f.Date = f.likeliestDates(found); len(f.Date) > 1 {
		events := prefer(f.Date, (*Column).isEvent)
		return diagnostic.Errorf("date-ambiguous", "several columns hold dates").
			WithRemedy("", "Date", f.Choices(slices.Concat(events, except(f.Date, events)))...)
	}
	return nil
}

// likeliestDates narrows several columns of dates down to those that could date the counts.
func (f *finder) likeliestDates(found []*Column) []*Column {
	rows := f.body.sample
	isPeriod := func(c *Column) bool {
		return c.Name.Has(names.Week, names.Month) && !c.Name.Has(names.Date, names.Start, names.End)
	}
	found = prefer(found, without(names.Edition, names.Snapshot))
	if others := pick(found, func(c *Column) bool { return !datesOutcomes(c) }); len(others) < len(found) &&
		slices.ContainsFunc(others, (*Column).isEvent) {
		found = others // Cases are dated by their onset, and not by how they ended.
	}
	if !slices.ContainsFunc(found, without(names.Period)) && rows.repeats(found...) == rows.repeats(found[0]) &&
		!slices.ContainsFunc(found, with(names.Start, names.End)) {
		// One period is given by its code and by its name, as DHIS2 does. The code is the plainer.
		return prefer(found, func(c *Column) bool { return c.isNumeric() || c.Name.Key() == "periodid" })[:1]
	}
	if len(found) == 2 && slices.ContainsFunc(found, (*Column).IsReport) {
		if events := pick(found, (*Column).isEvent); len(events) == 1 {
			return events
		}
		if periods := pick(found, isPeriod); len(periods) == 1 && rows.repeats(periods...) == rows.repeats(found...) {
			return periods // Each week is published once, some time after it.
		}
	}
	found = prefer(found, func(c *Column) bool { return !isPeriod(c) })
	if len(found) == 2 && slices.ContainsFunc(found, with(names.Start)) {
		found = prefer(found, with(names.End))
	}
	if len(found) == 2 {
		if _, end := f.periodBounds(found[0], found[1]); end != nil {
			return []*Column{end}
		}
	}
	if iso := pick(found, without(names.MMWR)); len(found) == 2 && len(iso) == 1 && iso[0].Name.Has(names.ISO) {
		f.notes.Add(diagnostic.Notef("date-guessed", "the dates are those of column %s", iso[0]).
			WithRemedy("to read the others", "Date", f.Choices(except(found, iso))...))
		return iso
	}
	found = prefer(found, (*Column).isPlainDate)
	for _, c := range firstFew(found) {
		if !slices.ContainsFunc(found, func(other *Column) bool { return other != c && !rows.respells(other, c) }) {
			return []*Column{c}
		}
	}
	return found
}

// respells reports whether a column only repeats the dates of one that writes them unambiguously.
func (s sample) respells(c, plain *Column) bool {
	return len(s) > 2 && !c.isEvent() && !c.IsReport() && !slices.ContainsFunc(s, func(row table.Row) bool {
		date, _ := dates.Parse(plain.Cell(row))
		again, _ := dates.Parse(c.Cell(row))
		return !again.CouldBe(date)
	})
}

// guessReport pairs the event dates with dates of report, or with delays, if the titles leave no doubt.
func (f *finder) guessReport() {
	event := f.Date[len(f.Date)-1]
	if event.IsReport() {
		return
	}
	free := f.unassigned()
	reports := pick(f.dateCandidates(), func(c *Column) bool { return c.IsReport() && slices.Contains(free, c) })
	if len(reports) == 0 && event.isNumeric() { // Day numbers come in pairs too.
		reports = pick(free, func(c *Column) bool {
			return c.IsReport() && c.isNumeric() && c.Name.Has(names.Day, names.Date) &&
				c.Name.Only(names.Report, names.Day, names.Date, names.Filler)
		})
	}
	reports = pick(reports, func(c *Column) bool { return c.varies || f.body.goesOn })
	delays := pick(free, func(c *Column) bool {
		return c.Name.Has(names.Delay) && c.Name.Only(names.Delay, names.Report, names.Day, names.Week) &&
			c.mostly(c.whole)
	})
	switch {
	case len(reports) == 1:
		f.Report, f.ReportGuessed = reports[0], true
	case len(reports) > 1:
		f.notes.Add(diagnostic.Notef("report-date-ambiguous",
			"no dates of report are used, since several columns could hold them").Ranked(diagnostic.Assumed).
			WithRemedy("to use one", "ReportDate", f.Choices(reports)...))
	case len(delays) == 1:
		if f.Delay, f.ReportGuessed = delays[0], true; f.Delay.Name.Has(names.Day) {
			f.DelayDays = 1
		}
	}
}

// IsByEventDate reports whether the titles say that cases are dated by something that happens before their report. The
// title of the counts may say it for a plain date, as "newCasesBySpecimenDate" does.
func (l *Layout) IsByEventDate() bool {
	var name names.Name
	for _, c := range l.Date {
		name = append(name, c.Name...)
	}
	if count := l.Measure[Cases]; count != nil {
		if i := slices.IndexFunc(count.Name, func(word string) bool { return names.Name{word}.Has(names.By) }); i >= 0 {
			name = append(name, count.Name[i:]...)
		}
	}
	return name.Has(names.BeforeReport) && !name.Has(names.Report)
}

// findEditions says whether the dates of report are those of editions. If none are used, it still looks for a column
// that dates editions, since those must not be added up.
func (f *finder) findEditions() {
	switch {
	case f.Shape == LineList || f.Shape == DelayColumns || f.Delay != nil:
	case f.Report != nil:
		f.Editions = f.Report.Name.Has(names.Snapshot, names.Edition)
	case len(f.Date) > 1 || f.Date[0].holdsDates() || f.Shape == DateColumns:
		rows, free := f.body.sample, f.unassigned()
		mayRepeat := f.Shape == DateColumns || rows.repeats(f.Date...) > 0 || f.body.goesOn
		f.Report = first(pick(f.dateCandidates(), func(c *Column) bool {
			named := c.Name.Has(names.Snapshot) || c.Name.Has(names.Edition) && f.settings.ReportDate != NoReportDate
			return named && mayRepeat && slices.Contains(free, c) && (c.varies || f.body.goesOn)
		}))
		f.Editions, f.LatestOnly = f.Report != nil, f.Report != nil
	}
}
