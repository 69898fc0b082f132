package growth

import (
	"fmt"
	"math"

	"github.com/outbreak/outbreak/diagnostic"
	"github.com/outbreak/outbreak/estimate"
	"github.com/outbreak/outbreak/internal/window"
	"github.com/outbreak/outbreak/internal/words"
	"github.com/outbreak/outbreak/series"
)

// codeNoAsymptote marks a sigmoid whose asymptote is left unknown, whatever the reason.
const codeNoAsymptote diagnostic.Code = "asymptote-undetermined"

// CodeMissesLastCounts marks a curve that does not describe the last counts that it was fitted to.
const CodeMissesLastCounts diagnostic.Code = "last-counts-missed"

// A Model is a growth curve and a way of fitting it. It needs no starting values. The zero Model fits a Gompertz
// curve by count likelihood.
//
// Whatever the loss, intervals come from the variance of each period's count around the curve, which is taken to be
// negative binomial. They are widened where the counts stay on one side of the curve for days. They assume that the
// curve has the right form.
type Model struct {
	Curve Curve
	Loss  Loss

	// Nowcast holds draws of a nowcast whose medians are the counts, or has no paths. Each draw has a count for every
	// period. They add their uncertainty to the intervals.
	Nowcast estimate.Draws
}

// A Fit is a fitted curve. A value that the data do not determine is unknown, and Diagnostics gives the reason.
// Remaining and GrowthRate are also unknown if the curve misses the last counts, or if those were left out.
type Fit struct {
	Model Model
	First series.Day // the day on which t = 0

	Rate       estimate.Value // k, a day
	Asymptote  estimate.Value // A: the total in the end; not for an exponential
	Inflection estimate.Value // t₁: when daily cases peak; not for an exponential
	PeakCases  estimate.Value // the cases a day at that peak; not for an exponential
	Remaining  estimate.Value // the curve's cases after the last day of the series; not for an exponential
	GrowthRate estimate.Value // of the curve's daily cases, on the last day of the series

	Diagnostics diagnostic.List // what was adjusted, and what the data do not determine

	solution   solution
	holdsUntil float64 // the day from which the counts do not bear out the curve's growth; +Inf if they do
}

// Fit fits the curve to s, whose periods may have any length. If counts lack some parts, the curve is that of the
// whole sum. Last counts that are likely to be incomplete are left out, unless the series is [series.Final].
//
// It returns an error if the search does not converge, and one that matches [diagnostic.ErrTooLittleData] if the cases
// are too few.
func (m Model) Fit(s series.Series) (Fit, error) {
	p, found, err := m.newProblem(s)
	if err != nil {
		return Fit{}, err
	}
	all := p.periods
	if p.periods = all[:p.settled(s.Completeness)]; !areEnough(p.periods) {
		return Fit{}, diagnostic.TooLittleDataf("too few data for a curve: by the date of an event such as onset, the "+
			"last %d days are incomplete, and too few counts come before them", eventDateDays).
			WithRemedy("if they are final", "Provisional", "no")
	}
	solved, ok := p.best()
	if !ok {
		return Fit{}, diagnostic.Errorf("no-convergence", "the %s fit does not converge: "+
			"the counts do not have that shape; try another curve, or the dates of a single wave", m.Curve)
	}
	solved.addDraws(s, m.Nowcast)
	f := Fit{Model: m, First: s.First(), Diagnostics: found, solution: solved}
	if f.judgeLastCounts(s, all[len(p.periods):]); f.holdsAtEnd() {
		f.GrowthRate = solved.value(func(c instance) float64 { return c.growthRate(p.last) })
	}
	switch {
	case m.Curve == Exponential:
		f.Rate = solved.value(func(c instance) float64 { return c.rate })
	case solved.curve == Exponential:
		f.noteUnknown(codeNoAsymptote,
			"The data do not determine the asymptote, nor the curve's other parameters: "+
				"they show no bend towards or from a peak. The best %s curve is a plain exponential, which is shown.",
			m.Curve)
	default:
		f.describeSigmoid(s.Total(), s.Completeness == series.Final)
	}
	if before, notable := solved.casesBefore(window.Whole(s).Total()); m.Loss == Squares && notable {
		f.Diagnostics.Add(diagnostic.Warningf("squares-biased", "Least squares needs the running total from the "+
			"first case on, but the curve places about %s cases before the first day, which biases it.",
			words.About(before)).
			WithRemedy("for the count likelihood, which has no such need", "Loss", Counts.String()))
	}
	if solved.inflation > poorFitInflation {
		f.Diagnostics.Add(diagnostic.Warningf("poor-fit", "The counts stay above or below the curve for long "+
			"stretches, so it does not describe them well. The intervals were widened, but do not rely on them; "+
			"fit one wave at a time."))
	}
	return f, nil
}

