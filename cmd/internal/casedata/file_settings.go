package casedata

import (
	"cmp"
	"errors"
	"strings"

	"github.com/outbreak/outbreak/cmd/internal/command"
	"github.com/outbreak/outbreak/diagnostic"
	"github.com/outbreak/outbreak/holiday"
	"github.com/outbreak/outbreak/ingest"
)

const column = command.KindColumn

func (f *File) columns() {
	c := f.call
	c.Text(&f.Date, "Date", column, "column of the dates (default: found by its name and values)").
		Menu(command.OnFile, "Dates", "Which column holds the dates?")
	c.Text(&f.Count, "Count", column, "column of the case counts (default: found by its name)").
		Menu(command.OnFile, "Cases", "Which column holds the cases?")
	c.Columns(&f.By, "By", "make a series for each value of these columns")
	command.Parsed(c, &f.Where, "Where", "COL=VALUE", "keep only the rows with this value; repeatable",
		func(text string) ([]ingest.Filter, error) {
			column, value, ok := strings.Cut(text, "=")
			if !ok {
				return nil, errors.New("write COL=VALUE, as in country=France")
			}
			return append(f.Where, ingest.Filter{Column: column, Value: value}), nil
		})
	day := func(target *string, name diagnostic.Setting, help, label, hint string) {
		c.Text(target, name, command.KindDate, help).Line(command.OnFile, label, hint).
			Question = "Which days should be used?"
	}
	day(&f.From, "From", "first date to use", "First day", "")
	day(&f.To, "To", "last date to use", "Last day", "")
	day(&f.AsOf, "AsOf", "ignore whatever was reported after this date", "As known on",
		"Leaves out whatever was reported later.")
	c.Setting("To").IsPassing, c.Setting("AsOf").IsPassing = true, true
	c.Text(&f.ReportDate, "ReportDate", column,
		"column of the dates of report, or none ('outbreak read --help' has more flags for files)").Suggest("none").
		Menu(command.OnCounts, "Dates of report", "Which column holds the dates of report?", "Not used")
}

func (f *File) counts() {
	const on = command.OnCounts
	c := f.call
	c.Switch(&f.LineList, "LineList", "count each row as one case")
	c.Switch(&f.EachColumn, "EachColumn", "make a series of each column of numbers, as in a table with a column a region")
	c.Answer(&f.Cumulative, "Cumulative", "the counts are running totals; =no says that they are new cases").
		Menu(on, "The counts are", "Are the counts running totals?", "Running totals", "New cases")
	c.Answer(&f.KeepFirstTotal, "KeepFirstTotal",
		"count the first running total on its day, however large; =no always leaves it out").
		Menu(on, "First running total", "Does the first total belong to its day?", "Counted on its day", "Left out")
	command.Choice(c, &f.Gaps, "Gaps", "what a date without a count means (default by the kind of table)",
		ingest.GapsMissing, ingest.GapsZero, ingest.GapsMerge, ingest.GapsRefuse).
		Menu(on, "A date without a count", "What does a date without a count mean?",
			"Is unknown", "Had no cases", "Is in the next count", "Is an error")
	c.Int(&f.MovingSum, "MovingSum", "DAYS", "each daily row holds the last so many days", 2, ingest.LongestMovingSum).
		Suggest("7", "14").
		Menu(on, "A daily row holds", "How many days does each row sum up?", "The last 7 days", "The last 14 days")
	c.Switch(&f.AsCounts, "AsCounts", "estimate from numbers that seem to be rates or averages").
		Menu(on, "Numbers like rates", "Are these numbers counts?", "Are taken as counts")
	command.Choice(c, &f.Repeats, "Repeats",
		"which to read of rows that repeat an id, or a date with nothing to tell them apart",
		ingest.RepeatsAdd, ingest.RepeatsFirst, ingest.RepeatsLast).
		Menu(on, "Repeated rows", "What should become of the repeated rows?",
			"Are added up", "Only the first is read", "Only the last is read")
	command.Choice(c, &f.Negatives, "Negatives", "what becomes of a negative count (default keep)",
		ingest.NegativesKeep, ingest.NegativesSpread, ingest.NegativesRefuse).
		Menu(on, "A negative count", "What should become of negative counts?",
			"Is kept", "Is taken off earlier counts", "Is an error")
	command.Choice(c, &f.Period, "Period", "what a row covers (default by the spacing of the dates)",
		"day", "week", "month", "quarter", "year").
		Menu(on, "A row covers", "How long a period does a row cover?", "A day", "A week", "A month", "A quarter", "A year")
	command.Choice(c, &f.DatedBy, "DatedBy", "which day of its period a date names (default last)", "first", "last").
		Menu(on, "A period is dated by", "Which day of its period does a date name?", "Its first day", "Its last day")
}

