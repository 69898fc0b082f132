package forecast

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/outbreak/outbreak/forecast/internal/daily"
	"github.com/outbreak/outbreak/forecast/internal/hindcast"
	"github.com/outbreak/outbreak/forecast/internal/network"
	"github.com/outbreak/outbreak/forecast/internal/panel"
	"github.com/outbreak/outbreak/internal/random"
	"github.com/outbreak/outbreak/series"
)

// holidaySD is the standard deviation of the power to which a path raises the holidays' factors. A holiday may have
// no effect in one year, and twice its usual effect in another.
const holidaySD = 0.5

// sample returns paths of so many periods after the last known one, which take turns among the predictions. They are
// drawn week by week, so a longer horizon leaves the earlier days as they were.
func (m *member) sample(t Trend, periods int, predictions []network.Prediction) [][]float64 {
	own, common := random.New(t.Seed, m.key()), random.New(t.Seed, m.common)
	paths, counts, powers := make([][]float64, t.Draws), make([]float64, t.Draws*periods), make([]float64, t.Draws)
	for k := range paths {
		paths[k] = counts[k*periods : (k+1)*periods : (k+1)*periods]
		powers[k] = 1 + holidaySD*common.NormFloat64()
	}
	errors := newCopula(t.Draws, m.correction, own, common)
	levelsOf := func(ahead int) []float64 {
		ahead = min(ahead, panel.Horizons-1)
		levels := errors.next(ahead)
		for k, z := range levels {
			levels[k] = min(max(predictions[k%len(predictions)][ahead].At(z), 0), math.Log(maxCount))
		}
		return levels
	}
	perWeek, weekdays := 1, daily.Weekdays{}
	if m.period == panel.Daily {
		perWeek, weekdays = 7, daily.FitWeekdays(daily.Fill(m.central), m.unit != series.Cases)
	}
	before, now := slices.Repeat([]float64{m.panel.Now().Level}, t.Draws), levelsOf(0)
	for ahead := 0; ahead*perWeek < periods; ahead++ {
		latents := slices.Clone(errors.latents)
		after := levelsOf(ahead + 1)
		for k, path := range paths {
			total, factors := math.Expm1(now[k]), m.account.coming(m.last+series.Day(7*ahead), powers[k], latents[k])
			if m.period != panel.Daily {
				path[ahead] = m.value(total*floats.Sum(factors[:])/7*m.panel.HolidayFactor(ahead+1), ahead)
				continue
			}
			days := weekdays.Shares(own, [3]float64{before[k], now[k], after[k]})
			floats.Mul(days[:], factors[:])
			m.split(own, total, &days)
			copy(path[7*ahead:], days[:])
		}
		before, now = now, after
	}
	return paths
}

// value turns a total of the network into the count or rate of a coming period.
func (m *member) value(total float64, ahead int) float64 {
	switch m.unit {
	case series.Cases:
		if m.period == panel.Monthly {
			total *= float64(m.last.EndOfMonth(ahead+1)-m.last.EndOfMonth(ahead)) / panel.MeanMonth
		}
		return math.Round(total)
	case series.Share:
		return min(total*m.perCount, 1)
	case series.Percent:
		return min(total*m.perCount, 100)
	default:
		return total * m.perCount
	}
}

// split replaces the shares of a week's days by their values. Counts are multinomial.
func (m *member) split(stream random.Stream, total float64, days *[7]float64) {
	left := m.value(total*floats.Sum(days[:]), 0)
	for j, share := range days {
		if m.unit != series.Cases {
			days[j] = m.value(total*share, 0)
		} else if share > 0 {
			days[j] = stream.Binomial(left, min(share/floats.Sum(days[j:]), 1))
			left -= days[j]
		}
	}
}

// A copula draws each path's normal score, period after period. The paths' ranks follow a Gaussian autoregression.
// Their scores are evenly spaced quantiles, which takes most of the sampling noise out of the intervals.
type copula struct {
	hindcast.Correction
	own, common random.Stream // Common gives the same numbers to all related series.

	scores  []float64
	latents []float64 // by path
	ranked  []int     // the paths, in the order of their latent values
}

func newCopula(draws int, correction hindcast.Correction, own, common random.Stream) copula {
	const edge = 0.001 // The network has learnt nothing of the tails further out.
	c := copula{correction, own, common, make([]float64, draws), make([]float64, draws), make([]int, draws)}
	for k := range draws {
		c.scores[k], c.ranked[k] = distuv.UnitNormal.Quantile(min(max((float64(k)+0.5)/float64(draws), edge), 1-edge)), k
	}
	return c
}

// next implements (7), and returns the scores of a period by path.
func (c copula) next(ahead int) []float64 {
	kept := c.Successive[ahead]
	fresh, own := math.Sqrt(1-kept*kept), math.Sqrt(1-c.Shared*c.Shared)
	for k, latent := range c.latents {
		c.latents[k] = kept*latent + fresh*(c.Shared*c.common.NormFloat64()+own*c.own.NormFloat64())
	}
	slices.SortFunc(c.ranked, func(a, b int) int { return cmp.Compare(c.latents[a], c.latents[b]) })
	scores := make([]float64, len(c.latents))
	for rank, k := range c.ranked {
		scores[k] = c.scores[rank]
	}
	return scores
}
