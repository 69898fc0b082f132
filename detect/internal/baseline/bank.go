package baseline

import (
	"math"

	"github.com/outbreak/outbreak/internal/numeric"
)

// dispersions are the ratios of a count's variance to its mean that each filter is scored with.
var dispersions = [...]float64{1.01, 1.4, 2.1, 3.3, 5.5, 10, 20, 50, 150, 600}

// These are π in (4): the prior chance that a count holds an outbreak, and that for a count that continues an episode.
const outbreakChance, chanceInEpisode = 0.04, 0.6

// negligible is the weight below which a filter is left out of the prediction. A tenth of it is not scored.
const negligible = 1e-4

// A Bank is the filters of one series, with the weight of each filter and dispersion. It holds no pointer, so an
// assignment copies it.
type Bank struct {
	filters [len(bank)]filter
	weights [len(bank)][len(dispersions)]float64

	days        int // of the period that the transitions are for
	transitions [len(bank)]transition
	predictions [len(bank)]prediction
	weekdays    weekdays
	suppressed  bool // the counts have fallen during the pandemic
}

// New returns a bank whose level is near so many cases a week.
func New(cases float64) (b Bank) {
	const dispersionRatio = 0.7 // of the prior weight of each dispersion to that of the one before
	for i, d := range bank {
		b.filters[i] = newFilter(d, math.Log(cases))
		for j := range dispersions {
			b.weights[i][j] = d.prior * math.Pow(dispersionRatio, float64(j))
		}
	}
	b.normalise()
	return b
}

func (b *Bank) normalise() {
	total := 0.0
	for i := range b.weights {
		for _, w := range &b.weights[i] {
			total += w
		}
	}
	for i := range b.weights {
		for j := range b.weights[i] {
			b.weights[i][j] /= total
		}
	}
}

// Predict moves on to a period, and returns the distribution of its count. That has the moments of the filters'
// mixture.
func (b *Bank) Predict(p Period) Law {
	// These are what a week adds to the level during the pandemic, and once that has suppressed the counts.
	const unsettled, suppressed = 0.03, 0.1
	weeks, extra := float64(p.Days)/7, 0.0
	if p.Days != b.days {
		for i, d := range bank {
			b.transitions[i] = d.over(weeks)
		}
		b.days = p.Days
	}
	if p.inPandemic && b.suppressed {
		extra = suppressed * suppressed * weeks
	} else if p.inPandemic {
		extra = unsettled * unsettled * weeks
	}
	b.weekdays.adjust(&p)
	var total, mean, square float64
	for i := range b.filters {
		b.filters[i].advance(&b.transitions[i], extra)
		b.filters[i].predict(&p, &b.predictions[i])
		if weight, dispersion := b.marginal(i); weight > negligible {
			law := b.predictions[i].law(dispersion, p.Doubt)
			total, mean, square = total+weight, mean+weight*law.Mean, square+weight*(law.Variance+law.Mean*law.Mean)
		}
	}
	mean, square = mean/total, square/total
	return Law{mean, max(square-mean*mean, mean)}
}

// marginal returns the weight of filter i, and its mean dispersion.
func (b *Bank) marginal(i int) (weight, dispersion float64) {
	for j, w := range &b.weights[i] {
		weight, dispersion = weight+w, dispersion+w*dispersions[j]
	}
	if weight == 0 {
		return 0, 1
	}
	return weight, dispersion / weight
}

// Update learns from the whole count of the period that was last predicted. It takes the law that was predicted, and
// whether the period continues an episode. It implements (4).
func (b *Bank) Update(p Period, law Law, count float64, inEpisode bool) {
	chance := outbreakChance
	if inEpisode {
		chance = chanceInEpisode
	}
	b.weekdays.learn(p, law, count)
	b.weekdays.adjust(&p)
	// The likelihoods are relative to that of the bank's prediction or of an outbreak, so that they stay within range.
	ofOutbreak := math.Log(chance*outbreakDensity(law, count)) + numeric.LogFactorial(count)
	ofBank := math.Log(1-chance) + law.logKernel(count)
	reference := max(ofOutbreak, ofBank)
	outbreak, weeks := math.Exp(ofOutbreak-reference), float64(p.Days)/7
	isOrdinary := 1 / (1 + math.Exp(ofOutbreak-ofBank))
	for i := range b.filters {
		weight, dispersion := b.marginal(i)
		if weight == 0 {
			dispersion = law.Variance / law.Mean
		}
		pr, ordinary, all := &b.predictions[i], 0.0, 0.0
		for j, w := range &b.weights[i] {
			if b.weights[i][j] = 0; w > negligible/10 {
				const most = 200 // keeps the exponential finite after a count that nothing foresaw
				likelihood := (1 - chance) * math.Exp(min(pr.law(dispersions[j], p.Doubt).logKernel(count)-reference, most))
				factor := likelihood + outbreak + math.SmallestNonzeroFloat32
				if ordinary, all = ordinary+w*likelihood, all+w*factor; inEpisode {
					factor = math.Pow(factor, isOrdinary)
				}
				b.weights[i][j] = w * factor
			}
		}
		own, teaches := pr.law(dispersion, p.Doubt), 1.0
		if inEpisode {
			teaches = isOrdinary
		} else if count > own.Mean && all > 0 {
			teaches = ordinary / all
		}
		b.filters[i].update(pr, count, teaches/(within(dispersion, own.Mean)+p.Doubt*own.Mean))
		residual := 2 * (math.Sqrt(count+0.375) - math.Sqrt(own.Mean+0.25)) * math.Sqrt(own.Mean/own.Variance)
		if !inEpisode && b.filters[i].monitor(residual, weeks) {
			b.suppressed = b.suppressed || p.inPandemic && i == steadySeason
		}
	}
	b.normalise()
	b.forget(weeks)
}

// outbreakDensity is g in (4). Its tail is heavier than that of any filter, so a vast outbreak teaches nothing.
func outbreakDensity(law Law, count float64) float64 {
	const height = 4 // the median of an outbreak's cases in a period, in standard deviations of the baseline
	scale := height * math.Sqrt(law.Variance+0.25)
	excess := max(count-law.Mean, 0) / scale
	return 2 * excess / scale / (1 + excess*excess) / (1 + excess*excess)
}

// forget lets the series change its dynamics, or move to a neighbouring dispersion.
func (b *Bank) forget(weeks float64) {
	const rate = 0.001 // of each, in a week
	share := min(rate*weeks, 0.25)
	var byDispersion [len(dispersions)]float64
	priors := 0.0
	for i, d := range bank {
		row := b.weights[i]
		for j, w := range row {
			b.weights[i][j] += share * (row[max(j-1, 0)] + row[min(j+1, len(row)-1)] - 2*w)
			byDispersion[j] += b.weights[i][j]
		}
		priors += d.prior
	}
	for i, d := range bank {
		for j, w := range byDispersion {
			b.weights[i][j] += share * (w*d.prior/priors - b.weights[i][j])
		}
	}
}
