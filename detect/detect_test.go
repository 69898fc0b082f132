package detect_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/outbreak/outbreak/detect"
	"github.com/outbreak/outbreak/internal/random"
	"github.com/outbreak/outbreak/internal/testkit"
	"github.com/outbreak/outbreak/series"
)

var methods = map[string]detect.Method{"adaptive": detect.Adaptive{}, "farrington": detect.Farrington{}}

func alarms(rows []detect.Row) (n float64) {
	for _, r := range rows {
		if r.Alarm {
			n++
		}
	}
	return n
}

// steadyWeeks returns simulated Poisson counts that end with some given ones.
func steadyWeeks(weeks int, mean float64, last ...float64) series.Series {
	stream, counts := random.New(3, weeks), make([]float64, weeks)
	for week := range counts {
		counts[week] = stream.Poisson(mean)
	}
	return series.Weekly(series.Date(2010, 1, 3), append(counts, last...))
}

// No series has an outbreak, which is the hardest case for a method that expects some.
func TestFalseAlarmsKeepToTheirLevel(t *testing.T) {
	testkit.OnlyIfLong(t)
	for name, c := range map[string]struct{ days, series, last int }{
		"daily": {1, 25, 365}, "weekly": {7, 150, 52}, "monthly": {0, 300, 12},
	} {
		all := 0.0
		for k, r := range routines {
			rate := 0.0
			for i := range c.series {
				s, _ := r.simulate(random.New(uint64(100+k), i), c.days)
				rate += alarms(testkit.Must(detect.Adaptive{}.Detect(s, c.last)).Rows) / float64(c.series*c.last)
			}
			t.Logf("%s, %s: %.4f", name, r.name, rate)
			testkit.Between(t, name+" false alarms, "+r.name, rate, 0.002, 0.025)
			all += rate / float64(len(routines))
		}
		t.Logf("%s: %.4f", name, all)
		testkit.Between(t, name+" false alarms", all, 0.005, 0.015)
	}
}

func TestOtherLevelsAreKeptToo(t *testing.T) {
	for _, alpha := range []float64{0.002, 0.05} {
		rate := 0.0
		for i := range 60 {
			s, _ := routines[0].simulate(random.New(5, i), 7)
			rate += alarms(testkit.Must(detect.Adaptive{Alpha: alpha}.Detect(s, 156)).Rows) / (60 * 156)
		}
		testkit.Between(t, fmt.Sprint("false alarms over the level ", alpha), rate/alpha, 0.3, 1.5)
	}
}

func TestMoreOutbreaksAreFoundThanByFarrington(t *testing.T) {
	found := map[string]float64{}
	for i := range 240 {
		stream := random.New(6, i)
		s, sd := routines[i%len(routines)].simulate(stream, 7)
		cases := addOutbreak(s, sd, len(sd)-12, stream)
		for name, method := range methods {
			rows := testkit.Must(method.Detect(s, len(cases))).Rows
			if slices.ContainsFunc(rows, func(r detect.Row) bool { return r.Alarm && cases[(r.Day-rows[0].Day)/7] > 0 }) {
				found[name] += 1.0 / 240
			}
		}
	}
	t.Log(found)
	testkit.Between(t, "share found", found["adaptive"], max(0.5, found["farrington"]+0.08), 1)
}

func TestALongOutbreakIsOneEpisodeWithItsExcess(t *testing.T) {
	s := steadyWeeks(300, 20, slices.Concat(slices.Repeat([]float64{60}, 18), []float64{20, 19, 21})...)
	for name, method := range methods {
		rows := testkit.Must(method.Detect(s, 21)).Rows
		testkit.Close(t, name+": alarms", alarms(rows), 18, 0)
		testkit.Close(t, name+": excess", rows[17].Episode.Excess, 18*40, 0.1)
		got := []detect.Status{rows[0].Status, rows[17].Status, rows[18].Status, rows[19].Status, rows[20].Status}
		want := []detect.Status{detect.New, detect.Continuing, detect.Continuing, detect.Closed, detect.Quiet}
		if !slices.Equal(got, want) || rows[19].Episode.Since != rows[0].Day || rows[19].Episode.Until != rows[17].Day {
			t.Errorf("%s: the statuses are %v, and the episode %v", name, got, rows[19].Episode)
		}
	}
}

