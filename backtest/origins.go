package backtest

import (
	"errors"
	"math"
	"slices"

	"github.com/outbreak/outbreak/diagnostic"
	"github.com/outbreak/outbreak/estimate"
	"github.com/outbreak/outbreak/forecast"
	"github.com/outbreak/outbreak/internal/numeric"
	"github.com/outbreak/outbreak/internal/words"
	"github.com/outbreak/outbreak/nowcast"
	"github.com/outbreak/outbreak/series"
)

// scoredDays is how far back from an origin its nowcast is scored, as in the German nowcast hub.
const scoredDays = 28

// An evaluation holds the state of one replay.
type evaluation struct {
	Replay
	series    series.Series
	truth     totals
	completed bool       // some counts lacked a part, and were completed
	lastFinal series.Day // the last day whose count is final
	maxDelay  int        // 0 without report dates
	noNowcast error      // why the report dates are of no use, or nil

	origins []series.Day // in order
	compact bool         // whether trials keep only some quantiles of a forecast
	failure error

	trials   []Trial
	refused  int // origins without a forecast
	unscored int // totals that were predicted, but came out missing or negative
}

// start checks the series and the settings, and finds the final counts.
func (e *evaluation) start(r Replay, s series.Series) (err error) {
	if e.Replay, err = r.withDefaults(s); err != nil {
		return err
	}
	e.completed, s = s.Lacks(), s.Completed()
	e.series, e.truth, e.lastFinal = s, totals(s.Observations), s.Last()
	if s.Reports == nil {
		return nil
	}
	return e.setFinalCounts()
}

// setFinalCounts sets the truth to what a nowcast aims at, which is the cases reported within the maximum delay. Days
// that are more recent than that delay have no final count.
func (e *evaluation) setFinalCounts() error {
	corrected, err := nowcast.Correct(e.Nowcast, e.series)
	final := corrected.Result
	if final == nil {
		e.series.Reports, e.noNowcast = nil, corrected.Reason
		return err
	}
	e.maxDelay = final.MaxDelay
	e.lastFinal = min(e.lastFinal, e.series.Reports.AsOf-series.Day(final.MaxDelay))
	late := map[series.Day]float64{}
	for _, c := range e.series.Reports.Cells {
		if !c.Undated && int(c.Report-c.Event) > final.MaxDelay {
			late[c.Event] += c.Count
		}
	}
	counts := make([]float64, len(e.series.Observations))
	for i, o := range e.series.Observations {
		counts[i] = final.Reported[i] + final.Imputed[i] - late[o.Day]
	}
	e.truth = withCounts(e.series.Observations, counts)
	return nil
}

// latestOrigin returns the last day that leaves something to score.
func (e *evaluation) latestOrigin() series.Day {
	if e.series.Reports != nil {
		return e.lastFinal
	}
	return e.lastFinal - series.Day(e.Sum)
}

// setOrigins counts the origins back from a day, which may lie after the series' own latest one. Each is the end of a
// period.
func (e *evaluation) setOrigins(next series.Day) {
	const minKnown = 14 // days; no forecast is made from fewer
	every := series.Day(e.Every)
	next -= (next - e.latestOrigin() + every - 1) / every * every
	for _, o := range slices.Backward(e.series.Observations) {
		if o.Day <= next && o.Day-e.series.First()+1 >= minKnown && (e.Origins == 0 || len(e.origins) < e.Origins) {
			e.origins, next = append(e.origins, o.Day), o.Day-every
		}
	}
	slices.Reverse(e.origins)
}

func (e *evaluation) hasOrigin(day series.Day) bool {
	_, found := slices.BinarySearch(e.origins, day)
	return found
}

// knownAt returns the series as it was known on a day, with its nowcast, which it scores if the day is an origin. The
// series is empty if it needs a nowcast and cannot have one.
func (e *evaluation) knownAt(day series.Day) (series.Series, estimate.Draws, error) {
	known := e.series.AsOf(day)
	known.Completeness = series.Final // A file's earlier counts have been revised already, or else they get a nowcast.
	if known.Reports == nil || known.Len() == 0 {
		return known, estimate.Draws{}, nil
	}
	corrected, err := nowcast.Correct(e.Nowcast, known)
	if corrected.Reason != nil || errors.Is(err, nowcast.ErrCannotImpute) || err != nil && !e.hasOrigin(day) {
		return series.Series{}, estimate.Draws{}, nil
	}
	if err != nil {
		return series.Series{}, estimate.Draws{}, err
	}
	known, now := e.recentDraws(known, *corrected.Result)
	if e.hasOrigin(day) {
		err = e.scoreNowcast(day, &now)
	}
	return known, now.Counts, err
}

// recentDraws cuts a nowcast down to the periods that are open or scored, and gives the earlier ones their mean in the
// series. The scores and the forecast then need not go through every draw of the whole past.
func (e *evaluation) recentDraws(s series.Series, now nowcast.Result) (series.Series, nowcast.Result) {
	settled := max(now.Counts.Len()-(max(now.MaxDelay, scoredDays)+e.Sum)/now.Counts.Step-1, 0)
	s.Observations = slices.Clone(s.Observations)
	for t := range settled {
		s.Observations[t].Count += now.Imputed[t]
	}
	now.Reported, now.Imputed = now.Reported[settled:], now.Imputed[settled:]
	now.Counts = now.Counts.From(now.Counts.Day(settled))
	return s, now
}

