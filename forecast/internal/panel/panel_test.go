package panel

import (
	"math"
	"slices"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/outbreak/outbreak/internal/testkit"
	"github.com/outbreak/outbreak/internal/window"
	"github.com/outbreak/outbreak/series"
)

// weeksOf returns so many weeks up to a day, from the cases of each day.
func weeksOf(weeks int, last series.Day, cases func(series.Day) float64) Series {
	totals := make([]float64, weeks)
	for day := range 7 * weeks {
		totals[day/7] += cases(last - series.Day(7*weeks-1-day))
	}
	days := window.Spread(series.Weekly(0, totals).Observations)
	return Series{Days: days, Last: last, Period: Weekly, Holidays: true}
}

func TestSteadyGrowthIsOneScaleAWeek(t *testing.T) {
	s := weeksOf(40, 400, func(day series.Day) float64 { return 1e4 * math.Exp(0.03*float64(day-120)) })
	s.Holidays = false
	f := New([]Series{s}, nil).Member(0).Now()
	testkit.Close(t, "scale", f.Scale, 0.21, 0.02)
	testkit.Close(t, "growth, in inputs of 1.5 scales", 1.5*f.Recent[0], 1, 0.02)
}

func TestAHindcastReadsNoLaterCount(t *testing.T) {
	s := weeksOf(30, 400, func(day series.Day) float64 { return 50 + float64(day%23) })
	s.Holidays = false
	changed := s
	changed.Days = slices.Concat(s.Days[:7*25], slices.Repeat([]float64{900}, 7*5))
	want, _ := New([]Series{s}, nil).Member(0).Hindcast(5)
	got, _ := New([]Series{changed}, nil).Member(0).Hindcast(5)
	if diff := cmp.Diff(want, got); diff != "" || want.Level == 0 {
		t.Error(diff)
	}
}

func TestChristmasIsTakenOutAsDeepAsItWas(t *testing.T) {
	for _, kept := range []float64{1, 0.6} {
		m := New([]Series{weeksOf(160, series.Date(2023, 12, 23), func(day series.Day) float64 {
			if _, month, date := day.Time().Date(); month == time.December && date >= 24 || month == 1 && date == 1 {
				return 100 * kept
			}
			return 100
		})}, nil).Member(0)
		testkit.Close(t, "factor of Christmas week", m.HolidayFactor(1), kept, 0.06)
		testkit.Close(t, "factor of the fourth week", m.HolidayFactor(4), 1, 0)
	}
}

func TestMonthsAreScaledToOneLength(t *testing.T) {
	s := Series{Days: slices.Repeat([]float64{2}, 31+31+28), Last: series.Date(2023, 2, 28), Period: Monthly}
	if diff := cmp.Diff(slices.Repeat(track{2 * MeanMonth}, 3), s.totals(s.Last, 3)); diff != "" {
		t.Error(diff)
	}
}
