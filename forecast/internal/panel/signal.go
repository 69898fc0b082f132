package panel

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

const (
	// maxLead is the most periods by which a signal is compared with later counts.
	maxLead = 3
	// maxAge is the most periods by which a signal's last value may precede an origin.
	maxAge = 2
)

// A signal is another measure of one series, on the periods of its panel.
type signal struct {
	past   past
	growth track

	shared       track                // the mean growth of the same signal in the other series
	correlations [maxLead + 2]float64 // with the counts' growth one period earlier, at the same time, and later
	loading      float64              // how far the counts have followed it, at the lead that fits best
	stretch      float64              // the amplitude of the counts over its own
	roughness    float64              // the log of its noise over that of the counts
}

func newSignal(values track, period Period) signal {
	floats.Scale(1/unitOf(first(values, int(unitYears*period.inYear()))), values)
	return signal{past: pastOf(values), growth: growthOf(values)}
}

// compareWith learns how the growth of the counts has followed the signal's.
func (s *signal) compareWith(own, shared track) {
	const (
		periods    = 3 * 52 // Testing and care change, so older ones are not compared.
		span       = 4      // periods, over which the epidemic's changes outweigh the noise
		prior      = 0.5    // a sum of squares, which draws a ratio of two such sums toward 1
		maxStretch = 3
	)
	own, growth := first(own, periods), first(s.growth, periods)
	best := 0
	for j := range s.correlations {
		lead := j - 1
		x, y := growth[min(max(lead, 0), len(growth)):], own[min(max(-lead, 0), len(own)):]
		if s.correlations[j] = momentsOf(x, y, 2).correlation(); lead > 0 && s.correlations[j] > s.correlations[best+1] {
			best = lead
		}
	}
	wide, narrow := momentsOf(growth, own, span), momentsOf(growth, own, 1)
	if narrow.n == 0 {
		return
	}
	s.stretch = min(max(math.Sqrt((wide.yy+prior)/(wide.xx+prior)), 1.0/maxStretch), maxStretch)
	s.roughness = softClip(math.Log(s.stretch*s.stretch*(narrow.xx+prior)/(narrow.yy+prior)), 2)
	stretched := floats.ScaleTo(make(track, len(growth)), s.stretch, growth)
	s.shared, s.loading = shared, loading(stretched[min(best, len(growth)):], own, evens)
}

// ageAt returns the periods from the signal's last value to an origin, if that is recent enough.
func (s *signal) ageAt(ago int) (int, bool) {
	for age := range maxAge + 1 {
		if s.past.counted(ago+age, 1) {
			return age, true
		}
	}
	return 0, false
}

const numSignal, aboveSignal = 19, 7

// signalFeatures returns a mean of the signals' features, in which those count most that the series has followed best.
func signalFeatures(signals []signal, ago int, own past, in scaler) (x [numSignal]float64) {
	const power = 4
	weights := 0.0
	for _, s := range signals {
		if age, ok := s.ageAt(ago); ok && s.loading > 0 && age < len(own.level) {
			features := s.features(ago, age, own, in)
			weight := s.loading * math.Pow(max(floats.Max(s.correlations[1:]), 0.01), power)
			floats.AddScaled(x[:], weight, features[:])
			weights += weight
		}
	}
	if weights > 0 {
		floats.Scale(1/weights, x[:])
	}
	return x
}

// features are all multiplied by the loading, so a signal that the counts have not followed is as good as none.
func (s *signal) features(ago, age int, own past, in scaler) [numSignal]float64 {
	p := s.past.from(ago + age)
	g := func(j int) float64 {
		if j < age {
			return 0
		}
		return in.of(s.stretch * p.growth(j-age))
	}
	// The ratio of the counts to the signal is compared with its mean over some periods before.
	ratio := func(j int) float64 { return own.level[age+j] - s.stretch*p.level[j] }
	anomaly := func(j, periods int) float64 {
		periods = min(periods, len(p.level)-j-1, len(own.level)-age-j-1)
		sum := 0.0
		for k := 1; k <= periods; k++ {
			sum += (ratio(j) - ratio(j+k)) / float64(periods)
		}
		return in.of(sum)
	}
	shared := func(j int) float64 { return in.of(s.stretch * s.shared.at(ago+j)) }
	c := s.correlations
	x := [...]float64{
		1, float64(age), g(0), g(1), g(2), g(3), anomaly(0, 1),
		aboveSignal: anomaly(0, 3), anomaly(0, 6), anomaly(0, 13), anomaly(1, 4),
		shared(0), shared(1), shared(2), c[1], 3 * (c[2] - c[0]), 3 * (c[3] - c[1]), 3 * (c[4] - c[1]), s.roughness,
	}
	floats.Scale(s.loading, x[:])
	return x
}
