package panel

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

const (
	// pseudocount is added to a weekly total before growth is taken, so that a few cases do not look like fast growth.
	pseudocount = 3
	// maxGrowth bounds one week's growth. A larger change is more often a fault in reporting than an epidemic.
	maxGrowth = 1.2
)

// A track holds a value for each period of a panel, latest first. NaN marks a period without one.
type track []float64

// at returns the value of a week, or 0 if there is none.
func (t track) at(ago int) float64 {
	if ago < 0 || ago >= len(t) || math.IsNaN(t[ago]) {
		return 0
	}
	return t[ago]
}

// between interpolates the value of a fractional week. It is NaN unless the weeks on both sides have one.
func (t track) between(ago float64) float64 {
	week := int(math.Floor(ago))
	if float64(week) == ago && week >= 0 && week < len(t) {
		return t[week]
	} else if week < 0 || week+1 >= len(t) {
		return math.NaN()
	}
	return t[week] + (ago-float64(week))*(t[week+1]-t[week])
}

// sum returns the sum of the known values of so many periods, from one backwards.
func (t track) sum(ago, periods int) (total float64) {
	for j := range periods {
		total += t.at(ago + j)
	}
	return total
}

// growthOf returns the growth into each week.
func growthOf(totals track) track {
	growth := make(track, len(totals))
	for ago := range growth {
		growth[ago] = math.NaN()
		if ago+1 < len(totals) {
			change := math.Log((totals[ago] + pseudocount) / (totals[ago+1] + pseudocount))
			growth[ago] = min(max(change, -maxGrowth), maxGrowth)
		}
	}
	return growth
}

// precisionOf returns the weight of a series in a mean of growth: the inverse of the variance of its changes in growth.
func precisionOf(growth, totals track) float64 {
	const leastVariance = 0.05 // so that no one smooth series decides the mean
	square, weeks, poisson := 0.5, 1.0, 0.0
	for ago := range len(growth) - 1 {
		if change := growth[ago] - growth[ago+1]; !math.IsNaN(change) {
			square, weeks, poisson = square+change*change, weeks+1, poisson+6/(totals[ago]+pseudocount)
		}
	}
	return 1 / (leastVariance + max(square, poisson)/weeks) // A series of zeros is smooth, but tells nothing.
}

// A weightedMean is the mean of several tracks, from which one of them can be left out again.
type weightedMean struct{ sum, weight []float64 }

func newWeightedMean(weeks int) weightedMean {
	return weightedMean{make([]float64, weeks), make([]float64, weeks)}
}

func (m weightedMean) add(t track, weight float64) {
	for ago, value := range t {
		if !math.IsNaN(value) {
			m.sum[ago] += weight * value
			m.weight[ago] += weight
		}
	}
}

// without returns the mean of all tracks but the given one. With a nil track it is the mean of all.
func (m weightedMean) without(t track, weight float64) track {
	const rounding = 1e-9
	mean := make(track, len(m.sum))
	for ago := range mean {
		sum, total := m.sum[ago], m.weight[ago]
		if ago < len(t) && !math.IsNaN(t[ago]) {
			sum, total = sum-weight*t[ago], total-weight
		}
		if mean[ago] = sum / total; total < rounding {
			mean[ago] = math.NaN()
		}
	}
	return mean
}

// moments are the sums of squares and products of two tracks' changes over some weeks.
type moments struct{ xx, xy, yy, n float64 }

func momentsOf(x, y track, span int) moments {
	var m moments
	for ago := range min(len(x), len(y)) - span + 1 {
		a, b := 0.0, 0.0
		for j := ago; j < ago+span; j++ {
			a, b = a+x[j], b+y[j]
		}
		if !math.IsNaN(a + b) {
			m.xx, m.xy, m.yy, m.n = m.xx+a*a, m.xy+a*b, m.yy+b*b, m.n+1
		}
	}
	return m
}

// correlation is shrunk toward 0, as if by a few more periods that show none.
func (m moments) correlation() float64 {
	const priorPeriods, least = 6, 1e-6
	return m.xy / math.Sqrt((m.xx+least)*(m.yy+least)) * m.n / (m.n + priorPeriods)
}

// These are prior odds that a loading is 0. Series may move together by chance, so they start at evens. A user who
// gives a related signal has reason to expect a season.
const evens, expected = 1, 0.25

// loading returns how far the growth y follows the growth x, from 0 to 1. It is the posterior mean of the slope of y on
// x, over changes of three weeks. The prior has the given odds on 0, and half of the rest lies on 1.
func loading(x, y track, oddsOfNone float64) float64 {
	const span, weeksPerObservation = 3, 6 // The changes overlap, and growth persists.
	m := momentsOf(x, y, span)
	slopes, logMasses := []float64{0, 0.25, 0.5, 0.75, 1}, []float64{math.Log(6 * oddsOfNone), 0, 0, 0, math.Log(3)}
	for i, b := range slopes {
		logMasses[i] -= m.n / weeksPerObservation / 2 * math.Log(max(m.yy-2*b*m.xy+b*b*m.xx, 0)+0.01)
	}
	mean, total := 0.0, floats.LogSumExp(logMasses)
	for i, b := range slopes {
		mean += b * math.Exp(logMasses[i]-total)
	}
	return mean
}

// gapOf returns how far a level stands above a reference, given the growth of both. Old differences fade by the
// discount each week, so the gap is measured from its own moving average and needs no common scale.
// It stays within ±limit.
func gapOf(growth, reference track, discount, limit float64) track {
	gap, sum := make(track, len(growth)), 0.0
	for ago := len(gap) - 1; ago >= 0; ago-- {
		step := growth[ago] - reference.at(ago)
		if math.IsNaN(step) {
			step = 0
		}
		sum = discount * (sum + step)
		gap[ago] = limit * math.Tanh(sum/limit)
	}
	return gap
}
