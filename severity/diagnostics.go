package severity

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/outbreak/outbreak/diagnostic"
	"github.com/outbreak/outbreak/internal/words"
	"github.com/outbreak/outbreak/series"
)

// Deaths come too early if, while less than earlyShare of the cases so far have a known outcome, they exceed their
// expected number by maxExcess standard deviations, and by so large a share of all deaths that the ratio moves.
const earlyShare, minEarlyExcess = 0.5, 0.05

var warnOfEarlyDeaths = diagnostic.Warningf("early-deaths", "the first deaths come too soon for the cases before "+
	"them. If they belong to cases that were missed, the ratio is too high")

// explain says why the last point has no ratio, or a doubtful one.
func explain(last Point) diagnostic.List {
	const ifAlive = "if every death is recorded, and a delay to death is given"
	var d diagnostic.Diagnostic
	switch last.Note {
	case noteNoDelay:
		d = diagnostic.Warningf("no-death-delay", "without the delay from case to death there is only the naive "+
			"ratio, which is too low while cases may still die").WithRemedy("to allow for that", "DeathDelay")
	case noteAmbiguous:
		d = diagnostic.Warningf("no-death-delay", "there is only the naive ratio, since the cases that have not died "+
			"may have recovered, or may still die").WithRemedy("to let their dates tell", "DeathDelay").
			WithRemedy("if they have recovered", "Outcome", "no=recovered")
	case noteMostlyLost:
		d = diagnostic.Warningf("outcomes-mostly-unknown", "there is no fatality ratio, since %s of %s have no "+
			"outcome, and most would not have one however long one waited", words.Number(last.Unknown),
			words.Count(last.Cases, "case")).WithRemedy(ifAlive, "Outcome", "blank=alive").
			WithRemedy("if they die as often as the others", "Outcome", "blank=unknown")
	case noteNoRecovery:
		d = diagnostic.Warningf("no-recoveries", "there is no fatality ratio, since no case is known to have "+
			"recovered, and %s of %s have no outcome", words.Number(last.Unknown), words.Count(last.Cases, "case")).
			WithRemedy(ifAlive, "Outcome", "blank=alive")
	case noteAboveCases, noteNegative:
		d = diagnostic.Warningf("counts-contradict", "there is no fatality ratio, as the totals are %s and %s",
			words.Count(last.Deaths, "death"), words.Count(last.Cases, "case"))
	case noteTooEarly:
		d = diagnostic.Warningf("too-early", "too few outcomes are known yet for a fatality ratio")
	case noteAboveOutcomes, noteContradiction:
		d = diagnostic.Warningf("deaths-exceed-outcomes", "the file has %s, but the delay expects only %s "+
			"outcomes to be known. Nearly all cases die, or cases are missed, or the delay is too long",
			words.Count(last.Deaths, "death"), words.Number(last.Outcomes)).WithRemedy("to change it", "DeathDelay")
	default:
		return nil
	}
	return diagnostic.List{d}
}

func diagnoseCounts(s series.Series, deaths []float64, tallies []tally) (found diagnostic.List) {
	const minEarlierShare = 0.02 // of the outcomes; fewer hardly move the ratio
	if slices.ContainsFunc(s.Observations, func(o series.Observation) bool { return o.Missing }) {
		found.Add(diagnostic.Warningf("cases-missing", "some counts of cases are missing. The adjusted ratio "+
			"interpolates them; the total and the naive ratio leave them out"))
	}
	if missing := floats.Count(math.IsNaN, deaths); missing > 0 {
		found.Add(diagnostic.Warningf("deaths-missing", "the deaths of %s are missing. The adjusted ratio "+
			"leaves out the outcomes of those days; the naive ratio does not", words.Count(missing, "day")).
			WithRemedy("if there were none", "Gaps", "zero"))
	}
	last := tallies[len(tallies)-1]
	if last.earlier > minEarlierShare*last.known {
		found.Add(diagnostic.Notef("earlier-cases", "the deaths include those of earlier cases, so the outcomes do too: "+
			"about %s", words.Count(math.Round(last.earlier), "case")).Ranked(diagnostic.Assumed))
	}
	if last.unseen > minEarlierShare*last.known {
		found.Add(diagnostic.Notef("unseen-cases", "the first deaths show that the file begins within the outbreak, so "+
			"the outcomes include those of cases before it: about %s", words.Count(math.Round(last.unseen), "case")).
			Ranked(diagnostic.Decisive))
	}
	return found
}

func (c cohort) diagnoseDeathsAlone() (found diagnostic.List) {
	if unknown := c.total[series.Unknown]; unknown > 0 {
		found.Add(c.noteOfUnknown(unknown))
	}
	if c.series.Outcomes.Rest == series.Alive {
		found.Add(diagnostic.Notef("blanks-alive", "a case without a recorded death is taken to be alive on %s",
			c.series.Calendar.Describe(c.today+series.Day(float64(c.later)*math.Ceil(1-c.isDated[series.Died])))).
			Ranked(diagnostic.Assumed))
	}
	return append(found, c.noteOfHindsight(series.Died)...)
}

func (c cohort) diagnoseRecoveries(last Point) (found diagnostic.List) {
	if last.Unknown > 0 {
		found.Add(c.noteOfUnknown(last.Unknown))
	}
	return append(found, c.noteOfHindsight(series.Died, series.Recovered)...)
}

func (c cohort) noteOfUnknown(unknown float64) diagnostic.Diagnostic {
	return diagnostic.Notef("outcomes-unknown", "the outcome is unknown for %s of %s. They are taken to die as often "+
		"as others who have been ill as long", words.Number(unknown), words.Count(c.total.sum(), "case")).
		Ranked(diagnostic.Assumed)
}

// noteOfHindsight tells of the outcomes that could not be cut off with the series.
func (c cohort) noteOfHindsight(outcomes ...series.Outcome) diagnostic.List {
	if c.later == 0 || !slices.ContainsFunc(outcomes, func(o series.Outcome) bool { return c.isDated[o] < 1 }) {
		return nil
	}
	return diagnostic.List{diagnostic.Notef("later-outcomes", "outcomes without a date count as they were known on %s",
		c.series.Calendar.Describe(c.today+series.Day(c.later))).Ranked(diagnostic.Assumed)}
}

// noteOfReading says what a "no" to death was taken for.
func noteOfReading(isSoFar, isOpen bool) diagnostic.Diagnostic {
	text, condition, other := "have recovered", "if they may still die", "no=alive"
	if isSoFar {
		text, condition, other = "be alive so far", "if they have recovered", "no=recovered"
	}
	if isOpen {
		text += ". Their dates leave that open, so the interval allows for the other reading too"
	}
	return diagnostic.Notef("survivors-read", "the cases that have not died are taken to %s", text).
		Ranked(diagnostic.Assumed).WithRemedy(condition, "Outcome", other)
}

// diesEarly reports whether the start of the series has many more deaths than the final ratio explains.
func diesEarly(tallies []tally, ratio float64) bool {
	total := tallies[len(tallies)-1].deaths
	for _, t := range tallies {
		if t.known > earlyShare*t.cases {
			break
		}
		expected := ratio * t.known * math.Exp(t.spread.Below)
		if t.deaths-expected > max(maxExcess*math.Sqrt(max(expected, 0)+1), minEarlyExcess*total) {
			return true
		}
	}
	return false
}
