package assemble

import (
	"cmp"
	"slices"

	"github.com/outbreak/outbreak/diagnostic"
	"github.com/outbreak/outbreak/ingest/internal/layout"
	"github.com/outbreak/outbreak/ingest/internal/names"
	"github.com/outbreak/outbreak/internal/words"
)

// keepCases marks as not used the rows that are classed as no case, and refuses to add up the others if they are of
// different diseases. It leaves alone the columns by which the user groups or filters.
func keepCases(l *layout.Layout, subgroups []*subgroup, notes *diagnostic.List) error {
	diseasesChosen := slices.ContainsFunc(l.Filters, func(f layout.Filter) bool {
		return len(f.Values) > 1 && f.Column.NamesDiseases()
	})
	for position, c := range l.Labels {
		isChosen := slices.ContainsFunc(l.Filters, func(f layout.Filter) bool { return f.Column == c })
		if position < len(l.By) || isChosen {
			continue
		}
		if c.ClassesCases() {
			if err := leaveOutNonCases(l, usedOf(subgroups), position, notes); err != nil {
				return err
			}
		}
		if c.NamesDiseases() && !diseasesChosen {
			if err := checkOneDisease(l, usedOf(subgroups), position); err != nil {
				return err
			}
		}
	}
	return nil
}

// leaveOutNonCases refuses rows with a negative test, which are cases under some definitions and not under others.
func leaveOutNonCases(l *layout.Layout, used []*subgroup, position int, notes *diagnostic.List) error {
	c, left := l.Labels[position], 0.0
	var kept []string
	for _, class := range partition(used, []int{position}) {
		if value := class[0].labels[position]; !names.IsNoCase(value) {
			kept = append(kept, value)
			continue
		}
		for _, g := range class {
			g.used, left = false, left+g.sum()
		}
	}
	switch i := slices.IndexFunc(kept, names.IsNegative); {
	case len(kept) == 0:
		return diagnostic.Errorf(CodeNoCounts, "column %s classes all the rows to be read as no case", c).
			WithRemedy("to read them even so", "Where", l.Where(c, used[0].labels[position]))
	case i >= 0:
		err := diagnostic.Errorf("negative-tests", "some rows have %s in column %s, and may be no cases",
			names.Quote(kept[i]), c)
		return offerValues(err, "for each value that makes a case", l, c, slices.Delete(kept, i, i+1))
	case left != 0:
		notes.Add(diagnostic.Notef("non-cases-left-out", "left out, since column %s classes them as no case: %s",
			c, words.Number(left)).WithRemedy("to choose the classes", "Where"))
	}
	return nil
}

// checkOneDisease refuses a series whose rows name several diseases.
func checkOneDisease(l *layout.Layout, used []*subgroup, position int) error {
	c := l.Labels[position]
	for _, group := range partition(used, upTo(len(l.By))) {
		values := slices.DeleteFunc(valuesOf(group, position), func(value string) bool {
			isUnknown := !c.IsTitledDisease() && names.DiseaseIn(value) == ""
			return isUnknown || names.IsMissing(value) || names.IsPlainTotal(value)
		})
		disease := func(value string) string { return cmp.Or(names.DiseaseIn(value), value) }
		if i := slices.IndexFunc(values, func(v string) bool { return disease(v) != disease(values[0]) }); i >= 0 {
			err := diagnostic.Errorf("diseases-mixed", "column %s names different diseases, such as %s and %s, which "+
				"are not added up to one total", c, names.Quote(values[0]), names.Quote(values[i])).
				WithRemedy(toKeepApart, "By", l.ByValue([]*layout.Column{c}))
			return offerValues(err, "for each that is to be read", l, c, values)
		}
	}
	return nil
}

// valuesOf returns the different values of a label, in order.
func valuesOf(subgroups []*subgroup, position int) (values []string) {
	for _, class := range partition(subgroups, []int{position}) {
		values = append(values, class[0].labels[position])
	}
	return values
}

// offerValues adds to an error the filters for some values of a column.
func offerValues(err *diagnostic.Error, condition string, l *layout.Layout, c *layout.Column, values []string,
) *diagnostic.Error {
	const maxOffered = 100 // more than anyone would choose among
	for _, value := range values[:min(len(values), maxOffered)] {
		err = err.WithRemedy(condition, "Where", l.Where(c, value))
	}
	return err
}
