package detect

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/outbreak/outbreak/detect/internal/baseline"
	"github.com/outbreak/outbreak/diagnostic"
	"github.com/outbreak/outbreak/series"
)

// Farrington is the method of Farrington et al. (1996) with the settings of Noufaily et al. (2013). For weekly counts
// it gives the values of farringtonFlexible in R's package surveillance. The zero value works.
type Farrington struct {
	Alpha    float64 // 0 means DefaultAlpha
	MinCases int     // that the last four periods need for an alarm; 0 means 5
	Years    int     // how many to go back, if the series has as many; 0 means 5
}

// Noufaily's settings.
const (
	seasonBlocks   = 10   // the levels of the factor for the time of year
	outlierScore   = 2.58 // the Anscombe residual above which a past count is weighted down
	leftOutDays    = 26 * 7
	halfWindowDays = 3 * 7
	trendYears     = 3 // the fewest for a trend
)

// Detect implements [Method].
func (f Farrington) Detect(s series.Series, last int) (*Result, error) {
	var err error
	if f.Alpha, err = check(s, last, f.Alpha, f.MinCases); err != nil {
		return nil, err
	}
	f.MinCases, f.Years = cmp.Or(f.MinCases, 5), max(cmp.Or(f.Years, 5), 1)
	result := &Result{Diagnostics: delayDiagnostics(s)}
	if s.Reports != nil {
		tr := newTriangle(s)
		s.Observations = slices.Clone(s.Observations)
		for t := range s.Observations {
			s.Observations[t] = tr.at(t, 0)
		}
		result.Diagnostics.Add(likeWithLike)
	}
	s = s.Completed()
	// The rows go back to before the episode that is open at the first of them.
	for t, quiet := len(s.Observations)-1, 0; t >= 0 && (len(result.Rows) < last || quiet <= closingDays); t-- {
		row := f.judge(s.Observations[:t+1])
		if quiet += row.Days; row.Alarm || len(result.Rows) < last {
			quiet = 0
		}
		result.Rows = append(result.Rows, row)
	}
	slices.Reverse(result.Rows)
	var e episodes
	for i := range result.Rows {
		e.add(&result.Rows[i])
	}
	if result.Rows = result.Rows[max(len(result.Rows)-last, 0):]; f.yearsOf(s.Observations) < f.Years {
		result.Diagnostics.Add(diagnostic.Notef("detect-fewer-years",
			"The baseline has fewer years than the %d that were asked for.", f.Years))
	}
	return result, nil
}

// reference returns the index of the period that lies some calendar years before the last, or a negative one.
func reference(past []series.Observation, years int) int {
	last := past[len(past)-1]
	day := series.Date(last.Day.Time().AddDate(-years, 0, 0).Date())
	return len(past) - 1 - int(math.Round(float64(last.Day-day)/meanDays(last)))
}

func meanDays(o series.Observation) float64 {
	if o.IsMonth() {
		return 365.25 / 12
	}
	return float64(o.Days)
}

// periodsIn returns the whole periods in some days, and at least one.
func periodsIn(days int, o series.Observation) int {
	return max(int(math.Round(float64(days)/meanDays(o))), 1)
}

// yearsOf returns how many earlier years have their whole window in the past.
func (f Farrington) yearsOf(past []series.Observation) (years int) {
	for years < f.Years && reference(past, years+1) >= periodsIn(halfWindowDays, past[len(past)-1]) {
		years++
	}
	return years
}

// judge returns the row of the last period.
func (f Farrington) judge(past []series.Observation) Row {
	now, years := past[len(past)-1], f.yearsOf(past)
	row := unjudged(now)
	if row.Note != "" {
		return row
	}
	counts := baselineOf(past, years)
	law, ok := counts.predict(years >= trendYears)
	if !ok {
		row.Note = "there are too few earlier counts; it takes a year and three weeks"
		return row
	}
	recent := 0.0
	for _, o := range past[max(len(past)-4, 0) : len(past)-1] {
		recent += o.Count
	}
	row.Expected, row.P = law.Mean, law.AtLeast(math.Round(now.Count))
	row.Threshold = law.Quantile(1 - f.Alpha)
	if row.Alarm = now.Count > row.Threshold; row.Alarm && recent+now.Count < float64(f.MinCases) {
		row.Alarm, row.Note = false, "the last four periods have too few cases for an alarm"
	}
	return row
}

// A regression is the counts of a baseline, each with its time before the present and its block of the year. The
// present is in block 0.
type regression struct {
	counts, times []float64
	blocks        []int
}

