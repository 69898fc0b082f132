package forecast_test

import (
	"context"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/outbreak/outbreak/estimate"
	"github.com/outbreak/outbreak/forecast"
	"github.com/outbreak/outbreak/internal/random"
	"github.com/outbreak/outbreak/internal/testkit"
	"github.com/outbreak/outbreak/internal/testkit/simulated"
	"github.com/outbreak/outbreak/series"
)

// final returns the series as ones whose counts will not rise any more.
func final(all ...series.Series) []series.Series {
	all = slices.Clone(all)
	for i := range all {
		all[i].Completeness = series.Final
	}
	return all
}

// The shortfalls are binomial and vary between regions, which is not the model's form. Final counts pay for it.
func TestAProvisionalWeekIsAllowedFor(t *testing.T) {
	testkit.OnlyIfLong(t)
	for _, c := range []struct{ lacking, most float64 }{{0, 1.08}, {0.1, 0.97}, {0.25, 0.92}} {
		files := func(provisional bool) func(int) (forecast.Pooled, []series.Series) {
			return func(run int) (forecast.Pooled, []series.Series) {
				all, stream := simulated.Regions(uint64(5000+run), 8, 20+run%30, run%2 == 0), random.New(12, run)
				for _, s := range all {
					last := &s.Observations[len(s.Observations)-4] // of those that replay shows
					last.Count = stream.Binomial(last.Count, 1-2*c.lacking*stream.Float64())
				}
				if !provisional {
					all = final(all...)
				}
				return forecast.Pooled{}, all
			}
		}
		allowed, _ := replay(t, 40, files(true))
		ignored, _ := replay(t, 40, files(false))
		name := fmt.Sprintf("with %g of the last week lacking, ", c.lacking)
		t.Logf("%sthe score is %.3f of that without the allowance", name, allowed.score/ignored.score)
		testkit.Between(t, name+"score over that without the allowance", allowed.score/ignored.score, 0, c.most)
		testkit.Between(t, name+"95% coverage", allowed.outer/allowed.n, 0.9, 0.99)
	}
}

// steadyRegions returns weekly counts that follow one slow wave of 1000 a week, up to a day.
func steadyRegions(regions, weeks int, last series.Day, factor func(series.Day) float64) []series.Series {
	all := make([]series.Series, regions)
	for i := range all {
		stream, first := random.New(13, i), last-series.Day(7*weeks-1)
		all[i] = byWeek(series.Daily(first, countsOf(7*weeks, func(k int) float64 {
			day := first + series.Day(k)
			return stream.NegBinomial(1000.0/7*factor(day)*math.Exp(0.7*math.Sin(float64(day-last)/40)), 5)
		})))
	}
	return all
}

func medianOf(t *testing.T, method forecast.Pooled, all []series.Series, i, week int) float64 {
	t.Helper()
	method.Trend.Horizon = 28
	return testkit.Must(testkit.Must(method.Fit(t.Context(), all, nil)).Forecast(i)).Points()[week-1].Median()
}

func TestAProvisionalWeekThatCollapsesInOneRegionIsDoubtedMost(t *testing.T) {
	all := steadyRegions(10, 30, midsummer+150, christmasAt(1))
	all[0].Observations[29].Count *= 0.4
	raise := func(i int) float64 {
		return medianOf(t, forecast.Pooled{}, all, i, 1) / medianOf(t, forecast.Pooled{}, final(all...), i, 1)
	}
	testkit.Between(t, "raise of an ordinary region", raise(1), 1, 1.12)
	testkit.Between(t, "raise of the region that collapsed, over that", raise(0)/raise(1), 1.05, 2.5)
}

// The shares are not those of the renewal model's prior. The truth is the next week's final count.
func TestIncompleteLastCountsAreNoFall(t *testing.T) {
	const days, runs = 112, 12
	type share func(age, run int) float64
	lastWeekHolds := func(age, run int) float64 {
		if age < 7 {
			return float64(2+run%4) / 7
		}
		return 1
	}
	for name, c := range map[string]struct {
		kind          series.Completeness
		weekly, lasts bool
		share         share
	}{
		"onsets": {kind: series.ByEventDate, share: func(age, run int) float64 {
			return distuv.Gamma{Alpha: 2, Beta: 2 / float64(3+run%4)}.CDF(float64(age) + 0.5)
		}},
		"days not filled in": {share: func(age, run int) float64 {
			if age <= run%4 {
				return 0.03
			}
			return 1
		}},
		"a part of a week": {weekly: true, share: lastWeekHolds},
		"a true fall":      {weekly: true, lasts: true, share: lastWeekHolds},
	} {
		var errors []float64
		covered := 0.0
		for run := range runs {
			stream, rate := random.New(14, run), 0.02*float64(run%3-1)
			mean := func(day int) float64 { return 200 * math.Exp(rate*float64(day-days)) }
			s := series.Daily(midsummer, countsOf(days, func(day int) float64 {
				return stream.NegBinomial(mean(day)*c.share(days-1-day, run), 100)
			}))
			if c.weekly {
				s = byWeek(s)
			}
			s.Completeness = c.kind
			truth, week := 7*mean(days+3), weekTo(s, 7)
			if c.lasts {
				truth *= c.share(0, run)
			}
			errors = append(errors, math.Log(week.Median()/truth))
			if lower, upper := week.Interval(0.95); lower <= truth && truth <= upper {
				covered++
			}
		}
		testkit.Between(t, name+": runs covered", covered, runs-1, runs)
		if !c.lasts {
			testkit.Between(t, name+": mean error of the log", stat.Mean(errors, nil), -0.2, 0.1)
		}
	}
}

func TestANowcastIsNotCompletedAgain(t *testing.T) {
	s := series.Daily(midsummer, poisson(60, 50, 0))
	nowcast := estimate.Draws{First: s.Last() - 1, Step: 1, Paths: [][]float64{{40, 30}, {44, 36}}}
	before := slices.Clone(s.Observations)
	asFinal := testkit.Must(fromNowcast(forecast.Trend{}, final(s)[0], nowcast))
	s.Completeness = series.ByEventDate
	if diff := cmp.Diff(asFinal.Draws, testkit.Must(fromNowcast(forecast.Trend{}, s, nowcast)).Draws); diff != "" {
		t.Error(diff)
	}
	testkit.Must(forecast.Trend{}.Forecast(s))
	if diff := cmp.Diff(before, s.Observations); diff != "" {
		t.Error("the counts were changed:", diff)
	}
}

func TestAWeekThatIsMostlyEmptyEverywhereIsMostlyMadeUpFor(t *testing.T) {
	next := func(share float64) (total float64) {
		all := steadyRegions(10, 30, midsummer+150, christmasAt(1))
		for _, s := range all {
			s.Observations[29].Count *= share
		}
		for i := range all {
			total += medianOf(t, forecast.Pooled{}, all, i, 1)
		}
		return total
	}
	testkit.Between(t, "after a drop to 0.3, over the forecast without it", next(0.3)/next(1), 0.6, 1.1)
}

// fromNowcast forecasts one series from draws of its final counts.
func fromNowcast(trend forecast.Trend, s series.Series, nowcast estimate.Draws) (*forecast.Result, error) {
	group, err := forecast.Pooled{Trend: trend}.Fit(context.Background(), []series.Series{s}, []estimate.Draws{nowcast})
	if err != nil {
		return nil, err
	}
	return group.Forecast(0)
}
