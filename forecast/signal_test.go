package forecast_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/outbreak/outbreak/forecast"
	"github.com/outbreak/outbreak/internal/random"
	"github.com/outbreak/outbreak/internal/testkit"
	"github.com/outbreak/outbreak/internal/testkit/simulated"
	"github.com/outbreak/outbreak/series"
)

// signalled returns simulated files whose counts come two weeks after those of the signal "early". That is on another
// scale, and lacks every fifth week. The signal "other" is of another disease.
func signalled(names ...string) func(int) (forecast.Pooled, []series.Series) {
	return func(run int) (forecast.Pooled, []series.Series) {
		weeks, stream := 60+run%40, random.New(23, run)
		all, others := simulated.Regions(uint64(6000+run), 4, weeks, false), simulated.Regions(uint64(7000+run), 4, weeks, true)
		for i, s := range all {
			signals := map[string]series.Series{"other": others[i], "early": s}
			early := signals["early"]
			early.Observations = slices.Clone(early.Observations)
			all[i].Observations = slices.Clone(s.Observations[2:])
			for j, o := range s.Observations {
				early.Observations[j].Count, early.Observations[j].Missing = o.Count/1e4, j%5 == run%5
				if j >= 2 {
					all[i].Observations[j-2].Count = stream.NegBinomial(s.Observations[j-2].Count/2, 100)
				}
			}
			signals["early"] = early
			for _, name := range names {
				all[i].Signals = append(all[i].Signals, series.Signal{Name: name, Series: signals[name]})
			}
		}
		return forecast.Pooled{}, all
	}
}

func TestALeadingSignalHelpsAndAUselessOneDoesNoHarm(t *testing.T) {
	const files = 30
	without, _ := replay(t, files, signalled())
	for most, names := range map[float64][]string{0.8: {"early"}, 0.81: {"other", "early"}, 1.02: {"other"}} {
		with, _ := replay(t, files, signalled(names...))
		t.Logf("with %v the score is %.3f of that without", names, with.score/without.score)
		testkit.Between(t, fmt.Sprint("score with ", names), with.score/without.score, 0, most)
		testkit.Between(t, fmt.Sprint("coverage with ", names), with.outer/with.n, 0.88, 1)
	}
}

func TestASignalWithoutRecentValuesChangesNothing(t *testing.T) {
	_, all := signalled("early")(0)
	s := all[0]
	s.Signals = []series.Signal{{Name: "stopped", Series: s.Signals[0].Until(s.Last() - 7*55)}, {Name: "empty"}}
	with := testkit.Must(forecast.Trend{}.Forecast(s))
	hasNote(t, with, `"stopped" has no recent values`)
	s.Signals = nil
	testkit.Close(t, "median", with.Points()[0].Median(), testkit.Must(forecast.Trend{}.Forecast(s)).Points()[0].Median(), 0.01)
}

func TestASignalIsNotReadBeyondTheLastCount(t *testing.T) {
	_, all := signalled("early")(1)
	cut := all[0].Until(all[0].Last() - 70)
	whole := cut
	whole.Signals = all[0].Signals
	if diff := cmp.Diff(pathsOf(t, forecast.Pooled{}, []series.Series{cut}),
		pathsOf(t, forecast.Pooled{}, []series.Series{whole})); diff != "" {
		t.Error(diff)
	}
}

func scaled(s series.Series, unit series.Unit, factor float64) series.Series {
	s.Unit, s.Observations = unit, slices.Clone(s.Observations)
	for i := range s.Observations {
		s.Observations[i].Count *= factor
	}
	return s
}

func TestRatesAreForecastOnAnyScale(t *testing.T) {
	for name, s := range map[string]series.Series{
		"weekly": simulated.Regions(11, 1, 90, true)[0], "daily": series.Daily(midsummer, poisson(70, 200, 0.01)),
	} {
		of := func(s series.Series) float64 { return testkit.Must(forecast.Trend{}.Forecast(s)).Points()[1].Median() }
		small := of(scaled(s, series.Rate, 1e-5))
		testkit.Close(t, name+": in another unit", of(scaled(s, series.Rate, 10))/1e6, small, 0.02)
		testkit.Close(t, name+": against the counts", small*1e5, of(s), 0.2)
	}
}

func TestSharesKeepTheirBoundAndAreNotSummed(t *testing.T) {
	s := series.Weekly(midsummer, []float64{0.1, 0.2, 0.35, 0.55, 0.75, 0.9})
	for unit, bound := range map[series.Unit]float64{series.Share: 1, series.Percent: 100} {
		r := testkit.Must(forecast.Trend{}.Forecast(scaled(s, unit, bound)))
		testkit.Close(t, "upper limit", r.Points()[1].Quantile(0.975), bound, 1e-12)
		if _, err := r.Totals(14); err == nil || r.PathTotals(r.Draws.Day(1), 14) != nil {
			t.Errorf("%s were summed", unit)
		}
	}
}

// monthly returns simulated months from January 2010 around a mean for each day, which follows a strong season.
func monthly(months int, stream random.Stream) (s series.Series) {
	for k, start := 0, series.Date(2010, 1, 1); k < months; k++ {
		days := int(start.EndOfMonth(k) - start.EndOfMonth(k-1))
		mean := float64(days) * 20 * math.Exp(math.Sin(2*math.Pi*float64(k)/12))
		s.Observations = append(s.Observations,
			series.Observation{Day: start.EndOfMonth(k), Days: days, Count: stream.NegBinomial(mean, 50)})
	}
	return s
}

func TestMonthlyCountsGetThreeMonthsWithTheirSeason(t *testing.T) {
	const runs = 48
	var scores record
	miss := 0.0
	for run := range runs {
		s := monthly(63+run%12, random.New(24, run))
		known := s.Until(s.Last().EndOfMonth(-forecast.Months))
		points := testkit.Must(forecast.Trend{}.Forecast(known)).Points()
		for k, o := range s.Observations[len(known.Observations):] {
			if points[k].Day != o.Day {
				t.Fatalf("month %d ends on %s, want %s", k+1, points[k].Day, o.Day)
			}
			scores.add(points[k].Value, o.Count)
			miss += math.Abs(math.Log(points[k].Median()/o.Count)) / (runs * forecast.Months)
		}
	}
	testkit.Between(t, "95% coverage", scores.outer/scores.n, 0.9, 1)
	testkit.Between(t, "mean error of the log, of which noise is 0.12; repeating the last month gives 0.62", miss, 0.1, 0.22)
}
