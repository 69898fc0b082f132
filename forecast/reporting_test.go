package forecast_test

import (
	"fmt"
	"math"
	"slices"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/outbreak/outbreak/estimate"
	"github.com/outbreak/outbreak/forecast"
	"github.com/outbreak/outbreak/holiday"
	"github.com/outbreak/outbreak/internal/random"
	"github.com/outbreak/outbreak/internal/testkit"
	"github.com/outbreak/outbreak/series"
)

// No holiday of the default calendar falls in the half year after midsummer.
var midsummer, christmasEve = series.Date(2023, 6, 5), series.Date(2023, 12, 24)

// steadyUntil returns simulated counts of 1000 a day, times a factor, for whole weeks up to a day.
func steadyUntil(last series.Day, weeks int, factor func(series.Day) float64) series.Series {
	first, stream := last-series.Day(7*weeks-1), random.New(11, weeks)
	return series.Daily(first, countsOf(7*weeks, func(i int) float64 {
		return stream.NegBinomial(1000*factor(first+series.Day(i)), 300)
	}))
}

func byWeek(s series.Series) series.Series {
	var weeks []float64
	for day := s.First(); day < s.Last(); day += 7 {
		weeks = append(weeks, s.TotalBetween(day, day+6))
	}
	return series.Weekly(s.First()+6, weeks)
}

// christmasAt returns reporting that falls to a share from Christmas Eve to New Year's Day.
func christmasAt(share float64) func(series.Day) float64 {
	return func(day series.Day) float64 {
		if _, month, date := day.Time().Date(); month == time.December && date >= 24 || month == 1 && date == 1 {
			return share
		}
		return 1
	}
}

// weekTo returns the forecast of the week that ends some days after the series.
func weekTo(s series.Series, days int) estimate.Point {
	r := testkit.Must(forecast.Trend{Horizon: 28}.Forecast(s))
	return testkit.Must(r.Totals(7))[days/r.Draws.Step-1]
}

func TestAChristmasDipIsNoDecline(t *testing.T) {
	for _, after := range []series.Day{2, 6, 8} {
		s := steadyUntil(christmasEve+after, 12, christmasAt(0.6))
		testkit.Close(t, fmt.Sprint("week 4, from day ", int(after)), weekTo(s, 28).Median(), 7000, 0.15)
	}
	weekly := byWeek(steadyUntil(christmasEve+7, 12, christmasAt(0.6)))
	testkit.Close(t, "week 3 of weekly counts", weekTo(weekly, 21).Median(), 7000, 0.15)
	hasNote(t, testkit.Must(forecast.Trend{}.Forecast(weekly)), "Christmas and New Year (2023-12-24 to 2024-01-01)")
}

func TestComingHolidaysAreCountedOnce(t *testing.T) {
	for _, c := range []struct {
		weeks            int
		share, low, high float64
	}{
		{12, 1, 0.95, 1.05}, // No earlier year has shown a dip.
		{120, 0.6, 0.52, 0.72}, {330, 0.6, 0.52, 0.75}, {120, 1, 0.9, 1.05},
	} {
		daily := steadyUntil(christmasEve-1, c.weeks, christmasAt(c.share))
		for kind, s := range map[string]series.Series{"daily": daily, "weekly": byWeek(daily)} {
			name := fmt.Sprintf("%d weeks of %s counts, falling to %g", c.weeks, kind, c.share)
			testkit.Between(t, name+": Christmas week", weekTo(s, 7).Median()/7000, c.low, c.high)
			testkit.Close(t, name+": the week to 20 January", weekTo(s, 28).Median(), 7000, 0.1)
		}
	}
}

func TestAHolidayThatWasNeverShownIsCoveredEitherWay(t *testing.T) {
	daily := steadyUntil(christmasEve-1, 20, christmasAt(1))
	for kind, s := range map[string]series.Series{"daily": daily, "weekly": byWeek(daily)} {
		s.Completeness = series.Final
		week := weekTo(s, 7)
		testkit.Close(t, kind+": median", week.Median(), 7000, 0.03)
		testkit.Between(t, kind+": lower limit", week.Quantile(0.025), 2000, 3500)
		testkit.Between(t, kind+": upper limit", week.Quantile(0.975), 7100, 8500)
		hasNote(t, testkit.Must(forecast.Trend{}.Forecast(s)), "have not shown whether reports are low over Christmas")

		s.Holidays = testkit.Must(holiday.Parse("2023-12-24..2023-12-30"))
		testkit.Between(t, kind+": median over days that were named", weekTo(s, 7).Median()/7000, 0.6, 0.9)
	}
	shown := steadyUntil(christmasEve-1, 120, christmasAt(1))
	testkit.Between(t, "lower limit after two years without a dip", weekTo(shown, 7).Quantile(0.025), 5000, 7000)
}

