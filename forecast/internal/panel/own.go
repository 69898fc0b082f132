package panel

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A past is a series' own periods, latest first, back to its first count.
type past struct {
	reported     track // NaN where there is no count
	total, level track // with the gaps bridged by straight lines between the levels
}

func pastOf(reported track) past {
	for len(reported) > 0 && math.IsNaN(reported[len(reported)-1]) {
		reported = reported[:len(reported)-1]
	}
	p := past{reported, slices.Clone(reported), make(track, len(reported))}
	later := -1 // the last period so far that has a count
	for ago, total := range reported {
		if p.level[ago] = math.Log1p(total); math.IsNaN(total) {
			continue
		}
		for gap := later + 1; gap < ago; gap++ {
			if p.level[gap] = p.level[ago]; later >= 0 {
				p.level[gap] += (p.level[later] - p.level[ago]) * float64(ago-gap) / float64(ago-later)
			}
			p.total[gap] = math.Expm1(p.level[gap])
		}
		later = ago
	}
	return p
}

// from returns the past as of an earlier period.
func (p past) from(ago int) past { return past{p.reported[ago:], p.total[ago:], p.level[ago:]} }

// withLatest returns a copy with other totals for the latest periods, where those are known.
func (p past) withLatest(totals track) past {
	p.total, p.level = slices.Clone(p.total), slices.Clone(p.level)
	for ago, total := range totals {
		if !math.IsNaN(total) {
			p.total[ago], p.level[ago] = total, math.Log1p(total)
		}
	}
	return p
}

// growth returns the growth into a period, or 0 before the second one.
func (p past) growth(ago int) float64 {
	if ago+1 >= len(p.level) {
		return 0
	}
	return p.level[ago] - p.level[ago+1]
}

// counted reports whether so many periods have a count, from one backwards.
func (p past) counted(ago, periods int) bool {
	return ago+periods <= len(p.reported) && !math.IsNaN(floats.Sum(p.reported[ago:ago+periods]))
}

// first returns up to so many of the latest values.
func first(t track, periods int) track { return t[:min(periods, len(t))] }

// meanLevel returns the level of the mean total of the latest periods.
func (p past) meanLevel(periods int) float64 {
	totals := first(p.total, periods)
	return math.Log1p(floats.Sum(totals) / float64(len(totals)))
}

// chanceError returns the error that chance gives the level of a total: Poisson's, or for a rate that of one case.
func chanceError(total float64, rate bool) float64 {
	if rate {
		return 1 / (total + 2)
	}
	return 1 / math.Sqrt(total+2)
}

// halfYear, in weeks, is the span that describes the present wave. Monthly counts take as many periods.
const halfYear = 26

// discounted returns a mean over the latest periods, in which each weighs less than the next by the discount. The value
// of a period needs the counts of a span of periods. The mean is shrunk toward a prior, which weighs half a period.
func (p past) discounted(discount, prior float64, span int, value func(ago int) float64) float64 {
	const priorWeight, least = 0.5, 0.02
	sum, weights := priorWeight*prior, priorWeight
	for ago, weight := 0, 1.0; weight > least && ago < len(p.level); ago, weight = ago+1, weight*discount {
		if p.counted(ago, span) {
			sum, weights = sum+weight*value(ago), weights+weight
		}
	}
	return sum / weights
}

// These discounts give means over about the last 3, 7 and 20 periods.
const short, medium, long = 0.67, 0.85, 0.95

// scale returns the recent mean size of growth. It is never far below what chance gives.
func (p past) scale(chance float64) float64 {
	const usual, least = 0.15, 0.02 // of weekly growth in large counts
	mean := p.discounted(medium, usual, 2, func(ago int) float64 { return math.Abs(p.growth(ago)) })
	return math.Sqrt(mean*mean + chance*chance/4 + least*least)
}

const numRecent = 18

// recent describes the last periods: their growth in units of the scale and as it is, and the level against its means.
func (p past) recent(in scaler) [numRecent]float64 {
	level, g := p.level[0], p.growth
	above := func(periods int) float64 { return in.of(level - p.meanLevel(periods)) }
	return [...]float64{
		in.of(g(0)), in.of(g(1)), in.of(g(2)), in.of(g(3)), in.of(g(4)), in.of(g(5)),
		in.of((g(6) + g(7)) / 2), in.of((g(8) + g(9) + g(10) + g(11)) / 4),
		2 * softClip(g(0), 1.5), 2 * softClip(g(1), 1.5), 2 * softClip((g(2)+g(3))/2, 1.5),
		above(3), above(6) / 1.5, above(13) / 2, above(halfYear) / 2, above(2*halfYear) / 2,
		flag(!p.counted(1, 1)), flag(!p.counted(2, 2)),
	}
}

const numNoise = 17

