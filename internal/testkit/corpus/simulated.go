package corpus

import (
	"math"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/outbreak/outbreak/internal/random"
	"github.com/outbreak/outbreak/internal/testkit/simulated"
	"github.com/outbreak/outbreak/series"
)

// simulatedSets supply what the real series lack: growth that nothing checks, outbreaks that end, counts that only
// scatter or only dip at Christmas, and regions that turn alone.
func simulatedSets() []Set {
	many := func(seed uint64, n int, one func(simulation) []series.Series) (all [][]series.Series) {
		for i := range n {
			all = append(all, one(simulation{random.New(seed, i)}))
		}
		return all
	}
	return []Set{
		{Simulated, "outbreaks that run their course", 5, many(1, 6000, simulation.outbreak), nil},
		{Simulated, "outbreaks from one source", 1.5, many(6, 3000, simulation.pointSource), nil},
		{Simulated, "growth in steps", 2.5, many(2, 4000, simulation.steps), nil},
		{Simulated, "endemic counts", 3.5, many(3, 2000, simulation.endemic), nil},
		{Simulated, "weekly counts over Christmas", 1, many(5, 3000, simulation.christmas), nil},
		{Simulated, "regions that turn alone", 2.5, many(4, 300, simulation.breakaways), nil},
	}
}

// A simulation draws the settings of a series, and its counts.
type simulation struct{ random.Stream }

func (s simulation) between(low, high float64) float64 { return low + (high-low)*s.Float64() }

func (s simulation) logBetween(low, high float64) float64 {
	return math.Exp(s.between(math.Log(low), math.Log(high)))
}

// report draws counts around daily means. Half the series have weekday effects, half are overdispersed, and two in five
// are weekly.
func (s simulation) report(means []float64) []series.Series {
	effects, dispersion := [7]float64{1, 1, 1, 1, 1, 1, 1}, 1e6
	if s.IntN(2) == 0 {
		effects = [7]float64{1.3, 1.2, 1.2, 1.1, 1.1, 0.7, 0.4}
	}
	if s.IntN(2) == 0 {
		dispersion = s.logBetween(8, 300)
	}
	counts, phase := make([]float64, len(means)), s.IntN(7)
	for day, mean := range means {
		counts[day] = s.NegBinomial(mean*effects[(day+phase)%7], dispersion)
	}
	reported := series.Daily(0, counts)
	if reported.Calendar = series.DayNumbers; s.IntN(5) < 2 {
		reported = weekly(reported)
	}
	return []series.Series{reported}
}

// outbreak is an SEIR epidemic in a closed population of a school's size or a country's. Measures may bring its R down
// after some weeks. The series begins with the first few cases, and goes on for some weeks after the last.
func (s simulation) outbreak() []series.Series {
	const longest, quiet, steps = 300, 0.02, 4                   // days; the cases a day at which it has ended; steps a day
	stage, growth := s.logBetween(1, 7), s.logBetween(0.04, 0.4) // days in E and in I; the first daily rate
	population, seen := s.logBetween(200, 1e8), s.logBetween(0.2, 1)
	r, controlled := (1+growth*stage)*(1+growth*stage), s.between(0, 1.1)
	control, taking := 7+45*s.ExpFloat64(), s.logBetween(1, 15) // the day on which measures begin; the days they take
	exposed := s.logBetween(0.3, 5) * stage / seen
	susceptible, infectious := population, exposed/(1+growth*stage)
	var means []float64
	for after := 0; len(means) < longest && after < 7*weeksAfter; {
		if day := float64(len(means)); day > control && r > controlled {
			r += (controlled - r) / taking
		}
		onsets := 0.0
		for range steps {
			infected := susceptible * -math.Expm1(-r*infectious/stage/steps/population)
			ill := exposed / stage / steps
			susceptible, exposed, infectious = susceptible-infected, exposed+infected-ill, infectious+ill-infectious/stage/steps
			onsets += ill
		}
		if means = append(means, seen*onsets); seen*onsets < quiet {
			after++
		}
	}
	return s.report(means)
}