func TestFewerTestsAreNoDecline(t *testing.T) {
	last := midsummer + 100
	testing := func(day series.Day) float64 {
		return (1 + 0.25*math.Sin(float64(day)/3)) * math.Exp(-0.04*float64(max(day-last+14, 0)))
	}
	s := steadyUntil(last, 12, testing)
	tests := series.Daily(s.First(), countsOf(s.Len(), func(i int) float64 {
		return math.Round(20000 * testing(s.First()+series.Day(i)))
	}))
	s.Tests, s.Completeness = &tests, series.Final
	present := 1000 * floats.Sum(countsOf(4, func(i int) float64 { return testing(last - series.Day(i)) })) * 7 / 4
	testkit.Close(t, "week 3, at the present number of tests", weekTo(s, 21).Median(), present, 0.12)
}

func TestAStepLeavesTheForecastWideUntilItIsSettled(t *testing.T) {
	step := midsummer + 90
	for _, factor := range []float64{0.6, 1.6} {
		after := func(days series.Day) series.Series {
			return steadyUntil(step+days, 12, func(day series.Day) float64 {
				if day > step {
					return factor
				}
				return 1
			})
		}
		soon, later := weekTo(after(3), 7), weekTo(after(28), 7)
		for _, level := range []float64{7000, 7000 * factor} {
			testkit.Between(t, fmt.Sprint("chance of over ", level, " after three days"), soon.Above(level), 0.025, 0.975)
		}
		testkit.Close(t, "median after four weeks", later.Median(), 7000*factor, 0.08)
		testkit.Between(t, "width then, over that after three days", width(later)/width(soon), 0, 0.5)
	}
}

func TestTrueZerosAreNoPause(t *testing.T) {
	outbreak := []float64{1, 2, 4, 7, 9, 14, 20, 26, 31, 35, 33, 30, 27, 22, 17, 12, 8, 5, 3, 1, 1}
	for _, zeros := range []int{7, 10, 14, 20, 27, 28, 60, 400} {
		s := series.Daily(midsummer, slices.Concat(outbreak, make([]float64, zeros)))
		for _, days := range []int{7, 28} {
			testkit.Between(t, fmt.Sprint("day ", days, " after ", zeros, " zeros"), weekTo(s, days).Median(), 0, 1)
		}
		if zeros >= 10 {
			testkit.Between(t, fmt.Sprint("upper limit after ", zeros, " zeros"), weekTo(s, 7).Quantile(0.975), 0, 20)
		}
	}
}

func TestGrowthGoesOnThroughDaysNotYetKnown(t *testing.T) {
	counts := poisson(77, 50, 0.04)
	s := series.Daily(midsummer, counts[:60]).PaddedTo(midsummer + 69)
	testkit.Close(t, "the week after ten unknown days", weekTo(s, 7).Median(), floats.Sum(counts[70:]), 0.15)
}

func TestAControlledOutbreakFalls(t *testing.T) {
	counts := []float64{2, 2, 8, 29, 83, 259, 718, 84, 108, 85, 57, 27, 23, 14, 10, 6, 3, 2, 1, 1, 1, 0, 0, 1}
	for days := 14; days <= len(counts); days++ {
		s := series.Daily(midsummer, counts[:days])
		first, second := weekTo(s, 7).Median(), weekTo(s, 14).Median()
		testkit.Between(t, fmt.Sprint("week 1 from day ", days), first, 0, floats.Sum(counts[days-7:days])/2)
		testkit.Between(t, fmt.Sprint("week 2 from day ", days), second, 0, first)
	}
}

func TestSparseSeriesAreForecast(t *testing.T) {
	for _, rate := range []float64{0, 0.05, 0.3, 1} {
		const runs = 150
		covered, upper := 0.0, 0.0
		for run := range runs {
			stream := random.New(4, run)
			s := series.Weekly(midsummer, countsOf(10, func(int) float64 { return stream.Poisson(rate) }))
			s.Completeness = series.Final
			low, high := testkit.Must(forecast.Trend{Draws: 200}.Forecast(s)).Points()[1].Interval(0.95)
			if truth := stream.Poisson(rate); low <= truth && truth <= high {
				covered += 1.0 / runs
			}
			upper += high / runs
		}
		testkit.Between(t, fmt.Sprint("coverage at ", rate, " a week"), covered, 0.94, 1.001)
		// Ten weeks cannot show that the rate is constant, and real sparse series have clusters.
		testkit.Between(t, fmt.Sprint("upper limit at ", rate, " a week"), upper, 0.5, 3+5*rate)
	}
}

// The regions have seen one Christmas before.
func TestRelatedRegionsLearnTheirHolidaysTogether(t *testing.T) {
	for _, share := range []float64{1, 0.4} {
		all := final(steadyRegions(12, 70, christmasEve+6, christmasAt(share))...)
		truth, miss := 1000*math.Exp(0.7*math.Sin(18.0/40)), 0.0 // of the third week to come
		group := testkit.Must(forecast.Pooled{Trend: forecast.Trend{Horizon: 21}}.Fit(t.Context(), all, nil))
		for i := range all {
			miss += math.Abs(math.Log(testkit.Must(group.Forecast(i)).Points()[2].Median()/truth)) / float64(len(all))
		}
		testkit.Between(t, fmt.Sprint("error of the log when reporting falls to ", share), miss, 0, 0.3)
	}
}
