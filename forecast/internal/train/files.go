package main

import (
	"math"
	"slices"

	"github.com/outbreak/outbreak/forecast/internal/panel"
	"github.com/outbreak/outbreak/internal/random"
	"github.com/outbreak/outbreak/internal/testkit/corpus"
	"github.com/outbreak/outbreak/internal/window"
	"github.com/outbreak/outbreak/series"
)

// A region is one series as a user might have had it on some day, with the counts that came afterwards.
type region struct{ known, final series.Series }

// A sampler draws case files from a set. They vary as users' files do: in their length, in the number and size of their
// regions, in whether the last counts are final, and in their signals.
type sampler struct {
	random.Stream
	set *corpus.Set
}

// These are the shares of the files that get each treatment.
const (
	shortened   = 0.4  // to a length from two periods up
	summed      = 0.08 // over the regions, as a national total is
	thinned     = 0.12 // to as little as one case in 100
	provisional = 0.5  // of those that are no real edition
	undated     = 0.15 // so that the network also works without Christmas and Easter
	withLate    = 0.15 // in which some regions lack their last one or two periods

	withHistory = 0.25 // of those that are shortened, which get their earlier years as a history
	otherTime   = 0.2  // of those histories, whose seasons are moved so that they do not fit

	ownSignal       = 0.5  // of those that have a real signal
	simulatedSignal = 0.07 // made from the series itself
	uselessSignal   = 0.04 // taken from another series and time
)

func (s sampler) chance(p float64) bool { return s.Float64() < p }

func (s sampler) logBetween(low, high float64) float64 { return low * math.Pow(high/low, s.Float64()) }

// file draws one, which may be empty. Its history is mostly nil.
func (s sampler) file() (regions []region, history *panel.History) {
	if regions = s.regions(); len(regions) == 0 {
		return nil, nil
	}
	isCounts := regions[0].known.Unit == series.Cases
	if isCounts && len(regions) > 1 && s.chance(summed) {
		regions = []region{total(regions)}
	}
	if s.chance(shortened) {
		periods := regions[0].known.Observations
		days := series.Day(s.logBetween(2, 150) * float64(max(periods[len(periods)-1].Days, 7)))
		if s.chance(withHistory) {
			history = s.historyOf(regions[s.IntN(len(regions))].known.Until(regions[0].known.Last() - days))
		}
		for i, r := range regions {
			regions[i].known.Observations = r.known.Observations[len(r.known.Until(r.known.Last()-days).Observations):]
		}
	}
	if isCounts && s.set.Editions == nil && len(regions) <= fewRegions && s.chance(thinned) {
		s.thin(regions)
	}
	s.setSignals(regions)
	if s.set.Editions == nil {
		s.setCompleteness(regions)
	}
	late, calendar := s.chance(withLate), regions[0].known.Calendar
	if s.chance(undated) {
		calendar = series.DayNumbers
	}
	for i := range regions {
		known := &regions[i].known
		if n := len(known.Observations); late && i > 0 && n > 2 && s.chance(0.25) {
			known.Observations, known.Completeness = known.Observations[:n-1-s.IntN(2)], series.Final
		}
		known.Calendar = calendar
	}
	return regions, history
}

// historyOf returns nil if the series is no weekly or daily one of a year or more.
func (s sampler) historyOf(earlier series.Series) *panel.History {
	if earlier.Len() == 0 || earlier.Observations[0].Days > 7 {
		return nil
	}
	last := earlier.Last()
	if s.chance(otherTime) {
		last -= series.Day(7 * s.IntN(52))
	}
	return panel.NewHistory([]panel.Series{{Days: window.Spread(earlier.Observations), Last: last}})
}

// fewRegions and mostRegions bound the two sizes of a file with several regions.
const fewRegions, mostRegions = 12, 52

// regions draws a day, and regions that are neighbours in the order of their names and have counts up to about then.
func (s sampler) regions() (regions []region) {
	const revisionDays = 84 // A later edition may have changed the definition of a case.
	var known, final []series.Series
	if editions := s.set.Editions; editions != nil {
		e := editions[s.IntN(len(editions))]
		known, final = e.Series, corpus.PublicOn(editions, e.Day+revisionDays)
	} else {
		known = s.set.Diseases[s.IntN(len(s.set.Diseases))]
		final = known
	}
	first := s.IntN(len(known))
	day := known[first].Observations[s.IntN(len(known[first].Observations))].Day
	if s.set.Editions != nil {
		day = known[first].Last()
	}
	// Larger files give more rows, so they are drawn less often.
	most := [...]int{1, 1, 1, 1, 1, 1, 2 + s.IntN(fewRegions-1), 2 + s.IntN(fewRegions-1), mostRegions}[s.IntN(9)]
	for j := 0; j < len(known) && len(regions) < most; j++ {
		whole := known[(first+j)%len(known)]
		k := (first + j) % len(known)
		if s.set.Editions != nil {
			k = slices.IndexFunc(final, func(other series.Series) bool { return slices.Equal(other.Group, whole.Group) })
		}
		if cut := until(whole, day); k >= 0 && cut.Len() > 0 && day-cut.Last() <= 14 && (j == 0 || !whole.IsTotal) {
			regions = append(regions, region{cut, final[k]})
		}
	}
	return regions
}

// until returns a series up to its last count by a day, and no more of it than the forecast reads.
func until(s series.Series, day series.Day) series.Series {
	const mostDays = 3700
	index := func(day series.Day) int {
		i, _ := slices.BinarySearchFunc(s.Observations, day+1, func(o series.Observation, d series.Day) int {
			return int(o.Day - d)
		})
		return i
	}
	first, end := index(day-mostDays), index(day)
	for end > first && s.Observations[end-1].Missing {
		end--
	}
	s.Observations = s.Observations[first:end:end]
	return s
}