func TestALastingRiseStopsAlarming(t *testing.T) {
	s := steadyWeeks(300, 20, slices.Repeat([]float64{52, 67, 60, 55, 66}, 12)...)
	rows := testkit.Must(detect.Adaptive{}.Detect(s, 30)).Rows
	testkit.Close(t, "alarms from week 31 on", alarms(rows), 0, 0)
	testkit.Close(t, "expected", rows[29].Expected, 60, 0.15)
}

func TestARowDependsOnNeitherLaterCountsNorTheRowsAskedFor(t *testing.T) {
	plain, reported := steadyWeeks(200, 8, 25, 30, 22, 9, 7, 8), lateReports(7, 0, 200, 3)
	for name, method := range map[string]detect.Method{
		"adaptive": detect.Adaptive{}, "farrington": detect.Farrington{}, "any case": detect.AnyCase{Method: detect.Adaptive{}},
	} {
		for _, s := range []series.Series{plain, reported} {
			for _, want := range testkit.Must(method.Detect(s, 9)).Rows {
				got := testkit.Must(method.Detect(s.AsOf(want.Day), 1)).Latest()
				if diff := cmp.Diff(want, got, cmpopts.EquateNaNs(), cmpopts.EquateApprox(1e-9, 0)); diff != "" {
					t.Errorf("%s: %s", name, diff)
				}
			}
		}
	}
}

func TestTheThresholdIsTheLastCountWithoutAnAlarm(t *testing.T) {
	for name, method := range methods {
		for _, mean := range []float64{2, 40, 3e5} {
			row := func(count float64) detect.Row {
				return testkit.Must(method.Detect(steadyWeeks(280, mean, count), 1)).Latest()
			}
			threshold := row(mean).Threshold
			if row(threshold).Alarm || !row(threshold+1).Alarm || row(threshold+1).P > 0.011 {
				t.Errorf("%s: around %g, the threshold %g does not divide the counts", name, mean, threshold)
			}
		}
	}
}

func TestTheLeastNumberOfCases(t *testing.T) {
	for _, c := range []struct {
		method detect.Method
		count  float64
		want   bool
	}{
		{detect.Adaptive{}, 1, false}, {detect.Adaptive{}, 2, true}, {detect.Adaptive{MinCases: 5}, 4, false},
		{detect.Farrington{}, 4, false}, {detect.Farrington{}, 5, true},
		{detect.AnyCase{Method: detect.Adaptive{}}, 1, true}, {detect.AnyCase{Method: detect.Adaptive{}}, 0, false},
	} {
		if got := testkit.Must(c.method.Detect(steadyWeeks(280, 0, c.count), 1)).Latest(); got.Alarm != c.want {
			t.Errorf("%#v after no case in five years: %+v", c.method, got)
		}
	}
}

// lateReports returns simulated periods of some days, with 60 cases a week and a mean delay of ten days. The cases of the
// last two weeks are multiplied by a factor.
func lateReports(step, seed, periods int, factor float64) series.Series {
	stream, first := random.New(7, seed), series.Date(2012, 1, 1)
	s := series.Daily(first, make([]float64, periods))
	if step == 7 {
		s = series.Weekly(first, make([]float64, periods))
	}
	s.Reports = &series.Triangle{Step: step, AsOf: s.Last()}
	for i := range s.Observations {
		o, mean, pace := &s.Observations[i], 60*float64(step)/7, 10*math.Exp(0.15*stream.NormFloat64())
		if s.Last()-o.Day < 14 {
			mean *= factor
		}
		for range int(stream.Poisson(mean)) {
			if report := o.Day + series.Day(step*(int(pace*stream.ExpFloat64())/step)); report <= s.Last() {
				o.Count, s.Reports.Cells = o.Count+1, append(s.Reports.Cells, series.Cell{Event: o.Day, Report: report, Count: 1})
			}
		}
	}
	return s
}