// pointSource is the onsets after an exposure of a day or some weeks, with a log-normal incubation period. Half the
// series have a few unrelated cases too.
func (s simulation) pointSource() []series.Series {
	incubation := distuv.LogNormal{Mu: math.Log(s.logBetween(2, 25)), Sigma: s.between(0.3, 0.7)}
	cases, exposure, before := s.logBetween(30, 1e4), s.logBetween(1, 20), s.between(0, 14)
	means := make([]float64, int(before+exposure+incubation.Quantile(0.999))+7*weeksAfter)
	unrelated := float64(s.IntN(2)) * s.logBetween(0.02, 2)
	for day := range means {
		after := float64(day) - before
		means[day] = unrelated + cases/exposure*(incubation.CDF(max(after, 0))-incubation.CDF(max(after-exposure, 0)))
	}
	return s.report(means)
}

// weeksAfter is how far a simulated series goes on after its events, so that forecasts from them can be scored.
const weeksAfter = 7

// steps holds each growth rate for two months on average.
func (s simulation) steps() []series.Series {
	const most = 1e6 // cases a day, at which growth turns
	means, rate := make([]float64, 70+s.IntN(130)), s.between(-0.06, 0.12)
	mean := s.logBetween(2, 200) * math.Exp(-50*min(rate, 0))
	for day := range means {
		if s.IntN(60) == 0 {
			rate = 0.05*s.NormFloat64() - rate/2
		} else if mean > most {
			rate = -math.Abs(rate)
		}
		means[day], mean = mean, mean*math.Exp(rate)
	}
	return s.report(means)
}

// endemic has from one case in two months to 500 a day. Half the series wander around a mild season, and the others are
// constant. About once in two years, a surge comes on top.
func (s simulation) endemic() []series.Series {
	means, mean, moves := make([]float64, 100+s.IntN(700)), s.logBetween(0.015, 500), s.Float64()*float64(s.IntN(2))
	wander, phase := 0.0, s.between(0, 365)
	for day := range means {
		wander = 0.97*wander + 0.03*s.NormFloat64()
		means[day] = math.Exp(moves * (wander + 0.3*math.Sin(2*math.Pi*(float64(day)+phase)/365)))
	}
	s.addSurges(means, 1, 730)
	floats.Scale(mean, means)
	return s.report(means)
}

// christmas is steady weekly counts of some years. In two series of three, reporting falls by a share of their own from
// Christmas Eve to New Year's Day.
func (s simulation) christmas() []series.Series {
	first, counts := series.Date(2001, time.January, 1)+series.Day(s.IntN(365)), make([]float64, 365*(1+s.IntN(4)))
	mean, dispersion, kept, drift := s.logBetween(3, 3000), s.logBetween(5, 500), min(s.between(0.3, 1.35), 1), 0.0
	for day := range counts {
		drift = 0.99*drift + 0.1/math.Sqrt(dispersion)*s.NormFloat64()
		share := 1.0
		if _, month, date := (first + series.Day(day)).Time().Date(); month == time.December && date >= 24 ||
			month == time.January && date == 1 {
			share = kept
		}
		counts[day] = s.NegBinomial(mean*share*math.Exp(drift), dispersion)
	}
	return []series.Series{weekly(series.Daily(first, counts))}
}

// addSurges adds waves to relative means of periods of some days, at a mean interval in days. Each grows exponentially
// to 3 to 100 times the usual level, and falls again.
func (s simulation) addSurges(means []float64, days, interval float64) {
	for peak := interval * s.ExpFloat64(); peak < days*float64(len(means))+60; peak += interval * s.ExpFloat64() {
		height, rise, fall := s.logBetween(3, 100), s.logBetween(0.04, 0.25), s.logBetween(0.03, 0.2)
		for i := range means {
			after := days*float64(i) - peak
			means[i] += 2 * height / (math.Exp(-rise*after) + math.Exp(fall*after))
		}
	}
}

// breakaways are regions that follow the same waves, except that each has a surge of its own now and then.
func (s simulation) breakaways() []series.Series {
	const regions, weeks, interval = 10, 160, 5 * 365
	all := simulated.Regions(s.Uint64(), regions, weeks, s.IntN(2) == 0)
	for _, region := range all {
		surges, usual := make([]float64, weeks), region.Total()/weeks/2
		s.addSurges(surges, 7, interval)
		for week, surge := range surges {
			region.Observations[week].Count += s.NegBinomial(usual*surge, 80)
		}
	}
	return all
}
