package forecast_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/outbreak/outbreak/diagnostic"
	"github.com/outbreak/outbreak/estimate"
	"github.com/outbreak/outbreak/forecast"
	"github.com/outbreak/outbreak/internal/random"
	"github.com/outbreak/outbreak/internal/testkit"
	"github.com/outbreak/outbreak/series"
)

var weekdayEffects = [7]float64{1.3, 1.2, 1.2, 1.1, 1.1, 0.7, 0.4}

func countsOf(n int, count func(i int) float64) []float64 {
	counts := make([]float64, n)
	for i := range counts {
		counts[i] = count(i)
	}
	return counts
}

// poisson returns simulated counts around a mean that grows at a daily rate.
func poisson(days int, mean, rate float64) []float64 {
	stream := random.New(7, 0)
	return countsOf(days, func(i int) float64 { return stream.Poisson(mean * math.Exp(rate*float64(i))) })
}

func forecastOf(counts []float64) *forecast.Result {
	return testkit.Must(forecast.Trend{}.Forecast(series.Daily(1, counts)))
}

func nextWeek(r *forecast.Result) estimate.Point { return testkit.Must(r.Totals(7))[6] }

func width(v estimate.Point) float64 {
	lower, upper := v.Interval(0.95)
	return math.Log(upper / lower)
}

func hasNote(t *testing.T, r *forecast.Result, text string) {
	t.Helper()
	if !strings.Contains(strings.Join(r.Diagnostics.Notes(), " "), text) {
		t.Errorf("notes %q lack %q", r.Diagnostics.Notes(), text)
	}
}

func TestAYoungTrendIsCarriedOnButMayStop(t *testing.T) {
	for _, rate := range []float64{0.04, -0.04} {
		// The trend is three weeks old.
		counts := append(poisson(49, 2000, 0), poisson(21, 2000, rate)...)
		last, totals := series.Daily(1, counts[63:]).Total(), testkit.Must(forecastOf(counts).Totals(7))
		first, second := math.Log(totals[6].Median()/last), math.Log(totals[13].Median()/totals[6].Median())
		testkit.Between(t, "share of the growth kept in week 1", first/(7*rate), 0.4, 1.1)
		testkit.Between(t, "share of that kept in week 2", second/first, 0.2, 1)
		testkit.Between(t, "chance of exceeding the trend carried straight on",
			totals[13].Above(last*math.Exp(14*rate)), 0.05, 0.95)
	}
}

// The intervals are wide enough for the trend to stop, as real ones do however long they have lasted.
func TestLastingGrowthIsCarriedOnInFull(t *testing.T) {
	for _, c := range []struct{ first, rate float64 }{{5, 0.1}, {20, 0.05}, {200, 0.025}, {5000, -0.025}} {
		counts := poisson(74, c.first, c.rate)
		second, truth := testkit.Must(forecastOf(counts[:60]).Totals(7))[13], series.Daily(1, counts[67:]).Total()
		testkit.Close(t, fmt.Sprint("week 2 at the rate ", c.rate), second.Median(), truth, 0.1)
		testkit.Between(t, fmt.Sprint("its width at the rate ", c.rate), width(second), 14*math.Abs(c.rate),
			0.5+21*math.Abs(c.rate))
	}
}

func TestShortestSeriesIsForecastWidely(t *testing.T) {
	week := nextWeek(forecastOf(poisson(14, 100, 0)))
	testkit.Close(t, "median", week.Median(), 700, 0.15)
	testkit.Between(t, "width over Poisson's", width(week)/(3.92/math.Sqrt(700)), 3, 13)
}