func TestLateReportsNeitherHideAnOutbreakNorMakeOne(t *testing.T) {
	testkit.OnlyIfLong(t)
	const runs = 20
	for step, periods := range map[int]int{7: 150, 1: 420} {
		var found, ignoring, wrong float64
		for run := range runs {
			s := lateReports(step, run, periods, 1.8)
			if testkit.Must(detect.Adaptive{}.Detect(s, 1)).Latest().Status != detect.Quiet {
				found++
			}
			s.Reports = nil
			ignoring += alarms(testkit.Must(detect.Adaptive{}.Detect(s, 1)).Rows)
			wrong += alarms(testkit.Must(detect.Adaptive{}.Detect(lateReports(step, run, periods, 1), 80)).Rows) / (80 * runs)
		}
		t.Logf("periods of %d days: %g of %d found, %g without the dates; %.4f false alarms", step, found, runs, ignoring, wrong)
		testkit.Between(t, "outbreaks found", found, 17, runs)
		testkit.Between(t, "found without the dates of report", ignoring, 0, 2)
		testkit.Between(t, "false alarms", wrong, 0, 0.015)
	}
}

// The values are those of farringtonFlexible in surveillance 1.20.3, with b = 5, w = 3, noPeriods = 10,
// pastWeeksNotIncluded = 26, weightsThreshold = 2.58, pThresholdTrend = 1, thresholdMethod = "nbPlugin", alpha = 0.01.
func TestFarringtonGivesRsValues(t *testing.T) {
	counts := make([]float64, 300)
	for week := range counts {
		counts[week] = math.Round(20+float64(week)/30+10*math.Sin(float64(week)/8.3)) + float64(week*week%17)
	}
	counts[100], counts[299] = 120, 70
	rows := testkit.Must(detect.Farrington{}.Detect(series.Weekly(series.Date(2010, 1, 3), counts), 2)).Rows
	for i, want := range [][2]float64{{28.750837, 42}, {28.938881, 42}} {
		testkit.Close(t, "expected", rows[i].Expected, want[0], 1e-6)
		testkit.Close(t, "threshold", rows[i].Threshold, want[1], 0)
	}
}

func TestOddSeriesGiveRowsAndNoNaN(t *testing.T) {
	values := []float64{0, 0, 0, 1, 3, 0.25, 80, 1e6, 1e12, -4, math.NaN()}
	for run := range 200 {
		stream, counts := random.New(8, run), make([]float64, 1+3*run)
		mix := []float64{values[stream.IntN(len(values))], values[stream.IntN(len(values))], values[stream.IntN(len(values))]}
		for i := range counts {
			counts[i] = mix[min(stream.IntN(2+run%9), 2)]
		}
		s := series.Weekly(7, counts)
		if run%3 == 0 {
			s = series.Daily(7, counts)
		}
		for name, method := range methods {
			for _, r := range testkit.Must(method.Detect(s, 3)).Rows {
				if sum := r.Expected + r.Threshold + r.P; (math.IsNaN(sum) || math.IsInf(sum, 0)) && r.Note == "" {
					t.Fatalf("run %d, %s: %+v", run, name, r)
				}
			}
		}
	}
}

func TestBadCallsAreErrors(t *testing.T) {
	s, rates := steadyWeeks(60, 5), steadyWeeks(60, 5)
	rates.Unit = series.Rate
	for i, c := range []struct {
		method detect.Method
		s      series.Series
		last   int
	}{
		{detect.Adaptive{Alpha: 0.7}, s, 1}, {detect.Farrington{}, s, 0}, {detect.Adaptive{}, series.Series{}, 1},
		{detect.Adaptive{}, rates, 1}, {detect.AnyCase{Method: detect.Farrington{}}, series.Series{}, 1},
	} {
		if _, err := c.method.Detect(c.s, c.last); err == nil {
			t.Errorf("call %d gave no error", i)
		}
	}
}

func BenchmarkDetect(b *testing.B) {
	for _, weeks := range []int{260, 2600} {
		s := steadyWeeks(weeks, 30)
		for name, method := range methods {
			b.Run(fmt.Sprintf("%s/weeks=%d", name, weeks), func(b *testing.B) {
				for b.Loop() {
					testkit.Must(method.Detect(s, 52))
				}
			})
		}
	}
}
