package detect_test

import (
	"math"
	"time"

	"github.com/outbreak/outbreak/internal/random"
	"github.com/outbreak/outbreak/series"
)

// A routine is a kind of simulated series. Its noise has a constant coefficient of variation in half the series, and its
// peaks need not be sinusoids, neither of which is the model's form.
type routine struct {
	name  string
	years float64
	// factor returns the relative mean of each day, by the days before the end.
	factor func(stream random.Stream) func(day, ago series.Day) float64
}

var end = series.Date(2025, time.June, 29)

func steady(random.Stream) func(_, _ series.Day) float64 {
	return func(_, _ series.Day) float64 { return 1 }
}

var routines = []routine{
	{"plain", 6, steady},
	{"short", 2.1, steady},
	{"trend", 6, func(s random.Stream) func(_, _ series.Day) float64 {
		rate := 0.25 * s.NormFloat64() / 365
		return func(_, ago series.Day) float64 { return math.Exp(-rate * float64(ago)) }
	}},
	{"wandering", 6, func(s random.Stream) func(_, _ series.Day) float64 {
		log := 0.0
		return func(_, _ series.Day) float64 {
			log = 0.995*log + 0.02*s.NormFloat64()
			return math.Exp(log)
		}
	}},
	{"shifted", 6, func(s random.Stream) func(_, _ series.Day) float64 {
		at, before := series.Day(600+s.IntN(900)), math.Exp(0.7*s.NormFloat64())
		return func(_, ago series.Day) float64 { return map[bool]float64{true: before, false: 1}[ago > at] }
	}},
	{"pandemic", 7, func(s random.Stream) func(_, _ series.Day) float64 {
		first, back, kept := series.Date(2020, 3, 20), series.Date(2021, 9, 1)+series.Day(s.IntN(300)), 0.05+0.5*s.Float64()
		return func(day, _ series.Day) float64 {
			if day < first {
				return 1
			}
			return kept + (1-kept)*min(max(float64(day-back)/200, 0), 1)
		}
	}},
	{"Christmas", 6, func(s random.Stream) func(_, _ series.Day) float64 {
		kept := 0.3 + 0.5*s.Float64()
		return func(day, _ series.Day) float64 {
			switch _, month, date := day.Time().Date(); {
			case month == time.December && date >= 23 || month == time.January && date == 1:
				return kept
			case month == time.January && date < 12:
				return 1.15
			}
			return 1
		}
	}},
	{"uneven seasons", 6, func(s random.Stream) func(_, _ series.Day) float64 {
		phase, height, delay := 365*s.Float64(), 0.0, 0.0
		return func(day, _ series.Day) float64 {
			since := math.Mod(float64(day)+phase, 365.25)
			if since < 1 {
				height, delay = 2*math.Exp(0.3*s.NormFloat64()), 10*s.NormFloat64()
			}
			z := (since - 180 - delay) / 50
			return 1 + height*math.Exp(-z*z)
		}
	}},
}

// simulate returns a series of periods of some days, or of months for 0. Its mean is from 0.1 to 3000 cases a week.
func (r routine) simulate(stream random.Stream, days int) (s series.Series, sd []float64) {
	level, phase, amplitude := 0.1*math.Pow(3e4, stream.Float64())/7, 365*stream.Float64(), 0.6*float64(stream.IntN(3))/2
	dispersion, cv := math.Pow(5, stream.Float64()), 0.0
	if stream.IntN(2) == 0 {
		dispersion, cv = 1.0001, 0.2*stream.Float64()
	}
	weekdays, factor, mean, length := [7]float64{0.3, 1.4, 1.3, 1.2, 1.2, 1.1, 0.5}, r.factor(stream), 0.0, 0
	first := end - series.Day(7*int(52.18*r.years)) + 1
	if days == 0 {
		first = first.EndOfMonth(-1) + 1
	}
	for day := first; day <= end; day++ {
		season := math.Exp(amplitude * math.Sin(2*math.Pi*(float64(day)+phase)/365.25))
		mean, length = mean+level*season*factor(day, end-day)*weekdays[day.Weekday()], length+1
		if length == days || days == 0 && day == day.EndOfMonth(0) {
			beyond := (dispersion-1)*mean + cv*cv*mean*mean
			s.Observations = append(s.Observations,
				series.Observation{Day: day, Days: length, Count: stream.NegBinomial(mean, mean*mean/beyond)})
			sd, mean, length = append(sd, math.Sqrt(mean+beyond)), 0, 0
		}
	}
	return s, sd
}

// addOutbreak adds cases of 2 to 10 standard deviations from a week on, as Noufaily et al. (2013) do. It returns them.
func addOutbreak(s series.Series, sd []float64, week int, stream random.Stream) (cases [12]float64) {
	spread := []float64{0.5, 1.2}[stream.IntN(2)]
	for range int(stream.Poisson((2 + 8*stream.Float64()) * math.Sqrt(2*spread) * sd[week])) {
		if after := int(math.Exp(2*(spread-0.5) + 0.5*stream.NormFloat64())); after < len(cases) && week+after < len(sd) {
			cases[after]++
			s.Observations[week+after].Count++
		}
	}
	return cases
}
