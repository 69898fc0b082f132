package layout

import (
	"slices"
	"strings"

	"github.com/outbreak/outbreak/diagnostic"
	"github.com/outbreak/outbreak/ingest/internal/names"
	"github.com/outbreak/outbreak/internal/table"
	"github.com/outbreak/outbreak/internal/words"
)

// measureSettings are the settings that name each measure's column.
var measureSettings = [Measures]diagnostic.Setting{
	Cases: "Count", Imports: "Imports", Deaths: "Deaths", Tests: "Tests",
}

// findNamed finds the columns that the settings name, other than that of the dates.
func (f *finder) findNamed() (err error) {
	s := f.settings
	if f.By, err = f.lookUpAll("By", s.By); err != nil {
		return err
	}
	if s.Age != "" {
		if f.Age, err = f.lookUp("Age", s.Age, ""); err != nil {
			return err
		}
		f.By = append(except(f.By, []*Column{f.Age}), &Column{Index: len(f.Columns) + AgeCell, Title: "age"})
		f.AgeBands = s.AgeBands
	}
	if f.Strata, err = f.lookUpAll("Strata", s.Strata); err != nil {
		return err
	}
	if f.Signals, err = f.lookUpAll("Signal", s.Signals); err != nil {
		return err
	}
	for _, where := range s.Where {
		c, err := f.lookUp("Where", where.Column, "="+where.Value)
		if err != nil {
			return err
		}
		i := slices.IndexFunc(f.Filters, func(other Filter) bool { return other.Column == c })
		if i < 0 {
			i, f.Filters = len(f.Filters), append(f.Filters, Filter{Column: c})
		}
		if value := names.Canonical(table.Trim(where.Value)); !f.Filters[i].Keeps(value) {
			f.Filters[i].Values = append(f.Filters[i].Values, value)
		}
	}
	for m, title := range []string{Cases: s.Count, Imports: s.Imports, Deaths: s.Deaths, Tests: s.Tests} {
		if title != "" && err == nil {
			f.Measure[m], err = f.lookUp(measureSettings[m], title, "")
		}
	}
	if s.OutcomeDate != "" && s.OutcomeDate != NoOutcomeDate && err == nil {
		f.OutcomeDate, err = f.lookUp("OutcomeDate", s.OutcomeDate, "")
	}
	if s.ReportDate != "" && s.ReportDate != NoReportDate && err == nil {
		f.Report, err = f.lookUp("ReportDate", s.ReportDate, "")
	}
	return err
}

// lookUp returns the column that a setting names. It tries an exact match first, and then ever looser ones. The suffix
// is what follows the column in the setting's value, so that a remedy can give the whole of it.
func (l *Layout) lookUp(setting diagnostic.Setting, title, suffix string) (*Column, error) {
	title = table.Trim(title)
	key := names.Split(title).Key()
	values := func(columns []*Column) []string {
		all := l.Choices(columns)
		for i := range all {
			all[i] += suffix
		}
		return all
	}
	for _, matches := range []func(*Column) bool{
		func(c *Column) bool { return c.Title == title },
		func(c *Column) bool { return c.position() == title },
		func(c *Column) bool { return strings.EqualFold(c.Title, title) },
		func(c *Column) bool { return key != "" && c.Name.Key() == key },
		func(c *Column) bool { return l.Kind.HasRecords() && strings.HasSuffix(c.Title, "."+title) },
	} {
		if found := pick(l.Columns, matches); len(found) == 1 {
			return found[0], nil
		} else if len(found) > 1 {
			return nil, diagnostic.Errorf("column-ambiguous", "%q could be %s", title, List(found)).
				WithRemedy("", setting, values(found)...)
		}
	}
	hint := names.DidYouMean(names.Similar(title, titlesOf(l.Columns)))
	return nil, diagnostic.Errorf(codeNoColumn, "there is no column %q%s", title, hint).
		WithRemedy("", setting, values(l.Columns)...)
}

func (l *Layout) lookUpAll(setting diagnostic.Setting, titles []string) ([]*Column, error) {
	var found []*Column
	for _, title := range titles {
		c, err := l.lookUp(setting, title, "")
		if err != nil {
			return nil, err
		}
		if !slices.Contains(found, c) {
			found = append(found, c)
		}
	}
	return found, nil
}

// Choices returns the values by which a setting can name some columns: their titles, or their positions where a title
// is not unique.
func (l *Layout) Choices(columns []*Column) []string {
	const maxChoices = 100 // more than anyone would choose among
	values := titlesOf(columns[:min(len(columns), maxChoices)])
	for i, title := range values {
		if hasTwice(l.Columns, title) {
			values[i] = columns[i].position()
		}
	}
	return values
}

// List names columns in a sentence, with their positions where titles repeat.
func List(columns []*Column) string {
	const maxListed = 25
	titles := make([]string, len(columns))
	for i, c := range columns[:min(len(columns), maxListed)] {
		if titles[i] = c.String(); hasTwice(columns, c.Title) {
			titles[i] += " (" + c.position() + ")"
		}
	}
	return words.List(titles, maxListed)
}

func hasTwice(columns []*Column, title string) bool {
	return len(pick(columns, func(c *Column) bool { return c.Title == title })) > 1
}

func titlesOf(columns []*Column) []string {
	titles := make([]string, len(columns))
	for i, c := range columns {
		titles[i] = c.Title
	}
	return titles
}

// Where returns the value of a remedy that keeps the rows in which a column holds a value.
func (l *Layout) Where(c *Column, value string) string {
	return l.Choices([]*Column{c})[0] + "=" + value
}

// ByValue returns the value of a remedy that groups by some columns, besides those that the user groups by.
func (l *Layout) ByValue(columns []*Column) string {
	columns = pick(slices.Concat(l.By, columns), func(c *Column) bool { return c.Index < len(l.Columns) })
	return l.joined(columns)
}

// joined names several columns in one value. A title with a comma would be taken apart, so its position stands for it.
func (l *Layout) joined(columns []*Column) string {
	values := l.Choices(columns)
	for i, value := range values {
		if strings.ContainsAny(value, `,"`) {
			values[i] = columns[i].position()
		}
	}
	return strings.Join(values, ",")
}