// The simulated epidemics are not of the model's own form: their growth rate
// wanders, and jumps now and then.
func TestIntervalsCover(t *testing.T) {
	testkit.OnlyIfLong(t)
	for name, c := range map[string]struct{ mean, wander float64 }{
		"large epidemic": {2000, 0.006}, "small epidemic": {8, 0.004}, "endemic": {40, 0},
	} {
		const runs = 120
		var days, weeks, inner float64
		for run := range runs {
			stream, level, rate := random.New(3, run), math.Log(c.mean), 0.0
			counts := countsOf(134, func(i int) float64 {
				rate = 0.95*rate + c.wander*stream.NormFloat64()/math.Sqrt(stream.Gamma(2)/2)
				level += rate
				return stream.NegBinomial(math.Exp(level)*weekdayEffects[i%7], 50)
			})
			r := testkit.Must(forecast.Trend{Draws: 200, Seed: uint64(run)}.Forecast(series.Daily(1, counts[:120])))
			holds := func(p estimate.Point, level, truth float64) float64 {
				if lower, upper := p.Interval(level); lower <= truth && truth <= upper {
					return 1.0 / runs
				}
				return 0
			}
			for i, p := range r.Points() {
				days += holds(p, 0.95, counts[120+i]) / 14
			}
			second, truth := testkit.Must(r.Totals(7))[13], series.Daily(1, counts[127:]).Total()
			weeks, inner = weeks+holds(second, 0.95, truth), inner+holds(second, 0.5, truth)
		}
		testkit.Between(t, name+": 95% coverage of days", days, 0.92, 0.995)
		testkit.Between(t, name+": 95% coverage of week 2", weeks, 0.89, 1+1e-9)
		testkit.Between(t, name+": 50% coverage of week 2", inner, 0.38, 0.72)
	}
}

func TestFastGrowthIsNoted(t *testing.T) {
	hasNote(t, forecastOf(poisson(21, 20, 0.1)), "cannot foresee what will check that")
	if notes := forecastOf(poisson(35, 200, 0.02)).Diagnostics.Notes(); len(notes) > 0 {
		t.Errorf("slow growth has the notes %q, want none", notes)
	}
}

func TestSteadySeriesIsNarrowUntilItSurges(t *testing.T) {
	steady := poisson(200, 100, 0)
	calm := nextWeek(forecastOf(steady))
	testkit.Close(t, "median", calm.Median(), 700, 0.05)
	testkit.Between(t, "width over Poisson's", width(calm)/(3.92/math.Sqrt(700)), 0.9, 2)

	surge := nextWeek(forecastOf(append(steady, 130, 170, 210, 260)))
	testkit.Between(t, "median in a surge", surge.Median(), 1100, 3000)
	testkit.Between(t, "chance that the latest level holds", surge.Above(7*260), 0.05, 0.95)
}

func TestWeekdaysFollowTheirEffects(t *testing.T) {
	for name, week := range map[string][7]float64{
		"weekend dip": weekdayEffects, "weekend zeros": {3, 1, 1, 1, 1, 0, 0},
		"one report a week": {0, 0, 7, 0, 0, 0, 0},
	} {
		// The pattern sets in only six weeks before the end.
		stream := random.New(1, 0)
		recent := countsOf(45, func(i int) float64 { return stream.Poisson(500 * week[i%7]) })
		counts := append(poisson(70, 500, 0), recent...)
		for i, p := range forecastOf(counts).Points()[:7] {
			want := 500 * week[(45+i)%7]
			testkit.Between(t, fmt.Sprint(name, ", day ", i), p.Median(), 0.85*want, 1.15*want+1)
		}
	}
}

func TestFaultsInReportingAreNotTrends(t *testing.T) {
	nan := math.NaN()
	for note, end := range map[string][]float64{
		"backlog": {500, 9000, 500}, "corrections": {500, -3000, 500}, "fills in": {nan, nan, 500},
		"pause in reporting": {0, 0, 0}, "is 3 days old": {nan, nan, nan},
	} {
		r := forecastOf(append(poisson(60, 500, 0), end...))
		hasNote(t, r, note)
		testkit.Between(t, note, nextWeek(r).Median(), 2700, 4400)
		if r.Draws.First != 64 || r.Draws.Len() != 14 {
			t.Errorf("%s: %d days from day %d, want 14 from day 64", note, r.Draws.Len(), r.Draws.First)
		}
	}
}

func TestAnEmptyLastWeekIsAWarning(t *testing.T) {
	r := testkit.Must(forecast.Trend{}.Forecast(series.Weekly(7, []float64{300, 310, 290, 305, 0})))
	d := r.Diagnostics.BySeverity()[0]
	if d.Code != "forecast-last-week-empty" || d.Severity != diagnostic.Warning || d.Remedies[0].Setting != "To" {
		t.Errorf("the first diagnostic is %#v, want a warning with a remedy", d)
	}
}

