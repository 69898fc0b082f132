package web

import (
	"cmp"
	"regexp"
	"slices"

	"github.com/outbreak/outbreak/cmd/internal/command"
	"github.com/outbreak/outbreak/cmd/internal/commands/trends"
	"github.com/outbreak/outbreak/diagnostic"
)

// none is the value of a menu that turns off what the page does by default.
const none = "none"

// unlessNone makes a field give nothing for the value none.
func (f *field) unlessNone() {
	gives := f.gives
	f.gives = func(value string) []command.Given {
		if value == none {
			return nil
		}
		return gives(value)
	}
}

func extendReport(c *caseForm, all fields) fields {
	last := c.file.last
	isLineList := last != nil && last.err == nil && last.data.LineList
	for _, name := range []diagnostic.Setting{"Age", "AgeBands", "Sex", "Place"} {
		c.showOnlyIf(isLineList, all.of(name))
	}
	c.showOnlyIf(c.namesAGroup(), all.of("PoolBelow"))
	return all
}

// extendDescribe starts with the ages, if the file has them.
func extendDescribe(c *caseForm, all fields) fields {
	age := all.of("Age")
	age.Options[0], age.Default = Option{none, "Not used"}, cmp.Or(c.file.traits.Age, none)
	age.unlessNone()
	return all
}

// askGroups asks what to compare, since a table of all cases together says nothing.
func askGroups(c *caseForm) *Question {
	if c.call().Has("Age") || c.call().Has("By") || c.file.example.By != "" {
		return nil
	}
	q := &Question{Title: "Which groups should be compared?", Text: "Choose the column that names them."}
	for _, name := range c.groupNames() {
		if key := groupPrefix + name; c.form[key] == "" {
			q.Answers = append(q.Answers, Answer{Label: name, Changes: Form{key: eachGroup}})
		}
	}
	if q.Answers == nil {
		return nil
	}
	return q
}

// extendSeverity starts with the column whose title speaks of deaths or outcomes.
func extendSeverity(c *caseForm, all fields) fields {
	deaths := all.of("Deaths")
	if deaths.Options[0].Label, deaths.Default = "Not given", c.file.traits.Outcome; deaths.Default != "" {
		deaths.Options = deaths.Options[1:]
	}
	return all
}

// askDeaths offers the columns that are not in use otherwise.
func askDeaths(c *caseForm) *Question {
	q := askFor("Deaths")(c)
	if q == nil {
		return nil
	}
	q.Text = "It may count them, give each case's outcome, or give its date of death."
	q.Answers = slices.DeleteFunc(q.Answers, func(a Answer) bool {
		column, _ := c.file.column(a.Changes["Deaths"])
		return column.Role != ""
	})
	if len(q.Answers) == 0 {
		return &Question{Title: "The file has no deaths", Text: "The fatality needs a column of deaths or of outcomes."}
	}
	return q
}

// askFor returns the function that asks for a setting until it is given, with the entries of its menu as answers.
func askFor(name diagnostic.Setting) func(*caseForm) *Question {
	return func(c *caseForm) *Question {
		f := c.fields.of(name)
		if c.call().Has(name) || len(f.Options) < 2 { // Without entries, the command says what is wrong with the file.
			return nil
		}
		q := &Question{Title: f.question, Text: "You can change it later under “" + f.Label + "”."}
		for _, o := range f.Options[1:] {
			q.Answers = append(q.Answers, Answer{Label: o.Label, Changes: Form{f.Key: o.Value}})
		}
		return q
	}
}

var dateLike = regexp.MustCompile(`\d+[-/. ]\w+[-/. ]+\d+`)

// extendDelay lists the columns of dates first.
func extendDelay(c *caseForm, all fields) fields {
	rank := func(o Option) int {
		column, _ := c.file.column(o.Value)
		return slices.Index([]bool{o.Value == "", slices.ContainsFunc(column.First, dateLike.MatchString), true}, true)
	}
	for _, name := range []diagnostic.Setting{"First", "Second"} {
		slices.SortStableFunc(all.of(name).Options, func(a, b Option) int { return rank(a) - rank(b) })
	}
	count := all.of("Count")
	count.Label, count.section, count.Options[0].Label = "Pairs in a row", command.OnOtherColumns, automatic
	c.showOnlyIf(c.form["ID"]+c.form["Infector"] == "", all.of("First"))
	return all
}

func askEvents(c *caseForm) *Question {
	if c.call().Has("ID") || c.call().Has("Infector") {
		return askFor("Second")(c)
	}
	if q := askFor("First")(c); q != nil {
		q.Text = "A delay is the time between two events of a case, such as from onset to report."
		q.Answers = append(q.Answers, Answer{Condition: "For a serial interval from who infected whom",
			Label: "Set “" + c.fields.of("ID").Label + "”…", Control: "ID"})
		return q
	}
	q := askFor("Second")(c)
	if q != nil {
		q.Answers = slices.DeleteFunc(q.Answers, func(a Answer) bool { return a.Changes["Second"] == c.form["First"] })
	}
	return q
}

// everyOrigin is more origins than any backtest has.
const everyOrigin = "100000"

// extendForecast starts with a short backtest, unless there are several series, each of which takes some seconds.
func extendForecast(c *caseForm, all fields) fields {
	const firstOrigins = "12"
	origins := all.of("Origins")
	origins.Options = append(origins.Options[1:], options(everyOrigin, "All", none, "None")...)
	origins.Help = "Shows how such forecasts would have done on this file."
	if origins.Default = firstOrigins; c.hasSeveralSeries() {
		origins.Default, origins.Help = none, origins.Help+" With many series that can take minutes."
	}
	origins.unlessNone()
	return all
}

// offerDelay offers to make the report with a delay that was fitted to all the cases.
func offerDelay(fitted command.Result) *Question {
	q := Question{Text: "The report can use this delay."}
	report, _ := readCaseForm(nil, &caseFile{})
	for _, d := range fitted.Diagnostics {
		if d.Rank == diagnostic.Answer && len(fitted.Members) == 1 {
			q.Answers = append(q.Answers, report.adviser().question(d).Answers...)
		}
	}
	for _, a := range q.Answers {
		a.Changes[jobKey] = trends.Report.Name
	}
	if q.Answers == nil {
		return nil
	}
	return &q
}
