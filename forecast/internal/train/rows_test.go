package main

import (
	"math"
	"testing"

	"github.com/outbreak/outbreak/forecast/internal/panel"
	"github.com/outbreak/outbreak/internal/testkit"
	"github.com/outbreak/outbreak/internal/testkit/corpus"
	"github.com/outbreak/outbreak/internal/testkit/simulated"
	"github.com/outbreak/outbreak/series"
)

func TestRowsHaveAWeightATargetAndFiniteInputs(t *testing.T) {
	set := corpus.Set{Weight: 0.1, Diseases: [][]series.Series{simulated.Regions(1, 6, 130, true)}}
	rows := testkit.Must(rowsOf([]corpus.Set{set}))[0]
	testkit.Between(t, "rows", float64(len(rows)), 0.1*rowsPerWeight, 0.1*rowsPerWeight+6)
	for _, r := range rows {
		sum := float64(r[0] + r[1])
		for _, x := range r[1+panel.Horizons:] {
			sum += math.Abs(float64(x))
		}
		if r[0] <= 0 || !(math.Abs(sum) < 1000) {
			t.Fatalf("a row is %v", r)
		}
	}
}

func TestTotalsAfterAreWholeWeeksUpToTheEndOfTheData(t *testing.T) {
	days := make([]float64, 30)
	for day := range days {
		days[day] = float64(day)
	}
	totals := totalsAfter(series.Daily(0, days), 9, panel.Daily, 1)
	if totals[0] != 91 || totals[1] != 140 || !math.IsNaN(totals[2]) {
		t.Errorf("the totals are %v, want 91, 140 and then none", totals)
	}
}
