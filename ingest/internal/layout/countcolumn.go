package layout

import (
	"slices"
	"strings"

	"github.com/outbreak/outbreak/diagnostic"
	"github.com/outbreak/outbreak/ingest/internal/names"
)

// findCount settles what is counted: one column, many, or the rows themselves.
func (f *finder) findCount() (err error) {
	switch s := f.settings; {
	case f.Measure[Cases] != nil:
	case s.LineList:
		f.Shape = LineList
	case s.EachColumn:
		err = f.findGroupColumns()
	case (s.ReportDate == "" || s.ReportDate == NoReportDate) && f.findDelayColumns():
	default:
		err = f.guessCount()
	}
	if err != nil || f.Shape != Long {
		return err
	}
	count := f.Measure[Cases]
	days := pick(f.unassigned(), func(c *Column) bool { return c.Title == "days" && c.isNumeric() })
	if len(days) == 1 && count.Title == "count" { // The table is this program's own output.
		f.Measure[Length] = days[0]
		f.Measure[Lacking] = first(pick(f.unassigned(), func(c *Column) bool { return c.Title == "lacking" }))
	}
	return nil
}

// plainCountTitles name the count even if their column is empty or faulty.
var plainCountTitles = strings.Fields("cases count newcases falle faelle anzahl casos casi aantal currentweek")

// guessCount looks for the count by its title, from the plainest titles to the vaguest.
func (f *finder) guessCount() error {
	free := pick(except(f.unassigned(), f.dateCandidates()), func(c *Column) bool { return !c.holdsDates() })
	for _, c := range free {
		c.isCaseID = c.Name.Only(names.Identity) && f.numbersCases(c)
	}
	numeric := pick(free, func(c *Column) bool { return c.isNumeric() && !c.isAttribute() })
	candidates := pick(pick(free, without(names.Derived, names.OtherCount, names.Imported)), func(c *Column) bool {
		return slices.Contains(numeric, c) || slices.Contains(plainCountTitles, c.Name.Key())
	})
	plainly := func(kind names.Vocabulary) func(*Column) bool {
		return func(c *Column) bool {
			return c.Name.Has(kind) && c.Name.Only(kind, names.Count, names.Filler, names.New, names.Total,
				names.Cumulative, names.Week, names.Day)
		}
	}
	if found := pick(candidates, plainly(names.Cases)); len(found) > 0 {
		return f.chooseCount(found, numeric)
	} else if found := pick(candidates, plainly(names.Count)); len(found) > 0 {
		if found[0].varies && f.namesPeople() && f.body.sample.repeats(f.Date...) > 0 {
			return f.casesOrCounts(found) // A patient's "value" is no count.
		}
		return f.chooseCount(found, numeric)
	}
	vague := pick(candidates, with(names.Cases))
	if len(vague) == 0 {
		vague = pick(candidates, func(c *Column) bool { return c.Name.Only(names.New) })
	}
	return f.weighRows(vague, numeric)
}

// numbersCases reports whether a column such as "case number" gives each case a number, rather than counting cases.
func (f *finder) numbersCases(c *Column) bool {
	const minDistinct = 20 // so many counts would hardly all differ
	rows := f.body.sample
	distinct := c.consecutive || c.rising && c.Name.Has(names.OneCase) ||
		len(rows) >= minDistinct && rows.repeats(c) == 0
	return distinct && rows.repeats(f.Date...) > 0 || c.consecutive && c.Index == 0 && c.Name.Only(names.OneCase)
}

