package forecast

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/outbreak/outbreak/series"
)

const (
	// leastComplete is the share of its final count that a period must hold to be completed. Below it the error of that
	// share would decide the trend, so the forecast starts before the period.
	leastComplete = 0.5
	// clearlyIncomplete is the share under which the last count has dropped further than late reports usually explain.
	clearlyIncomplete = 0.85
	// carriedOn multiplies an error in the level of the last week. That is one in its growth as well, and the trend
	// carries on a part of it.
	carriedOn = 1.5
)

// shareOn returns the share of a day's final count that is expected to be in.
func (a account) shareOn(day series.Day) float64 {
	if t := int(day - a.first); t >= 0 && t < len(a.completeness) {
		return a.completeness[t]
	}
	return 1
}

// completed returns the counts over their expected shares. They are missing from the first that lacks too much.
func (a account) completed(observations []series.Observation) []series.Observation {
	observations = slices.Clone(observations)
	ended := false
	for i := range observations {
		o := &observations[i]
		share := a.shareOn(o.Day)
		if ended = ended || share < leastComplete; ended {
			o.Missing = true
		} else if o.Count > 0 {
			o.Count = min(o.Count/share, maxCount)
		}
	}
	return observations
}

// leastShare returns the least share among the last seven known days, whether or not the forecast starts from them.
func (a account) leastShare() float64 {
	if len(a.completeness) == 0 {
		return 1
	}
	return floats.Min(a.completeness[max(len(a.completeness)-7, 0):])
}
