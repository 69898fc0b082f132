package hindcast

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/outbreak/outbreak/forecast/internal/network"
	"github.com/outbreak/outbreak/forecast/internal/panel"
)

// These priors were chosen on seasons and countries that the network had not seen.
const (
	// discount is the weight of an error relative to that of the next period, as epidemics change.
	discount = 0.96
	// overlap is how many hindcasts of one series tell as much as one independent error.
	overlap = 4
	// biasWeight is the independent errors that the prior of no bias is worth.
	biasWeight = 40
	// critical is the 95% quantile of χ² with a degree of freedom for each term. A smaller bias is left alone, since
	// correcting it made the forecasts worse.
	critical = 7.8
	// setWeight is the same for the prior that the network's spread is right, and ownWeight for the prior that a series
	// has the spread of its set.
	setWeight, ownWeight = 20, 25
	// optimism widens all forecasts. Hindcasts start from revised counts, and their season has seen later years.
	optimism = 1.03
	// maxScore keeps one fault in reporting from deciding anything.
	maxScore = 3
)

// A Correction is what the hindcasts of a set say of one of its series.
type Correction struct {
	bias   terms
	spread float64

	// Shared is the correlation of its errors with the error that all series of the set share.
	Shared float64
	// Successive holds the correlation of each period's error with that of the period before. The first is 0.
	Successive [panel.Horizons]float64
}

// Apply corrects a prediction that was made from some features.
func (c Correction) Apply(f *panel.Features, p network.Prediction) network.Prediction {
	for k, q := range p {
		p[k] = q.Recalibrated(c.bias.dot(termsOf(f, q)), c.spread)
	}
	return p
}

func (b terms) dot(x terms) (sum float64) {
	for j := range b {
		sum += b[j] * x[j]
	}
	return sum
}

func bounded(score float64) float64 { return min(max(score, -maxScore), maxScore) }

// each visits the known scores of a record.
func (r Record) each(visit func(o *origin, k int, score float64)) {
	for i := range r {
		for k, score := range r[i].scores {
			if !math.IsNaN(score) {
				visit(&r[i], k, bounded(score))
			}
		}
	}
}

// weight returns that of the hindcast for horizon k, counted from 0.
func (o *origin) weight(k int) float64 { return math.Pow(discount, float64(o.ago-k-1)) / overlap }

// Learn returns the correction of each series of a set.
func Learn(records []Record) []Correction {
	corrections, meanShared := make([]Correction, len(records)), 0.0
	for i, shared := range sharedCorrelations(records) {
		corrections[i].Shared, corrections[i].Successive = shared, records[i].successiveCorrelations()
		meanShared += shared / float64(len(records))
	}
	designEffect := 1 + float64(len(records)-1)*meanShared*meanShared
	bias := biasOf(records, designEffect)
	for i, spread := range spreadsOf(records, designEffect) {
		corrections[i].bias, corrections[i].spread = bias, spread
	}
	return corrections
}

// biasOf implements (4) and (5).
func biasOf(records []Record, designEffect float64) (bias terms) {
	information, score := mat.NewSymDense(numTerms, nil), mat.NewVecDense(numTerms, nil)
	for j := range numTerms {
		information.SetSym(j, j, biasWeight)
	}
	for _, r := range records {
		r.each(func(o *origin, k int, z float64) {
			x := mat.NewVecDense(numTerms, o.terms[k][:])
			information.SymRankOne(information, o.weight(k)/designEffect, x)
			score.AddScaledVec(score, z*o.weight(k)/designEffect, x)
		})
	}
	estimate := mat.NewVecDense(numTerms, bias[:])
	_ = estimate.SolveVec(information, score) // The prior makes the matrix positive definite.
	estimate.ScaleVec(max(1-critical/mat.Dot(estimate, score), 0), estimate)
	return bias
}

// spreadsOf implements (6).
func spreadsOf(records []Record, designEffect float64) []float64 {
	squares, weights := make([]float64, len(records)), make([]float64, len(records))
	for i, r := range records {
		r.each(func(o *origin, k int, z float64) {
			squares[i], weights[i] = squares[i]+o.weight(k)*z*z, weights[i]+o.weight(k)
		})
	}
	ofSet := (floats.Sum(squares)/designEffect + setWeight) / (floats.Sum(weights)/designEffect + setWeight)
	spreads := make([]float64, len(records))
	for i := range spreads {
		variance := ofSet
		if len(records) > 1 {
			variance = (squares[i] + ownWeight*ofSet) / (weights[i] + ownWeight)
		}
		spreads[i] = optimism * math.Sqrt(variance)
	}
	return spreads
}
