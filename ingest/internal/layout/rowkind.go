package layout

import (
	"cmp"
	"slices"
	"strings"

	"github.com/outbreak/outbreak/diagnostic"
	"github.com/outbreak/outbreak/ingest/internal/names"
)

// This file judges what the rows stand for: cases, the counts of groups over time, or places.

// weighRows settles the count where no title plainly names it. Some of the numeric columns may have a vague title, with
// a word for cases among others. A column is the count only if the rows are laid out as those of a table of counts.
func (f *finder) weighRows(vague, numeric []*Column) error {
	rows, free := f.body.sample, f.unassigned()
	datesRepeat, hasIDs := rows.repeats(f.Date...) > 0, slices.ContainsFunc(free, identifiesCases)
	couldCount := func(c *Column) bool { return !rows.looksLikeCodes(c, datesRepeat) }
	counts := pick(prefer(numeric, func(c *Column) bool { return !c.isDerived() }), couldCount)
	g := f.grid(numeric)
	// A title such as "dengue total" shows a count even in a table with many holes.
	isTable := g.distinct && (g.isHalfFilled ||
		len(counts) == 1 && (counts[0].Name.Has(names.Total) || names.DiseaseIn(counts[0].Title) != ""))
	// With one row a date, a column of ages or sexes divides nothing, and so describes people.
	hasTraits := !datesRepeat && slices.ContainsFunc(free, func(c *Column) bool {
		return c.varies && c.Name.Only(names.Trait)
	})
	noNumbers, oneCount := len(numeric)+len(vague) == 0, len(counts) == 1 && counts[0].isWhole()
	switch {
	case noNumbers && !hasIDs && !hasTraits && g.lacksOnlyCounts && f.Report == nil && !f.Date[0].isEvent():
		err := diagnostic.Errorf("no-count", "no column of counts was found among %s", List(f.Columns))
		if others := pick(free, (*Column).isNumeric); len(others) > 0 {
			err = err.WithRemedy("to name it", "Count", f.countChoices(others)...)
		}
		return err.WithRemedy(ifLineList, "LineList", "yes")
	case noNumbers, f.namesPeople() && (datesRepeat || len(vague) == 0 && !oneCount),
		hasIDs && len(vague) == 0 && (!g.distinct || hasTraits || !isTable && !oneCount):
		f.Shape = LineList
		text := "each row is counted as one case"
		if f.HasDates() {
			text += ", on its date in " + List(f.Date)
		}
		f.notes.Add(diagnostic.Notef("line-list-guessed", "%s", text))
	case len(vague) > 0 && g.distinct && couldCount(vague[0]):
		return f.chooseCount(vague, numeric)
	case len(counts) == 0, f.namesPeople(), hasTraits, !isTable,
		f.Date[0].isEvent() && datesRepeat && !counts[0].isWhole():
		return f.casesOrCounts(slices.Concat(vague, except(numeric, vague)))
	case len(counts) > 1:
		return f.severalCounts(counts)
	default:
		f.Measure[Cases] = counts[0]
		f.notes.Add(diagnostic.Notef("count-guessed",
			"the counts are those of column %s, the only one that could hold them", counts[0]))
	}
	return nil
}

// namesPeople reports whether a column gives most rows the id of a patient or a case of their own.
func (f *finder) namesPeople() bool {
	return slices.ContainsFunc(f.unassigned(), func(c *Column) bool {
		return identifiesCases(c) && c.Name.Has(names.Person) && 2*f.body.sample.repeats(c) < len(f.body.sample)
	})
}

func (f *finder) casesOrCounts(counts []*Column) error {
	return diagnostic.Errorf("line-list-ambiguous", "the rows could be cases, or have their counts in a column").
		WithRemedy(ifLineList, "LineList", "yes").WithRemedy("otherwise", "Count", f.countChoices(counts)...)
}

// A grid compares the rows with a table that has one for each date and group. The cases of a line list either coincide,
// or if they have many traits, fill next to none of it.
type grid struct {
	distinct        bool // but for a few copies, no two rows have the same date and group
	isHalfFilled    bool
	lacksOnlyCounts bool // they fill it as no cases would by chance
}

func (f *finder) grid(numeric []*Column) grid {
	const (
		rowsPerCopy = 20
		minMoments  = 5 // so many cases would hardly all have a date of their own
		nearlyAll   = 0.9
	)
	rows := f.body.sample
	times := slices.Concat(f.Date, pick(f.Columns, func(c *Column) bool { return c == f.Report || c == f.Delay }))
	moments := len(rows) - rows.repeats(times...)
	if moments == len(rows) {
		return grid{true, true, moments >= minMoments && len(f.Columns) > 1}
	}
	traits := pick(except(f.Columns, slices.Concat(numeric, times)), func(c *Column) bool {
		isTime := c.holdsDates() || c.isAttribute() && c.Name.Has(names.Day, names.Week, names.Month, names.Year)
		return !isTime && !c.consecutive && !c.Name.Has(names.Remark) && (!identifiesCases(c) || rows.repeats(c) > 0)
	})
	copies := rows.repeats(slices.Concat(times, traits)...)
	filled := float64(len(rows)) / float64(moments*(len(rows)-rows.repeats(traits...)))
	return grid{
		distinct: rowsPerCopy*copies <= len(rows), isHalfFilled: 2*filled > 1,
		lacksOnlyCounts: copies == 0 && filled >= nearlyAll && moments >= minMoments,
	}
}

// looksLikeCodes reports whether a column's numbers all have the same many digits, and seldom repeat. The counts of
// several groups do not, and those of a single one never have as many digits as a telephone number.
func (s sample) looksLikeCodes(c *Column, inGroups bool) bool {
	minDigits := 9
	if inGroups {
		minDigits = 5
	}
	digits, filled := 0, 0
	for _, row := range s {
		if cell := c.Cell(row); !names.IsMissing(cell) {
			if digits = cmp.Or(digits, len(cell)); len(cell) != digits || strings.Trim(cell, "0123456789") != "" {
				return false
			}
			filled++
		}
	}
	return digits >= minDigits && 2*(len(s)-s.repeats(c)) > filled
}

// checkOverTime refuses a table with one row for each place. Its dates say when each count was taken, or began or
// ended.
func (f *finder) checkOverTime() error {
	const minPlaces = 5 // fewer rows may all name different places by chance
	rows, count := f.body.sample, f.Measure[Cases]
	if f.Shape != Long || f.Repeats == RepeatsAdd || len(rows) < minPlaces || f.body.goesOn ||
		len(f.By) > 0 || !count.varies || !f.Date[len(f.Date)-1].varies {
		return nil
	}
	place := first(pick(f.unassigned(), func(c *Column) bool {
		return c.HoldsWords() && rows.repeats(c) == 0 && !c.Name.Has(names.Remark) && !identifiesCases(c) &&
			(c.Name.Has(names.Place) || count.Name.Has(names.Total, names.Cumulative) && rows.repeats(f.Date...) > 0)
	}))
	if place == nil {
		return nil
	}
	return diagnostic.Errorf("no-time-series", "each value of column %s has one row, so this is a table of totals and "+
		"no series over time; a row for each date is needed", place).
		WithRemedy("if each row holds the new cases of its date", "Repeats", string(RepeatsAdd))
}
