package forecast

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/outbreak/outbreak/diagnostic"
	"github.com/outbreak/outbreak/estimate"
	"github.com/outbreak/outbreak/series"
)

// A Result is the forecast of one series.
type Result struct {
	// Draws are paths of the counts to come: a period is a day, or a week or month if those of the series are. There
	// are no paths if the series cannot be forecast.
	Draws estimate.Draws
	Unit  series.Unit // that of the series

	Influences Influences
	// Diagnostics say what to keep in mind, or why there are no paths.
	Diagnostics diagnostic.List

	periods  int
	refusal  string
	paths    [][]float64 // as in Draws, but from the period after the last known one
	observed [][]float64 // the days before that; path k follows number k modulo their count
}

// Points returns the forecast of each period. If the series cannot be
// forecast, the points are unknown and their notes say why.
func (r *Result) Points() []estimate.Point {
	if len(r.Draws.Paths) > 0 {
		return r.Draws.Points()
	}
	points := make([]estimate.Point, r.periods)
	for i := range points {
		points[i] = estimate.Point{Day: r.Draws.Day(i), Note: r.refusal}
	}
	return points
}

// Totals returns, for each period of the forecast, the total of the given
// number of days that end on its last day. Totals reach back into the days
// already observed, and are never negative. For weekly counts, days must be a multiple of 7. With 0 days, each total is
// that of its own period, and only such totals can be had of months or of rates.
func (r *Result) Totals(days int) ([]estimate.Point, error) {
	switch step := r.Draws.Step; {
	case days == 0 || days == step:
		return r.Points(), nil
	case r.Draws.Months:
		return nil, fmt.Errorf("cannot sum %d days of monthly counts", days)
	case r.Unit != series.Cases:
		return nil, fmt.Errorf("cannot sum %d days of %s, which do not add up", days, r.Unit)
	case days < 1 || step < 1 || days%step != 0:
		return nil, fmt.Errorf("cannot sum %d days of counts that cover %d days each; use a multiple of %d",
			days, step, step)
	}
	if len(r.Draws.Paths) == 0 {
		return r.Points(), nil
	}
	points := make([]estimate.Point, r.periods)
	for i := range points {
		if points[i] = r.Total(r.Draws.Day(i), days); !points[i].Known() {
			points[i].Note = "the total would begin before the series does"
		}
	}
	return points, nil
}

// Total returns the one of [Result.Totals] that ends on a day. It is unknown if there is no such total.
func (r *Result) Total(last series.Day, days int) estimate.Point {
	total := estimate.Point{Day: last}
	if totals := r.PathTotals(last, days); totals != nil {
		total.Value = estimate.FromSample(totals)
	}
	return total
}

// PathTotals returns each path's total of the given number of days that end on the last day of one of its periods. Like
// [Result.Totals], they may reach back into the days already observed. It returns nil if there is no such total.
func (r *Result) PathTotals(last series.Day, days int) []float64 {
	step, after := r.Draws.Step, int(last-r.Draws.First)
	if days == 0 || days == step {
		return r.periodValues(last)
	}
	if len(r.paths) == 0 || r.Unit != series.Cases || r.Draws.Months || days < 1 || days%step != 0 ||
		after < 0 || after%step != 0 || after/step >= r.periods {
		return nil
	}
	periods := len(r.paths[0]) - r.periods + after/step + 1
	back := max(days-periods*step, 0)
	if back > len(r.observed[0]) {
		return nil
	}
	observed := make([]float64, len(r.observed))
	for v, counts := range r.observed {
		observed[v] = math.Round(floats.Sum(counts[len(counts)-back:]))
	}
	totals := make([]float64, len(r.paths))
	for k, path := range r.paths {
		totals[k] = max(observed[k%len(observed)]+floats.Sum(path[max(periods-days/step, 0):periods]), 0)
	}
	return totals
}

// periodValues returns each path's value of the period that ends on a day, or nil.
func (r *Result) periodValues(last series.Day) (values []float64) {
	for i := range r.Draws.Len() {
		for k := 0; r.Draws.Day(i) == last && k < len(r.Draws.Paths); k++ {
			values = append(values, r.Draws.Paths[k][i])
		}
	}
	return values
}

// ByDay turns a forecast of weeks into that of a table of days which is brought up to date once a week: each total
// stands on the last day of its week, and the other days have 0. The result covers so many days after today, which is
// taken to lie before the end of the first week.
func (r *Result) ByDay(today series.Day, days int) *Result {
	step := r.Draws.Step
	waited := min(max(int(today-r.Draws.First)+step, 0), step-1)
	daily := *r
	daily.Draws = estimate.Draws{First: r.Draws.First + series.Day(waited+1-step), Step: 1}
	daily.periods, daily.paths, daily.observed = min(days, r.periods*step), nil, nil
	for _, weeks := range r.paths {
		path := make([]float64, (len(weeks)+1)*step)
		for k, total := range weeks {
			path[(k+1)*step-1] = total
		}
		start := (len(weeks)-r.periods)*step + waited
		path = path[:start+daily.periods]
		daily.paths, daily.Draws.Paths = append(daily.paths, path), append(daily.Draws.Paths, path[start:])
	}
	for _, spread := range r.observed {
		reported := make([]float64, len(spread))
		for end := len(spread); end > 0; end -= step {
			reported[end-1] = floats.Sum(spread[max(end-step, 0):end])
		}
		daily.observed = append(daily.observed, reported)
	}
	return &daily
}
