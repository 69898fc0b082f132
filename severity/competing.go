package severity

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/outbreak/outbreak/estimate"
	"github.com/outbreak/outbreak/internal/numeric"
	"github.com/outbreak/outbreak/series"
)

const (
	// If over this share of the outcomes is never recorded, with at least that probability, there is no ratio. Such
	// lists mostly record every death and few recoveries, and no count shows whether one does.
	maxLostShare, lostProbability = 0.5, 0.9

	// The timing of so many outcomes of a kind is the most that is believed, since no delay is exactly a gamma.
	maxTimedOutcomes = 300

	draws = 32 // of each delay from its posterior; all pairs of them are weighed
)

// A course is what one law of the delay to an outcome means for a cohort.
type course struct {
	known []float64 // for each period, the chance that the outcome is known if it is to come
	due   []float64 // equation (1), up to each period
}

func (c cohort) course(outcome series.Outcome, law *delayLaw) course {
	k, sum := course{make([]float64, len(c.periods)), make([]float64, len(c.periods))}, 0.0
	for i, p := range c.periods {
		k.known[i] = c.known(outcome, law.cdf, p.age)
		sum += p.sum() * k.known[i]
		k.due[i] = sum
	}
	return k
}

// courses draws laws of the delay to an outcome from their posterior, given when that outcome was seen: equation (6).
func (c cohort) courses(outcome series.Outcome) []course {
	var delays, undated, cases [longestDelay + 1]float64 // by the delay, and by the age of the cases
	for _, p := range c.periods {
		cases[min(p.age, longestDelay)] += p.sum() * c.isDated[outcome]
		cases[min(p.age+c.later, longestDelay)] += p.sum() * (1 - c.isDated[outcome])
	}
	for _, e := range c.events {
		switch age := c.periods[e.period].age; {
		case e.Outcome != outcome:
		case e.Dated:
			delays[min(max(age-int(c.today-e.Day), 0), longestDelay)] += e.Count
		default:
			undated[min(age+c.later, longestDelay)] += e.Count
		}
	}
	laws, n, hasDates := delayLaws(), max(c.total[outcome], 0), floats.Sum(delays[:]) > 0
	logWeights, dated, open := make([]float64, len(laws)), withoutLastZeros(delays[:]), withoutLastZeros(undated[:])
	for i, law := range laws {
		if law.needsDates && !hasDates {
			logWeights[i] = math.Inf(-1)
			continue
		}
		logLikelihood := floats.Dot(dated, law.logDaily[:len(dated)]) + floats.Dot(open, law.logCumulative[:len(open)]) -
			n*math.Log(floats.Dot(cases[:], law.cumulative[:]))
		logWeights[i] = law.logPrior + logLikelihood*min(1, maxTimedOutcomes/n)
	}
	shares := make([]float64, draws)
	for i := range shares {
		shares[i] = (float64(i) + 0.5) / draws
	}
	var drawn []course
	for _, i := range atQuantiles(logWeights, shares...) {
		drawn = append(drawn, c.course(outcome, laws[i]))
	}
	return drawn
}

func withoutLastZeros(counts []float64) []float64 {
	for len(counts) > 0 && counts[len(counts)-1] == 0 {
		counts = counts[:len(counts)-1]
	}
	return counts
}

// A mixture is the posterior of the delays to death and to recovery.
type mixture struct {
	toDeath, toRecovery []course
	weights             []float64 // of each pair, by the first and then by the second
	mostlyLost          float64   // the probability that over maxLostShare of the outcomes are never recorded
}

