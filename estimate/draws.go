package estimate

import (
	"fmt"
	"math"
	"slices"

	"github.com/outbreak/outbreak/series"
)

// Draws are equally likely paths of a quantity over consecutive periods. They keep the dependence between periods,
// so anything that is computed path by path, such as a weekly total, gets a correct interval.
type Draws struct {
	First series.Day  // last day of the first period
	Step  int         // days from one period to the next
	Paths [][]float64 // Paths[draw][period], all of one length

	Months bool // the periods are calendar months, and Step is 0
}

// Len returns the number of periods.
func (d Draws) Len() int {
	if len(d.Paths) == 0 {
		return 0
	}
	return len(d.Paths[0])
}

// Day returns the last day of period i.
func (d Draws) Day(i int) series.Day {
	if d.Months {
		return d.First.EndOfMonth(i)
	}
	return d.First + series.Day(i*d.Step)
}

// From returns the draws of the periods that end on a day or later. They share their values with d.
func (d Draws) From(day series.Day) Draws {
	skipped := 0
	for skipped < d.Len() && d.Day(skipped) < day {
		skipped++
	}
	d.First, d.Paths = d.Day(skipped), slices.Clone(d.Paths)
	for k, path := range d.Paths {
		d.Paths[k] = path[skipped:]
	}
	return d
}

// Points returns each period's marginal distribution. A period whose draws are NaN is unknown.
func (d Draws) Points() []Point {
	points := make([]Point, d.Len())
	column := make([]float64, len(d.Paths))
	for i := range points {
		constant := true
		for k, path := range d.Paths {
			column[k] = path[i]
			constant = constant && path[i] == column[0]
		}
		points[i].Day = d.Day(i)
		if math.IsNaN(column[0]) {
			continue
		}
		if constant {
			points[i].Value = Exact(column[0])
		} else {
			points[i].Value = FromSample(column)
		}
	}
	return points
}

// Sum returns moving totals: for each period, the total of the given number of days that end with it. The result
// begins with the first period for which all those days are present.
func (d Draws) Sum(days int) (Draws, error) {
	if days < 1 || d.Step < 1 || days%d.Step != 0 {
		return Draws{}, fmt.Errorf("cannot sum %d days of counts that cover %d days each; use a multiple of %d",
			days, d.Step, d.Step)
	}
	width := days / d.Step
	sums := Draws{First: d.Day(width - 1), Step: d.Step, Paths: make([][]float64, len(d.Paths))}
	for k, path := range d.Paths {
		sums.Paths[k] = make([]float64, max(len(path)-width+1, 0))
		for i := range sums.Paths[k] {
			for _, x := range path[i : i+width] {
				sums.Paths[k][i] += x
			}
		}
	}
	return sums, nil
}
