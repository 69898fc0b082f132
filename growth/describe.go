package growth

import (
	"fmt"

	"github.com/outbreak/outbreak/estimate"
	"github.com/outbreak/outbreak/internal/words"
)

// Describe puts a daily growth rate and its interval of the given level into
// words that can follow "cases are":
//
//	doubling every 12 days (9.1 to 17)
//	halving every 8.5 days (6.2 to 14)
//	doubling in over 29 days, or halving in over 7 days
//
// The last form is for an interval that spans 0, where the doubling time has
// no upper limit. Describe returns "" if the rate or its interval is unknown.
func Describe(rate estimate.Value, level float64) string {
	lower, upper := rate.Interval(level)
	switch {
	case !(lower <= upper):
		return ""
	case lower > 0:
		return every("doubling", rate.Median(), upper, lower)
	case upper < 0:
		return every("halving", rate.Median(), lower, upper)
	case lower == 0 && upper == 0:
		return "steady"
	case lower == 0:
		return fmt.Sprintf("steady, or doubling in over %s days", days(upper))
	case upper == 0:
		return fmt.Sprintf("steady, or halving in over %s days", days(lower))
	}
	return fmt.Sprintf("doubling in over %s days, or halving in over %s days", days(upper), days(lower))
}

func every(verb string, rate, fastest, slowest float64) string {
	text := fmt.Sprintf("%s every %s days", verb, days(rate))
	if days(fastest) == days(slowest) {
		return text
	}
	return fmt.Sprintf("%s (%s)", text,
		words.DaysRange(DoublingTime(fastest), DoublingTime(rate), DoublingTime(slowest), 1))
}

// days returns the doubling or halving time of a growth rate, rounded for a sentence.
func days(rate float64) string { return words.Days(DoublingTime(rate)) }