// total sums the regions that have all the periods of the first, with the signal of the first.
func total(regions []region) region {
	sum := func(whole series.Series, part func(region) series.Series) series.Series {
		whole.Observations = slices.Clone(whole.Observations)
		for _, r := range regions[1:] {
			if r.final.First() != regions[0].final.First() || r.final.Last() != regions[0].final.Last() ||
				len(r.final.Observations) != len(regions[0].final.Observations) || r.known.Len() != regions[0].known.Len() {
				continue
			}
			for i, o := range first(part(r).Observations, len(whole.Observations)) {
				whole.Observations[i].Count += o.Count
				whole.Observations[i].Missing = whole.Observations[i].Missing || o.Missing
			}
		}
		return whole
	}
	return region{
		sum(regions[0].known, func(r region) series.Series { return r.known }),
		sum(regions[0].final, func(r region) series.Series { return r.final }),
	}
}

func first(observations []series.Observation, n int) []series.Observation {
	return observations[:min(n, len(observations))]
}

// thin keeps each case with one probability.
func (s sampler) thin(regions []region) {
	const daysAhead = 250
	share := s.logBetween(0.01, 0.5)
	for i := range regions {
		r := &regions[i]
		r.final = until(r.final, r.known.Last()+daysAhead)
		r.final.Observations = slices.Clone(r.final.Observations)
		for j, o := range r.final.Observations {
			r.final.Observations[j].Count = s.Binomial(math.Round(max(o.Count, 0)), share)
		}
		known := until(r.final, r.known.Last()).Observations
		r.known.Observations = known[max(len(known)-len(r.known.Observations), 0):]
	}
}

// setCompleteness takes a share off the last counts of a provisional file. Many such files lack nothing, most others a
// little, and a few have a last period that is only partly filled in. Daily counts are completed by the renewal model.
func (s sampler) setCompleteness(regions []region) {
	const complete, slight, marked = 0.6, 0.91, 0.965 // cumulative shares of the provisional files
	const earlier, failed = 0.25, 0.012               // the shortfall one period earlier; regions that hardly report
	completeness, mean, alike := series.Final, 0.0, 1.0
	if u := s.Float64(); s.chance(provisional) {
		switch completeness = series.Provisional; {
		case u > marked:
			mean, alike = 0.15+0.8*s.Float64(), 30
		case u > slight:
			mean, alike = 0.15*s.ExpFloat64(), 4
		case u > complete:
			mean = 0.04 * s.ExpFloat64()
		}
	}
	for i := range regions {
		known := &regions[i].known
		n := len(known.Observations)
		if known.Completeness = completeness; completeness == series.Final || n < 2 || known.Observations[n-1].Days < 7 {
			continue
		}
		lacking := [2]float64{min(mean*s.Gamma(alike)/alike, 1), 0}
		if lacking[1] = earlier * min(lacking[0], 0.3); s.chance(failed) {
			lacking[0] = min(1.3*s.Float64(), 1)
		}
		known.Observations = slices.Clone(known.Observations)
		for ago, share := range lacking {
			if o := &known.Observations[n-1-ago]; known.Unit != series.Cases {
				o.Count *= 1 - share/2 // A rate's denominator is often late too.
			} else if o.Count > 0 {
				o.Count = s.Binomial(math.Round(o.Count), 1-share)
			}
		}
	}
}

// setSignals keeps the real signals, replaces them, or takes them away.
func (s sampler) setSignals(regions []region) {
	if regions[0].known.Signals != nil && s.chance(ownSignal) {
		return
	}
	u, lead, noise := s.Float64(), []int{0, 0, 0, 1, 1, 2, 3}[s.IntN(7)], s.logBetween(0.05, 0.6)
	shift := series.Day(60 + s.IntN(200))
	for i := range regions {
		r := &regions[i]
		switch r.known.Signals = nil; {
		case u < simulatedSignal:
			r.known.Signals = []series.Signal{{Series: s.signalOf(*r, lead, noise)}}
		case u < simulatedSignal+uselessSignal:
			other := until(regions[(i+1)%len(regions)].final, r.known.Last()-shift)
			other.Observations = slices.Clone(other.Observations)
			for j := range other.Observations {
				other.Observations[j].Day += shift
			}
			r.known.Signals = []series.Signal{{Series: other}}
		}
	}
}

// signalOf returns the final counts of some periods later, with noise, a ratio that drifts, and gaps.
func (s sampler) signalOf(r region, lead int, noise float64) series.Series {
	const gaps, driftShare = 0.05, 0.4
	signal := r.known
	signal.Observations = slices.Clone(signal.Observations)
	drift, later := 0.0, r.final.Observations
	for i := range signal.Observations {
		o := &signal.Observations[i]
		perPeriod := max(7/o.Days, 1)
		for len(later) > 0 && later[0].Day < o.Day {
			later = later[1:]
		}
		drift += driftShare*noise*s.NormFloat64()/math.Sqrt(float64(perPeriod)) - 0.02*drift/float64(perPeriod)
		if o.Missing = len(later) <= lead*perPeriod || later[lead*perPeriod].Missing || s.chance(gaps); !o.Missing {
			mean := max(later[lead*perPeriod].Count, 0) + 1/float64(perPeriod)
			o.Count = s.Poisson(mean * math.Exp(drift+noise*s.NormFloat64()))
		}
	}
	return signal
}
