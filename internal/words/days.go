package words

import (
	"math"
)

// Days returns a time in days, such as a doubling time, without its sign or unit. It has two significant digits, or is
// in whole days if it has more: "0.52", "8.5", "123".
func Days(days float64) string {
	const roundsToTen = 9.95
	if days = math.Abs(days); days >= roundsToTen {
		return Number(math.Round(days))
	}
	return Decimal(days, 2)
}

// DaysRange words the interval of a doubling or halving time in units of so many days: "6.7 to 12". The long end grows
// without bound as the growth rate nears 0. So one that is over a year and far from the median is left open: "6.7 or
// more".
func DaysRange(shortest, median, longest, unit float64) string {
	const year, far = 365, 3
	if longest = math.Abs(longest); longest > max(year, far*math.Abs(median)) {
		return Days(shortest/unit) + " or more"
	}
	return Days(shortest/unit) + " to " + Days(longest/unit)
}
