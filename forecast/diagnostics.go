package forecast

import (
	"fmt"
	"math"

	"github.com/outbreak/outbreak/diagnostic"
	"github.com/outbreak/outbreak/forecast/internal/daily"
	"github.com/outbreak/outbreak/forecast/internal/panel"
	"github.com/outbreak/outbreak/internal/words"
	"github.com/outbreak/outbreak/series"
)

// These thresholds decide what is said about a forecast. They change no number in it.
const (
	fewCases     = 20  // in two weeks; with fewer, Poisson noise hides a weekly change of a half
	fastGrowth   = 1.5 // the ratio of one week to the one before from which damping matters to a reader
	backlogShare = 0.1 // a backlog under this share of two weeks' cases hardly moves the forecast

	noticeableShare = 0.98 // of its final count; nor does completing a last count that holds more
)

// A tally describes the latest days of a series.
type tally struct {
	cases             float64 // the total of the counts that are not negative
	missing, negative int     // numbers of days
}

// latest returns the tally of the given number of days, up to the last known one.
func (in input) latest(days int) tally {
	var t tally
	for _, count := range in.central[max(len(in.central)-days, 0):] {
		switch {
		case math.IsNaN(count):
			t.missing++
		case count < 0:
			t.negative++
		default:
			t.cases += count
		}
	}
	return t
}

// refusal returns why there can be no forecast, as a code and a clause. Both are empty if there can be one.
func (in input) refusal() (diagnostic.Code, string) {
	const tooLittle = diagnostic.CodeTooLittleData
	monthly, recent := in.period == panel.Monthly, in.latest(14)
	usable := panel.Series{Days: in.central, Last: in.last, Period: in.period}.Usable
	switch {
	case in.length > 7 && !monthly:
		return "periods-too-long",
			fmt.Sprintf("the latest counts cover %d days each, and it takes days, weeks or calendar months", in.length)
	case len(in.central) < daily.MinDays:
		return tooLittle, fmt.Sprintf("the series is too short, with %s of the %d that it takes",
			words.Count(len(in.central), "day"), daily.MinDays)
	case monthly && in.periodsIn(in.unknown()) > panel.Horizons-Months,
		!monthly && in.unknown() > 7*panel.Horizons-MaxHorizon:
		return tooLittle, fmt.Sprintf("the counts of the last %d days are missing", in.unknown())
	case monthly && !usable():
		return tooLittle, "it takes a count for the last month, and one for an earlier month"
	case recent.missing+recent.negative > 7 || !usable():
		return tooLittle, "most counts of the last two weeks are missing or negative"
	}
	return "", ""
}