func (f *File) spelling() {
	const on = command.OnSpelling
	c := f.call
	c.Text(&f.Sheet, "Sheet", "NAME",
		"name or number of a workbook's sheet (default the first with dates), or name of a file in a zip archive").
		Menu(on, "Sheet or file", "Which table should be read?")
	c.Text(&f.DateFormat, "DateFormat", "ORDER",
		"order of dates such as 03/04/20: dmy, mdy or ymd; or for bare numbers, serial or day").
		Suggest("dmy", "mdy", "ymd", "serial", "day").
		Menu(on, "Dates are written", "How are the dates written?",
			"Day first", "Month first", "Year first", "As a spreadsheet's numbers", "As day numbers")
	command.Choice(c, &f.Weeks, "Weeks", "how weeks are numbered", "iso", "mmwr").
		Menu(on, "Weeks", "How are the weeks numbered?", "ISO, Monday to Sunday", "MMWR, Sunday to Saturday")
	command.Parsed(c, &f.Decimal, "Decimal", "MARK", "decimal mark: point or comma", parseMark).Suggest("point", "comma").
		Menu(on, "Decimal mark", "Which is the decimal mark?", "Point, as in 1,234.5", "Comma, as in 1.234,5")
	command.Parsed(c, &f.Separator, "Separator", "MARK",
		"what stands between cells: comma, semicolon, tab, space, or the mark itself", parseMark).
		Suggest("comma", "semicolon", "tab", "space", "|").
		Menu(on, "Between cells", "What stands between the cells?", "Comma", "Semicolon", "Tab", "Spaces", "Vertical bar")
	c.Text(&f.Encoding, "Encoding", "NAME",
		"text encoding, such as cp1250 or shift_jis (default UTF-8, UTF-16 or Windows-1252)").
		Line(on, "Text encoding", "Such as utf-8, cp1250, big5 or shift_jis.")
}

// parseMark reads one character, given as itself or by its name.
func parseMark(text string) (byte, error) {
	marks := map[string]string{"point": ".", "comma": ",", "semicolon": ";", "tab": "\t", `\t`: "\t", "space": " "}
	text = cmp.Or(marks[text], text)
	if len(text) != 1 {
		return 0, errors.New("give one character, or point, comma, semicolon, tab or space")
	}
	return text[0], nil
}

func (f *File) deaths() {
	const on = command.OnOtherColumns
	c := f.call
	c.Text(&f.Deaths, "Deaths", column, "column of the deaths, or of each case's outcome").
		Menu(on, "Deaths", "Which column holds the deaths?").Unset = "Not used"
	c.Answer(&f.CumulativeDeaths, "CumulativeDeaths", "the deaths are running totals; =no says that they are new").
		Menu(on, "The deaths are", "Are the deaths running totals?", "Running totals", "New deaths")
	c.Text(&f.OutcomeDate, "OutcomeDate", column,
		"column of a line list's dates of outcome, or none (default: found by its name)").Suggest("none").Rare().
		Menu(on, "Dates of outcome", "Which column holds the dates of the outcomes?", "Not used")
	command.Parsed(c, &f.Outcome, "Outcome", "WORD=MEANING",
		"what a word among the outcomes, or a blank, means: died, recovered, alive (so far) or unknown; repeatable",
		func(text string) (string, error) { return extend(f.Outcome, text), nil }).Rare().
		Line(on, "Words for outcomes", "Such as 1=recovered,2=died,3=alive,9=unknown.")
	c.OnlyWith("Deaths", "CumulativeDeaths", "OutcomeDate", "Outcome")
}

// extend adds to a list that has commas between its items.
func extend(list, more string) string { return strings.TrimPrefix(list+","+more, ",") }

func (f *File) imports() {
	c := f.call
	c.Text(&f.Imports, "Imports", column, "column of the cases that were infected elsewhere").
		Menu(command.OnOtherColumns, "Imported cases", "Which column holds the imported cases?").Unset = "Not used"
	c.Answer(&f.LocalCount, "LocalCount", "with --imports, the count leaves the imported cases out").
		Menu(command.OnOtherColumns, "The cases are", "Do the cases include the imported ones?",
			"Only local cases", "Local and imported cases")
	c.OnlyWith("Imports", "LocalCount")
}

func (f *File) tests() {
	c := f.call
	c.Text(&f.Tests, "Tests", column,
		"column of the number of tests that were done, or none (default: found by its name)").
		Suggest("none").Menu(command.OnOtherColumns, "Tests", "Which column holds the number of tests?", "Not used")
	c.Answer(&f.CumulativeTests, "CumulativeTests", "the tests are running totals; =no says that they are new").Rare().
		Menu(command.OnOtherColumns, "The tests are", "Are the tests running totals?", "Running totals", "New tests")
}

func (f *File) holidays() {
	const help = "days on which reporting may be depressed, besides Christmas, New Year and Easter: a country (DE), " +
		"dates and ranges (2024-03-04..2024-03-08), or none; repeatable"
	command.Parsed(f.call, &f.Holidays, "Holidays", "LIST", help, func(text string) (string, error) {
		if _, err := holiday.Parse(text); err != nil {
			return f.Holidays, err
		}
		return extend(f.Holidays, text), nil
	}).Line(command.OnMethod, "Other holidays or outages", "Such as 2024-05-02,2024-03-04..2024-03-08.")
}

func (f *File) completeness() {
	f.call.Answer(&f.Provisional, "Provisional",
		"the last counts may still rise, as is assumed at the end of a file; =no says that they are final").
		Menu(command.OnMethod, "The last counts", "Are the last counts final?", "May still rise", "Are final")
}

func (f *File) strata() {
	f.call.Columns(&f.Strata, "Strata",
		"impute missing event dates within the values of these columns, such as age and sex").
		Menu(command.OnMethod, "Fill in missing dates within", "").Unset = "All cases"
}

func (f *File) signals() {
	f.call.Columns(&f.Signals, "Signal",
		"column that may lead the counts or be revised less, such as emergency visits or wastewater; repeatable").
		Menu(command.OnOtherColumns, "A leading signal", "").Unset = "Not used"
}
