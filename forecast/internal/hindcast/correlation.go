package hindcast

import (
	"math"

	"github.com/outbreak/outbreak/forecast/internal/panel"
)

// maxCorrelation leaves each series and each period some error of its own.
const maxCorrelation = 0.97

// sharedCorrelations fits one common factor to the errors, by the method of moments. If series i has the correlation
// c(i) with that factor, its covariance with the mean of the others is c(i) times the mean of c.
func sharedCorrelations(records []Record) []float64 {
	const prior, priorWeight = 0.3, 10 // the correlation between two series that move together; in hindcasts
	correlations := make([]float64, len(records))
	if len(records) == 1 {
		return correlations
	}
	type block struct{ ago, k int }
	type total struct{ sum, n float64 }
	totals := map[block]total{}
	for _, r := range records {
		r.each(func(o *origin, k int, z float64) {
			t := totals[block{o.ago, k}]
			totals[block{o.ago, k}] = total{t.sum + z, t.n + 1}
		})
	}
	products, squares := make([]float64, len(records)), make([]float64, len(records))
	allProducts, allSquares := prior*priorWeight, float64(priorWeight)
	for i, r := range records {
		r.each(func(o *origin, k int, z float64) {
			if t := totals[block{o.ago, k}]; t.n > 1 {
				products[i], squares[i] = products[i]+z*(t.sum-z)/(t.n-1), squares[i]+z*z
			}
		})
		allProducts, allSquares = allProducts+products[i], allSquares+squares[i]
	}
	mean := allProducts / allSquares
	for i := range correlations {
		if own := (products[i] + mean*priorWeight) / (squares[i] + priorWeight); mean > 0 && own > 0 {
			correlations[i] = min(own/math.Sqrt(mean), maxCorrelation)
		}
	}
	return correlations
}

// successiveCorrelations shrinks those of a series toward the ones of a random walk, whose errors accumulate. Periods
// beyond the hindcasts take the last.
func (r Record) successiveCorrelations() (correlations [panel.Horizons]float64) {
	const priorWeight = 8 // in origins
	for k := 1; k < len(correlations); k++ {
		if k >= horizons {
			correlations[k] = correlations[k-1]
			continue
		}
		products, squares := priorWeight*math.Sqrt(float64(k)/float64(k+1)), float64(priorWeight)
		for _, o := range r {
			if a, b := bounded(o.scores[k-1]), bounded(o.scores[k]); !math.IsNaN(a + b) {
				products, squares = products+a*b, squares+(a*a+b*b)/2
			}
		}
		correlations[k] = min(max(products/squares, 0), maxCorrelation)
	}
	return correlations
}
