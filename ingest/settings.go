package ingest

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/outbreak/outbreak/diagnostic"
	"github.com/outbreak/outbreak/ingest/internal/ages"
	"github.com/outbreak/outbreak/ingest/internal/assemble"
	"github.com/outbreak/outbreak/ingest/internal/dates"
	"github.com/outbreak/outbreak/ingest/internal/layout"
	"github.com/outbreak/outbreak/internal/table"
	"github.com/outbreak/outbreak/series"
)

const (
	codeBadSetting diagnostic.Code = "bad-setting"
	codeConflict   diagnostic.Code = "settings-conflict"
)

var errTestsUnread error = diagnostic.Errorf(codeConflict,
	"whether tests are running totals matters only if they are read").WithRemedy("to name their column", "Tests")

// LongestMovingSum bounds [Options.MovingSum]. It is four weeks, since longer periods are calendar months.
const LongestMovingSum = 28

// Validate returns an error if the options are wrong whatever the file.
func (o Options) Validate() error {
	if _, err := table.Encoding(o.Encoding); o.Encoding != "" && err != nil {
		return diagnostic.Errorf(codeBadSetting, "the encoding %q is not known", o.Encoding).
			WithRemedy("for example", "Encoding", "utf-8", "latin1", "cp1250", "shift_jis")
	}
	_, formatErr := o.dateHints()
	_, windowErr := o.window()
	if _, err := time.Parse(time.DateOnly, o.LastEdition); o.LastEdition != "" && err != nil {
		return diagnostic.Errorf(codeBadSetting, "the last edition, %q, is no ISO date", o.LastEdition)
	}
	_, holidayErr := o.holidays()
	_, outcomeErr := o.outcomeWords()
	return cmp.Or(formatErr, windowErr, holidayErr, outcomeErr, o.conflict(),
		oneOf("Cumulative", o.Cumulative, Yes, No),
		oneOf("CumulativeDeaths", o.CumulativeDeaths, Yes, No),
		oneOf("CumulativeTests", o.CumulativeTests, Yes, No),
		oneOf("KeepFirstTotal", o.KeepFirstTotal, Yes, No),
		oneOf("LocalCount", o.LocalCount, Yes, No),
		oneOf("Provisional", o.Provisional, Yes, No),
		oneOf("Gaps", o.Gaps, GapsMissing, GapsZero, GapsMerge, GapsRefuse),
		oneOf("Negatives", o.Negatives, NegativesKeep, NegativesSpread, NegativesRefuse),
		oneOf("Repeats", o.Repeats, RepeatsAdd, RepeatsFirst, RepeatsLast),
		oneOf("Weeks", o.Weeks, "iso", "mmwr"),
		oneOf("Period", o.Period, "day", "week", "month", "quarter", "year"),
		oneOf("DatedBy", o.DatedBy, "first", "last"),
		oneOf("Decimal", o.Decimal, '.', ','))
}

func oneOf[T ~string | byte](setting diagnostic.Setting, value T, choices ...T) error {
	if value == *new(T) || slices.Contains(choices, value) {
		return nil
	}
	err := diagnostic.Errorf(codeBadSetting, "%q is not among the choices", value)
	for _, choice := range choices {
		err = err.WithRemedy("", setting, string(choice))
	}
	return err
}

