// Package window prepares a series for the estimators that work on moving
// sums of daily counts.
package window

import (
	"math"
	"slices"

	"github.com/outbreak/outbreak/diagnostic"
	"github.com/outbreak/outbreak/internal/words"
	"github.com/outbreak/outbreak/series"
)

// correctionDays is how far back a negative count is first taken from, since corrections mostly concern recent
// reports. What those days cannot cover is taken from all earlier days.
const correctionDays = 28

// The codes of the diagnostics that [Daily] gives.
const (
	codeTotalsSpread         diagnostic.Code = "totals-spread"
	codeNegativeCounts       diagnostic.Code = "negative-counts"
	codeCorrectionsUnmatched diagnostic.Code = "corrections-unmatched"
)

// Days holds one count for each day. None is negative.
type Days struct {
	First    series.Day
	Counts   []float64 // NaN where missing
	Imported []float64 // at most Counts; 0 where missing
	Coarse   bool      // most days were spread from longer periods, so daily changes are not real

	Diagnostics diagnostic.List // what was adjusted to get one count a day
}

// Spread returns a count for each day of the observations: a period's count is
// spread evenly over its days, and a missing day is NaN.
func Spread(observations []series.Observation) []float64 {
	days := make([]float64, 0, len(observations))
	for _, o := range observations {
		count := o.Count / float64(o.Days)
		if o.Missing {
			count = math.NaN()
		}
		for range o.Days {
			days = append(days, count)
		}
	}
	return days
}

// Whole returns the series with every count completed, however much it lacks. It is for running totals, in which a
// rough count is better than none.
func Whole(s series.Series) series.Series {
	s.Observations = slices.Clone(s.Observations)
	for i, o := range s.Observations {
		s.Observations[i].Count, s.Observations[i].Lacking = o.Whole(), 0
	}
	return s
}

// Daily completes the counts that lack a part. It then spreads each period's count evenly over its days, and takes
// negative counts from the days before them in proportion. Both of those steps keep the total, unless a correction
// exceeds all earlier cases. For a series without a case, the error matches [diagnostic.ErrTooLittleData].
func Daily(s series.Series) (Days, error) {
	if err := s.Validate(); err != nil {
		return Days{}, err
	}
	if s.Unit != series.Cases {
		return Days{}, diagnostic.Errorf("not-counts", "the numbers are %s, and this estimate needs counts", s.Unit)
	}
	s = s.Completed()
	d := Days{First: s.First(), Counts: Spread(s.Observations), Imported: make([]float64, 0, s.Len())}
	spread := 0
	for _, o := range s.Observations {
		imported := o.Imported / float64(o.Days)
		if o.Missing {
			imported = 0
		} else if o.Days > 1 {
			spread += o.Days
		}
		for range o.Days {
			d.Imported = append(d.Imported, imported)
		}
	}
	if !slices.ContainsFunc(d.Counts, func(count float64) bool { return count > 0 }) {
		return Days{}, diagnostic.TooLittleDataf(
			"there are no cases: every count is 0, negative or missing; check the count column and the dates chosen")
	}
	if d.Coarse = 2*spread > s.Len(); spread > 0 {
		d.Diagnostics.Add(diagnostic.Notef(codeTotalsSpread,
			"Totals of several days were spread evenly over their %s.", words.Count(spread, "day")))
	}
	d.absorbCorrections(s.Calendar)
	return d, nil
}

// absorbCorrections sets each negative count to 0 and takes its amount from earlier days.
func (d *Days) absorbCorrections(calendar series.Calendar) {
	var dates []string
	unmatched := 0.0
	for i, count := range d.Counts {
		if count < 0 {
			d.Counts[i] = 0
			left := takeFrom(d.Counts[max(i-correctionDays, 0):i], -count)
			if left > 0 {
				unmatched += takeFrom(d.Counts[:i], left)
			}
			dates = append(dates, calendar.Describe(d.First+series.Day(i)))
		}
	}
	for i, count := range d.Counts {
		if !math.IsNaN(count) {
			d.Imported[i] = min(max(d.Imported[i], 0), count)
		}
	}
	if len(dates) > 0 {
		d.Diagnostics.Add(diagnostic.Notef(codeNegativeCounts,
			"Negative counts (%s) were taken from the days before them, in proportion.", words.List(dates, 3)))
	}
	if unmatched > 0 {
		d.Diagnostics.Add(diagnostic.Notef(codeCorrectionsUnmatched,
			"Corrections of %s had no earlier cases to cancel and were left out.", words.Count(unmatched, "case")))
	}
}

// takeFrom removes up to amount from the counts, in proportion to them. It returns the part that they could not
// cover.
func takeFrom(counts []float64, amount float64) float64 {
	total := 0.0
	for _, count := range counts {
		if count > 0 {
			total += count
		}
	}
	for i, count := range counts {
		if count > 0 {
			counts[i] *= max(1-amount/total, 0)
		}
	}
	return max(amount-total, 0)
}

// Sums returns, for each day, the sum of the width days ending on it. It is
// NaN where those reach before the first day or include a NaN.
func Sums(counts []float64, width int) []float64 {
	sums := make([]float64, len(counts))
	for i := range sums {
		if i+1 < width {
			sums[i] = math.NaN()
			continue
		}
		for _, count := range counts[i+1-width : i+1] { // summed afresh, so that zeros give exactly 0
			sums[i] += count
		}
	}
	return sums
}

// Filled returns the counts with each NaN replaced by a straight line between
// its known neighbours, or by the nearest count at either end.
func Filled(counts []float64) []float64 {
	filled := make([]float64, len(counts))
	last := -1
	for i, count := range counts {
		if math.IsNaN(count) {
			filled[i] = filled[max(last, 0)]
			continue
		}
		for j := last + 1; j <= i; j++ {
			filled[j] = count
			if last >= 0 {
				filled[j] += (counts[last] - count) * float64(i-j) / float64(i-last)
			}
		}
		last = i
	}
	return filled
}