// scoreForecast adds the trials of one forecast, which was made from the known counts and their nowcast.
func (e *evaluation) scoreForecast(
	origin series.Day, result *forecast.Result, known series.Series, now estimate.Draws,
) {
	if len(result.Draws.Paths) > 0 && result.Draws.Months {
		e.scoreMonths(origin, result, known)
		return
	} else if len(result.Draws.Paths) == 0 || e.Sum%result.Draws.Step != 0 {
		e.refused++
		return
	}
	past := totals(known.Observations)
	if len(now.Paths) > 0 {
		settled := len(past) - now.Len()
		past = slices.Concat(past[:settled], withCounts(past[settled:], numeric.TrimmedMeans(now.Paths)))
	}
	for horizon := e.Sum; horizon <= e.Forecast.Horizon; horizon += min(e.Sum, 7) {
		e.add(origin, horizon, totalOf(result.Draws, horizon, e.Sum), past.naive(origin, horizon, e.Sum))
	}
}

// scoreNowcast adds a trial for each total that ends in the last four weeks and whose days are all still incomplete.
// If there is no such total, it adds one for the latest.
func (e *evaluation) scoreNowcast(origin series.Day, now *nowcast.Result) error {
	points, err := now.Totals(e.Sum)
	if err != nil {
		return err
	}
	for _, total := range points {
		if back := int(origin - total.Day); back < min(max(e.maxDelay-e.Sum+2, 1), scoredDays) && back%min(e.Sum, 7) == 0 {
			e.add(origin, -back, total.Value, estimate.Exact(total.Reported+total.Imputed))
		}
	}
	return nil
}

// add keeps a trial if both methods made a prediction and the true total is known.
func (e *evaluation) add(origin series.Day, horizon int, ours, baseline estimate.Value) {
	day := origin + series.Day(horizon)
	if day > e.lastFinal || !ours.Known() || !baseline.Known() {
		return
	}
	if truth, ok := e.truth.ending(day, e.Sum); ok {
		if e.compact {
			ours = compacted(ours)
		}
		e.trials = append(e.trials, Trial{origin, horizon, truth, ours, baseline})
	} else {
		e.unscored++
	}
}

// compacted returns a value that has the same quantiles at steps of 0.005, among them all that are scored.
func compacted(v estimate.Value) estimate.Value {
	const steps, edge = 200, 1e-4
	quantiles := make([]float64, steps+1)
	for k := range quantiles {
		quantiles[k] = v.Quantile(min(max(float64(k)/steps, edge), 1-edge))
	}
	return estimate.FromSample(quantiles)
}

// totalOf returns the total of the days that end on the horizon, all of which lie ahead.
func totalOf(d estimate.Draws, horizon, days int) estimate.Value {
	sums := make([]float64, len(d.Paths))
	for k, path := range d.Paths {
		for _, count := range path[(horizon-days)/d.Step : horizon/d.Step] {
			sums[k] += count
		}
	}
	return estimate.FromSample(sums)
}

// withCounts returns the first observations with other counts. NaN marks a missing one.
func withCounts(observations []series.Observation, counts []float64) []series.Observation {
	observations = slices.Clone(observations[:len(counts)])
	for i, count := range counts {
		o := &observations[i]
		if o.Count = count; math.IsNaN(count) {
			o.Count, o.Missing = 0, true
		}
	}
	return observations
}

// diagnostics returns what the replay left out, and why.
func (e *evaluation) diagnostics() diagnostic.List {
	var list diagnostic.List
	if !slices.ContainsFunc(e.trials, func(t Trial) bool { return t.Horizon > 0 }) {
		list.Add(diagnostic.Notef(diagnostic.CodeTooLittleData,
			"No forecast can be scored: that takes four weeks of final counts."))
	} else if e.refused > 0 {
		list.Add(diagnostic.Notef("origins-not-scored",
			"Not scored: %s on which the counts were too few or too coarse for a forecast.",
			words.Count(e.refused, "origin")))
	}
	if e.unscored > 0 {
		list.Add(diagnostic.Notef("truth-missing",
			"Not scored: %s whose true total is missing or negative.", words.Count(e.unscored, "prediction")))
	}
	if e.completed {
		list.Add(diagnostic.Notef("completed-counts-replayed", "Counts that lack some parts were completed by those "+
			"parts' share, and the replay takes them as true. That may flatter the forecasts."))
	}
	if e.noNowcast != nil {
		list.Add(diagnostic.Notef("revised-counts-replayed",
			"There is no nowcast (%s), so the counts are replayed as they now stand, which flatters the forecasts.",
			diagnostic.FromError(e.noNowcast).Text))
	}
	if e.maxDelay > 0 {
		list.Add(diagnostic.Notef("incomplete-days-not-scored",
			"Counts are taken as final after %s, so later days are not scored.", words.Count(e.maxDelay, "day")).
			WithRemedy("to score more days with a shorter wait", "MaxDelay"))
	}
	return list
}
