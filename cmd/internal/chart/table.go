package chart

import (
	"maps"
	"math"
	"regexp"
	"slices"
)

// intervalName matches the end of a band's name, such as ", 95% interval".
var intervalName = regexp.MustCompile(`, [\d.]+% interval$`)

// Values returns what the named layers draw: a row for each value of X, which comes first. A layer has a column, and
// two more for a band. What a layer lacks is NaN.
func (p Panel) Values() (titles []string, rows [][]float64) {
	var columns []map[float64]float64
	xs := map[float64]bool{}
	for _, l := range p.Layers {
		name := intervalName.ReplaceAllString(l.Name, "")
		for k, values := range [][]float64{l.Y, l.Lower, l.Upper} {
			if l.Name == "" || l.Kind > Dots || values == nil {
				continue
			}
			column := map[float64]float64{}
			for i, x := range l.X {
				column[x], xs[x] = values[i], true
			}
			columns, titles = append(columns, column), append(titles, name+[...]string{"", ", lower", ", upper"}[k])
		}
	}
	for _, x := range slices.Sorted(maps.Keys(xs)) {
		row := []float64{x}
		for _, column := range columns {
			y, known := column[x]
			if !known {
				y = math.NaN()
			}
			row = append(row, y)
		}
		rows = append(rows, row)
	}
	return titles, rows
}
