// Package describe tabulates cases by person and place: their shares, their rates and their fatality.
//
// A rate is per 100,000 people, over all the days of a series. Its interval is Garwood's exact one. For k cases and the
// level 1 − α, that runs from χ²(α/2; 2k)/2 to χ²(1 − α/2; 2k + 2)/2 cases. The fatality is that of package severity.
//
// # References
//
// Garwood (1936). Fiducial limits for the Poisson distribution. Biometrika 28(3/4), 437–442.
package describe

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/outbreak/outbreak/diagnostic"
	"github.com/outbreak/outbreak/internal/numeric"
	"github.com/outbreak/outbreak/internal/parallel"
	"github.com/outbreak/outbreak/series"
	"github.com/outbreak/outbreak/severity"
)

// Per is the people that a rate is for.
const Per = 100_000

// Settings say how groups are tabulated. The zero value works.
type Settings struct {
	Level    float64           // of the rates' intervals; 0 means 0.95
	Fatality severity.Fatality // for series that have deaths
	Threads  int               // 0 means all processors
}

// A Row describes the cases of one group.
type Row struct {
	Cases float64
	Share float64 // of the cases of all groups that are no total; NaN if they have none

	Rate, Lower, Upper float64 // NaN without a population

	Fatality    *severity.Point // nil if the group has no deaths to count, or no cases
	Diagnostics diagnostic.List // of the fatality
}

// Table returns a row for each series. One without observations has no cases.
func (settings Settings) Table(ctx context.Context, all []series.Series) ([]Row, error) {
	level, total := cmp.Or(settings.Level, 0.95), 0.0
	if !(level > 0 && level < 1) {
		return nil, fmt.Errorf("the level is %g; it must lie between 0 and 1", level)
	}
	for _, s := range all {
		if s.Unit != series.Cases {
			return nil, diagnostic.Errorf("not-counts", "the numbers are %s, which do not add up to cases", s.Unit)
		} else if !s.IsTotal {
			total += s.Total()
		}
	}
	rows := make([]Row, len(all))
	return rows, parallel.Each(ctx, len(all), settings.Threads, func(i int) error {
		s, r := all[i], &rows[i]
		r.Cases, r.Share = s.Total(), s.Total()/total
		r.Rate, r.Lower, r.Upper = Rate(r.Cases, s.Population, level)
		if s.Deaths == nil && s.Outcomes == nil {
			return nil
		}
		result, err := settings.Fatality.Estimate(s)
		if err == nil {
			r.Fatality, r.Diagnostics = new(result.Last()), result.Diagnostics
		} else if !errors.Is(err, diagnostic.ErrTooLittleData) {
			r.Diagnostics.Add(diagnostic.FromError(err))
		}
		return nil
	})
}

// CrudeRate returns the cases per 100,000 people. It is NaN without people, or for a negative count.
func CrudeRate(cases, population float64) float64 {
	if !(population > 0 && cases >= 0) {
		return math.NaN()
	}
	return cases / (population / Per)
}

// Rate returns the [CrudeRate] with its interval.
func Rate(cases, population, level float64) (rate, lower, upper float64) {
	if rate = CrudeRate(cases, population); math.IsNaN(rate) {
		return rate, rate, rate
	}
	tail, people := (1-level)/2, population/Per
	if cases >= 1 {
		lower = numeric.GammaLaw{Shape: cases, Rate: people}.Quantile(tail)
	}
	return rate, lower, numeric.GammaLaw{Shape: cases + 1, Rate: people}.Quantile(1 - tail)
}
