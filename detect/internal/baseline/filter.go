package baseline

import "math"

// These index the state of a filter. All are on the scale of the log mean.
const (
	level     = iota
	slope     // a week
	swell     // a passing departure from the level
	harmonics // the first of two pairs
	christmas = harmonics + 4
	catchUp   = christmas + 1 // the week after Christmas
	holiday   = catchUp + 1   // any other
	states    = holiday + 1
)

// A dynamics says how fast a baseline moves. The deviations are those of a week's steps, but the swell's is that of the
// swell itself.
type dynamics struct {
	level, slope, swell float64
	slopeKept           float64 // the share of the slope that is left after a week
	season              float64 // the prior deviation of the first harmonic's coefficients
	prior               float64 // the weight before any count is seen
}

// The bank goes from a constant rate to the waves of influenza.
var bank = [...]dynamics{
	{0.003, 0.00003, 0, 0.995, 0.05, 2},
	{0.003, 0.00003, 0, 0.995, 0.5, 4},
	{0.02, 0.0001, 0, 0.995, 0.4, 2},
	{0.006, 0.0001, 0.09, 0.995, 0.5, 2},
	{0.02, 0.0001, 0.16, 0.995, 0.5, 2},
	{0.015, 0.0001, 0.3, 0.995, 0.5, 1},
	{0.025, 0.0001, 0.6, 0.995, 0.7, 0.5},
	{0.025, 0.05, 0.25, 0.8, 1, 0.2},
	{0.05, 0.12, 0.8, 0.75, 1.5, 0.1},
}

// steadySeason is the filter with a steady level and a season. It is the first to show a lasting fall.
const steadySeason = 1

// swellKept is the share of a swell that is left after a week, so it halves in about six.
const swellKept = 0.9

// A transition moves a state on by one period.
type transition struct {
	weeks, slopeKept, swellKept float64
	noise                       [swell + 1]float64 // the variances that are added
}

func (d dynamics) over(weeks float64) transition {
	kept := math.Pow(swellKept, weeks)
	return transition{weeks, math.Pow(d.slopeKept, weeks), kept, [...]float64{
		d.level * d.level * weeks, d.slope * d.slope * weeks, d.swell * d.swell * (1 - kept*kept),
	}}
}

// A filter is the mean and the covariance of the state under one dynamics.
type filter struct {
	mean       [states]float64
	covariance [states][states]float64

	rise, fall float64 // the cumulative sums (5)
}

func newFilter(d dynamics, start float64) (f filter) {
	const vague, trend = 1.5, 0.004 // the level, around that of the first count; the slope, about 20% a year
	f.mean[level], f.mean[christmas] = start, -0.1
	for j, sd := range [states]float64{
		vague, max(trend, d.slope), d.swell, d.season, d.season, d.season / 2.5, d.season / 2.5, 0.35, 0.15, 0.15,
	} {
		f.covariance[j][j] = sd * sd
	}
	return f
}

// advance implements (2).
func (f *filter) advance(t *transition, extra float64) {
	const mostVariance = 2 // Without any case to learn from, the level is no less known than at the start.
	c := &f.covariance
	f.mean[level] += t.weeks * f.mean[slope]
	f.mean[slope] *= t.slopeKept
	f.mean[swell] *= t.swellKept
	for j := range states {
		c[level][j] += t.weeks * c[slope][j]
		c[slope][j] *= t.slopeKept
		c[swell][j] *= t.swellKept
	}
	for j := range states {
		c[j][level] += t.weeks * c[j][slope]
		c[j][slope] *= t.slopeKept
		c[j][swell] *= t.swellKept
	}
	if c[swell][swell] += t.noise[swell]; c[level][level] < mostVariance {
		c[level][level] += t.noise[level] + extra
		c[slope][slope] += t.noise[slope]
	}
}

// A prediction is the distribution of the log mean of one period.
type prediction struct {
	rate, variance float64         // exp of its mean; its variance
	gain           [states]float64 // its covariance with the state
}

func (f *filter) predict(p *Period, pr *prediction) {
	const leastLog, mostLog = -20, 40
	log := 0.0
	*pr = prediction{}
	for j, x := range &p.design {
		if x != 0 {
			log += x * f.mean[j]
			for i, c := range &f.covariance[j] {
				pr.gain[i] += x * c
			}
		}
	}
	for j, x := range p.design {
		pr.variance += x * pr.gain[j]
	}
	pr.rate = math.Exp(min(max(log, leastLog), mostLog)) * p.Exposure
}

// law returns the distribution of the count, given its variance over its mean. The log mean has the further variance.
func (pr *prediction) law(dispersion, further float64) Law {
	q := pr.variance + further
	mean := pr.rate * (1 + pr.variance/2)
	return Law{mean, within(dispersion, mean)*mean + mean*mean*q/(1+pr.variance/2)}
}

// within bounds the dispersion of a small mean. Otherwise a run of zeros could be explained by rare, huge clusters.
func within(dispersion, mean float64) float64 {
	const largestCluster = 4
	return min(dispersion, largestCluster+2*mean)
}

// update implements (3), with the count's weight over its dispersion.
func (f *filter) update(pr *prediction, count, weight float64) {
	q := pr.variance
	shift := math.Log((1+q*weight*count)/(1+q*weight*pr.rate)) / q
	// Half of what a count teaches is taken from its expectation, so that a run of zeros also narrows the state.
	information := weight * (count + pr.rate) / 2
	shrink := information / (1 + q*information)
	for i, gain := range pr.gain {
		f.mean[i] += gain * shift
		scaled, row := gain*shrink, &f.covariance[i]
		for j, other := range &pr.gain {
			row[j] -= scaled * other
		}
	}
}

// monitor implements (5). It reports whether the level has been freed after a fall.
func (f *filter) monitor(residual, weeks float64) (fell bool) {
	const (
		allowance, bound = 0.7, 2.5
		// A fall is believed after a month. A rise may be an outbreak, and takes a quarter of a year.
		fallLimit, riseLimit = 6, 20
		jump                 = 0.5
	)
	step := math.Sqrt(weeks)
	residual = min(max(residual, -bound), bound)
	f.rise = max(f.rise+step*(residual-allowance*min(step, 1)), 0)
	f.fall = max(f.fall-step*(residual+allowance*min(step, 1)), 0)
	if fell = f.fall > fallLimit; fell || f.rise > riseLimit {
		f.rise, f.fall = 0, 0
		f.covariance[level][level] += jump * jump
	}
	return fell
}