// baselineOf lays out so many years. The periods around each year's reference make block 0, and each gap between them
// is cut into the other blocks, of which the first are longer if it does not divide.
func baselineOf(past []series.Observation, years int) (r regression) {
	now := len(past) - 1
	half, end := periodsIn(halfWindowDays, past[now]), now-periodsIn(leftOutDays, past[now])
	add := func(from, to, block int) {
		for t := from; t < min(to, end); t++ {
			if o := past[t]; !o.Missing && o.Count >= 0 && meanDays(o) == meanDays(past[now]) {
				r.counts, r.times, r.blocks = append(r.counts, o.Count), append(r.times, float64(t-now)), append(r.blocks, block)
			}
		}
	}
	for year := years; year > 0; year-- {
		centre, next := reference(past, year), reference(past, year-1)
		add(centre-half, centre+half+1, 0)
		t, gap := centre+half+1, next-centre-2*half-1
		for block := 1; block < seasonBlocks; block++ {
			length := (gap + seasonBlocks - 1 - block) / (seasonBlocks - 1)
			add(t, t+length, block)
			t += length
		}
	}
	return r
}

// predict implements (9) to (11). It reports false if the counts are too few for their blocks.
func (r regression) predict(withTrend bool) (baseline.Law, bool) {
	weights := slices.Repeat([]float64{1}, len(r.counts))
	fit, ok := r.fit(weights, withTrend)
	if ok {
		for i, count := range r.counts {
			mean := fit.means[i]
			residual := 1.5 * (math.Cbrt(count*count)/math.Pow(mean, 1.0/6) - math.Sqrt(mean)) /
				math.Sqrt(fit.dispersion*(1-fit.leverages[i]))
			if residual > outlierScore && fit.leverages[i] < 1 {
				weights[i] = 1 / (residual * residual)
			}
		}
		floats.Scale(float64(len(weights))/floats.Sum(weights), weights)
		fit, ok = r.fit(weights, withTrend)
	}
	if withTrend && (!ok || fit.expected > floats.Max(r.counts)) {
		return r.predict(false)
	}
	return baseline.Law{Mean: fit.expected, Variance: fit.dispersion * fit.expected}, ok
}

// A quasiPoisson is a fit of a regression.
type quasiPoisson struct {
	expected, dispersion float64
	means, leverages     []float64
}

// fit maximises the quasi-likelihood. Given the slope, each block's level has a closed form, so Newton's method is
// needed for the slope alone.
func (r regression) fit(weights []float64, withTrend bool) (q quasiPoisson, ok bool) {
	const maxSteps, tolerance, mostStep = 50, 1e-10, 0.02
	type sums struct{ cases, exposure, time, square float64 }
	var blocks [seasonBlocks]sums
	growth, slope, information, converged := make([]float64, len(r.counts)), 0.0, 0.0, false
	for step := 0; step < maxSteps && !converged; step++ {
		blocks, information = [seasonBlocks]sums{}, 0
		score := 0.0
		for i, t := range r.times {
			growth[i] = math.Exp(slope * t)
			b, w := &blocks[r.blocks[i]], weights[i]*growth[i]
			*b = sums{b.cases + weights[i]*r.counts[i], b.exposure + w, b.time + w*t, b.square + w*t*t}
			score += weights[i] * r.counts[i] * t
		}
		for _, b := range blocks {
			if mean := b.time / b.exposure; b.exposure > 0 {
				score, information = score-b.cases*mean, information+b.cases*(b.square/b.exposure-mean*mean)
			}
		}
		if converged = !withTrend || math.Abs(score) < tolerance*information; !converged && information > 0 {
			slope += min(max(score/information, -mostStep), mostStep)
		}
	}
	parameters := 0.0
	for _, b := range blocks {
		if b.exposure > 0 {
			parameters++
		}
	}
	if withTrend {
		parameters++
	}
	if !converged || blocks[0].exposure == 0 || float64(len(r.counts)) <= parameters {
		return q, false
	}
	for i, count := range r.counts {
		b := blocks[r.blocks[i]]
		mean, leverage := b.cases/b.exposure*growth[i], weights[i]*growth[i]/b.exposure
		if centred := r.times[i] - b.time/b.exposure; withTrend {
			leverage += weights[i] * mean * centred * centred / information
		}
		if q.means, q.leverages = append(q.means, mean), append(q.leverages, leverage); mean > 0 {
			q.dispersion += weights[i] * (count - mean) * (count - mean) / mean
		}
	}
	q.expected, q.dispersion = blocks[0].cases/blocks[0].exposure, max(q.dispersion/(float64(len(r.counts))-parameters), 1)
	return q, true
}
