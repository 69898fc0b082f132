// Package words puts numbers into sentences and onto charts.
package words

import (
	"math"
	"strconv"
	"strings"
)

// smallestWrittenOut is the smallest number without an exponent. More zeros could not be counted at a glance.
const smallestWrittenOut = 1e-9

// Decimal returns x to so many significant digits, without an exponent unless it is very small or large.
func Decimal(x float64, digits int) string {
	text := strconv.FormatFloat(x, 'g', digits, 64)
	if size := math.Abs(x); size >= smallestWrittenOut && size < 1e15 {
		rounded, _ := strconv.ParseFloat(text, 64) // It has just been written.
		return strconv.FormatFloat(rounded, 'f', -1, 64)
	}
	return text
}

// Digits is [Decimal] for a reader who is no programmer. It writes an exponent as in "1.5×10^-12" and "10^15".
func Digits(x float64, digits int) string {
	mantissa, exponent, hasExponent := strings.Cut(Decimal(x, digits), "e")
	if !hasExponent {
		return mantissa
	}
	return strings.TrimPrefix(mantissa+"×10^", "1×") + strings.TrimPrefix(exponent, "+")
}

// Number returns x to three significant digits, or in full with separators
// from 100 up: "0.0123", "12.3", "12,346".
func Number(x float64) string {
	size := math.Abs(x)
	switch {
	case math.IsNaN(x):
		return "unknown"
	case math.IsInf(x, 0):
		return "unbounded"
	case x == 0:
		return "0"
	case size < 100 || size >= 1e15:
		return Digits(x, 3)
	}
	digits := strconv.FormatFloat(size, 'f', 0, 64)
	for i := len(digits) - 3; i > 0; i -= 3 {
		digits = digits[:i] + "," + digits[i:]
	}
	if x < 0 {
		return "-" + digits
	}
	return digits
}

// About returns an estimated count, rounded to a whole number and three significant digits.
func About(x float64) string {
	unit := math.Pow(10, max(math.Floor(math.Log10(math.Abs(x)))-2, 0))
	return Number(math.Round(x/unit) * unit)
}

// Percent returns a share as a percentage: "95%", "2.5%".
func Percent(share float64) string { return Number(100*share) + "%" }

// Chance returns an estimated probability, which never claims certainty: "87%", "over 99%".
func Chance(p float64) string {
	switch {
	case p > 0.99:
		return "over 99%"
	case p < 0.01:
		return "under 1%"
	}
	return Percent(math.Round(100*p) / 100)
}

// Count returns a number with its noun, whose plural takes an s: "1 day", "1,200 cases".
func Count[N int | float64](n N, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return Number(float64(n)) + " " + noun
}

// List joins the first few items: "a, b and c", "a, b, c and 4 more".
func List(items []string, most int) string {
	if len(items) > most {
		return strings.Join(items[:most], ", ") + " and " + Number(float64(len(items)-most)) + " more"
	}
	if last := len(items) - 1; last > 0 {
		return strings.Join(items[:last], ", ") + " and " + items[last]
	}
	return strings.Join(items, "")
}

// Sentence returns s with a capital and a full stop.
func Sentence(s string) string {
	if s != "" && 'a' <= s[0] && s[0] <= 'z' {
		s = strings.ToUpper(s[:1]) + s[1:]
	}
	return Ended(s)
}

// Ended returns s with a full stop. Unlike [Sentence], it suits a text that may begin with a name.
func Ended(s string) string {
	if s != "" && !strings.ContainsAny(s[len(s)-1:], ".?") {
		s += "."
	}
	return s
}
