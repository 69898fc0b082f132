package network

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"
)

// Knots is the number of quantiles that the network predicts.
const Knots, middle = 9, 4

// Probabilities are those of the quantiles.
var Probabilities = [Knots]float64{0.005, 0.025, 0.1, 0.25, 0.5, 0.75, 0.9, 0.975, 0.995}

// scores are the standard normal quantiles of the same probabilities.
var scores = func() (z [Knots]float64) {
	for j, p := range Probabilities {
		z[j] = distuv.UnitNormal.Quantile(p)
	}
	return z
}()

// Quantiles give a level as an increasing function of its normal score. That function is linear between the knots, and
// carries on straight beyond them.
type Quantiles [Knots]float64

// Median returns the level with the score 0.
func (q Quantiles) Median() float64 { return q[middle] }

// Spread returns the standard deviation of a normal distribution with an 80% interval as wide.
func (q Quantiles) Spread() float64 { return (q[middle+2] - q[middle-2]) / (2 * scores[middle+2]) }

// At returns the level that has a normal score.
func (q Quantiles) At(z float64) float64 { return interpolate(&scores, (*[Knots]float64)(&q), z) }

// Score returns the normal score of a level.
func (q Quantiles) Score(level float64) float64 {
	return interpolate((*[Knots]float64)(&q), &scores, level)
}

func interpolate(xs, ys *[Knots]float64, x float64) float64 {
	j := 1
	for j < Knots-1 && xs[j] < x {
		j++
	}
	return ys[j-1] + (ys[j]-ys[j-1])*(x-xs[j-1])/(xs[j]-xs[j-1])
}

// Recalibrated returns the distribution that holds if the scores of the outcomes have the given mean and deviation.
func (q Quantiles) Recalibrated(mean, sd float64) (r Quantiles) {
	median := q.Median() + mean*q.Spread()
	for j := range r {
		r[j] = median + sd*(q[j]-q.Median())
	}
	return r
}

// Widened returns the distribution with a further, independent normal error.
func (q Quantiles) Widened(sd float64) Quantiles { return q.widened(sd, sd) }

// WidenedBelow is [Quantiles.Widened] for the lower half alone.
func (q Quantiles) WidenedBelow(sd float64) Quantiles { return q.widened(sd, 0) }

// UpTo returns the distribution with its upper tail raised, so that its 95% interval holds a level.
func (q Quantiles) UpTo(level float64) Quantiles {
	if rise := level - q[Knots-2]; rise > 0 {
		q[Knots-2], q[Knots-1] = level, q[Knots-1]+rise
	}
	return q
}

// Reaching returns the distribution widened on the side of a level, so that this lies within its 80% interval.
func (q Quantiles) Reaching(level float64) Quantiles {
	gap := (level - q.Median()) / scores[middle+2]
	return q.widened(max(-gap, 0), max(gap, 0))
}

func (q Quantiles) widened(below, above float64) Quantiles {
	for j := 1; j <= middle; j++ {
		q[middle-j] = q[middle] - math.Hypot(q[middle-j]-q[middle], below*scores[middle+j])
		q[middle+j] = q[middle] + math.Hypot(q[middle+j]-q[middle], above*scores[middle+j])
	}
	return q
}
