package daily

import (
	"math"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	"gonum.org/v1/gonum/floats"

	"github.com/outbreak/outbreak/internal/random"
	"github.com/outbreak/outbreak/internal/testkit"
)

func daysOf(n int, count func(day int) float64) []float64 {
	days := make([]float64, n)
	for day := range days {
		days[day] = count(day)
	}
	return days
}

func TestFillTakesTheWeekBefore(t *testing.T) {
	got := Fill([]float64{-1, 6, math.NaN(), -40, 0})
	if diff := cmp.Diff([]float64{0, 6, 3, 3, 0}, got); diff != "" {
		t.Error(diff)
	}
}

func TestAdjustEvensOutReporting(t *testing.T) {
	even, week := slices.Repeat([]float64{100}, 21), []float64{0, 0, 300, 100, 100, 100, 100}
	for name, c := range map[string]struct {
		days []float64
		want Adjusted
	}{
		"weekends": {slices.Concat(even[:1], week, week), Adjusted{Days: even[:15]}},
		"silence":  {slices.Concat(even, []float64{0, 0, 0}), Adjusted{Days: even, Overdue: 3}},
		"backlog": {
			slices.Concat(even, []float64{5000}), Adjusted{Days: slices.Concat(even, []float64{155}), Backlog: 4845},
		},
		"few": {slices.Repeat([]float64{0, 2, 0}, 7), Adjusted{Days: slices.Repeat([]float64{0, 2, 0}, 7)}},
	} {
		if diff := cmp.Diff(c.want, Adjust(c.days, false)); diff != "" {
			t.Errorf("%s: %s", name, diff)
		}
	}
}

var weekdays = [7]float64{1.3, 1.2, 1.2, 1.1, 1.1, 0.7, 0.4}

func TestTrendOfSteadyGrowth(t *testing.T) {
	trend := TrendOf(daysOf(70, func(day int) float64 { return 1e4 * math.Exp(0.03*float64(day)) * weekdays[day%7] }))
	for _, growth := range trend.Halves {
		testkit.Close(t, "growth of some days", growth, 0.21, 1e-3)
	}
	testkit.Close(t, "slope", trend.Slope, 0.21, 0.05)
	testkit.Between(t, "momentum", trend.Momentum, 0.02, 0.09)
	testkit.Between(t, "noise", trend.CV, 0, 1e-3)
}

func TestDaysShowATurnBeforeWeeksDo(t *testing.T) {
	days := daysOf(70, func(day int) float64 { return 1e4 * math.Exp(-0.05*math.Abs(float64(day-64))) })
	if slope := TrendOf(days).Slope; WeekTotal(days, 0) <= WeekTotal(days, 1) || slope >= 0 {
		t.Errorf("five days after a peak the slope is %g; want it to fall while the weeks still rise", slope)
	}
}

func TestOnlyEvidenceMakesAPatternOfWeekdays(t *testing.T) {
	const runs = 300
	share := func(mean func(run, day int) float64) (patterned float64) {
		for run := range runs {
			stream := random.New(22, run)
			w := FitWeekdays(daysOf(14+run%60, func(day int) float64 { return stream.NegBinomial(mean(run, day), 10) }), false)
			if floats.Max(w.effects[:]) > 1.3*floats.Min(w.effects[:]) {
				patterned += 1.0 / runs
			}
		}
		return patterned
	}
	testkit.Between(t, "share of sparse series with a pattern",
		share(func(run, _ int) float64 { return []float64{0.1, 0.5, 2}[run%3] }), 0, 0.03)
	testkit.Between(t, "share of small waves with one",
		share(func(_, day int) float64 { return 8 * math.Exp(-math.Pow(float64(day-10)/5, 2)) }), 0, 0.05)
	testkit.Between(t, "share of series with a dip at weekends that show it",
		share(func(_, day int) float64 { return 50 * weekdays[day%7] }), 0.8, 1.001)
}