// fitMixture weighs each pair of delays by how well it explains which cases have no outcome: equation (7).
func (c cohort) fitMixture(recovery series.Outcome) mixture {
	m := mixture{toDeath: c.courses(series.Died), toRecovery: c.courses(recovery)}
	died, recovered, last := c.total[series.Died], c.total[recovery], len(c.periods)-1
	var at []int
	var open []float64
	for i, p := range c.periods {
		if n := p.sum() - p.byOutcome[series.Died] - p.byOutcome[recovery]; n > 0 {
			at, open = append(at, i), append(open, n)
		}
	}
	var logWeights, recorded []float64
	closed := make([]float64, len(at))
	for _, f := range m.toDeath {
		for _, g := range m.toRecovery {
			alpha, beta := died/f.due[last], recovered/g.due[last]
			for k, i := range at {
				closed[k] = (alpha*f.known[i] + beta*g.known[i]) / (alpha + beta)
			}
			share, logLikelihood := recordedShare(died+recovered, open, closed)
			logLikelihood -= (died + recovered) * math.Log(alpha+beta)
			logWeights = append(logWeights, logLikelihood*min(1, 2*maxTimedOutcomes/(died+recovered)))
			recorded = append(recorded, share)
		}
	}
	m.weights = normalised(logWeights)
	for i, w := range m.weights {
		if recorded[i] < 1-maxLostShare {
			m.mostlyLost += w
		}
	}
	return m
}

// recordedShare maximises n·log ρ + Σ open·log(1 - ρ·closed) over the share ρ of the outcomes that are ever recorded.
func recordedShare(n float64, open, closed []float64) (share, logLikelihood float64) {
	const margin = 1e-9
	share, found := numeric.Root(func(share float64) float64 {
		score := n
		for k, p := range closed {
			score -= open[k] * share * p / (1 - share*p)
		}
		return score
	}, 0, 1-margin)
	if !found {
		share = 1 - margin
	}
	for k, p := range closed {
		logLikelihood += open[k] * math.Log1p(-share*p)
	}
	return share, logLikelihood + n*math.Log(share)
}

// correction returns the posterior mean and standard deviation of log κ, for the cases up to a period. No pair of
// delays can do more than give all the open cases one outcome.
func (m mixture) correction(period int, died, recovered, open float64) (mean, sd float64) {
	const half = 0.5 // keeps the odds finite
	least, most := -math.Log1p(open/(recovered+half)), math.Log1p(open/(died+half))
	var toRecovery [draws]float64
	for j, g := range m.toRecovery {
		toRecovery[j] = math.Log(g.due[period])
	}
	squares := 0.0
	for i, f := range m.toDeath {
		toDeath := math.Log(f.due[period])
		for j, w := range m.weights[i*draws:][:draws] {
			shift := min(max(toRecovery[j]-toDeath, least), most)
			mean, squares = mean+w*shift, squares+w*shift*shift
		}
	}
	return mean, math.Sqrt(max(squares-mean*mean, 0))
}

// competingRisks estimates the ratio from the deaths and the recoveries, which have the given outcome: equation (5).
func (c cohort) competingRisks(recovery series.Outcome) (r Result) {
	var m mixture
	if closed := c.total[series.Died] + c.total[recovery]; c.total[recovery] > 0 && closed < c.total.sum() {
		m = c.fitMixture(recovery)
	}
	var cases, all, died, recovered float64
	for i, o := range c.series.Observations {
		counts := c.periods[i].byOutcome
		cases, all = cases+o.Count, all+counts.sum()
		died, recovered = died+counts[series.Died], recovered+counts[recovery]
		p := Point{estimate.Point{Day: o.Day}, cases, died, died + recovered, all - died - recovered}
		wilson := estimate.FromLaw(score{died / p.Outcomes, p.Outcomes, 1})
		switch {
		case min(died, recovered, p.Unknown) < 0:
			p.Note = noteNegative
		case p.Outcomes < minOutcomes:
			p.Note = noteTooEarly
		case p.Unknown == 0:
			p.Value = wilson
		case recovered == 0 || m.weights == nil:
			p.Note = noteNoRecovery
		default:
			mean, sd := m.correction(i, died, recovered, p.Unknown)
			p.Value = shiftOdds(wilson, mean, sd)
		}
		r.Points = append(r.Points, p)
	}
	if m.mostlyLost > lostProbability && !c.series.Outcomes.MissingAtRandom {
		r.withhold(noteMostlyLost)
	} else if last := r.Last(); last.Known() {
		r.Diagnostics = c.diagnoseRecoveries(last)
	}
	return r
}