// noise describes how large, how rough and how long the series is.
func (p past) noise(in scaler, chance float64) [numNoise]float64 {
	const largest, usualLevel, usualScale = 12, 4, 0.25 // The training data have few levels above the largest.
	scale := float64(in)
	relative := func(size float64) float64 { return softClip(math.Log(size/scale+0.05), 3) }
	bend := func(ago int) float64 { return math.Abs(p.growth(ago) - p.growth(ago+1)) }
	size := func(ago int) float64 { return math.Abs(p.growth(ago)) }
	persistence := func(discount float64, lag int) float64 {
		product := func(ago int) float64 { return softClip(p.growth(ago), 2*scale) * softClip(p.growth(ago+lag), 2*scale) }
		square := func(ago int) float64 { return math.Pow(softClip(p.growth(ago), 2*scale), 2) }
		return 2 * softClip(p.discounted(discount, 0, lag+2, product)/p.discounted(discount, scale*scale, 2, square), 2)
	}
	zeros := p.discounted(medium, 0, 1, func(ago int) float64 { return flag(p.total[ago] == 0) })
	// The surprise is the last bend against the scale before it, which a sudden fall or surge has not yet inflated.
	before := p.from(1).scale(chance)
	surprise := (p.growth(0) - p.growth(1)/2) / before
	return [...]float64{
		math.Asinh(surprise), softClip(max(-surprise-2, 0), 3), 2 * math.Log(scale/before),
		math.Log(scale / usualScale), (min(p.level[0], largest) - usualLevel) / 2.5, min(chance/scale, 2), 2 * chance,
		relative(p.discounted(short, scale, 3, bend)), relative(p.discounted(medium, scale, 3, bend)),
		relative(p.discounted(long, scale, 3, bend)), relative(p.discounted(long, scale, 2, size)),
		persistence(medium, 1), persistence(long, 1), persistence(long, 2),
		2 * zeros, 4 / float64(len(p.level)), math.Log(float64(min(len(p.level), 6*halfYear)) / halfYear),
	}
}

const numWave, abovePeak = 11, 8

// wave describes where the series stands in its present wave.
func (p past) wave(in scaler) [numWave]float64 {
	level, levels := p.level[0], first(p.level, halfYear)
	peak, trough := floats.MaxIdx(levels), floats.MinIdx(levels)
	since := func(periods int) float64 { return math.Log1p(float64(periods)) - 1.5 }
	// The run is how long growth has kept its direction, and the silence how long there has been no case.
	run, silence := 0, 0
	for run < halfYear && p.growth(run)*p.growth(0) > 0 {
		run++
	}
	for silence < min(2*halfYear, len(p.total)) && p.total[silence] == 0 {
		silence++
	}
	return [...]float64{
		height(levels[peak] - level), height(level - levels[trough]), since(peak), since(trough),
		in.of(slices.Max(first(levels, 6)) - level), in.of(level - slices.Min(first(levels, 6))),
		height(level - p.meanLevel(halfYear)), height(level - floats.Sum(levels)/float64(len(levels))),
		abovePeak: height(level - slices.Max(first(p.level, 6*halfYear))),
		math.Copysign(math.Log1p(float64(run)), p.growth(0)), math.Log1p(float64(silence)),
	}
}

const numYears = 8

// years compares the series with its earlier years: their peaks, troughs and totals, and their levels at this time.
// Those years end four months ago, so that they leave out the present wave.
func (p past) years(period Period) (x [numYears]float64) {
	const most = 5
	year := period.inYear()
	apart := int(year / 3)
	var peaks, troughs, totals, same []float64
	for y := range most {
		from, to := apart+int(float64(y)*year), min(apart+int(float64(y+1)*year), len(p.level))
		if to-from < int(year/2) {
			break
		}
		peaks, troughs = append(peaks, slices.Max(p.level[from:to])), append(troughs, slices.Min(p.level[from:to]))
		totals = append(totals, math.Log1p(floats.Sum(p.total[from:to])))
		if then := int(math.Round(float64(y+1) * year)); then < len(p.level) {
			near := int(year / halfYear)
			same = append(same, p.from(then-near).meanLevel(2*near+1))
		}
	}
	if len(peaks) == 0 {
		return x
	}
	level, wave := p.meanLevel(2), math.Log1p(floats.Sum(first(p.total, apart)))
	x = [...]float64{
		math.Sqrt(float64(len(peaks))) / 1.5, height(level - median(peaks)), height(level - slices.Max(peaks)),
		height(level - median(troughs)), height(wave - median(totals)), height(slices.Max(peaks) - slices.Min(peaks)),
		0, 0,
	}
	if len(same) > 0 {
		x[6], x[7] = height(level-same[0]), height(level-median(same))
	}
	return x
}

func median(values []float64) float64 {
	sorted := slices.Sorted(slices.Values(values))
	return (sorted[(len(sorted)-1)/2] + sorted[len(sorted)/2]) / 2
}