func (m Model) newProblem(s series.Series) (p problem, found diagnostic.List, err error) {
	if m.Curve < Gompertz || m.Curve > Exponential || m.Loss < Counts || m.Loss > Squares {
		return problem{}, nil, fmt.Errorf("cannot fit %s by %s; use the package's constants", m.Curve, m.Loss)
	}
	periods, found, err := periodsOf(s)
	if err != nil {
		return problem{}, nil, err
	}
	if !areEnough(periods) || s.Total() < minCases {
		return problem{}, nil, diagnostic.TooLittleDataf("too few data for a curve: the series has %s in %s, "+
			"%d of them above 0, and it takes %d cases in %d counts, %d of them above 0; give a longer series",
			words.Count(s.Total(), "case"), words.Count(len(periods), "count"), countPositive(periods),
			minCases, minPeriods, minPositivePeriods)
	}
	return problem{shape: shape{m.Curve, float64(s.Len() - 1)}, loss: m.Loss, periods: periods}, found, nil
}

func countPositive(periods []period) (n int) {
	for _, period := range periods {
		if period.count > 0 {
			n++
		}
	}
	return n
}

func areEnough(periods []period) bool {
	return len(periods) >= minPeriods && countPositive(periods) >= minPositivePeriods &&
		math.Round(casesIn(periods)) >= minCases
}

// judgeLastCounts finds how far the counts bear out the curve. It takes the last periods that were not fitted.
func (f *Fit) judgeLastCounts(s series.Series, leftOut []period) {
	const consequence = "so it gives no present growth rate, doubling time or R, and no remaining cases"
	day := func(t float64) string { return s.Calendar.Describe(f.First + series.Day(t)) }
	f.holdsUntil = math.Inf(1)
	if len(leftOut) > 0 {
		reason := "fall short of the course before them, and may be incomplete"
		if s.Completeness == series.ByEventDate {
			reason = "are by the date of an event such as onset, and likely to be incomplete"
		}
		f.holdsUntil = leftOut[0].from + 1
		f.Diagnostics.Add(diagnostic.Notef("last-counts-left-out",
			"The counts from %s on %s. The fit leaves them out, %s.", day(f.holdsUntil), reason, consequence).
			WithRemedy("if they are final", "Provisional", "no").Ranked(diagnostic.Decisive))
	}
	if misses, from := f.solution.missesLastCounts(); misses {
		f.holdsUntil = from
		f.Diagnostics.Add(diagnostic.Warningf(CodeMissesLastCounts,
			"The curve misses the counts from %s on, %s.", day(from), consequence))
	}
}

func (f Fit) holdsAtEnd() bool { return f.holdsUntil > f.solution.last }

