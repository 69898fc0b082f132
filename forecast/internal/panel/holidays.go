package panel

import (
	"math"
	"slices"

	"github.com/outbreak/outbreak/internal/reporting"
	"github.com/outbreak/outbreak/series"
)

// A holiday is Christmas with New Year, or Easter, on the weeks of a panel. A dip of the same depth is much larger than
// the scale of a smooth series, and lost in that of a rough one. So the depth that earlier years have shown is taken
// out of the counts, and the network learns only the rest.
type holiday struct {
	intensity track   // the mean over each week's days; it begins with the coming weeks, at -Horizons
	depth     float64 // the log factor of a week that is all holidays; 0 or less
	seen      int     // the times that the counts have gone through it
}

// The holidays of a panel.
const christmas, easter = 0, 1

// holidaysOf estimates the depths from the mean growth of a panel that ends on a day.
func holidaysOf(growth track, last series.Day) (all [2]holiday) {
	for j := range all {
		all[j].intensity = make(track, Horizons+len(growth))
	}
	first, end := last-series.Day(7*len(growth)-1), last+7*Horizons
	for _, period := range reporting.HolidayPeriods(series.Series{}, first, end) {
		h := &all[easter]
		if period.UsuallyLowers {
			h = &all[christmas]
		}
		for day := max(period.First, first); day <= min(period.Last, end); day++ {
			h.intensity[(end-day)/7] += period.Intensity[day-period.First] / 7
		}
	}
	all[christmas].fit(growth, 0.5)
	all[easter].fit(growth, 0.2)
	return all
}

// fit regresses the bends of the level on those of the intensity, in the weeks around each holiday. The errors are as
// large as the bends of the weeks nearby. The prior is normal around no dip, with the given deviation.
func (h *holiday) fit(growth track, priorSD float64) {
	const around, nearby, leastVariance = 2, 6, 0.01 // weeks on each side; a holiday's depth varies by year
	intensity := h.intensity[Horizons:]
	bend := func(ago int) float64 { return growth[ago] - growth[ago+1] } // of the level in the week ago+1
	precision, sum := 1/(priorSD*priorSD), 0.0
	for centre := around + 1; centre+around+1 < len(growth); centre++ {
		if intensity[centre] <= intensity[centre-1] || intensity[centre] < intensity[centre+1] {
			continue
		}
		var xx, xy, squares, weeks float64
		for week := max(centre-nearby-around, 1); week <= min(centre+nearby+around, len(growth)-2); week++ {
			x, y := intensity[week-1]-2*intensity[week]+intensity[week+1], bend(week-1)
			if max(week-centre, centre-week) <= around {
				xx, xy = xx+x*x, xy+x*y
			} else if !math.IsNaN(y) {
				squares, weeks = squares+y*y, weeks+1
			}
		}
		if !math.IsNaN(xy) && weeks > 0 {
			variance := overlapOfBends*squares/weeks/xx + leastVariance
			precision, sum, h.seen = precision+1/variance, sum+xy/xx/variance, h.seen+1
		}
	}
	h.depth = min(sum/precision, 0)
}

// overlapOfBends allows that neighbouring bends share their noise.
const overlapOfBends = 2

// logFactor returns the log of the factor by which the holidays multiply the count of a week, past or coming.
func (p *Panel) logFactor(ago int) (sum float64) {
	for _, h := range p.holidays {
		sum += h.depth * h.intensity.at(ago+Horizons)
	}
	return sum
}

// undoHolidays estimates the holidays from all the series that still show them, and takes them out of their totals.
func (p *Panel) undoHolidays() {
	shows := func(s Series) bool { return s.Holidays && s.Period == Weekly }
	if !slices.ContainsFunc(p.all, shows) {
		return
	}
	mean := newWeightedMean(p.periods)
	for i, s := range p.all {
		if shows(s) {
			growth := growthOf(p.totals[i])
			mean.add(growth, precisionOf(growth, p.totals[i]))
		}
	}
	p.holidays = holidaysOf(mean.without(nil, 0), p.last)
	for i, s := range p.all {
		if shows(s) {
			p.undo(p.totals[i], 0)
		}
	}
}

// undo divides totals, of which the first lies some weeks before the panel's end, by the holidays' factors.
func (p *Panel) undo(totals track, offset int) {
	for ago := range totals {
		if logFactor := p.logFactor(offset + ago); logFactor != 0 {
			totals[ago] /= math.Exp(logFactor)
		}
	}
}

func (m *Member) showsHolidays() bool { return m.Holidays && m.Period == Weekly }

// HolidayFactor returns the factor by which holidays multiply the total of the k-th week after the series' end. The
// features and the levels are those of the totals without it.
func (m *Member) HolidayFactor(k int) float64 {
	if !m.showsHolidays() {
		return 1
	}
	return math.Exp(m.panel.logFactor(m.offset - k))
}

// UnseenChristmas returns the intensity of Christmas in the k-th week after the series' end, or 0 if the panel's counts
// have gone through one before.
func (m *Member) UnseenChristmas(k int) float64 {
	if h := m.panel.holidays[christmas]; m.showsHolidays() && h.seen == 0 {
		return h.intensity.at(m.offset - k + Horizons)
	}
	return 0
}