func (o Options) conflict() error {
	switch {
	case o.LineList && (o.Count != "" || o.EachColumn || o.Cumulative == Yes):
		return diagnostic.Errorf(codeConflict, "in a line list the rows are counted, so it cannot have a column of "+
			"counts, a series for each column, or running totals")
	case o.EachColumn && o.Count+o.Imports+o.Deaths+o.namedTests() != "":
		return diagnostic.Errorf(codeConflict, "where each column of numbers is a series, none can be named as the "+
			"count, the imported cases, the deaths or the tests")
	case len(o.AgeBands) > 0 && (!slices.IsSorted(o.AgeBands) || o.AgeBands[0] < 0 ||
		slices.Max(o.AgeBands) >= ages.Oldest ||
		len(slices.Compact(slices.Clone(o.AgeBands))) < len(o.AgeBands)):
		return diagnostic.Errorf(codeBadSetting, "the first ages of the bands must rise, from 0 to under %d", ages.Oldest).
			WithRemedy("for example", "AgeBands", "0,5,15,65")
	case o.MovingSum < 0 || o.MovingSum == 1 || o.MovingSum > LongestMovingSum:
		return diagnostic.Errorf(codeBadSetting, "a moving sum must cover 2 to %d days", LongestMovingSum).
			WithRemedy("for example", "MovingSum", "7")
	case o.MovingSum != 0 && (o.Period+o.DatedBy != "" || o.Cumulative == Yes):
		return diagnostic.Errorf(codeConflict, "a moving sum ends on its date and is no running total, so it can have "+
			"no other period")
	case o.LocalCount != "" && o.Imports == "":
		return diagnostic.Errorf(codeConflict, "whether the count is local matters only beside imported cases").
			WithRemedy("to name their column", "Imports")
	case o.CumulativeDeaths != "" && o.Deaths == "":
		return diagnostic.Errorf(codeConflict, "whether deaths are running totals matters only if they are read").
			WithRemedy("to name their column", "Deaths")
	case o.Outcome+o.OutcomeDate != "" && o.Deaths == "":
		return diagnostic.Errorf(codeConflict, "the words and dates of outcomes matter only if outcomes are read").
			WithRemedy("to name their column", "Deaths")
	case o.CumulativeTests != "" && o.Tests == layout.NoTests:
		return errTestsUnread
	case o.Separator == '"' || o.Separator == '\n' || o.Separator == '\r' || o.Separator > '~':
		return diagnostic.Errorf(codeBadSetting, "%q cannot separate cells", o.Separator).
			WithRemedy("for example", "Separator", ";", "|")
	}
	return nil
}

// namedTests returns the column of tests, if the options name one.
func (o Options) namedTests() string {
	if o.Tests == layout.NoTests {
		return ""
	}
	return o.Tests
}

// outcomeWords returns the meanings that Outcome gives.
func (o Options) outcomeWords() (layout.OutcomeWords, error) {
	given := layout.OutcomeWords{Text: o.Outcome, Meanings: map[string]series.Outcome{}}
	if o.Outcome == "" {
		return given, nil
	}
	for pair := range strings.SplitSeq(o.Outcome, ",") {
		word, name, _ := strings.Cut(pair, "=")
		key := cmp.Or(layout.OutcomeKey(strings.TrimSpace(word)), layout.BlankOutcome)
		meaning := slices.Index(layout.OutcomeNames, strings.ToLower(strings.TrimSpace(name)))
		if meaning < 0 || key == layout.BlankOutcome && series.Outcome(meaning) == series.Died {
			return given, diagnostic.Errorf(codeBadSetting, "%q does not give a word the meaning died, recovered, alive "+
				"or unknown; a blank can have any but the first", pair).
				WithRemedy("for example", "Outcome", "1=recovered,2=died")
		}
		given.Meanings[key] = series.Outcome(meaning)
	}
	return given, nil
}

// orderLetters turns the other spellings of an order, and Go's time layouts, into the letters d, m and y.
var orderLetters = strings.NewReplacer("day-first", "dmy", "month-first", "mdy",
	"2006", "y", "06", "y", "01", "m", "02", "d", "1", "m", "2", "d")

