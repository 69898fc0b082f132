package forecast_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	"gonum.org/v1/gonum/floats"

	"github.com/outbreak/outbreak/diagnostic"
	"github.com/outbreak/outbreak/estimate"
	"github.com/outbreak/outbreak/forecast"
	"github.com/outbreak/outbreak/internal/numeric"
	"github.com/outbreak/outbreak/internal/testkit"
	"github.com/outbreak/outbreak/internal/testkit/simulated"
	"github.com/outbreak/outbreak/rt"
	"github.com/outbreak/outbreak/series"
)

// A record sums the scores of forecasts of the third week to come.
type record struct{ n, score, inner, outer float64 }

func (r *record) add(v estimate.Value, truth float64) {
	r.n++
	logQuantile := func(p float64) float64 { return math.Log1p(v.Quantile(p)) }
	r.score += numeric.WeightedIntervalScore(logQuantile, math.Log1p(truth))
	if lower, upper := v.Interval(0.5); lower <= truth && truth <= upper {
		r.inner++
	}
	if lower, upper := v.Interval(0.95); lower <= truth && truth <= upper {
		r.outer++
	}
}

// replay forecasts simulated files from their last week but three. It scores each series, and the sum of their paths.
func replay(t *testing.T, files int, file func(run int) (forecast.Pooled, []series.Series)) (each, sum record) {
	t.Helper()
	for run := range files {
		method, all := file(run)
		method.Trend = forecast.Trend{Horizon: 21, Draws: 200}
		known := make([]series.Series, len(all))
		for i, s := range all {
			known[i] = s.Until(s.Last() - 21)
		}
		group, sums, total := testkit.Must(method.Fit(t.Context(), known, nil)), make([]float64, 200), 0.0
		for i, s := range all {
			totals, truth := testkit.Must(group.Forecast(i)).PathTotals(s.Last(), 7), s.TotalBetween(s.Last(), s.Last())
			floats.Add(sums, totals)
			each.add(estimate.FromSample(totals), truth)
			total += truth
		}
		sum.add(estimate.FromSample(sums), total)
	}
	return each, sum
}

func TestRelatedSeriesHelpEachOtherAndAddUp(t *testing.T) {
	testkit.OnlyIfLong(t)
	files := func(apart bool) func(int) (forecast.Pooled, []series.Series) {
		return func(run int) (forecast.Pooled, []series.Series) {
			all := simulated.Regions(uint64(1000+run), 10, 20+run%30, run%2 == 0)
			return forecast.Pooled{Apart: apart}, final(all...)
		}
	}
	each, sum := replay(t, 60, files(false))
	alone, sumAlone := replay(t, 60, files(true))
	t.Logf("together %+v, their sum %+v; alone %+v, their sum %+v", each, sum, alone, sumAlone)
	testkit.Between(t, "score over that alone", each.score/alone.score, 0, 0.97)
	testkit.Between(t, "95% coverage", each.outer/each.n, 0.91, 0.99)
	testkit.Between(t, "50% coverage", each.inner/each.n, 0.42, 0.62)
	testkit.Between(t, "95% coverage of the sum", sum.outer/sum.n, 0.87, 1)
	testkit.Between(t, "50% coverage of the sum", sum.inner/sum.n, 0.36, 0.66)
	testkit.Between(t, "score of the sum over that of independent paths", sum.score/sumAlone.score, 0, 0.95)
}

func TestUnrelatedSeriesAreNotHarmed(t *testing.T) {
	testkit.OnlyIfLong(t)
	files := func(apart bool) func(int) (forecast.Pooled, []series.Series) {
		return func(run int) (forecast.Pooled, []series.Series) {
			var all []series.Series
			for disease := range 6 {
				all = append(all, simulated.Regions(uint64(2000+10*run+disease), 1, 60+3*run, disease == 0)...)
			}
			return forecast.Pooled{Apart: apart}, all
		}
	}
	together, _ := replay(t, 30, files(false))
	alone, _ := replay(t, 30, files(true))
	t.Logf("score over that alone: %.3f", together.score/alone.score)
	testkit.Between(t, "score over that alone", together.score/alone.score, 0, 1.02)
}

