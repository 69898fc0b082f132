package report

import (
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/outbreak/outbreak/estimate"
	"github.com/outbreak/outbreak/internal/random"
	"github.com/outbreak/outbreak/internal/testkit"
	"github.com/outbreak/outbreak/nowcast"
	"github.com/outbreak/outbreak/series"
)

func TestOnlyASeasonalSeriesIsSetBesideEarlierSeasons(t *testing.T) {
	weekly := func(amplitude float64) series.Series {
		rng, counts := random.New(1, 0), make([]float64, 170)
		for week := range counts {
			season := amplitude * math.Cos(2*math.Pi*float64(week)/52.18)
			counts[week] = math.Round(1000 * math.Exp(0.01*float64(week)+season+0.1*rng.NormFloat64()))
		}
		return series.Weekly(series.Date(2021, time.January, 9), counts)
	}
	if _, seasonal := (Region{Series: weekly(0)}).seasons(); seasonal {
		t.Error("steady growth is taken as seasonal")
	}
	panel, _ := Region{Series: weekly(1)}.seasons()
	var names []string
	for _, l := range panel.Layers {
		names = append(names, l.Name)
	}
	if want := "2020/21, left out; 2021/22; 2022/23; 2023/24, this season"; strings.Join(names, "; ") != want {
		t.Fatalf("seasons %q, want %s", names, want)
	}
	for _, l := range panel.Layers {
		peak := series.Day(l.X[slices.Index(l.Y, slices.Max(l.Y))])
		testkit.Between(t, l.Name+": days from midwinter to the peak", float64(peak-series.Date(2024, 1, 9)), -42, 42)
	}
}

func TestTheLastBarOfTheDelaysHoldsTheLongerOnes(t *testing.T) {
	reports := &series.Triangle{Step: 1, AsOf: 20, Cells: []series.Cell{
		{Event: 0, Report: 0, Count: 60}, {Event: 0, Report: 1, Count: 20}, {Event: 0, Report: 9, Count: 20},
	}}
	now := &nowcast.Result{Counts: estimate.Draws{Step: 1}, MaxDelay: 1, Delay: []float64{0.75, 0.25}}
	layers := DelayPanel(reports, now).Layers
	testkit.Close(t, "first bar", layers[0].Y[0], 0.6, 1e-9)
	testkit.Close(t, layers[1].Name, layers[1].Y[1], 0.4, 1e-9)
}

func TestALongSeriesOpensOnItsLastMonthsAndMarksItsHolidays(t *testing.T) {
	r := region("", slices.Repeat([]float64{100}, 400))
	cases := r.Panels()[0]
	bars := cases.Layers[len(cases.Layers)-2]
	if len(bars.X) != openingDays || bars.X[openingDays-1] != float64(r.Series.Last()) {
		t.Errorf("the chart opens on %d days", len(bars.X))
	}
	blocks, methods := r.blocks()
	if blocks[0].Whole == "" || !strings.Contains(string(blocks[0].Chart), "holidays") {
		t.Error("the whole series, or the mark of Christmas, is missing")
	}
	if hidden := string(methods[len(methods)-1].Chart); strings.Contains(hidden, "people") ||
		!strings.Contains(hidden, "peak") {
		t.Error("hidden infections without an anchor are not drawn as a share of their peak")
	}
}
