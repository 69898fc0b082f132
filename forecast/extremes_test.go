package forecast_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/outbreak/outbreak/forecast"
	"github.com/outbreak/outbreak/internal/random"
	"github.com/outbreak/outbreak/internal/testkit"
	"github.com/outbreak/outbreak/series"
)

// The counts are more dispersed than any that the network was trained on, and their growth never slows.
func TestUncheckedGrowthIsCovered(t *testing.T) {
	testkit.OnlyIfLong(t)
	const runs = 40
	for _, doubling := range []float64{2.5, 3, 5, 8} {
		for _, weekly := range []bool{false, true} {
			var covered [2]float64
			for run := range runs {
				stream, days := random.New(20, run), 21+7*(run%3)
				counts := countsOf(days+28, func(day int) float64 {
					return stream.NegBinomial(3*math.Exp2(float64(day)/doubling), []float64{6, 20}[run%2])
				})
				s := series.Daily(midsummer, counts[:days])
				if weekly {
					s = byWeek(s)
				}
				for j, ahead := range []int{14, 28} {
					lower, upper := weekTo(s, ahead).Interval(0.95)
					if truth := floats.Sum(counts[days+ahead-7:][:7]); lower <= truth && truth <= upper {
						covered[j] += 1.0 / runs
					}
				}
			}
			name := fmt.Sprintf("coverage at a doubling of %g days, by week: %t, in week ", doubling, weekly)
			testkit.Between(t, name+"2", covered[0], 0.87, 1.001)
			testkit.Between(t, name+"4", covered[1], 0.87, 1.001)
		}
	}
}

// Each outbreak is a Reed-Frost epidemic among 400, which the network was not trained on.
func TestTheEndOfASmallOutbreakIsForecastModestly(t *testing.T) {
	var uppers []float64
	covered := 0.0
	for run := 0; len(uppers) < 40; run++ {
		stream, susceptible, ill := random.New(21, run), 400.0, 3.0
		var counts []float64
		for generation := 0; generation < 40; generation++ {
			ill = stream.Binomial(susceptible, 1-math.Pow(1-2.2/400, ill))
			first := stream.Binomial(ill, 1.0/3)
			second := stream.Binomial(ill-first, 0.5)
			susceptible, counts = susceptible-ill, append(counts, first, second, ill-first-second)
		}
		day := max(floats.MaxIdx(counts)+7, 14)
		for floats.Sum(counts[day-7:day]) > 6 {
			day++
		}
		if susceptible < 200 {
			lower, upper := weekTo(series.Daily(midsummer, counts[:day]), 14).Interval(0.95)
			if uppers = append(uppers, upper); lower <= counts[day+7] && floats.Sum(counts[day+7:][:7]) <= upper {
				covered++
			}
		}
	}
	slices.Sort(uppers)
	testkit.Between(t, "median upper limit of week 2", uppers[20], 1, 25)
	testkit.Between(t, "largest upper limit", uppers[39], 1, 60)
	testkit.Between(t, "outbreaks covered", covered, 37, 40)
}

func TestARegionThatTurnsAloneIsNotHeldToTheOthers(t *testing.T) {
	for _, weeks := range []int{3, 5} {
		all := steadyRegions(12, 60, midsummer+100, christmasAt(1))
		for j := range weeks {
			all[0].Observations[60-weeks+j].Count *= math.Pow(1.5, float64(j+1))
		}
		last := all[0].Observations[59].Count
		r := testkit.Must(testkit.Must(forecast.Pooled{}.Fit(t.Context(), all, nil)).Forecast(0))
		testkit.Between(t, "next week over the last", r.Points()[0].Median()/last, 1, 1.7)
		testkit.Between(t, "chance that its growth goes on for two weeks", r.Points()[1].Above(2.25*last), 0.05, 0.7)
	}
}
