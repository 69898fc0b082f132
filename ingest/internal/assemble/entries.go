package assemble

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/outbreak/outbreak/diagnostic"
	"github.com/outbreak/outbreak/ingest/internal/layout"
	"github.com/outbreak/outbreak/ingest/internal/scan"
	"github.com/outbreak/outbreak/internal/words"
	"github.com/outbreak/outbreak/series"
)

const noDate series.Day = scan.NoDate

// An entry is a record of the tally whose dates and numbers have been read.
type entry struct {
	day, report series.Day // noDate where there is none
	values      [layout.Measures]float64
	line        int32
	openEnded   bool // it was reported on report or at any later time

	// These are as in a [scan.Record].
	blank, withheld layout.MeasureSet
	detail          uint32
}

// A moment is the dates of an entry.
type moment [2]series.Day

func (e entry) moment() moment { return moment{e.day, e.report} }

func byDates(a, b entry) int {
	if a.day != b.day { // This is called so often for a long line list that cmp.Or would be felt.
		return cmp.Compare(a.day, b.day)
	}
	return cmp.Compare(a.report, b.report)
}

// A subgroup is one of the tally's, with its entries in order of date.
type subgroup struct {
	labels  []string
	used    bool
	isTotal bool // it belongs to a group that holds the cases of other groups
	entries []entry

	outcomes []outcomeEntry // of a line list
}

// sum returns the cases of a subgroup.
func (g *subgroup) sum() (sum float64) {
	for _, e := range g.entries {
		if !math.IsNaN(e.values[cases]) {
			sum += e.values[cases]
		}
	}
	return sum
}

// decimalMarks decides each measure's decimal mark.
func decimalMarks(l *layout.Layout, t *scan.Tally, given byte, notes *diagnostic.List) ([layout.Measures]byte, error) {
	var marks [layout.Measures]byte
	for m, c := range l.Measure {
		if c == nil {
			continue
		}
		mark, found, err := t.Marks[m].Decide(given, l.Clues.DecimalMark, l.Place)
		if err != nil {
			return marks, fmt.Errorf("column %s: %w", c, err)
		}
		marks[m] = mark
		for _, d := range found {
			notes.Add(introduced(fmt.Sprintf("In column %s, ", c), d))
		}
	}
	return marks, nil
}

// introduced returns a diagnostic with some words before its text.
func introduced(opening string, d diagnostic.Diagnostic) diagnostic.Diagnostic {
	d.Text = opening + strings.ToLower(d.Text[:1]) + d.Text[1:]
	return d
}

// readSubgroups reads the dates and numbers of the tally's records, which it frees as it goes.
func readSubgroups(
	l *layout.Layout, t *scan.Tally, time timeline, marks [layout.Measures]byte, notes *diagnostic.List,
) []*subgroup {
	subgroups, lost, line := make([]*subgroup, len(t.Subgroups)), 0, int32(0)
	for k, g := range t.Subgroups {
		entries := make([]entry, 0, len(g.Records))
		for i, r := range g.Records {
			e := entry{day: noDate, report: noDate, line: r.Line}
			e.blank, e.withheld, e.detail = r.Blank, r.Withheld, r.Detail
			if r.Event != scan.NoDate {
				if !time.events[r.Event].Valid {
					continue // This can be only in a row that is filtered out, or that was set aside with a note.
				}
				e.day = time.events[r.Event].Day
			}
			switch {
			case r.Report == scan.NoDate:
			case r.Report == scan.SameDay:
				e.report = e.day
			case l.Report != nil && time.reports[r.Report].Valid:
				e.report = time.reports[r.Report].Day
			case l.Report == nil && e.day != noDate:
				delay := int(r.Report)
				if e.openEnded = delay > scan.OpenEnded/2; e.openEnded {
					delay -= scan.OpenEnded
				}
				e.report = e.day + series.Day(delay*cmp.Or(l.DelayDays, time.step))
			}
			for m := range layout.Measures {
				if l.Gives(m) {
					e.values[m] = g.Numbers[m][i].With(marks[m])
				}
			}
			if time.ownLengths && r.Event != scan.NoDate {
				e.values[length] = float64(time.events[r.Event].Days)
			}
			entries = append(entries, e)
		}
		slices.SortFunc(entries, byDates)
		subgroups[k] = &subgroup{labels: g.Labels, used: g.Used, entries: entries}
		subgroups[k].outcomes = readOutcomes(l, g.Outcomes, time)
		if g.Used && len(g.Records) > 0 && len(entries) == 0 { // Whole years were set aside.
			lost, line = lost+1, cmp.Or(line, g.Records[0].Line)
		}
		t.Subgroups[k] = nil
	}
	if lost > 0 {
		notes.Add(diagnostic.Warningf(codeLeftOut, "left out, for having other periods than those that are read: "+
			"%s, such as that of %s", words.Count(lost, "group"), l.Place(int(line))))
	}
	return subgroups
}