// best solves the problem. Far from its peak a sigmoid approaches an exponential. Data without a bend therefore
// have no best sigmoid, and for them best returns that limiting exponential.
func (p problem) best() (solution, bool) {
	theta, converged := p.solve()
	if p.curve != Exponential {
		limit := p
		limit.curve = Exponential
		exponential, ok := limit.fisherScoring(limit.bestStart())
		if ok && limit.deviance(limit.predict(exponential)) <= limitFactor*p.deviance(p.predict(theta))+limitMargin {
			return limit.best()
		}
	}
	if !converged || math.Abs(p.at(theta).rate) > maxRate {
		return solution{}, false
	}
	return newSolution(p, theta)
}

// describeSigmoid fills in the parameters that the data determine. It takes the total of the reported cases.
func (f *Fit) describeSigmoid(reported float64, isFinal bool) {
	s := f.solution
	if rate := s.value(func(c instance) float64 { return c.rate }); rate.Quantile(0.975) <= maxRate {
		f.Rate = rate.Map(func(k float64) float64 { return max(k, 0) })
	} else {
		f.noteUnknown("rate-undetermined", "The data do not determine the curve's rate.")
	}
	const noPeak = "The data do not determine the asymptote or the day of the peak: "
	inflection := s.value(func(c instance) float64 { return c.inflection })
	asymptote := fromLog(s.value(func(c instance) float64 { return c.logScale }), maxAsymptoteRatio)
	end, c := s.periods[len(s.periods)-1], s.at(s.theta)
	hasFallen := isFinal || c.logDaily(end.to)-c.logDaily(c.inflection+0.5) < math.Log(1-leastFall)
	switch {
	case inflection.Median() < s.last/2 && !(inflection.Above(-1) >= peakCertainty):
		f.noteUnknown(codeNoAsymptote, noPeak+"the series does not clearly begin before the peak.")
		return
	case !(inflection.Above(end.to) <= 1-peakCertainty) || !hasFallen || !s.fallsAfter(inflection.Median()):
		f.noteUnknown(codeNoAsymptote, noPeak+"daily cases have not clearly passed their peak, "+
			"and before it very different totals fit equally well.")
		if f.GrowthRate.Median() < 0 {
			f.Diagnostics.Add(diagnostic.Warningf("fall-unsupported", "The curve turns down at the end, "+
				"but the counts do not clearly do so: that fall may come from the curve's form alone."))
		}
		return
	case !asymptote.Known():
		f.noteUnknown(codeNoAsymptote, noPeak+"the counts scatter too widely.")
		return
	}
	f.Asymptote, f.Inflection = asymptote, inflection
	logPeak := s.value(func(c instance) float64 { return c.logCases(c.inflection-0.5, c.inflection+0.5) })
	f.PeakCases = logPeak.Map(math.Exp)
	if f.holdsAtEnd() {
		f.Remaining = s.value(func(c instance) float64 { return c.logRemaining(s.last) }).Map(math.Exp)
	}
	if before, notable := s.casesBefore(asymptote.Median()); s.loss == Counts && notable {
		f.notef("cases-before-start",
			"The asymptote includes about %s cases that the curve places before the first day.", words.About(before))
	}
	if f.holdsAtEnd() && asymptote.Median() < lowAsymptote*reported {
		f.notef("asymptote-below-total", "The asymptote lies below the %s already reported, since it is the total of "+
			"the smooth curve and not of the counts. For the final total, add the remaining cases to those reported.",
			words.Count(reported, "case"))
	}
}

// casesBefore returns the cases that the curve places before the first day, and whether they matter beside the total.
func (s solution) casesBefore(total float64) (cases float64, notable bool) {
	cases = math.Exp(s.at(s.theta).logTotal(-1))
	return cases, cases > max(notableShare*total, notableCases)
}

func (f *Fit) notef(code diagnostic.Code, format string, values ...any) {
	f.Diagnostics.Add(diagnostic.Notef(code, format, values...))
}

// noteUnknown says why a parameter is left unknown.
func (f *Fit) noteUnknown(code diagnostic.Code, format string, values ...any) {
	f.Diagnostics.Add(diagnostic.Notef(code, format, values...).Ranked(diagnostic.Decisive))
}
