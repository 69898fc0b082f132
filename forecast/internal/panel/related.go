package panel

import (
	"cmp"
	"slices"
)

const (
	// leastLoading is how far a series must follow a set of others to be forecast with them. A series whose past says
	// nothing has a higher loading than this, so only evidence keeps it out.
	leastLoading = 0.2
	// maxSeeds bounds the search, so that its time is linear in the number of series.
	maxSeeds = 8
)

// Related divides the series into sets whose growth has moved together, such as the regions of each disease in a file.
// It returns their indices. Each set grows from a seed, the least noisy series that is left: it takes the series that
// follow the seed, and then those that follow their mean. Series that end far apart are not related.
func Related(all []Series) [][]int {
	var sets [][]int
	for _, period := range []Period{Daily, Weekly, Monthly} {
		var alike []int
		for i, s := range all {
			if s.Period == period {
				alike = append(alike, i)
			}
		}
		sets = append(sets, related(all, alike)...)
	}
	return sets
}

// related divides the series with the given indices, which all have one period.
func related(all []Series, rest []int) [][]int {
	alike := make([]Series, len(rest))
	for j, i := range rest {
		alike[j] = all[i]
	}
	last, weeks := extent(alike)
	growth, precisions := make([]track, len(all)), make([]float64, len(all))
	for _, i := range rest {
		totals := all[i].totals(last, weeks)
		growth[i] = growthOf(totals)
		precisions[i] = precisionOf(growth[i], totals)
	}
	slices.SortStableFunc(rest, func(i, j int) int { return cmp.Compare(precisions[j], precisions[i]) })
	followers := func(set []int) (found []int) {
		mean, inSet := newWeightedMean(weeks), make([]bool, len(all))
		for _, i := range set {
			mean.add(growth[i], precisions[i])
			inSet[i] = true
		}
		whole := mean.without(nil, 0)
		for _, i := range rest {
			others := whole
			if inSet[i] {
				others = mean.without(growth[i], precisions[i])
			}
			apart := all[i].Period.between(all[i].Last, all[rest[0]].Last)
			if max(apart, -apart) <= Horizons && loading(others, growth[i], evens) >= leastLoading {
				found = append(found, i)
			}
		}
		return found
	}
	var sets [][]int
	for len(rest) > 0 {
		set := []int{rest[0]}
		if len(sets) < maxSeeds && len(rest) > 1 {
			if found := followers(followers(followers(set))); len(found) > 1 {
				set = found
			}
		}
		slices.Sort(set)
		sets, rest = append(sets, set), slices.DeleteFunc(rest, func(i int) bool {
			_, taken := slices.BinarySearch(set, i)
			return taken
		})
	}
	return sets
}