func TestTheSeasonIsLearntFromEarlierYears(t *testing.T) {
	testkit.OnlyIfLong(t)
	file := func(run int) []series.Series { return simulated.Regions(uint64(3000+run), 1, 260+run%52, true) }
	with, _ := replay(t, 104, func(run int) (forecast.Pooled, []series.Series) { return forecast.Pooled{}, file(run) })
	without, _ := replay(t, 104, func(run int) (forecast.Pooled, []series.Series) {
		all := file(run)
		all[0].Observations = all[0].Observations[len(all[0].Observations)-30:]
		return forecast.Pooled{}, all
	})
	t.Logf("score over that without the season: %.3f", with.score/without.score)
	testkit.Between(t, "score over that without the season", with.score/without.score, 0, 0.93)
	testkit.Between(t, "95% coverage", with.outer/with.n, 0.88, 1)
}

// earlierSeasons splits a simulated series into its last 40 weeks, and the weeks before them in another unit.
func earlierSeasons(run int, unit float64) (forecast.Pooled, []series.Series) {
	s := simulated.Regions(uint64(4000+run), 1, 400+run%52, true)[0]
	history := s.Until(s.Last() - 7*40)
	s.Observations, history.Observations = s.Observations[len(history.Observations):], slices.Clone(history.Observations)
	for i := range history.Observations {
		history.Observations[i].Count *= unit
	}
	return forecast.Pooled{History: []series.Series{history}}, []series.Series{s}
}

func TestAHistoryOnAnyScaleLendsItsSeasons(t *testing.T) {
	in := func(unit float64, files int) float64 {
		each, _ := replay(t, files, func(run int) (forecast.Pooled, []series.Series) {
			method, all := earlierSeasons(run, unit)
			if unit == 0 {
				method.History = nil
			}
			return method, all
		})
		return each.score
	}
	ratio := in(1e-3, 104) / in(0, 104)
	t.Logf("score over that without a history: %.3f", ratio)
	testkit.Between(t, "score over that without a history", ratio, 0, 0.95)
	testkit.Close(t, "score in another unit", in(1e-3, 3), in(1e3, 3), 1e-6)
}

func pathsOf(t *testing.T, method forecast.Pooled, all []series.Series) [][]float64 {
	t.Helper()
	method.Trend.Draws = 20
	return testkit.Must(testkit.Must(method.Fit(t.Context(), all, nil)).Forecast(0)).Draws.Paths
}

func TestAHistoryIsNotReadBeyondTheForecastsDay(t *testing.T) {
	all := simulated.Regions(5, 2, 300, true)
	known := []series.Series{all[0].Until(all[0].Last() - 7*70)}
	whole := pathsOf(t, forecast.Pooled{History: all[1:]}, known)
	cut := pathsOf(t, forecast.Pooled{History: []series.Series{all[1].Until(known[0].Last())}}, known)
	if diff := cmp.Diff(cut, whole); diff != "" {
		t.Error(diff)
	}
}

func TestPathsDependOnNeitherThreadsNorSeriesKeptApart(t *testing.T) {
	all := simulated.Regions(6, 5, 120, true)
	together := pathsOf(t, forecast.Pooled{Threads: 1}, all)
	if diff := cmp.Diff(together, pathsOf(t, forecast.Pooled{Threads: 4}, all)); diff != "" {
		t.Error(diff)
	}
	alone := testkit.Must(forecast.Trend{Draws: 20}.Forecast(all[0])).Draws.Paths
	if diff := cmp.Diff(alone, pathsOf(t, forecast.Pooled{Apart: true}, all)); diff != "" {
		t.Error(diff)
	}
	if cmp.Equal(alone, together) {
		t.Error("the related series changed nothing")
	}
}

