package panel

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/outbreak/outbreak/series"
)

const (
	weeksInYear = daysInYear / 7
	// lead is how many coming weeks a climatology holds before the panel's own: those forecast, and room to smooth them.
	lead = Horizons + kernelWeeks
	// kernelSD, in weeks, smooths the season, whose timing varies from year to year. The kernel ends at kernelWeeks.
	kernelSD, kernelWeeks = 2.5, 6
	// priorYears is the weight of the prior mean, which is no season or that of a related signal. One year then counts
	// half, however long that signal is: its years do not average out the ways in which it differs from the series.
	priorYears = 1
	// historyShare is what a year of a related signal is worth, against the prior that there is no season.
	historyShare = 0.5
)

// A climatology is the sum, for each week, of the growth that the same week had in other years. Index lead is the
// panel's latest week. A week's own year is left out, so that no hindcast sees its outcome.
type climatology struct{ sum, years []float64 }

// climatologyOf takes growth whose latest period lies some periods before that of a panel of the given length.
func climatologyOf(growth track, before float64, periods int, period Period) climatology {
	const discount = 0.85 // a year, as seasons shift
	c, inYear := climatology{make([]float64, lead+periods), make([]float64, lead+periods)}, period.inYear()
	var weights [4 * maxYears]float64
	for y := 1; y < len(weights); y++ {
		weights[y] = math.Pow(discount, float64(y-1))
	}
	for i := range c.sum {
		ago := float64(i-lead) - before
		nearest := max(math.Ceil(-ago/inYear), 1) // A history that ended long ago counts from its own last year.
		for year := math.Ceil(-ago / inYear); ago+year*inYear < float64(len(growth)); year++ {
			if then := growth.between(ago + year*inYear); year != 0 && !math.IsNaN(then) {
				weight := weights[int(max(-year, year-nearest+1))]
				c.sum[i] += weight * then
				c.years[i] += weight
			}
		}
	}
	return c
}

// mean returns the mean growth of each week, shrunk toward a prior mean. A nil prior is 0.
func (c climatology) mean(prior track) track {
	mean := make(track, len(c.sum))
	for i := range mean {
		mean[i] = (c.sum[i] + priorYears*prior.at(i)) / (c.years[i] + priorYears)
	}
	return mean
}

var kernel = func() (weights [2*kernelWeeks + 1]float64) {
	for i := range weights {
		z := float64(i-kernelWeeks) / kernelSD
		weights[i] = math.Exp(-z*z/2) / (kernelSD * math.Sqrt(2*math.Pi))
	}
	return weights
}()

func smoothed(t track) track {
	smooth := make(track, len(t))
	for i := range smooth {
		for j, weight := range kernel {
			smooth[i] += weight * t.at(i+j-kernelWeeks)
		}
	}
	return smooth
}

// A History is the mean weekly growth of some series of a related disease or measure. Its years give the season's
// prior.
type History struct {
	growth track
	last   series.Day
}

// NewHistory averages the growth of the given series. It returns nil if they span under a year.
func NewHistory(all []Series) *History {
	const usualTotal = 500 // Each series is scaled to this mean, so that the pseudocount means the same in any unit.
	last, weeks := extent(all)
	mean := newWeightedMean(weeks)
	for _, s := range all {
		totals := s.totals(last, weeks)
		cases, known := 0.0, 0.0
		for _, total := range totals {
			if total >= 0 {
				cases, known = cases+total, known+1
			}
		}
		if cases == 0 {
			continue
		}
		floats.Scale(usualTotal*known/cases, totals)
		growth := growthOf(totals)
		mean.add(growth, precisionOf(growth, totals))
	}
	growth := mean.without(nil, 0)
	if momentsOf(growth, growth, 1).n < weeksInYear-2 {
		return nil
	}
	return &History{growth, last}
}

// relatedYears are those of a History, on the weeks of a panel.
type relatedYears struct {
	climatology
	usual     track   // smoothed mean growth
	amplitude float64 // mean square of the signal's changes
}

// amplitudeWeeks is the span of the changes by which two signals' amplitudes are compared. It is long enough for the
// season to outweigh the noise.
const amplitudeWeeks = 8

