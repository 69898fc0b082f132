// Package baseline follows the ordinary level of a series of counts with a bank of Kalman filters. The documentation of
// package detect gives the equations, and the numbers in parentheses here refer to them.
package baseline

import (
	"math"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/outbreak/outbreak/internal/numeric"
)

// A Law is the negative binomial distribution with a mean and a variance. With a variance of no more than the mean, it
// is Poisson's.
type Law struct{ Mean, Variance float64 }

// largeMean is where a gamma distribution takes over. The incomplete beta function loses its digits soon after.
const largeMean = 1e5

// size returns the parameter k, for which the variance is mean + mean²/k.
func (l Law) size() float64 {
	const poisson = 1e6
	return l.Mean * l.Mean / max(l.Variance-l.Mean, l.Mean*l.Mean/poisson)
}

// AtLeast returns the probability of a whole count or more.
func (l Law) AtLeast(count float64) float64 {
	switch {
	case count <= 0:
		return 1
	case l.Mean <= 0:
		return 0
	case l.Mean > largeMean && l.Mean*l.Mean > l.Variance:
		variance := max(l.Variance, l.Mean)
		return 1 - numeric.GammaLaw{Shape: l.Mean * l.Mean / variance, Rate: l.Mean / variance}.CDF(count-0.5)
	case l.Variance <= l.Mean:
		return mathext.GammaIncReg(count, l.Mean)
	}
	k := l.size()
	return mathext.RegIncBeta(count, k, l.Mean/(l.Mean+k))
}

// logKernel returns the log probability of a count, plus the log of its factorial.
func (l Law) logKernel(count float64) float64 {
	const few = 8 // factors, which take less time than two gamma functions
	k := l.size()
	total := l.Mean + k
	kernel := k * math.Log(k/total)
	switch {
	case count == 0:
		return kernel
	case count <= few:
		product := 1.0
		for j := 0.0; j < count; j++ {
			product *= (k + j) * l.Mean / total
		}
		return kernel + math.Log(product)
	}
	upper, _ := math.Lgamma(count + k)
	lower, _ := math.Lgamma(k)
	return kernel + upper - lower + count*math.Log(l.Mean/total)
}

// Score returns the normal score of a whole count's mid-p value. It is positive for a count above the median.
func (l Law) Score(count float64) float64 {
	const least = 1e-15
	p := l.AtLeast(count) - math.Exp(l.logKernel(count)-numeric.LogFactorial(count))/2
	return -distuv.UnitNormal.Quantile(min(max(p, least), 1-least))
}

// Quantile returns the least count that is exceeded with a probability of no more than 1 - p.
func (l Law) Quantile(p float64) float64 {
	return l.Last(func(count float64) bool { return l.AtLeast(count) > 1-p })
}

// Last returns the largest count for which something holds, which it must do from 0 up to that count and no further.
func (l Law) Last(holds func(count float64) bool) float64 {
	low, high := 0.0, math.Ceil(l.Mean+3*math.Sqrt(l.Variance))+1
	for holds(high) && high < math.MaxFloat32 {
		low, high = high, 2*high
	}
	for middle := math.Floor((low + high) / 2); low < middle && middle < high; middle = math.Floor((low + high) / 2) {
		if holds(middle) {
			low = middle
		} else {
			high = middle
		}
	}
	return low
}