func TestAGroupOutlivesItsOddSeries(t *testing.T) {
	all := simulated.Regions(7, 4, 60, true)
	all = append(all, series.Series{}, all[0].Until(all[0].First()+6), all[1].Until(all[1].Last()-140),
		series.Daily(all[0].Last()-50, poisson(48, 20, 0)), series.Weekly(all[0].Last()-70, make([]float64, 11)),
		series.Daily(1, poisson(48, 20, 0)))
	group := testkit.Must(forecast.Pooled{Trend: forecast.Trend{Draws: 20}}.Fit(t.Context(), all, nil))
	for i := range len(all) + 1 {
		r, err := group.Forecast(i)
		if wantError := i == 4 || i == len(all); (err != nil) != wantError {
			t.Errorf("series %d: error %v", i, err)
		} else if err == nil && r.Points()[0].Known() == (i == 5) {
			t.Errorf("series %d: %v", i, r.Points()[0])
		}
	}
}

func TestAGroupRefusesBadCalls(t *testing.T) {
	all := simulated.Regions(8, 2, 30, true)
	if _, err := (forecast.Pooled{History: all}).Fit(t.Context(), all, nil); !errors.Is(err, diagnostic.ErrTooLittleData) {
		t.Errorf("a short history gives %v", err)
	}
	if _, err := (forecast.Pooled{}).Fit(t.Context(), all, make([]estimate.Draws, 1)); err == nil {
		t.Error("one nowcast for two series gave no error")
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := (forecast.Pooled{}).Fit(ctx, all, nil); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled fit gives %v", err)
	}
}

func BenchmarkPooled(b *testing.B) {
	for _, size := range [][2]int{{52, 208}, {104, 208}, {52, 416}} {
		all := simulated.Regions(9, size[0], size[1], true)
		b.Run(fmt.Sprintf("regions=%d/weeks=%d", size[0], size[1]), func(b *testing.B) {
			for b.Loop() {
				group := testkit.Must(forecast.Pooled{Threads: 1}.Fit(b.Context(), all, nil))
				for i := range all {
					testkit.Must(group.Forecast(i))
				}
			}
		})
	}
}

func TestATotalIsForecastAloneAndTeachesItsPartsNothing(t *testing.T) {
	parts := simulated.Regions(1000, 4, 40, true)
	total := parts[0]
	total.IsTotal, total.Observations = true, slices.Clone(total.Observations)
	for _, s := range parts[1:] {
		for i, o := range s.Observations {
			total.Observations[i].Count += o.Count
		}
	}
	forecastOf := func(i int, all ...series.Series) *forecast.Result {
		return testkit.Must(testkit.Must(forecast.Pooled{}.Fit(t.Context(), all, nil)).Forecast(i))
	}
	all := append(slices.Clone(parts), total)
	r := forecastOf(0, all...)
	if !r.Diagnostics.Has("forecast-pooled") || !cmp.Equal(r.Draws, forecastOf(0, parts...).Draws) {
		t.Error("the parts are not pooled as they are without their total")
	}
	if !cmp.Equal(forecastOf(len(parts), all...).Draws, forecastOf(0, total).Draws) {
		t.Error("the total is not forecast as it is alone")
	}
}

func TestTheRenewalModelIsFittedOnceToEachSeries(t *testing.T) {
	all, fitted := make([]series.Series, 3), make([]int, 3)
	for i := range all {
		all[i] = series.Daily(midsummer, poisson(7*60, float64(50+i), 0.002))
	}
	method := forecast.Pooled{Fitted: func(i int, fit *rt.Fit) { fitted[i] += len(fit.R) }}
	whole := medianOf(t, method, all, 0, 2)
	if want := slices.Repeat([]int{7 * 60}, 3); !slices.Equal(fitted, want) {
		t.Errorf("days fitted: %v, want %v", fitted, want)
	}
	testkit.Close(t, "forecast from fits of the last months", medianOf(t, forecast.Pooled{Recent: true}, all, 0, 2),
		whole, 0.03)
}
