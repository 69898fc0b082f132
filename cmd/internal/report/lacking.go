package report

import (
	"fmt"
	"math"

	"github.com/outbreak/outbreak/internal/words"
	"github.com/outbreak/outbreak/series"
)

// wholeWeek returns the cases of the 7 days that end on a day, with the allowance for parts that have not reported. It
// also reports whether there is such an allowance. The total is NaN if a count is missing or lacks too much.
func (r Region) wholeWeek(last series.Day) (total float64, lacks bool) {
	week := since(r.Series.Until(last), last-6)
	return weekEnding(week.Completed().Observations), week.Lacks()
}

// LastWeekCaveat says that [Region.LastWeek] is incomplete, and what the whole may be. It is empty unless one of those
// days lacks a part.
func (r Region) LastWeekCaveat() string {
	switch total, lacks := r.wholeWeek(r.Series.Last()); {
	case !lacks:
		return ""
	case math.IsNaN(total):
		return "some parts have not reported"
	default:
		return fmt.Sprintf("some parts have not reported; with them it is an estimated %s", words.About(total))
	}
}

// aboutWeekBefore gives the cases of the 7 days before the last 7, or nothing if they are not known.
func (r Region) aboutWeekBefore() string {
	switch total, lacks := r.wholeWeek(r.Series.Last() - 7); {
	case math.IsNaN(total):
		return ""
	case lacks:
		return ", after an estimated " + words.About(total) + " with all parts in the " + r.week() + " before"
	default:
		return ", after " + words.Number(total) + " in the " + r.week() + " before"
	}
}
