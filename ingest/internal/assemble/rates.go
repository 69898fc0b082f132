package assemble

import (
	"math"

	"github.com/outbreak/outbreak/diagnostic"
	"github.com/outbreak/outbreak/ingest/internal/layout"
	"github.com/outbreak/outbreak/ingest/internal/names"
	"github.com/outbreak/outbreak/series"
)

// rateTitle returns the words that call the numbers rates: their title, or the value of a column that says what each
// row holds. It returns "" if there are none.
func rateTitle(l *layout.Layout, parts []*subgroup) string {
	if count := l.Measure[cases]; l.Shape == layout.Long && count.IsRate() {
		return count.Title
	}
	for position, c := range l.Labels {
		isHeading := l.Shape == layout.GroupColumns && position == len(l.By)-1
		if !c.Name.Only(names.Kind, names.Unit, names.Filler) && !isHeading {
			continue
		}
		for _, value := range valuesOf(parts, position) {
			if (&layout.Column{Title: value, Name: names.Split(value)}).IsRate() {
				return value
			}
		}
	}
	return ""
}

// signOfRates says what shows that the numbers are no counts: what they are called, or their not being whole. It
// returns "" if nothing does.
func signOfRates(l *layout.Layout, parts []*subgroup) string {
	if title := rateTitle(l, parts); title != "" {
		return "the numbers are called " + names.Quote(title)
	}
	balance := 0
	for _, g := range parts {
		for _, e := range g.entries {
			if value := e.values[cases]; value > 0 && value != math.Trunc(value) {
				balance++
			} else if value > 0 {
				balance--
			}
		}
	}
	if balance > 0 {
		return "most numbers are not whole"
	}
	return ""
}

// unitOf says what the numbers are. They have an upper bound only if they are called shares, and keep to it.
func unitOf(l *layout.Layout, parts []*subgroup, notes *diagnostic.List) series.Unit {
	sign := signOfRates(l, parts)
	if sign == "" || l.Shape == layout.LineList {
		return series.Cases
	}
	largest := 0.0
	for _, g := range parts {
		for _, e := range g.entries {
			if e.values[cases] > largest {
				largest = e.values[cases]
			}
		}
	}
	unit, what := series.Rate, "rates, shares or averages"
	switch name := names.Split(rateTitle(l, parts)); {
	case name.Has(names.Share) && !name.Has(names.Percent) && largest <= 1:
		unit, what = series.Share, "shares of at most 1"
	case name.Has(names.Share, names.Percent) && largest <= 100:
		unit, what = series.Percent, "percentages"
	}
	notes.Add(diagnostic.Notef("rates", "%s, so they are taken as %s, and not as cases", sign, what).
		WithRemedy("if they are counts", "AsCounts", yes).Ranked(diagnostic.Decisive))
	return unit
}

// checkNotSummed refuses rates that would be added up to make a series.
func checkNotSummed(l *layout.Layout, unit series.Unit, parts []*subgroup) error {
	var columns []*layout.Column
	for _, position := range findSplitting(parts, len(l.By), len(l.Labels)) {
		columns = append(columns, l.Labels[position])
	}
	if len(columns) == 0 {
		return nil
	}
	return diagnostic.Errorf("rates-summed", "rows with the same date differ in %s, and %s cannot be added up",
		layout.List(columns), unit).WithRemedy(toKeepApart, "By", l.ByValue(columns)).WithRemedy(toChoose, "Where")
}