// diagnostics returns what a reader of the forecast should know.
func (m *member) diagnostics(influences Influences) diagnostic.List {
	in := &m.input
	var list diagnostic.List
	noteAt := func(rank diagnostic.Rank) func(bool, diagnostic.Code, string, ...any) {
		return func(applies bool, code diagnostic.Code, format string, values ...any) {
			if applies {
				list.Add(diagnostic.Notef(code, format, values...).Ranked(rank))
			}
		}
	}
	note, decisive := noteAt(diagnostic.Ordinary), noteAt(diagnostic.Decisive)
	note(in.unknown() > 0 && in.account.leastShare() >= leastComplete, "forecast-starts-early",
		"The latest known count is %s old, so the forecast starts earlier and is less sure.",
		words.Count(in.unknown(), "day"))
	// A small shortfall goes mostly into growth, which is carried on.
	if share := min(in.account.leastShare(), math.Exp(-influences.LateReports/carriedOn)); share < clearlyIncomplete {
		list.Add(diagnostic.Notef("forecast-incomplete", "The forecast takes the last counts as incomplete.").
			WithRemedy("if they are final", "Provisional", "no").Ranked(diagnostic.Decisive))
	} else if share < noticeableShare || m.panel.Provisional {
		list.Add(diagnostic.Notef("forecast-provisional",
			"The forecast allows that the last counts may still be revised upward.").
			WithRemedy("if they are final", "Provisional", "no").Ranked(diagnostic.Background))
	}
	if in.period == panel.Monthly {
		return list
	}
	recent, adjusted := in.latest(14), daily.Adjusted{}
	if in.period == panel.Daily {
		adjusted = daily.Adjust(daily.Fill(in.central), in.account.trueZeros)
	}
	growth := min(m.panel.Level(0)-m.panel.Level(1), m.panel.Level(1)-m.panel.Level(2))
	paused := adjusted.Overdue > 1

	note(len(in.central) < 28, "forecast-uncalibrated",
		"With under four weeks of counts, the forecast has next to no past errors to be calibrated on.")
	var shown, unshown []string
	for _, period := range in.account.holidays {
		if in.account.isUnshown(period) {
			unshown = append(unshown, period.Describe(in.calendar))
		} else if period.Last > in.last-14 {
			shown = append(shown, period.Describe(in.calendar))
		}
	}
	for _, period := range nearHolidays(m.series) {
		switch ahead := int(period.Last-in.last+6) / 7; {
		case !m.panel.Holidays:
		case period.First > in.last && period.UsuallyLowers && m.panel.UnseenChristmas(min(ahead, panel.Horizons)) > 0:
			unshown = append(unshown, period.Describe(in.calendar))
		case m.panel.HolidayFactor(ahead) < 1 || period.UsuallyLowers:
			note(true, "forecast-holidays", "The forecast allows for what %s has done to such counts before.",
				period.Describe(in.calendar))
		}
	}
	decisive(len(shown) > 0, "forecast-holidays",
		"The forecast allows that reports are low over %s, and caught up afterwards.", words.List(shown, 3))
	if len(unshown) > 0 {
		list.Add(diagnostic.Notef("forecast-holidays-unshown",
			"The counts have not shown whether reports are low over %s, "+
				"so the forecast's lower limit allows for that, and its median hardly does.", words.List(unshown, 3)).
			WithRemedy("to name days that will be low", "Holidays").Ranked(diagnostic.Ordinary))
	}
	decisive(in.account.unsettled, "forecast-unsettled-step",
		"The counts have just changed abruptly, so the forecast is wide until later counts show why.")
	note(recent.cases < fewCases && m.unit == series.Cases, "forecast-few-cases",
		"With under %d cases in the last two weeks, the forecast says little of the trend.", fewCases)
	decisive(recent.cases >= fewCases && growth > math.Log(fastGrowth), "fast-growth",
		"The %s are rising by over half each week. The forecast cannot foresee what will check that; "+
			"if nothing does, they will run above its median.", m.unit)
	note(recent.missing > 0 && in.period == panel.Daily, "forecast-missing-filled",
		"The forecast fills in missing counts of the last two weeks with the mean of the week before them.")
	note(recent.negative > 0, "forecast-negatives-replaced",
		"The forecast takes negative counts of the last two weeks for corrections of earlier days, not for a fall.")
	note(in.skipped, "forecast-weekdays-skipped",
		"Weekdays that are missing week after week are forecast as days without a report, with a count of 0.")
	decisive(paused, "forecast-pause-assumed",
		"The forecast takes the zeros at the end for a pause in reporting, not for the end of the outbreak.")
	decisive(adjusted.Backlog > backlogShare*recent.cases, "forecast-backlog-assumed",
		"The forecast takes a spike in the last two weeks for a backlog; "+
			"if it is a true surge, the forecast is too low.")
	if in.account.unreportedOn(in.last+1) != nil {
		list.Add(diagnostic.Warningf("forecast-last-week-empty",
			"The last week has no cases, which the forecast takes for a missing report; if it is true, it is too high.").
			WithRemedy("to end the series at its last report", "To"))
	} else if recent.cases >= fewCases && in.latest(7).cases == 0 && !paused {
		list.Add(diagnostic.Warningf("forecast-last-week-empty",
			"The last week has no cases, and the forecast cannot know whether reporting has stopped.").
			WithRemedy("to end the series at its last report", "To"))
	}
	return list
}

// learningDiagnostics say what a forecast has learnt from, beyond the last weeks of its own series.
func (g *Group) learningDiagnostics(m *member) diagnostic.List {
	const mostly, hardly = 0.5, 0.2 // loadings
	var list diagnostic.List
	others, season, related := m.panel.Loadings()
	if others > 0 {
		list.Add(diagnostic.Notef("forecast-pooled", "The forecast learns from other series that have moved alike.").
			WithRemedy("to forecast each alone", "Pool", "no"))
	}
	if season > mostly {
		list.Add(diagnostic.Notef("forecast-seasonal", "The forecast expects this season to resemble earlier ones."))
	}
	if len(g.method.History) > 0 && related < hardly {
		list.Add(diagnostic.Notef("history-unrelated",
			"The counts have not followed the seasons of the history, so it hardly affects the forecast."))
	}
	for j, signal := range m.series.Signals {
		if relevance := m.panel.Relevance(j); relevance == 0 {
			list.Add(diagnostic.Notef("signal-missing", "The signal %q has no recent values, and is not used.", signal.Name))
		} else if relevance < hardly {
			list.Add(diagnostic.Notef("signal-unrelated",
				"The counts have not followed the signal %q, so it hardly affects the forecast.", signal.Name))
		}
	}
	return list
}