// chooseCount takes new cases before their running total or weekly sum. It makes no other choice for the user.
func (f *finder) chooseCount(found, numeric []*Column) error {
	best := prefer(found, func(c *Column) bool { return c.seen > 0 })
	best = prefer(best, without(names.Total, names.Cumulative))
	if notWeekly := pick(best, without(names.Week)); slices.ContainsFunc(notWeekly, with(names.New)) {
		best = notWeekly
	}
	best = pick(best, func(c *Column) bool { // "Cases" gives way to "new cases".
		return c.Name.Has(names.New) || !slices.ContainsFunc(best, func(other *Column) bool {
			return other.Name.Has(names.New) && c.Name.Only(names.Vocabulary(other.Name))
		})
	})
	count := best[0]
	best = append(best, pick(except(numeric, best), func(c *Column) bool { return isAsLikely(c, count, numeric) })...)
	if len(best) > 1 {
		return f.severalCounts(slices.Concat(best, except(numeric, best)))
	}
	f.Measure[Cases] = count
	obvious := len(numeric) == 1 || count.Title == "count" ||
		count.Name.Has(names.Cases) && count.Name.Only(names.Cases, names.Count, names.Filler, names.New, names.Week)
	rivals := pick(pick(except(numeric, best), with(names.Cases, names.Suspected)), without(names.Derived))
	if len(rivals) > 0 || !obvious {
		note := diagnostic.Notef("count-guessed", "the counts are those of column %s", count)
		if len(rivals) == 0 {
			rivals = pick(except(numeric, best), without(names.Derived))
		}
		if len(rivals) > 0 {
			note = note.WithRemedy("to read another", "Count", f.countChoices(rivals)...)
		}
		f.notes.Add(note)
	}
	return nil
}

// isAsLikely reports whether a column could be meant just as well as the one with the best title.
func isAsLikely(c, best *Column, numeric []*Column) bool {
	switch {
	case c.Name.Key() == "count":
		return true
	case c.Name.Has(names.Suspected):
		return best.Name.Has(names.Confirmed) && !best.Name.Has(names.New) && c.Name.Only(names.Suspected, names.Cases)
	}
	return isPlaceCode(c) && isPlaceCode(best) && len(pick(numeric, isPlaceCode)) > 2
}

// isPlaceCode reports whether a title is a few capitals, which may stand for a place: N, MA, PER.
func isPlaceCode(c *Column) bool {
	return len(c.Title) <= 3 && strings.Trim(c.Title, "ABCDEFGHIJKLMNOPQRSTUVWXYZ") == ""
}

const ifLineList = "if each row is a case"

// severalCounts asks which column is the count. It offers the other shapes of a table only where they could be read.
func (f *finder) severalCounts(columns []*Column) error {
	err := diagnostic.Errorf("count-ambiguous", "several columns could be the count")
	rows := f.body.sample
	// In a table of counts, a few labels with few values each tell the rows of one date apart.
	labels := pick(f.unassigned(), func(c *Column) bool { return couldBeLabel(c) && 2*rows.repeats(c) >= len(rows) })
	couldBeCases := rows.repeats(slices.Concat(f.Date, f.By, labels)...) > 0 ||
		rows.repeats(f.Date...) > 0 && (f.Date[0].isEvent() || len(f.dateCandidates()) > 2)
	if couldBeCases && !f.settings.RunningTotals && !f.settings.LocalCount && f.settings.Tests == "" {
		return err.WithRemedy(ifLineList, "LineList", "yes").
			WithRemedy("otherwise", "Count", f.countChoices(columns)...)
	}
	err = err.WithRemedy("", "Count", f.countChoices(columns)...)
	numeric := pick(f.unassigned(), (*Column).isNumeric)
	mixesKinds := slices.ContainsFunc(numeric, with(names.Cumulative, names.Total, names.Derived)) &&
		slices.ContainsFunc(numeric, without(names.Cumulative, names.Total, names.Derived))
	if s := f.settings; !mixesKinds && s.Imports+s.Deaths+s.Tests == "" {
		err = err.WithRemedy("to read them all", "EachColumn", "yes")
	}
	return err
}

// countChoices returns the values of Count that name some columns. It leaves out rates and fractions if there are
// others, and moves a column that is named like the total of the others to the front.
func (l *Layout) countChoices(columns []*Column) []string {
	columns = prefer(columns, func(c *Column) bool { return !c.isDerived() && c.whole == c.numbers })
	isTotal := func(c *Column) bool {
		return !c.Name.Has(names.Cumulative, names.OtherCount) &&
			(strings.Contains(c.Name.Key(), "total") || c.Name.Has(names.Whole))
	}
	if !slices.ContainsFunc(columns, with(names.Cases)) {
		columns = slices.Concat(pick(columns, isTotal), except(columns, pick(columns, isTotal)))
	}
	return l.Choices(columns)
}

// isDerived reports whether a column is named like numbers that are worked out from counts.
func (c *Column) isDerived() bool { return c.Name.Has(names.Derived) && !isPlaceCode(c) }

// IsRate reports whether a column is named like rates, shares or averages.
func (c *Column) IsRate() bool { return c.Name.Has(names.Rate) && !isPlaceCode(c) }