func TestWeekendsWithoutRowsGetNoCases(t *testing.T) {
	counts := poisson(61, 500, 0)
	for i := range counts {
		if i%7 >= 5 {
			counts[i] = math.NaN()
		}
	}
	r := forecastOf(counts)
	hasNote(t, r, "week after week")
	testkit.Close(t, "next week", nextWeek(r).Median(), 2500, 0.1)
	testkit.Close(t, "Saturday", r.Points()[0].Median(), 0, 0)
}

func TestTotalsReachBack(t *testing.T) {
	counts := poisson(30, 50, 0)
	r := forecastOf(counts)
	want := r.Points()[0].Quantile(0.9) + series.Daily(1, counts[24:]).Total()
	testkit.Close(t, "7 days to the first", testkit.Must(r.Totals(7))[0].Quantile(0.9), want, 1e-12)
	testkit.Close(t, "first 7 days", nextWeek(r).Quantile(0.9),
		testkit.Must(r.Draws.Sum(7)).Points()[0].Quantile(0.9), 1e-12)
	if long := testkit.Must(r.Totals(32)); long[0].Known() || long[0].Note == "" || !long[1].Known() {
		t.Errorf("32-day totals of a 30-day series begin %v, want the first alone unknown", long[:2])
	}
}

func TestWeeklyCountsGetWeeklyForecasts(t *testing.T) {
	s := series.Daily(1, poisson(42, 100, 0))
	s.Observations = append(s.Observations, series.Weekly(49, []float64{690, 720, 700}).Observations...)
	r := testkit.Must(forecast.Trend{Horizon: 20}.Forecast(s))
	if d := r.Draws; d.First != 70 || d.Step != 7 || d.Len() != 3 {
		t.Fatalf("%d periods of %d days from day %d, want 3 of 7 from day 70", d.Len(), d.Step, d.First)
	}
	testkit.Close(t, "next week", r.Points()[0].Median(), 700, 0.1)
	testkit.Close(t, "two weeks", testkit.Must(r.Totals(14))[0].Median(), r.Points()[0].Median()+700, 1e-12)
	if _, err := r.Totals(10); err == nil {
		t.Error("10-day totals of weeks gave no error")
	}
}

func TestNowcastReplacesCountsAndAddsItsUncertainty(t *testing.T) {
	final := poisson(60, 500, 0.02)
	reported := slices.Clone(final)
	for i := range 5 {
		reported[55+i] *= float64(5-i) / 6
	}
	from := func(sd float64) estimate.Point {
		nowcast, stream := estimate.Draws{First: 56, Step: 1}, random.New(1, 0)
		for range 100 {
			factor := math.Exp(sd * stream.NormFloat64())
			nowcast.Paths = append(nowcast.Paths, countsOf(5, func(i int) float64 { return final[55+i] * factor }))
		}
		return nextWeek(testkit.Must(fromNowcast(forecast.Trend{}, series.Daily(1, reported), nowcast)))
	}
	whole := series.Daily(1, final)
	whole.Completeness = series.Final
	testkit.Close(t, "from an exact nowcast", from(0).Median(),
		nextWeek(testkit.Must(forecast.Trend{}.Forecast(whole))).Median(), 1e-9)
	testkit.Between(t, "widening by an unsure one", width(from(0.3))/width(from(0)), 1.5, 10)
}

