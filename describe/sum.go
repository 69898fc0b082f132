package describe

import (
	"cmp"
	"slices"

	"github.com/outbreak/outbreak/series"
)

// Sum returns the series of several groups of one line list together, with their deaths, outcomes and people. Its
// population is 0 unless each group has one.
func Sum(all ...series.Series) series.Series {
	if len(all) == 0 {
		return series.Series{}
	}
	sum := series.Series{Calendar: all[0].Calendar, Completeness: all[0].Completeness}
	var deaths []series.Series
	var observations, earlier []series.Observation
	for _, s := range all {
		observations, earlier = append(observations, s.Observations...), append(earlier, s.Earlier...)
		if sum.Population, sum.Later = sum.Population+s.Population, max(sum.Later, s.Later); s.Deaths != nil {
			deaths = append(deaths, *s.Deaths)
		}
		if s.Outcomes != nil && sum.Outcomes == nil {
			sum.Outcomes = new(*s.Outcomes)
			sum.Outcomes.Cells = slices.Clip(s.Outcomes.Cells)
		} else if s.Outcomes != nil {
			sum.Outcomes.Cells = append(sum.Outcomes.Cells, s.Outcomes.Cells...)
		}
	}
	if sum.Observations, sum.Earlier = addUp(observations), addUp(earlier); deaths != nil {
		sum.Deaths = new(Sum(deaths...))
	}
	if slices.ContainsFunc(all, func(s series.Series) bool { return s.Population == 0 }) {
		sum.Population = 0
	}
	return sum
}

// addUp joins the observations that end on the same day, and fills the periods between them with 0.
func addUp(observations []series.Observation) (sums []series.Observation) {
	slices.SortFunc(observations, func(a, b series.Observation) int { return cmp.Compare(a.Day, b.Day) })
	for _, o := range observations {
		for len(sums) > 0 && sums[len(sums)-1].Day+series.Day(o.Days) < o.Day && !o.IsMonth() {
			sums = append(sums, series.Observation{Day: sums[len(sums)-1].Day + series.Day(o.Days), Days: o.Days})
		}
		if n := len(sums); n > 0 && sums[n-1].Day == o.Day {
			sums[n-1].Count += o.Count
		} else {
			sums = append(sums, series.Observation{Day: o.Day, Days: o.Days, Count: o.Count})
		}
	}
	return sums
}
