package layout

import (
	"slices"

	"github.com/outbreak/outbreak/ingest/internal/names"
)

// findLabels returns the columns that could tell the rows of one date apart, and how many of them the user named.
// Following the others lets a later stage treat each region's running total by itself, and notice rows of totals.
func findLabels(l *Layout, rows sample) (labels []*Column, named int) {
	labels = slices.Concat(l.By, l.Strata)
	if l.Shape == LineList {
		kinds := pick(l.unassigned(), func(c *Column) bool { return c.NamesDiseases() || c.ClassesCases() })
		return slices.Concat(labels, kinds), len(labels)
	}
	for _, f := range l.Filters {
		labels = append(labels, f.Column)
	}
	labels = append(labels, pick(l.Status[:], func(c *Column) bool { return c != nil })...)
	others := pick(l.unassigned(), couldBeLabel)
	if l.Age != nil { // The ages within a band are its parts.
		others = slices.Insert(others, 0, l.Age)
	}
	others = append(others, findCodeColumn(l, rows, slices.Concat(labels, firstFew(others)))...)
	return slices.Concat(labels, firstFew(others)), len(labels)
}

// couldBeLabel reports whether a column holds names or codes, and not dates, counts or remarks.
func couldBeLabel(c *Column) bool {
	holdsCodes := (c.isAttribute() || c.Name.Has(names.Age) && !c.Name.Has(names.Cases)) &&
		c.whole == c.numbers && !c.consecutive && !c.Name.Has(names.Day, names.Week, names.Month, names.Year)
	isEmptyCount := c.seen == 0 && c.Name.Has(names.Cases, names.OtherCount, names.Derived)
	isWeekday := c.Name.Has(names.Weekday, names.Day) && c.Name.Only(names.Weekday, names.Day, names.Week, names.Filler)
	return !c.holdsDates() && !c.Name.Has(names.Remark) && !isWeekday &&
		(!c.isNumeric() || holdsCodes) && !isEmptyCount
}

// findCodeColumn finds a column of numbers that acts as a code, whatever it is called. At least half of its values
// repeat, and they tell apart all the rows that the known labels do not.
func findCodeColumn(l *Layout, rows sample, known []*Column) []*Column {
	candidates := pick(l.unassigned(), func(c *Column) bool {
		return c.isNumeric() && c.whole == c.numbers && !c.isAttribute() &&
			!c.Name.Has(names.Cases, names.Count, names.OtherCount, names.Imported, names.Derived)
	})
	key := slices.Concat(known, l.Date, pick(l.Columns, func(c *Column) bool { return c == l.Report || c == l.Delay }))
	if len(candidates) == 0 || l.Shape != Long || rows.repeats(key...) == 0 {
		return nil
	}
	for _, c := range firstFew(candidates) {
		if 2*rows.repeats(c) >= len(rows) && rows.repeats(append(key, c)...) == 0 {
			return []*Column{c}
		}
	}
	return nil
}

// findDetails returns the columns that are no labels, and yet show that two rows of a date hold different cases. A
// remark, the number of a row or the date of an update does not.
func findDetails(l *Layout) []*Column {
	if l.Shape == LineList {
		return nil
	}
	return pick(except(l.unassigned(), l.Labels), func(c *Column) bool {
		return couldBeLabel(c) || c.holdsDates() && !c.Name.Has(names.Edition, names.Snapshot)
	})
}

// NamesDiseases reports whether a column says which disease the cases of each row have.
func (c *Column) NamesDiseases() bool {
	return c.IsTitledDisease() || c.mostly(c.diseases) && c.isMostlyFilled && !c.Name.Has(names.Background)
}

// IsTitledDisease reports whether a column's title says so.
func (c *Column) IsTitledDisease() bool {
	return c.Name.Has(names.Disease) && c.Name.Only(names.Disease, names.Naming, names.Filler)
}

// ClassesCases reports whether a column says whether each row is a case, or gives the result of its test.
func (c *Column) ClassesCases() bool {
	return c.hasClasses || c.Name.Has(names.Classification, names.Result) &&
		c.Name.Only(names.Classification, names.Result, names.Qualifier, names.Filler)
}
