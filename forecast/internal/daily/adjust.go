// Package daily holds what only daily counts need in a forecast: evening out their reporting, the trend of their last
// days, and sharing a week's total among its days.
package daily

import (
	"slices"

	"gonum.org/v1/gonum/floats"
)

const (
	// MinDays is the shortest history that shows a trend: two weekly totals.
	MinDays = 14
	// adjustedWeeks is how far back reporting is evened out. Older faults hardly affect the trend.
	adjustedWeeks = 12

	// minReportRate is the daily rate of cases from which a zero is taken for a day without a report. At a rate of 3,
	// a Poisson count is zero on only one day in twenty.
	minReportRate = 3
	// maxPause is the most zeros at the end that are taken for a pause in reporting, and maxCatchUp the most that a
	// later count is spread over. The second is longer, because that count shows that reporting went on.
	maxPause, maxCatchUp = 14, 21
	// A day is a backlog if it exceeds backlogRatio times every day near it, plus backlogMargin cases. The ratio is
	// beyond a day's true growth, and the margin keeps small counts from qualifying by chance.
	backlogRatio, backlogMargin = 2.0, 10.0
)

// Fill returns the days with each NaN or negative count replaced by the mean of the seven days before it. A negative
// count corrects earlier days, and says nothing about the day on which it is booked.
func Fill(days []float64) []float64 {
	days = slices.Clone(days)
	for i, count := range days {
		if !(count >= 0) {
			before := days[max(i-7, 0):i]
			days[i] = floats.Sum(before) / float64(max(len(before), 1))
		}
	}
	return days
}

// tail returns the last n days, or all of them if there are fewer.
func tail(days []float64, n int) []float64 { return days[max(len(days)-n, 0):] }

// WeekTotal returns the total of the week that ended some weeks before the last day.
func WeekTotal(days []float64, ago int) float64 {
	end := len(days) - 7*ago
	return floats.Sum(days[end-7 : end])
}

// Adjusted holds the counts of the last weeks as they would have been if reporting had been even.
type Adjusted struct {
	Days    []float64 // ends on the last report, if the zeros after that are taken for a pause
	Overdue int       // days since the last report, beyond the pause that is usual on this weekday
	Backlog float64   // cases that were taken off the last two weeks
}

// Adjust undoes pauses in reporting and backlogs. No day may be negative or unknown. With trueZeros, zeros at the end
// are no pause, unless those weekdays usually have none.
func Adjust(days []float64, trueZeros bool) Adjusted {
	a := Adjusted{Days: slices.Clone(tail(days, 7*adjustedWeeks))}
	dropPause(&a, trueZeros)
	spreadCatchUps(a.Days)
	a.Backlog = trimBacklogs(a.Days)
	return a
}

// dropPause takes the zeros off the end of a series that had too many cases for them to be true.
func dropPause(a *Adjusted, trueZeros bool) {
	zerosBefore := func(end int) int {
		n := 0
		for n < end && a.Days[end-n-1] == 0 {
			n++
		}
		return n
	}
	n := len(a.Days)
	pause := zerosBefore(n)
	last := n - pause
	if pause > maxPause || last < MinDays || floats.Sum(a.Days[last-MinDays:last]) < MinDays*minReportRate {
		return
	}
	if overdue := pause - min(zerosBefore(n-7), zerosBefore(n-14), 6); overdue <= 0 || !trueZeros {
		a.Days, a.Overdue = a.Days[:last], overdue
	}
}

// spreadCatchUps shares each large count evenly with the run of zeros before it.
func spreadCatchUps(days []float64) {
	zeros := 0
	for i, count := range days {
		if count == 0 {
			zeros++
			continue
		}
		if rate := count / float64(zeros+1); zeros <= maxCatchUp && zeros < i && rate >= minReportRate {
			for j := i - zeros; j <= i; j++ {
				days[j] = rate
			}
		}
		zeros = 0
	}
}

// trimBacklogs lowers each backlog to halfway between its threshold and the highest day near it. It returns the cases
// that this takes off the last two weeks.
func trimBacklogs(days []float64) (removed float64) {
	const near = 8 // days on each side, so that the same weekday is among them even if a report is a day late
	for i, count := range days {
		if i > 0 && count <= backlogRatio*days[i-1]+backlogMargin {
			continue
		}
		highest := 0.0
		for j := max(i-near, 0); j < min(i+near+1, len(days)); j++ {
			if j != i {
				highest = max(highest, days[j])
			}
		}
		if count > backlogRatio*highest+backlogMargin {
			days[i] = (1+backlogRatio)/2*highest + backlogMargin/2
			if i >= len(days)-14 {
				removed += count - days[i]
			}
		}
	}
	return removed
}