// keepUndated puts the cases without a date on the first day, unless only some of the file's days are read. A last date
// that seems mistyped counts as none.
func (p *plan) keepUndated(subgroups []*subgroup, notes *diagnostic.List) {
	days, kept := distinctDays(p.time.events), 0.0
	if len(days) == 0 || p.time.From > days[0] || p.time.End() < p.time.last {
		return
	}
	p.time.AsOf = p.findToday(subgroups, &diagnostic.List{})
	isUndated := func(day series.Day) bool { return day == noDate || day > p.time.AsOf }
	for _, g := range usedOf(subgroups) {
		for i, e := range g.entries {
			if isUndated(e.day) {
				g.entries[i].day, kept = days[0], kept+e.values[cases]
			}
		}
		slices.SortFunc(g.entries, byDates)
		for i, e := range g.outcomes {
			if isUndated(e.Case) {
				g.outcomes[i].Case, g.outcomes[i].Dated = days[0], false
			}
		}
	}
	if kept > 0 {
		notes.Add(diagnostic.Notef("undated-kept", "counted although their date in %s is missing or seems mistyped: %s",
			layout.List(p.layout.Date), words.Count(kept, "case")))
	}
}

// dropUndated removes the entries that cannot be placed in time, and says how many cases they hold. With triangles an
// entry needs its date of report. Without them it needs its event date, and loses any other.
func dropUndated(l *layout.Layout, subgroups []*subgroup, withReports bool, notes *diagnostic.List) error {
	var undated, unreported float64
	anyKept := false
	for _, g := range subgroups {
		g.outcomes = slices.DeleteFunc(g.outcomes, func(e outcomeEntry) bool { return e.Case == noDate })
		g.entries = slices.DeleteFunc(g.entries, func(e entry) bool {
			placed := withReports && e.report != noDate || !withReports && e.day != noDate
			switch count := e.values[cases]; {
			case !g.used:
			case placed:
				anyKept = true
			case math.IsNaN(count):
			case e.day == noDate:
				undated += count
			default:
				unreported += count
			}
			return !placed
		})
		for i := 0; i < len(g.entries) && !withReports; i++ {
			g.entries[i].report = noDate
		}
	}
	if !anyKept {
		const condition = "to read other columns or rows"
		return diagnostic.Errorf(CodeNoCounts, "none of the rows to be read has the dates that it needs").
			WithRemedy(condition, "Date").WithRemedy(condition, "ReportDate").WithRemedy(condition, "Where")
	}
	lacking := "a date in " + layout.List(l.Date)
	if withReports {
		lacking = "both dates"
	}
	if undated != 0 {
		notes.Add(diagnostic.Notef(codeLeftOut, "left out for want of %s: %s", lacking, words.Count(undated, "case")).
			Ranked(diagnostic.Assumed))
	}
	if unreported != 0 {
		notes.Add(diagnostic.Notef(codeLeftOut,
			"left out for want of a date of report: %s", words.Count(unreported, "case")).Ranked(diagnostic.Assumed).
			WithRemedy("to keep them", "ReportDate", layout.NoReportDate))
	}
	return nil
}

// entriesOf returns the entries of some subgroups in order of date. Those of a single subgroup are not copied.
func entriesOf(subgroups []*subgroup) []entry {
	if len(subgroups) == 1 {
		return subgroups[0].entries
	}
	var all []entry
	for _, g := range subgroups {
		all = append(all, g.entries...)
	}
	slices.SortFunc(all, byDates)
	return all
}

// usedOf returns the subgroups that go into the series.
func usedOf(subgroups []*subgroup) []*subgroup {
	return slices.DeleteFunc(slices.Clone(subgroups), func(g *subgroup) bool { return !g.used })
}

// partition sorts subgroups into classes by their labels at some positions, in the order of those labels.
func partition(subgroups []*subgroup, positions []int) (classes [][]*subgroup) {
	compare := func(a, b *subgroup) int {
		for _, i := range positions {
			if order := strings.Compare(a.labels[i], b.labels[i]); order != 0 {
				return order
			}
		}
		return 0
	}
	sorted := slices.Clone(subgroups)
	slices.SortStableFunc(sorted, compare)
	for start, i := 0, 1; i <= len(sorted); i++ {
		if i == len(sorted) || compare(sorted[start], sorted[i]) != 0 {
			classes, start = append(classes, sorted[start:i:i]), i
		}
	}
	return classes
}

// upTo returns the first n positions, followed by some others.
func upTo(n int, others ...int) []int {
	positions := make([]int, n, n+len(others))
	for i := range positions {
		positions[i] = i
	}
	return append(positions, others...)
}
