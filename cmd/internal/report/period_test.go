package report

import (
	"math"
	"strconv"
	"strings"
	"testing"

	"github.com/outbreak/outbreak/cmd/internal/chart"
	"github.com/outbreak/outbreak/internal/testkit"
	"github.com/outbreak/outbreak/series"
	"github.com/outbreak/outbreak/situation"
)

// rising returns counts that rise by a fifth in each period, which next gives from the end of the last.
func rising(next func(series.Day) series.Day) (s series.Series) {
	s.Calendar = series.Dates
	for i, day := 0, series.Date(2022, 4, 30); i < 16; i, day = i+1, next(day) {
		count := math.Round(100 * math.Pow(1.2, float64(i)))
		s.Observations = append(s.Observations, series.Observation{Day: next(day), Days: int(next(day) - day), Count: count})
	}
	return s
}

func TestWeeksAndMonthsSpeakInWeeksAndMonths(t *testing.T) {
	weeks := rising(func(day series.Day) series.Day { return day + 7 })
	months := rising(func(day series.Day) series.Day { return day.EndOfMonth(1) })
	if PeriodOf(weeks, months) != Daily {
		t.Error("a file of weeks and months has one of them as its period")
	}
	for noun, s := range map[string]series.Series{"week": weeks, "month": months} {
		now := testkit.Must(situation.Settings{}.Analyse(s))
		section := Region{Series: s, Now: now, Level: 0.95, Period: PeriodOf(s)}.Section(true)
		growth, pace, before, last := section.Cells[0], section.Cells[2], section.Cells[3], section.Cells[4]
		// A fifth more in each period doubles in 3.8 of them.
		time, unit, _ := strings.Cut(pace.Text, " ")
		testkit.Between(t, "doubling time", testkit.Must(strconv.ParseFloat(time, 64)), 3.65, 3.95)
		if growth.Label != "Growth a "+noun || growth.Text != "+20%" || unit != noun+"s" {
			t.Errorf("got %+v and %+v", growth, pace)
		}
		if last.Label != "Last "+noun || last.Text != "1,541" || before.Text != "1,284" {
			t.Errorf("got %+v and %+v", before, last)
		}
		if answer := strings.Join(section.Answer(), " "); strings.Contains(answer, "day") {
			t.Errorf("the answer speaks of days: %s", answer)
		}
	}
}

func TestAForecastIsReadableAfterAPeakAndSaysWhereItIsCutOff(t *testing.T) {
	counts := chart.Layer{Name: "reported", Kind: chart.Bars}
	for day := range 50 {
		counts.X, counts.Y = append(counts.X, float64(day)), append(counts.Y, 10_000*math.Exp(-0.15*float64(day)))
	}
	band := chart.Layer{Name: "forecast", X: []float64{50, 51}, Y: []float64{6, 5}, Lower: []float64{1, 0},
		Upper: []float64{20, 12_345}}
	p := ForecastView(chart.Panel{Layers: []chart.Layer{counts, band}}, 49, 1)
	if page := string(p.HTML()); p.Highest() > 200 || !strings.Contains(page, "forecast (cut off; it reaches 12,300)") {
		t.Errorf("the highest count is %g in %s", p.Highest(), page)
	}
}

func TestASteepRiseIsWrittenAsAFactor(t *testing.T) {
	for factor, want := range map[float64]string{0.5: "−50%", 4: "+300%", 17.5001: "×18", 1e8: "over ×1,000"} {
		if got := (Region{Period: Weekly}).change(math.Log(factor) / 7); got != want {
			t.Errorf("%g is %q", factor, got)
		}
	}
}
