package season

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/outbreak/outbreak/internal/window"
)

// A Method sets the thresholds of intensity.
type Method uint8

// The methods.
const (
	Peaks Method = iota // seasons pass each threshold as often as it claims
	MEM                 // the moving epidemic method, with the values of R's package mem
)

// Thresholds are the counts above which each level begins.
type Thresholds struct{ Onset, Medium, High, VeryHigh float64 }

// A Level is how intense a period is.
type Level string

// The levels, from the lowest.
const (
	Baseline Level = "baseline"
	Low      Level = "low"
	Medium   Level = "medium"
	High     Level = "high"
	VeryHigh Level = "very high"
)

// Levels lists them in that order.
func Levels() []Level { return []Level{Baseline, Low, Medium, High, VeryHigh} }

// Level returns that of a count, or "" if the count or the thresholds are not known.
func (t Thresholds) Level(count float64) Level {
	if math.IsNaN(count + t.Onset) {
		return ""
	}
	passed := 0
	for _, threshold := range []float64{t.Onset, t.Medium, t.High, t.VeryHigh} {
		if count <= threshold {
			break
		}
		passed++
	}
	return Levels()[passed]
}

// thresholds implements (1) to (3).
func (m Method) thresholds(seasons []Season, monthly bool) Thresholds {
	const values, weeksInMonth, onsetLevel = 30, 4.35, 0.95
	if len(seasons) < 2 {
		nan := math.NaN()
		return Thresholds{nan, nan, nan, nan}
	}
	weeks := 1.0
	if monthly {
		weeks = weeksInMonth
	}
	n := max(int(math.RoundToEven(values/weeks/float64(len(seasons)))), 1)
	var before, highest []float64
	for _, s := range seasons {
		counts := bridged(counts(s.Periods))
		first, length := epidemic(counts, weeks)
		before = append(before, largest(counts[:first], n)...)
		if m == Peaks {
			highest = append(highest, s.Peak().Count)
		} else {
			highest = append(highest, largest(counts[first:first+length], n)...)
		}
	}
	var t Thresholds
	if len(before) > 1 {
		mean, sd := stat.MeanStdDev(before, nil)
		t.Onset = mean + distuv.UnitNormal.Quantile(onsetLevel)*sd
	}
	offset, quantile := 0.0, distuv.UnitNormal.Quantile
	if slices.Min(highest) == 0 {
		offset = 1
	}
	for i, count := range highest {
		highest[i] = math.Log(count + offset)
	}
	mean, sd := stat.MeanStdDev(highest, nil)
	if years := float64(len(seasons)); m == Peaks {
		sd, quantile = sd*math.Sqrt(1+1/years), distuv.StudentsT{Sigma: 1, Nu: years - 1}.Quantile
	}
	threshold := func(p float64) float64 { return math.Exp(mean+quantile(p)*sd) - offset }
	if t.Medium, t.High, t.VeryHigh = threshold(0.4), threshold(0.9), threshold(0.975); m == Peaks {
		t.Onset = min(t.Onset, t.Medium) // or else a season could be of medium intensity without having begun
	}
	return t
}

// bridged returns the counts from the first known one to the last, with straight lines over the gaps.
func bridged(counts []float64) []float64 {
	for len(counts) > 0 && math.IsNaN(counts[len(counts)-1]) {
		counts = counts[:len(counts)-1]
	}
	for len(counts) > 0 && math.IsNaN(counts[0]) {
		counts = counts[1:]
	}
	return window.Filled(counts)
}

func largest(counts []float64, n int) []float64 {
	return slices.Sorted(slices.Values(counts))[max(len(counts)-n, 0):]
}

// epidemic returns the first period and the length of a season's epidemic. A period has so many weeks.
func epidemic(counts []float64, weeks float64) (first, length int) {
	const leastGain = 2.8 // percent of the season's total, for a further week
	best, starts, total := make([]float64, len(counts)+1), make([]int, len(counts)+1), floats.Sum(counts)
	for r := 1; r <= len(counts); r++ {
		sum := floats.Sum(counts[:r-1])
		for start := range len(counts) - r + 1 {
			if sum += counts[start+r-1]; 100*sum/total > best[r] {
				best[r], starts[r] = 100*sum/total, start
			}
			sum -= counts[start]
		}
	}
	length = 1
	for length < len(counts) && smoothed(best, length+1, 1/weeks)-smoothed(best, length, 1/weeks) >= leastGain*weeks {
		length++
	}
	return starts[length], length
}

// smoothed returns the local linear regression of some values at an index, with a normal kernel.
func smoothed(values []float64, at int, bandwidth float64) float64 {
	var w, wx, wxx, wy, wxy float64
	for i, y := range values {
		x := float64(i - at)
		weight := math.Exp(-x * x / (2 * bandwidth * bandwidth))
		w, wx, wxx, wy, wxy = w+weight, wx+weight*x, wxx+weight*x*x, wy+weight*y, wxy+weight*x*y
	}
	return (wxx*wy - wx*wxy) / (w*wxx - wx*wx)
}
