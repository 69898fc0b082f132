package web

import (
	"cmp"
	"slices"

	"github.com/outbreak/outbreak/cmd/internal/casedata"
	"github.com/outbreak/outbreak/cmd/internal/command"
	"github.com/outbreak/outbreak/cmd/internal/commands/trends"
	"github.com/outbreak/outbreak/diagnostic"
	"github.com/outbreak/outbreak/holiday"
	"github.com/outbreak/outbreak/ingest"
	"github.com/outbreak/outbreak/internal/words"
	"github.com/outbreak/outbreak/series"
)

// The values of the control "Count" that name no column. No column's name has an equals sign.
const (
	countRows       = "=rows"
	countEachColumn = "=columns"
)

// A caseForm is the form of the first tab: the report's settings, with menus of what is known of the file.
type caseForm struct {
	form   Form
	file   *caseFile
	fields fields
	call   *trends.ReportCall
}

// readCaseForm applies a form. Beside an error it returns all the settings that could be used.
func readCaseForm(form Form, file *caseFile) (*caseForm, error) {
	c := &caseForm{form: form, file: file, call: trends.NewReportCall()}
	c.call.Operands, c.call.WithPage = []string{file.name}, true
	c.makeFields()
	return c, c.fields.apply(form, c.call.Call)
}

// makeFields sets the fields to what is known of the file at this moment.
func (c *caseForm) makeFields() {
	of := func(sections ...command.Section) fields { return fieldsOf(c.call.Call, sections...) }
	const datesAndCases = 2
	onFile := of(command.OnFile)
	groups, moreGroups := c.groupFields()
	all := slices.Concat(onFile[:datesAndCases], groups, onFile[datesAndCases:], of(command.OnQuestion),
		fields{countryField()}, moreGroups, of(command.OnOtherColumns), of(command.OnCounts),
		of(command.OnSpelling), of(command.OnMethod))
	offerRows(all.find("Count"))
	for i := range all {
		switch s := c.call.Setting(diagnostic.Setting(all[i].Key)); {
		case s == nil:
		case s.Kind == command.KindColumn:
			c.offerColumns(&all[i], s)
		case s.Kind == command.KindDate && c.hasDates(all[i].Key):
			all[i].Kind = calendarDay
		}
	}
	c.offerSheets(all.find("Sheet"))
	if disease := c.file.example.Disease; disease != "" {
		all.find("Disease").Options[0].Label = "As in the example: " + disease
	}
	all.find("CumulativeTests").hidden = c.file.titlesWith("Tests") == nil
	all.find("PoolBelow").hidden = !c.namesAGroup()
	for _, key := range []string{"Age", "AgeBands", "Sex", "Place"} {
		last := c.file.last
		all.find(key).hidden = c.form[key] == "" && (last == nil || last.err != nil || !last.data.LineList)
	}
	spare := trends.NewReportCall().Call
	spare.WithPage = true
	all.hideIdle(c.form, spare)
	c.fields = all
}

// offerColumns adds the file's columns to a menu.
func (c *caseForm) offerColumns(f *field, s *command.Setting) {
	if s.Unset == "" {
		f.Options[0].Label = c.found(f.Key)
	}
	for _, column := range c.file.columns {
		f.Options = append(f.Options, Option{column.Name, columnLabel(column)})
	}
}

// columnLabel returns a column's title, with its position if the title alone cannot name it.
func columnLabel(column ingest.Column) string {
	if column.Name != column.Title {
		return column.Title + " (" + column.Name + ")"
	}
	return column.Title
}

// found labels the automatic entry of a menu of columns with the columns that have its role.
func (c *caseForm) found(key string) string {
	titles := c.file.titlesWith(key)
	switch {
	case c.form[key] != "":
	case titles != nil:
		return automatic + ": " + words.List(titles, mostTitles)
	case key == "Count" && c.file.last != nil && c.file.last.err == nil:
		return automatic + ": each row is one case"
	}
	return automatic
}

// offerRows lets the menu of the cases also say that they stand in no one column.
func offerRows(f *field) {
	f.Options = append(f.Options, options(countRows, "Each row is one case", countEachColumn,
		"Each column is a series")...)
	f.gives = func(value string) []command.Given {
		switch value {
		case countRows:
			return giving("LineList")(string(ingest.Yes))
		case countEachColumn:
			return giving("EachColumn")(string(ingest.Yes))
		}
		return giving("Count")(value)
	}
}

func (c *caseForm) offerSheets(f *field) {
	f.hidden, f.Resets = c.file.sheets == nil && c.form[f.Key] == "", []string{groupPrefix}
	for _, s := range c.call.Settings {
		if s.Kind == command.KindColumn && s.Label != "" {
			f.Resets = append(f.Resets, string(s.Name))
		}
	}
	for _, name := range c.file.sheets {
		f.Options = append(f.Options, Option{name, name})
	}
}

// hasDates reports whether a field of a day takes a date, and not a day number.
func (c *caseForm) hasDates(key string) bool {
	given, err := casedata.ParseDay(cmp.Or(c.form[key], c.file.someDay))
	return err == nil && given.Calendar == series.Dates
}

// countryField offers the calendars among the holidays.
func countryField() field {
	countries := options("", "Christmas, New Year and Easter", "none", "None")
	for _, code := range holiday.Countries() {
		countries = append(countries, Option{Value: code})
	}
	return field{gives: giving("Holidays"), Control: Control{
		Key: "Country", Kind: countryMenu, Label: "Holidays", Options: countries,
		Help: "Days on which fewer cases may be reported.",
	}}
}
