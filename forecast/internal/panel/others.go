package panel

import (
	"math"
	"slices"
)

// others describes the other series of a panel, as one series sees them.
type others struct {
	loading        float64 // how far its growth has followed theirs; 0 if there are none
	number         float64 // their precision together, over its own
	growth, square track   // their mean growth, and its mean square
	gap, longGap   track   // its level above theirs, against the last month and the last half year
}

func (p *Panel) othersOf(i int) others {
	const discount, longDiscount, limit = 0.7, 0.95, 2
	own, precision := p.growth[i], p.precisions[i]
	o := others{growth: p.meanGrowth.without(own, precision), square: p.meanSquare.without(squared(own), precision)}
	if momentsOf(o.growth, own, 1).n == 0 {
		return others{}
	}
	o.loading, o.number = loading(o.growth, own, evens), slices.Max(p.meanGrowth.weight)/precision-1
	o.gap, o.longGap = gapOf(own, o.growth, discount, limit), gapOf(own, o.growth, longDiscount, limit)
	return o
}

// blendedWith returns a series' growth, drawn toward that of the others as far as it follows them.
func (o others) blendedWith(own track) track {
	const mostShared = 0.8 // Even a series that follows the others keeps a little of its own season.
	blend := slices.Clone(own)
	for ago, shared := range o.growth {
		switch {
		case math.IsNaN(shared):
		case math.IsNaN(blend[ago]) && o.loading > 0.5:
			blend[ago] = shared
		default:
			blend[ago] += mostShared * o.loading * (shared - blend[ago])
		}
	}
	return blend
}

const numOthers = 18

// features describes the others at an origin. They have gone on for some periods after it, if the series is late.
func (o others) features(ago, late int, in scaler) (x [numOthers]float64) {
	if o.loading == 0 || math.IsNaN(o.growth[ago]) {
		return x
	}
	g := func(j int) float64 { return o.growth.at(ago + j) }
	// Their level is the sum of their growth. It is 0 at the origin.
	level, peak, trough := 0.0, 0.0, 0.0
	for j := range halfYear {
		level -= g(j)
		peak, trough = max(peak, level), min(trough, level)
	}
	const memory, leastBend = 12, 0.03
	bend := func(j int) float64 { return g(j) - g(j+1)/2 }
	usualBend := leastBend
	for j := range memory {
		usualBend += math.Abs(bend(j+1)) / memory
	}
	return [...]float64{
		math.Asinh(bend(0) / usualBend), o.loading, math.Log1p(o.number) / 3,
		in.of(g(0)), in.of(g(1)), in.of(g(2)), in.of(g(3)), in.of(o.growth.sum(ago+4, 4) / 4),
		3 * g(0), 3 * g(1), in.of(math.Sqrt(max(o.square[ago]-g(0)*g(0), 0))), height(peak), height(-trough),
		in.of(o.gap[ago]), in.of(o.longGap[ago]) / 2, o.longGap[ago],
		flag(late > 0), in.of(o.growth.sum(ago-min(late, 2), min(late, 2))),
	}
}
