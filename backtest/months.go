package backtest

import (
	"math"

	"github.com/outbreak/outbreak/forecast"
	"github.com/outbreak/outbreak/series"
)

// Month is what each month ahead adds to the horizon of a trial, so that trials of all months can be scored together.
const Month = 30

// scoreMonths adds the trials of a forecast of months. The baseline treats each month as it otherwise does a week.
func (e *evaluation) scoreMonths(origin series.Day, result *forecast.Result, known series.Series) {
	counts := make([]float64, len(known.Observations))
	for i, o := range known.Observations {
		if counts[i] = o.Count; o.Missing || !o.IsMonth() {
			counts[i] = math.NaN()
		}
	}
	asWeeks := series.Weekly(0, counts)
	for k, point := range result.Points() {
		truth, found := e.truth.on(point.Day)
		baseline := totals(asWeeks.Observations).naive(asWeeks.Last(), 7*(k+1), 7)
		switch {
		case !found || !baseline.Known():
		case truth.Missing || truth.Count < 0:
			e.unscored++
		default:
			e.trials = append(e.trials, Trial{origin, Month * (k + 1), truth.Count, compacted(point.Value), baseline})
		}
	}
}
