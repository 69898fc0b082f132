package daily

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/outbreak/outbreak/internal/random"
)

// Weekdays say how a week's cases fall on its days.
type Weekdays struct {
	effects [7]float64 // of the seven days after the origin; they average 1

	// A past week's dispersion is the relative variance of its days around the effects that were known before it,
	// beyond Poisson noise. Its weight is how likely it is to be drawn for a coming week.
	dispersions, weights []float64
}

// A profile is the days of a past week divided by their trend, and scaled to average 1.
type profile struct {
	days [7]float64
	mean float64 // cases a day
}

// A smoother estimates weekday effects as an exponentially weighted mean of past weeks, shrunk toward 1.
type smoother struct {
	discount   float64 // weight of a week relative to the next
	priorWeeks float64 // weight of the prior that all days are alike
}

// smoothers are the candidates. Those with a long memory suit noisy counts, and those with a short one suit reporting
// that has changed.
var smoothers = []smoother{{0.9, 20}, {0.9, 2}, {0.85, 0.3}, {0.7, 0.01}, {0.35, 0.002}}

// FitWeekdays tries each smoother on the last weeks, and takes the one whose predictions a week ahead were best. Its
// effects count as far as they stand out from chance.
func FitWeekdays(days []float64, rate bool) (best Weekdays) {
	profiles, least, evidence := weekProfiles(days), math.Inf(1), 0.0
	for _, s := range smoothers {
		if w, loss := s.fit(profiles, rate); loss < least {
			best, least, evidence = w, loss, s.evidence(profiles, rate)
		}
	}
	for j, effect := range best.effects {
		best.effects[j] = 1 + evidence*(effect-1)
	}
	return best
}

// evidence tests the weighted mean of the profiles against the noise between them, which is at least Poisson's. It is 0
// for a pattern that chance gives one time in a hundred, and soon nears 1 for a clearer one.
func (s smoother) evidence(profiles []profile, rate bool) float64 {
	const critical = 16.8 // the 99% quantile of χ² with 6 degrees of freedom
	var sums [7]float64
	var weights, squaredWeights, poisson, squares float64
	for i, p := range profiles {
		weight := p.information() * math.Pow(s.discount, float64(len(profiles)-i))
		weights, squaredWeights = weights+weight, squaredWeights+weight*weight
		poisson += weight * weight * p.poissonVariance(rate)
		for j, day := range p.days {
			sums[j], squares = sums[j]+weight*(day-1), squares+weight*(day-1)*(day-1)
		}
	}
	if len(profiles) < 2 {
		return 0
	}
	between := floats.Dot(sums[:], sums[:])
	within := (squares - between/weights) / 6 / (weights - squaredWeights/weights)
	if chance := critical * max(within*squaredWeights, poisson); chance < between {
		ratio := chance / between
		return 1 - ratio*ratio*ratio
	}
	return 0
}

// information is the weight of a profile. A week of few cases shows little.
func (p profile) information() float64 { return p.mean / (p.mean + 1) }

func (p profile) poissonVariance(rate bool) float64 {
	if rate {
		return 0
	}
	return 1 / p.mean
}

// weekProfiles returns the profiles of the last weeks that have cases, oldest first.
func weekProfiles(days []float64) []profile {
	const weeks = 12 // Habits of reporting seldom last longer.
	days = tail(days, 7*min(len(days)/7, weeks))
	var profiles []profile
	for first := 0; first < len(days); first += 7 {
		p := profile{mean: floats.Sum(days[first:first+7]) / 7}
		if p.mean == 0 {
			continue
		}
		growth := dailyGrowth(days, first)
		for j := range p.days {
			p.days[j] = days[first+j] * math.Exp(-growth*float64(j-3))
		}
		floats.Scale(7/floats.Sum(p.days[:]), p.days[:])
		profiles = append(profiles, p)
	}
	return profiles
}

// dailyGrowth returns the daily growth rate in the week that begins at first. It compares the weeks on either side,
// or the week itself with its one neighbour.
func dailyGrowth(days []float64, first int) float64 {
	const pseudocount = 5 // A rate from fewer cases would add more noise than it removes.
	total := func(first int) float64 { return floats.Sum(days[first:first+7]) + pseudocount }
	from, to := max(first-7, 0), min(first+7, len(days)-7)
	return math.Log(total(to)/total(from)) / float64(to-from)
}

// fit predicts each profile from those before it, and returns the final effects with the sum of the errors. Errors are
// taken between square roots, on which scale Poisson noise is the same on every weekday.
func (s smoother) fit(profiles []profile, rate bool) (w Weekdays, loss float64) {
	const lossDiscount = 0.8 // a week, so that the choice of smoother follows a change within about a month
	const offset = 0.25      // cases; it steadies the square root of a small count
	var totals [7]float64
	weeks := 0.0
	w.effects = [7]float64{1, 1, 1, 1, 1, 1, 1}
	for i, p := range profiles {
		variance := 0.0
		for j, day := range p.days {
			residual := math.Sqrt(day+offset/p.mean) - math.Sqrt(w.effects[j]+offset/p.mean)
			variance += 4 * residual * residual / 6 // The root halves relative errors; 6 is the degrees of freedom.
		}
		information := p.information()
		// The first week is predicted by the prior alone, so it is scored only if there is little else.
		if i > 0 || len(profiles) < 3 {
			weight := information * math.Pow(lossDiscount, float64(len(profiles)-i))
			loss += weight * math.Sqrt(variance)
			w.dispersions = append(w.dispersions, max(variance-p.poissonVariance(rate), 0))
			w.weights = append(w.weights, weight)
		}
		weeks = s.discount*weeks + information
		for j, day := range p.days {
			totals[j] = s.discount*totals[j] + information*day
			w.effects[j] = (totals[j] + s.priorWeeks) / (weeks + s.priorWeeks)
		}
	}
	return w, loss
}

// drawDispersion resamples the dispersion of a past week. It multiplies that by a log-normal factor, because few weeks
// have been seen.
func (w Weekdays) drawDispersion(stream random.Stream) float64 {
	const logSD, least = 0.5, 0.001 // The least value keeps the Dirichlet parameters finite.
	const most = 20                 // at which nearly all of a week's cases fall on one day
	total := 0.0
	for _, weight := range w.weights {
		total += weight
	}
	chosen, left := 0.0, total*stream.Float64()
	for i, weight := range w.weights {
		if left >= 0 {
			chosen, left = w.dispersions[i], left-weight
		}
	}
	return min(chosen*math.Exp(logSD*stream.NormFloat64())+least, most)
}

// Shares draws the expected share of each day in a week's total. They are tilted by the growth between the levels of
// the week before, of the week itself and of the week after.
func (w Weekdays) Shares(stream random.Stream, levels [3]float64) (shares [7]float64) {
	into, out := math.Exp((levels[1]-levels[0])/7), math.Exp((levels[2]-levels[1])/7)
	tilt := [7]float64{1 / (into * into * into), 1 / (into * into), 1 / into, 1, out, out * out, out * out * out}
	dispersion := w.drawDispersion(stream)
	for total := 0.0; total == 0; total = floats.Sum(shares[:]) {
		for j, effect := range w.effects {
			shares[j] = tilt[j] * stream.Gamma(effect/dispersion)
		}
	}
	floats.Scale(1/floats.Sum(shares[:]), shares[:])
	return shares
}