// dateHints returns what the options say of every column of dates.
func (o Options) dateHints() (dates.Hints, error) {
	hints := dates.Hints{Weeks: dates.WeekSystem(o.Weeks)}
	format := strings.ToLower(o.DateFormat)
	if n := dates.Numbering(format); n == "" || n == dates.Serials || n == dates.DayNumbers {
		hints.Numbering = n
		return hints, nil
	}
	isNoLetter := func(b byte) bool { return b < 'a' || b > 'z' }
	letters := slices.Compact(slices.DeleteFunc([]byte(orderLetters.Replace(format)), isNoLetter))
	hints.Order = dates.Order(letters[:min(len(letters), 3)])
	if !slices.Contains([]dates.Order{dates.DayFirst, dates.MonthFirst, dates.YearFirst}, hints.Order) {
		return hints, diagnostic.Errorf(codeBadSetting, "%q is not a format of dates", o.DateFormat).
			WithRemedy("", "DateFormat", "dmy", "mdy", "ymd", "serial", "day")
	}
	return hints, nil
}

// window returns From, To and AsOf as days.
func (o Options) window() (assemble.Window, error) {
	w := assemble.Window{From: assemble.Earliest, To: assemble.Latest, AsOf: assemble.Latest}
	for _, bound := range []struct {
		setting diagnostic.Setting
		text    string
		day     *series.Day
	}{{"From", o.From, &w.From}, {"To", o.To, &w.To}, {"AsOf", o.AsOf, &w.AsOf}} {
		day, calendar, ok := dates.Exact(bound.text)
		switch {
		case bound.text == "":
			continue
		case !ok:
			return w, diagnostic.Errorf(codeBadSetting, "%q is neither a date such as 2024-03-31 nor a day number",
				bound.text).WithRemedy("to correct it", bound.setting)
		case w.IsSet && calendar != w.Calendar:
			return w, diagnostic.Errorf(codeConflict, "the bounds on what is read mix dates and day numbers").
				WithRemedy("to make them alike", bound.setting)
		}
		*bound.day, w.Calendar, w.IsSet = day, calendar, true
	}
	if w.From > w.End() {
		return w, diagnostic.Errorf(codeConflict, "the first day to be read, %s, is after the last, %s",
			o.From, w.Calendar.Format(w.End())).WithRemedy("to begin earlier", "From")
	}
	return w, nil
}

// Each stage gets only the options that concern it. They have been validated, so no error can arise here.

func (o Options) tableSettings() table.Settings {
	return table.Settings{Encoding: o.Encoding, Separator: o.Separator, Sheet: o.Sheet, IsDate: dates.IsDate}
}

func (o Options) layoutSettings() layout.Settings {
	hints, _ := o.dateHints()
	outcomeWords, _ := o.outcomeWords()
	s := layout.Settings{
		OutcomeDate: o.OutcomeDate, OutcomeWords: outcomeWords,
		Date: o.Date, Count: o.Count, Imports: o.Imports, Deaths: o.Deaths, ReportDate: o.ReportDate,
		Tests: o.namedTests(), NoTests: o.Tests == layout.NoTests,
		By: o.By, Strata: o.Strata, Signals: o.Signals,
		Age: o.Age, AgeBands: o.AgeBands, Undated: o.Undated, LineList: o.LineList, EachColumn: o.EachColumn,
		Dates: hints, Period: o.Period, DatedBy: o.DatedBy, Repeats: layout.Repeats(o.Repeats),
		RunningTotals: o.Cumulative == Yes || o.CumulativeDeaths == Yes, LocalCount: o.LocalCount == Yes,
	}
	for _, filter := range o.Where {
		s.Where = append(s.Where, layout.Condition(filter))
	}
	return s
}

func (o Options) assembleSettings() assemble.Settings {
	window, _ := o.window()
	return assemble.Settings{
		Window: window, Period: o.Period, DatedBy: o.DatedBy, Decimal: o.Decimal, PoolBelow: o.PoolBelow,
		AsCounts: o.AsCounts, Rates: o.Rates, Undated: o.Undated, MovingSum: o.MovingSum,
		Cumulative: string(o.Cumulative), CumulativeDeaths: string(o.CumulativeDeaths),
		CumulativeTests: string(o.CumulativeTests), Provisional: string(o.Provisional),
		KeepFirstTotal: string(o.KeepFirstTotal), LocalCount: string(o.LocalCount),
		Gaps: string(o.Gaps), Negatives: string(o.Negatives),
	}
}
