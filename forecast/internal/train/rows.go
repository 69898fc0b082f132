package main

import (
	"context"
	"math"
	"slices"

	"github.com/outbreak/outbreak/forecast/internal/daily"
	"github.com/outbreak/outbreak/forecast/internal/panel"
	"github.com/outbreak/outbreak/internal/parallel"
	"github.com/outbreak/outbreak/internal/random"
	"github.com/outbreak/outbreak/internal/testkit/corpus"
	"github.com/outbreak/outbreak/internal/window"
	"github.com/outbreak/outbreak/series"
)

// rowsPerWeight is the rows of a set with the weight 1.
const rowsPerWeight = 8000

// A row is one forecast to learn from: its weight, the change of level in each coming period over the scale, and the
// inputs. A change is NaN if it is not known.
type row []float32

// rowsOf draws the rows of each set. A small set is not drawn much more often than it has counts.
func rowsOf(sets []corpus.Set) ([][]row, error) {
	const mostRepeats, mostTries = 6, 20
	rows := make([][]row, len(sets))
	return rows, parallel.Each(context.Background(), len(sets), 0, func(i int) error {
		s := sampler{random.New(1, i), &sets[i]}
		wanted := min(int(s.set.Weight*rowsPerWeight), mostRepeats*sizeOf(s.set))
		for tries := 0; len(rows[i]) < wanted && tries < mostTries*wanted; tries++ {
			rows[i] = append(rows[i], s.rows(s.file())...)
		}
		return nil
	})
}

// sizeOf returns the number of forecasts that a set offers.
func sizeOf(set *corpus.Set) (n int) {
	for _, e := range set.Editions {
		n += len(e.Series)
	}
	for _, s := range slices.Concat(set.Diseases...) {
		n += len(s.Observations)
	}
	return n
}

// rows forecasts some regions of a file as package forecast would.
func (s sampler) rows(regions []region, history *panel.History) (rows []row) {
	const most = 16 // of one set of related series, whose rows are much alike
	var all []panel.Series
	var finals []series.Series
	var units []float64
	for _, r := range regions {
		if laid, unit, ok := layOut(r.known); ok {
			all, finals, units = append(all, laid), append(finals, r.final), append(units, unit)
		}
	}
	for _, indices := range panel.Related(all) {
		set := make([]panel.Series, len(indices))
		for j, i := range indices {
			set[j] = all[i]
		}
		p := panel.New(set, history)
		for _, j := range s.Perm(len(set))[:min(len(set), most)] {
			if r := s.row(p.Member(j), finals[indices[j]], units[indices[j]]); r != nil {
				rows = append(rows, r)
			}
		}
	}
	return rows
}

// layOut reports false if the series would get no forecast.
func layOut(known series.Series) (laid panel.Series, unit float64, ok bool) {
	if known.Len() > 0 {
		known = until(known, known.Last())
	}
	if known.Len() < daily.MinDays {
		return laid, 0, false
	}
	counts, unit := panel.InCounts(known)
	period := panel.PeriodOf(counts.Observations[len(counts.Observations)-1].Days)
	days := window.Spread(counts.Observations)
	laid = panel.Series{
		Days: days, Last: counts.Last(), Period: period, Signals: panel.SignalsOf(known, known.Last(), len(days)),
		Rate: known.Unit != series.Cases, Provisional: period != panel.Daily && known.Completeness != series.Final,
		Holidays: known.Calendar == series.Dates,
	}
	return laid, unit, laid.Usable()
}

// row returns nil if nothing came that could be learnt.
func (s sampler) row(m *panel.Member, final series.Series, unit float64) row {
	const (
		quietKept = 0.15 // of the origins without a case in half a year, which some sets are full of
		stopped   = 3.5  // the level above which a period of no cases, after no steep fall, means that reporting has stopped
		peakPower = 0.25
	)
	f, known := m.Now(), false
	if m.Quiet() && !s.chance(quietKept) {
		return nil
	}
	// In units of the scale, the loss would ignore how large the errors are. In levels it would heed only rough series.
	// Weeks near a peak count more, as they do for those who plan by them.
	r := row{float32(math.Sqrt(f.Scale) * math.Exp(peakPower*f.AbovePeak()))}
	for k, total := range totalsAfter(final, m.Last, m.Period, unit) {
		if total < 0 || total == 0 && f.Level > stopped && f.Level > m.Level(1)-1 {
			total = math.NaN()
		} else if !m.Rate {
			total += s.Float64() - 0.5 // Jittering makes the quantiles of a count continuous.
		}
		known = known || !math.IsNaN(total)
		r = append(r, float32((math.Log1p(total/m.HolidayFactor(k+1))-f.Level)/f.Scale))
	}
	if !known {
		return nil
	}
	for _, x := range f.Inputs() {
		r = append(r, float32(x))
	}
	return r
}

// totalsAfter returns the totals of the periods after a day, on the scale of the panel, or NaN.
func totalsAfter(final series.Series, last series.Day, period panel.Period,
	unit float64) (totals [panel.Horizons]float64) {
	coming := final.Observations
	start, _ := slices.BinarySearchFunc(coming, last+1,
		func(o series.Observation, d series.Day) int { return int(o.Day - d) })
	coming = coming[start:]
	for k := range totals {
		days := 0
		for ; len(coming) > 0 && days < 7; coming = coming[1:] {
			if totals[k], days = totals[k]+coming[0].Count/unit, days+coming[0].Days; coming[0].Missing {
				totals[k] = math.NaN()
			}
		}
		if period == panel.Monthly && final.Unit == series.Cases {
			totals[k] *= panel.MeanMonth / float64(days)
		}
		if days < 7 || period != panel.Monthly && days > 7 || period == panel.Monthly && panel.PeriodOf(days) != period {
			coming, totals[k] = nil, math.NaN()
		}
	}
	return totals
}