func TestNoForecastComesWithItsReason(t *testing.T) {
	nan := []float64{math.NaN()}
	for reason, s := range map[string]series.Series{
		"with 13 days":        series.Daily(1, poisson(13, 50, 0)),
		"with 0 days":         series.Daily(1, slices.Repeat(nan, 30)),
		"22 days are missing": series.Daily(1, append(poisson(30, 50, 0), slices.Repeat(nan, 22)...)),
		"missing or negative": series.Daily(1,
			slices.Concat(poisson(30, 50, 0), slices.Repeat(nan, 9), []float64{50})),
		"days, weeks or calendar months.": {Observations: []series.Observation{
			{Day: 30, Days: 30, Count: 900}, {Day: 60, Days: 30, Count: 800},
		}},
	} {
		r := testkit.Must(forecast.Trend{}.Forecast(s))
		hasNote(t, r, reason)
		if got, want := r.Diagnostics.Has(diagnostic.CodeTooLittleData), s.Observations[0].Days == 1; got != want {
			t.Errorf("%s: the code for too little data is given: %t, want %t", reason, got, want)
		}
		if p := testkit.Must(r.Totals(7))[0]; len(r.Draws.Paths) > 0 || p.Known() || p.Note == "" {
			t.Errorf("%s: the first point is %v, want it unknown with a note", reason, p)
		}
	}
}

func TestBadCallsAreErrors(t *testing.T) {
	s := series.Daily(1, poisson(30, 50, 0))
	draws := func(first series.Day, paths [][]float64) estimate.Draws {
		return estimate.Draws{First: first, Step: 1, Paths: paths}
	}
	for want, c := range map[string]struct {
		trend   forecast.Trend
		series  series.Series
		nowcast estimate.Draws
	}{
		"from 1 to 28":                {trend: forecast.Trend{Horizon: 29}, series: s},
		"number of draws":             {trend: forecast.Trend{Draws: -1}, series: s},
		"no observations":             {},
		"cannot be a number of cases": {series: series.Daily(1, []float64{1e300})},
		"ending on 1970-02-01":        {series: s, nowcast: draws(30, [][]float64{{1, 2}})},
		"differ in length":            {series: s, nowcast: draws(29, [][]float64{{1, 2}, {1}})},
		"is NaN":                      {series: s, nowcast: draws(30, [][]float64{{1}, {math.NaN()}})},
	} {
		if _, err := fromNowcast(c.trend, c.series, c.nowcast); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error %v, want one with %q", err, want)
		}
	}
}

func TestPathsDependOnTheSeedAndNotTheHorizon(t *testing.T) {
	s := series.Daily(1, poisson(30, 50, 0))
	path := func(trend forecast.Trend) []float64 { return testkit.Must(trend.Forecast(s)).Draws.Paths[5] }
	if diff := cmp.Diff(path(forecast.Trend{Horizon: 14}), path(forecast.Trend{Horizon: 28})[:14]); diff != "" {
		t.Error(diff)
	}
	if slices.Equal(path(forecast.Trend{Seed: 1}), path(forecast.Trend{Seed: 2})) {
		t.Error("two seeds gave the same path")
	}
}

func TestOddSeriesGiveWholeCounts(t *testing.T) {
	values := []float64{0, 0, 0, 1, 3, 0.25, 1e-300, 80, 1e6, 1e15, -1, -1e9, math.NaN()}
	runs := 300
	if testkit.Long() {
		runs = 1500
	}
	for run := range runs {
		stream := random.New(5, run)
		mix := countsOf(1+stream.IntN(5), func(int) float64 { return values[stream.IntN(len(values))] })
		lengths := [][]int{{1}, {7}, {1, 1, 1, 3, 7, 20}}[run%3]
		var s series.Series
		for day, n := series.Day(0), 1+stream.IntN(90); len(s.Observations) < n; {
			o := series.Observation{Days: lengths[stream.IntN(len(lengths))], Count: mix[stream.IntN(len(mix))]}
			if day += series.Day(o.Days); math.IsNaN(o.Count) {
				o.Count, o.Missing = 0, true
			}
			o.Day = day
			s.Observations = append(s.Observations, o)
		}
		r := testkit.Must(forecast.Trend{Horizon: 28, Draws: 10}.Forecast(s))
		for _, count := range slices.Concat(r.Draws.Paths...) {
			if !(count >= 0) || math.IsInf(count, 0) || count != math.Round(count) {
				t.Fatalf("run %d drew %g from %v", run, count, s.Observations)
			}
		}
	}
}

func BenchmarkForecast(b *testing.B) {
	s := series.Daily(1, poisson(300, 50, 0.01))
	for b.Loop() {
		r := testkit.Must(forecast.Trend{}.Forecast(s))
		testkit.Must(r.Totals(7))
	}
}
