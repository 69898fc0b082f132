// Package hindcast scores the network on the past of a set of related series. From those errors it corrects the bias
// and the spread of their forecasts, and finds how the errors are correlated. The documentation of package forecast
// gives the equations.
package hindcast

import (
	"math"

	"github.com/outbreak/outbreak/forecast/internal/network"
	"github.com/outbreak/outbreak/forecast/internal/panel"
)

// horizons is how many periods ahead each origin is scored.
const horizons = 4

// origins is how many periods back hindcasts are made. A year of weeks holds one wave of a seasonal disease, and daily
// counts change their character sooner.
var origins = [...]int{panel.Daily: 26, panel.Weekly: 52, panel.Monthly: 36}

// A Record is the hindcasts of one series, latest first.
type Record []origin

// An origin is the hindcasts from one period.
type origin struct {
	ago    int // on the periods of the panel
	terms  [horizons]terms
	scores [horizons]float64 // the normal scores of what came, or NaN
}

// terms are what the bias may depend on: a constant, the predicted change in units of its error, and the level against
// the signals.
type terms [numTerms]float64

const numTerms = 3

func termsOf(f *panel.Features, q network.Quantiles) terms {
	const limit = 2
	return terms{1, limit * math.Tanh((q.Median()-f.Level)/q.Spread()/limit), f.AboveSignal()}
}

// Of makes the hindcasts of a series.
func Of(m *panel.Member) (r Record) {
	const golden = 0.6180339887 // Its multiples spread evenly over the unit interval.
	for ago := 1; ago <= origins[m.Period]; ago++ {
		f, ok := m.Hindcast(ago)
		if !ok || f.Level == 0 {
			continue // The quiet weeks before an outbreak say nothing of it.
		}
		p, o := network.Predict(&f), origin{ago: ago + m.Offset()}
		for k := range horizons {
			o.scores[k] = math.NaN()
			if then := ago - k - 1; then >= 0 && !math.IsNaN(m.Level(then)) && (then > 0 || !m.Provisional) {
				level := m.Level(then)
				if _, jitter := math.Modf(golden * float64(then+1)); !m.Rate {
					level = math.Log(math.Exp(level) + jitter - 0.5)
				}
				o.scores[k], o.terms[k] = p[k].Score(level), termsOf(&f, p[k])
			}
		}
		r = append(r, o)
	}
	return r
}
