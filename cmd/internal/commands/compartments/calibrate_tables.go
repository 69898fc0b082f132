package compartments

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/outbreak/outbreak/calibrate"
	"github.com/outbreak/outbreak/cmd/internal/command"
	"github.com/outbreak/outbreak/cmd/internal/output"
	"github.com/outbreak/outbreak/diagnostic"
	"github.com/outbreak/outbreak/estimate"
	"github.com/outbreak/outbreak/internal/words"
	"github.com/outbreak/outbreak/series"
)

func (r calibrateRequest) addValue(q *command.Quantities, name, group string, v estimate.Value) {
	q.AddCells(name, group, slices.Concat(r.Intervals.Cells(v), r.Intervals.QuantileCells(v))...)
}

func (r calibrateRequest) estimateRows(fit calibrate.Fit) []output.Row {
	var q command.Quantities
	for _, e := range fit.Estimates {
		r.addValue(&q, e.Name, "", e.Value)
	}
	switch c := fit.Calibration; {
	case c.Noise == calibrate.Poisson:
	case c.NoiseSize == 0 && fit.Iterations > 0:
		r.addValue(&q, "noise_size", "", fit.NoiseSize)
	default:
		q.Add("noise_size", "", fit.NoiseSize.Median())
	}
	q.Add("log_likelihood", "", fit.LogLikelihood)
	if fit.Particles > 0 {
		q.Add("log_likelihood_se", "", fit.LogLikelihoodError)
		q.Add("particles", "", float64(fit.Particles))
	}
	if fit.Iterations > 0 {
		rHat, draws := 0.0, math.Inf(1)
		for _, e := range fit.Estimates {
			rHat, draws = max(rHat, e.RHat), min(draws, e.EffectiveDraws)
		}
		q.Add("iterations", "", float64(fit.Iterations))
		q.Add("r_hat", "", rHat)
		q.Add("effective_draws", "", math.Round(draws))
	}
	return q.Rows
}

// courseRows gives the quantities of the baseline and of each scenario. Days are given in model time, so that the
// column holds only numbers.
func (r calibrateRequest) courseRows(fit calibrate.Fit, p calibrate.Projection) []output.Row {
	var q command.Quantities
	modelTime := func(day float64) float64 { return day - float64(fit.Start) }
	for k, c := range p.Courses {
		r.addValue(&q, "cases", c.Name, c.Cases)
		r.addValue(&q, "peak", c.Name, c.Peak)
		r.addValue(&q, "peak_time", c.Name, c.PeakDay.Map(modelTime))
		if k == 0 {
			continue
		}
		r.addValue(&q, "cases_averted", c.Name, c.CasesAverted)
		if r.hasShare() {
			r.addValue(&q, "all_cases_averted", c.Name, c.AllCasesAverted)
		}
		r.addValue(&q, "share_averted", c.Name, c.ShareAverted)
		r.addValue(&q, "peak_change", c.Name, c.PeakChange)
		r.addValue(&q, "peak_delay", c.Name, c.PeakDelay)
	}
	return q.Rows
}

// hasShare reports whether only a share is seen.
func (r calibrateRequest) hasShare() bool {
	return r.Reported != "" || r.ReportedShare > 0 && r.ReportedShare < 1
}

func calibrateTraceColumns() []string {
	return []string{
		"date", "scenario", "count", "predicted", "lower", "upper", "expected", "expected_lower", "expected_upper",
	}
}

func (r calibrateRequest) traceRows(p calibrate.Projection) (rows []output.Row) {
	for _, c := range p.Courses {
		for k, o := range p.Counts.Observations {
			row := output.Row{output.Day(p.Counts.Calendar, o.Day), output.Text(c.Name), {}}
			if !o.Missing {
				row[2] = output.Number(o.Count)
			}
			rows = append(rows, slices.Concat(row, r.Intervals.Cells(c.Predicted[k].Value),
				r.Intervals.Cells(c.Expected[k].Value), r.Intervals.QuantileCells(c.Predicted[k].Value)))
		}
	}
	return rows
}

// answers words the estimates, and what the table cannot give: the dates that the cases span, and that of the peak.
func (r calibrateRequest) answers(fit calibrate.Fit, p calibrate.Projection) (found diagnostic.List) {
	base, calendar := p.Courses[0], p.Counts.Calendar
	spell := func(v estimate.Value, word func(float64) string) string {
		lower, upper := v.Interval(r.Intervals.Level)
		if word(lower) == word(upper) {
			return word(lower)
		}
		if math.IsNaN(v.Median()) {
			return fmt.Sprintf("between %s and %s", word(lower), word(upper))
		}
		return fmt.Sprintf("%s (%s to %s)", word(v.Median()), word(lower), word(upper))
	}
	var estimates []string
	for _, e := range fit.Estimates {
		text := e.Name + " at " + spell(e.Value, words.Number)
		estimates = append(estimates, strings.Replace(text, " at between", " between", 1))
	}
	if estimates != nil {
		found.Add(diagnostic.Notef("answer", "The fit puts %s.", words.List(estimates, len(estimates))).
			Ranked(diagnostic.Answer))
	}
	if !base.Cases.Known() {
		return found
	}
	day := func(x float64) string { return calendar.Describe(series.Day(math.Round(x))) }
	cases := "cases"
	if r.hasShare() {
		cases = "reported cases"
	}
	if slices.Contains(fit.Model.Compartments(), r.Observe) {
		cases += " that enter " + r.Observe
	}
	peak := spell(base.PeakDay, day)
	if !strings.HasPrefix(peak, "between") {
		peak = "on " + peak
	}
	found.Add(diagnostic.Notef("answer", "From %s to %s, the baseline has %s %s. Its peak is %s.",
		calendar.Describe(p.From+1), calendar.Describe(p.Counts.Last()), spell(base.Cases, words.About), cases,
		peak).Ranked(diagnostic.Answer))
	for _, c := range p.Courses[1:] {
		verb, effect := "averts", c.CasesAverted
		if effect.Above(0) < 0.5 && effect.Quantile(0.25) < 0 {
			verb, effect = "adds", effect.MapDecreasing(func(x float64) float64 { return -x })
		}
		found.Add(diagnostic.Notef("answer", "The scenario %s %s %s %s, and changes the peak by %s.",
			c.Name, verb, spell(effect, words.About), cases, spell(c.PeakChange, words.About)).
			Ranked(diagnostic.Answer))
	}
	return found
}
