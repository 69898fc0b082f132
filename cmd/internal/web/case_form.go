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

// A caseForm is the form of the first tab: the settings of one job, with menus of what is known of the file.
type caseForm struct {
	form   Form
	file   *caseFile
	job    job
	fields fields
	calls  []*command.Call    // of the job's command, and of its follow-up
	report *trends.ReportCall // the first of them, if the job is the report
	model  model              // zero unless the job fits one
}

// readCaseForm applies a form. Beside an error it returns all the settings that could be used.
func readCaseForm(form Form, file *caseFile) (*caseForm, error) {
	c := &caseForm{form: form, file: file}
	c.job, _ = findJob(form[jobKey])
	if c.calls = []*command.Call{c.job.command.NewCall()}; c.job.command.Name == trends.Report.Name {
		c.report = trends.NewReportCall()
		c.calls[0] = c.report.Call
	}
	if c.job.followUp != nil {
		c.calls = append(c.calls, c.job.followUp.NewCall())
	}
	c.makeFields()
	for _, call := range c.calls {
		if call.Operands, call.WithPage = []string{file.name}, c.job.hasPage(); c.model.name != "" {
			call.Operands, call.WithModel = []string{c.model.name, file.name}, !c.hasSeveralSeries()
		}
	}
	err := cmp.Or(c.model.err, c.fields.apply(form, c.calls...))
	if c.job.followUp != nil && !c.calls[1].Has("Origins") {
		c.calls = c.calls[:1]
	}
	return c, err
}

func (c *caseForm) call() *command.Call { return c.calls[0] }

// setting returns that of the job's command, or else of its follow-up, or nil.
func (c *caseForm) setting(name diagnostic.Setting) *command.Setting {
	if s := c.call().Setting(name); s != nil || c.job.followUp == nil {
		return s
	}
	return c.job.followUp.NewCall().Setting(name)
}

// makeFields sets the fields to what is known of the file at this moment.
func (c *caseForm) makeFields() {
	calls := []*command.Call{c.job.command.NewCall()}
	if c.job.followUp != nil {
		calls = append(calls, c.job.followUp.NewCall())
	}
	all := fieldsOf(calls, command.OnFile, command.OnQuestion, command.OnOtherFiles, command.OnOtherColumns,
		command.OnCounts, command.OnSpelling, command.OnMethod)
	for i := range all {
		f, s := &all[i], c.setting(all[i].name)
		if f.Key = c.job.keyOf(f.name); slices.Contains(c.job.leading, f.name) {
			f.section = command.OnQuestion
		}
		switch s.Kind {
		case command.KindColumn:
			c.offerColumns(f, s)
		case command.KindDate:
			f.Kind, f.IsHalf = c.dayKind(f.Key), f.name == "From" || f.name == "To"
		}
	}
	c.offerRows(all.of("Count"))
	c.offerSheets(all)
	if f := all.of("Disease"); f != nil && c.file.example.Disease != "" {
		f.Options[0].Label = "As in the example: " + c.file.example.Disease
	}
	c.showOnlyIf(c.file.titlesWith("Tests") != nil, all.of("CumulativeTests"))
	afterCases := slices.IndexFunc(all, func(f field) bool { return f.name == "Count" }) + 1
	if all = slices.Insert(all, afterCases, c.groupFields()...); all.of("Holidays") != nil {
		all = append(all, countryField())
	}
	slices.SortStableFunc(all, func(a, b field) int { return cmp.Compare(a.section, b.section) })
	if c.job.extend != nil {
		all = c.job.extend(c, all)
	}
	if c.job.readsRows { // Its own settings matter most.
		rank := func(f field) int { return slices.Index([]bool{f.section == command.OnQuestion, true}, true) }
		slices.SortStableFunc(all, func(a, b field) int { return rank(a) - rank(b) })
	}
	calls[0].WithPage = c.job.hasPage()
	all.hideIdle(c.form, calls[0])
	c.fields = all
}

// showOnlyIf hides a field, which may be nil, unless it is of use or has a value.
func (c *caseForm) showOnlyIf(isOfUse bool, f *field) {
	if f != nil {
		f.hidden = !isOfUse && c.form[f.Key] == ""
	}
}

// offerColumns adds the file's columns to a menu.
func (c *caseForm) offerColumns(f *field, s *command.Setting) {
	if s.Unset == "" {
		f.Options[0].Label = c.found(f)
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
func (c *caseForm) found(f *field) string {
	titles := c.file.titlesWith(string(f.name))
	switch {
	case c.form[f.Key] != "" || c.job.readsRows && f.name == "Count":
	case titles != nil:
		return automatic + ": " + words.List(titles, mostTitles)
	case f.name == "Count" && c.file.last != nil && c.file.last.err == nil:
		return automatic + ": each row is one case"
	}
	return automatic
}

// offerRows lets the menu of the cases also say that they stand in no one column.
func (c *caseForm) offerRows(f *field) {
	if f.Options = append(f.Options, Option{countRows, "Each row is one case"}); c.setting("EachColumn") != nil {
		f.Options = append(f.Options, Option{countEachColumn, "Each column is a series"})
	}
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

func (c *caseForm) offerSheets(all fields) {
	f := all.of("Sheet")
	c.showOnlyIf(c.file.sheets != nil, f)
	f.Resets = []string{groupPrefix}
	for _, other := range all {
		if c.setting(other.name).Kind == command.KindColumn {
			f.Resets = append(f.Resets, other.Key)
		}
	}
	for _, name := range c.file.sheets {
		f.Options = append(f.Options, Option{name, name})
	}
}

// dayKind returns a calendar for a field of a day, unless that takes a day number.
func (c *caseForm) dayKind(key string) kind {
	if given, err := casedata.ParseDay(cmp.Or(c.form[key], c.file.someDay)); err == nil && given.Calendar == series.Dates {
		return calendarDay
	}
	return line
}

const countryKey = "Country"

// countryField offers the calendars among the holidays.
func countryField() field {
	countries := options("", "Christmas, New Year and Easter", "none", "None")
	for _, code := range holiday.Countries() {
		countries = append(countries, Option{Value: code})
	}
	return field{section: command.OnQuestion, gives: giving("Holidays"), Control: Control{
		Key: countryKey, Kind: countryMenu, Label: "Holidays", Options: countries,
		Help: "Days on which fewer cases may be reported.",
	}}
}

// translate is the form's [adviser.translate].
func (c *caseForm) translate(r diagnostic.Remedy) Form {
	switch r.Setting {
	case "LineList":
		return Form{c.job.keyOf("Count"): countRows}
	case "EachColumn":
		return Form{c.job.keyOf("Count"): countEachColumn}
	case "By", "Where":
		if r.Value != "" {
			return c.file.groupChanges(r)
		}
		if names := c.groupNames(); names != nil {
			return Form{groupPrefix + names[0]: ""}
		}
	case "Holidays":
		if c.form[countryKey] == "" && (r.Value == none || slices.Contains(holiday.Countries(), r.Value)) {
			return Form{countryKey: r.Value}
		}
	case "Set":
		return sliderChanges(r.Value)
	case "Scenario":
		return c.measureChanges(r.Value)
	}
	return nil
}
