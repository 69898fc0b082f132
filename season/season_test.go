package season_test

import (
	"fmt"
	"log"
	"math"
	"testing"
	"time"

	"github.com/outbreak/outbreak/internal/random"
	"github.com/outbreak/outbreak/internal/testkit"
	"github.com/outbreak/outbreak/season"
	"github.com/outbreak/outbreak/series"
)

// waves returns weeks with a wave of each height, a year apart. They begin half a year before the first peak, and end
// two months after the last.
func waves(firstPeak series.Day, heights ...float64) series.Series {
	counts := make([]float64, int(52.18*float64(len(heights)))-17)
	for week := range counts {
		counts[week] = 10 + float64(week%3)
		for year, height := range heights {
			counts[week] += math.Round(height * math.Exp(-math.Pow((float64(week)-26-52.18*float64(year))/4, 2)))
		}
	}
	return series.Weekly(firstPeak-26*7, counts)
}

// Five winters peaked at 300 to 700 cases a week, and the sixth at 2000.
func ExampleSettings_Assess() {
	result, err := season.Settings{}.Assess(waves(series.Date(2012, time.February, 5), 400, 700, 300, 500, 450, 2000))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Present.Name, "peaked at the level", result.Thresholds.Level(result.Present.Peak().Count))
	// Output: 2016/17 peaked at the level very high
}

func TestPeaksAreThePredictionIntervalOfTheirLogs(t *testing.T) {
	r := testkit.Must(season.Settings{}.Assess(waves(series.Date(2012, 7, 29), 1e5, 2e5, 4e5, 1e5)))
	if r.Present.Name != "2015" || !r.Seasonal || len(r.Channel) < 52 {
		t.Errorf("the southern season is %q, seasonal: %t, with %d bands", r.Present.Name, r.Seasonal, len(r.Channel))
	}
	const t90 = 1.885618                                                                           // with 2 degrees of freedom
	testkit.Close(t, "high", r.Thresholds.High, 2e5*math.Exp(t90*math.Ln2*math.Sqrt(4.0/3)), 0.02) // The weeks just miss the peaks.
	testkit.Close(t, "the channel's peak", r.Channel[26].Median, 2e5, 0.1)
}

// The heights are gamma, and not log-normal as the method assumes.
func TestLevelsArePassedAsOftenAsTheyClaim(t *testing.T) {
	const runs = 600
	for name, byMonth := range map[string]bool{"weeks": false, "months": true} {
		var medium, high float64
		for run := range runs {
			stream, heights := random.New(1, run), make([]float64, 4+run%5)
			for i := range heights {
				heights[i] = 100 * stream.Gamma(8)
			}
			s := waves(series.Date(1995, 1, 1)+series.Day(7*(run%52)), heights...)
			if byMonth {
				s = months(s)
			}
			r := testkit.Must(season.Settings{}.Assess(s))
			if peak := r.Present.Peak().Count; peak > r.Thresholds.High {
				medium, high = medium+1.0/runs, high+1.0/runs
			} else if peak > r.Thresholds.Medium {
				medium += 1.0 / runs
			}
		}
		testkit.Between(t, name+": seasons over medium", medium, 0.54, 0.67)
		testkit.Between(t, name+": seasons over high", high, 0.06, 0.13)
	}
}

// months shares each week's count evenly among its days, and sums those by month.
func months(weeks series.Series) (s series.Series) {
	for end := weeks.First().EndOfMonth(1); end <= weeks.Last(); end = end.EndOfMonth(1) {
		o := series.Observation{Day: end, Days: end.Time().Day()}
		for day := o.First(); day <= end; day++ {
			o.Count += weeks.Observations[(day-weeks.First())/7].Count / 7
		}
		s.Observations = append(s.Observations, o)
	}
	return s
}

func TestMissingAndPandemicSeasonsDistortNothing(t *testing.T) {
	first := series.Date(2016, 2, 7)
	want := testkit.Must(season.Settings{LeaveOut: []string{"2017/2018", "2020/21"}}.Assess(
		waves(first, 400, 700, 300, 500, 450, 600, 550, 480)))
	s := waves(first, 400, 700, 300, 500, 450, 3, 550, 480)
	for i := range 8 {
		s.Observations[126+i] = series.Observation{Day: s.Observations[126+i].Day, Days: 7, Missing: true}
	}
	got := testkit.Must(season.Settings{}.Assess(s))
	testkit.Close(t, "high", got.Thresholds.High, want.Thresholds.High, 1e-9)
	testkit.Close(t, "onset", got.Thresholds.Onset, want.Thresholds.Onset, 0.05)
	if !testkit.Must(season.Settings{Method: season.MEM}.Assess(s)).Diagnostics.Has("season-pandemic-kept") {
		t.Error("the moving epidemic method does not warn of the pandemic's season")
	}
}

func TestRatesOnAnyScaleHaveTheSameLevels(t *testing.T) {
	s := waves(series.Date(2012, 2, 5), 400, 700, 300, 500)
	want := testkit.Must(season.Settings{}.Assess(s)).Thresholds
	for i := range s.Observations {
		s.Observations[i].Count /= 1e5
	}
	s.Unit = series.Share
	got := testkit.Must(season.Settings{}.Assess(s)).Thresholds
	testkit.Close(t, "onset", 1e5*got.Onset, want.Onset, 1e-9)
	testkit.Close(t, "high", 1e5*got.High, want.High, 1e-9)
}

func TestTooFewSeasonsGiveNoLevel(t *testing.T) {
	r := testkit.Must(season.Settings{Weeks: season.Weeks{First: 40, Last: 20}}.Assess(waves(series.Date(2012, 2, 5), 400, 700)))
	if _, began := r.Began(); began || r.Thresholds.Level(500) != "" || r.Present.Periods[0].Day != series.Date(2012, 10, 7) {
		t.Errorf("the season is %+v, with the thresholds %v", r.Present, r.Thresholds)
	}
	numbered := waves(400, 400, 700, 300)
	numbered.Calendar = series.DayNumbers
	if _, err := (season.Settings{}).Assess(numbered); err == nil {
		t.Error("day numbers gave no error")
	}
}

func TestTheUsualPassesOverThePandemic(t *testing.T) {
	s := waves(series.Date(2018, 2, 4), 400, 500, 600, 0, 0, 450)
	u, known := season.UsualAt(s.Until(series.Date(2023, 2, 5)))
	if !known || u.Years != 3 || u.Lower < 380 || u.Upper > 615 {
		t.Errorf("the usual is %+v", u)
	}
	if _, known := season.UsualAt(s.Until(series.Date(2019, 2, 3))); known {
		t.Error("one earlier year was enough")
	}
}