// yearsOn lays the history on the weeks of a panel.
func (s *History) yearsOn(last series.Day, weeks int) *relatedYears {
	if s == nil {
		return nil
	}
	growth := s.growth
	m := momentsOf(growth, growth, amplitudeWeeks)
	if m.xx == 0 {
		return nil
	}
	c := climatologyOf(growth, float64(last-s.last)/7, weeks, Weekly)
	return &relatedYears{c, smoothed(c.mean(nil))[lead:], m.xx / m.n}
}

// priorFor returns the signal's mean year, as the prior of the season of a series with the given growth. It is
// stretched to the amplitude of that series, and counts as far as it has followed it. That loading is returned too.
func (r *relatedYears) priorFor(growth track) (prior track, follows float64) {
	const priorWeeks, maxStretch = 26, 3 // Half a year of the series weighs as much as the prior of equal amplitudes.
	m := momentsOf(growth, growth, amplitudeWeeks)
	stretch := math.Sqrt((m.xx/r.amplitude + priorWeeks) / (m.n + priorWeeks))
	stretch = min(max(stretch, 1.0/maxStretch), maxStretch)
	usual := make(track, len(r.usual))
	for ago := range usual {
		usual[ago] = stretch * r.usual[ago]
	}
	prior, follows = make(track, len(r.sum)), loading(usual, growth, expected)
	for i := range prior {
		prior[i] = historyShare * follows * stretch * r.sum[i] / (historyShare*follows*r.years[i] + priorYears)
	}
	return prior, follows
}

// A season is what other years say about the periods of one series. Its tracks begin with the coming ones, at -lead.
type season struct {
	smooth, sharp track   // usual growth: smoothed, and period by period
	years         track   // the weight of the years behind it
	gap           track   // the series' level above the usual one, against the last two months; without the lead
	loading       float64 // how far the series has followed the smooth growth; 0 without other years
	sharpness     float64 // how far it has followed the rest of the sharp growth, as a correlation
	related       float64 // how far it has followed the history
}

func newSeason(growth track, period Period, related *relatedYears) season {
	const gapDiscount, gapLimit = 0.88, 2
	var s season
	c := climatologyOf(growth, 0, len(growth), period)
	odds := float64(evens)
	var prior track
	if s.years = slices.Clone(c.years); related != nil {
		prior, s.related = related.priorFor(growth)
		for i, years := range related.years {
			s.years[i] += min(historyShare*s.related*years, priorYears)
		}
		odds = expected
	}
	if slices.Max(s.years[:lead]) == 0 {
		return season{}
	}
	s.sharp = c.mean(prior)
	if s.smooth = s.sharp; period != Monthly {
		s.smooth = smoothed(s.sharp)
	}
	s.loading, s.gap = loading(s.smooth[lead:], growth, odds), gapOf(growth, s.smooth[lead:], gapDiscount, gapLimit)
	detail := floats.SubTo(make(track, len(s.sharp)), s.sharp, s.smooth)[lead:]
	s.sharpness = momentsOf(detail, floats.SubTo(make(track, len(growth)), growth, s.smooth[lead:]), 1).correlation()
	return s
}

const numSeason = 20

// features gives the usual growth of the periods around an origin, and how well the series has kept to it.
func (s season) features(ago int, in scaler) (x [numSeason]float64) {
	if s.loading == 0 {
		return x
	}
	now := lead + ago
	usual := func(ahead int) float64 { return in.of(s.smooth.at(now - ahead)) }
	detail := func(ahead int) float64 { return in.of(s.sharp.at(now-ahead) - s.smooth.at(now-ahead)) }
	return [...]float64{
		s.loading, 2 * s.sharpness, math.Sqrt(s.years.sum(now-4, 4)/4) / 1.5,
		usual(-3), usual(-1), usual(0), usual(1), usual(2), usual(3), usual(4), usual(6),
		s.smooth.sum(now-4, 4), s.gap.at(ago), in.of(s.gap.at(ago)) / 2,
		detail(-1), detail(0), detail(1), detail(2), detail(3), detail(4),
	}
}
