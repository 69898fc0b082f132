// Package network evaluates the forecast's trained quantile regression. The program in ../train writes its weights.
package network

import (
	_ "embed"
	"encoding/binary"
	"math"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/outbreak/outbreak/forecast/internal/panel"
)

// The widths of the two hidden layers. Twice these scored no better than the mean of several networks, for more time.
const (
	FirstWidth  = 128
	SecondWidth = 64
	outputs     = Knots * panel.Horizons
)

// Resolution is the number that stands for a weight of 1 in the file.
const Resolution = 2048

// file holds little-endian 16-bit integers. For each network in turn, it has the layers in the order of their fields.
// A layer has a row of weights for each input, and then a row of biases.
//
//go:embed weights.bin
var file []byte

// A layer is an affine map.
type layer struct {
	weights [][]float64 // by input
	biases  []float64
}

// A network has two hidden layers of rectified linear units, and a direct map from the inputs to the medians.
type network struct{ first, second, last, direct layer }

var networks = sync.OnceValue(func() (all []network) {
	rest := file
	row := func(n int) []float64 {
		values := make([]float64, n)
		for j := range values {
			values[j], rest = float64(int16(binary.LittleEndian.Uint16(rest)))/Resolution, rest[2:]
		}
		return values
	}
	read := func(inputs, outputs int) (l layer) {
		for range inputs {
			l.weights = append(l.weights, row(outputs))
		}
		l.biases = row(outputs)
		return l
	}
	for inputs := len((&panel.Features{}).Inputs()); len(rest) > 0; {
		all = append(all, network{
			read(inputs, FirstWidth), read(FirstWidth, SecondWidth), read(SecondWidth, outputs), read(inputs, panel.Horizons),
		})
	}
	return all
})

// apply writes the map of x to y. With rectify, negative inputs count as 0.
func (l layer) apply(y, x []float64, rectify bool) {
	copy(y, l.biases)
	for i, value := range x {
		if value > 0 || value < 0 && !rectify {
			floats.AddScaled(y, value, l.weights[i])
		}
	}
}

// A Prediction is the distribution of the level of each coming period.
type Prediction [panel.Horizons]Quantiles

// The bounds on the logarithm of the step from one quantile to the next, in units of the scale. They keep it finite.
const (
	LeastLogStep = -6
	MostLogStep  = 5
)

// Predict returns the mean of the networks' quantiles.
func Predict(f *panel.Features) (p Prediction) {
	var (
		first   [FirstWidth]float64
		second  [SecondWidth]float64
		last    [outputs]float64
		medians [panel.Horizons]float64
	)
	x, share := f.Inputs(), f.Scale/float64(len(networks()))
	for _, n := range networks() {
		n.first.apply(first[:], x, false)
		n.second.apply(second[:], first[:], true)
		n.last.apply(last[:], second[:], true)
		n.direct.apply(medians[:], x, false)
		for k := range p {
			output := func(j int) float64 { return last[j*panel.Horizons+k] }
			step := func(j int) float64 { return math.Exp(min(max(output(j), LeastLogStep), MostLogStep)) }
			lower := medians[k] + output(middle)
			upper := lower
			p[k][middle] += share * lower
			for j := 1; j <= middle; j++ {
				lower, upper = lower-step(middle-j), upper+step(middle+j)
				p[k][middle-j] += share * lower
				p[k][middle+j] += share * upper
			}
		}
	}
	for k := range p {
		floats.AddConst(f.Level, p[k][:])
	}
	return p
}
