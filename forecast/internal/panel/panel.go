// Package panel turns a set of related series into the inputs of the forecast's network. The generator of that network
// uses the same code, so the network has to be trained again after any change here.
//
// A level is log(total + 1) of a week or month, and growth is the change of level in a period. Periods are counted back
// from the latest, so "ago" is 0 for the last one.
package panel

import (
	"math"
	"slices"

	"github.com/outbreak/outbreak/forecast/internal/daily"
	"github.com/outbreak/outbreak/series"
)

// A Panel is several series of one period on a common axis of time.
type Panel struct {
	all     []Series
	last    series.Day
	periods int

	totals, growth []track
	precisions     []float64 // each series' weight in the means over series
	signals        [][]signal

	meanGrowth, meanSquare weightedMean
	meanSignals            []weightedMean // of the growth of each signal

	history  *relatedYears
	calendar calendar
	holidays [2]holiday
}

// New lays out series that have the same period. The history may be nil.
func New(all []Series, history *History) *Panel {
	p := &Panel{all: all}
	p.last, p.periods = extent(all)
	p.meanGrowth, p.meanSquare = newWeightedMean(p.periods), newWeightedMean(p.periods)
	for _, s := range all {
		p.totals = append(p.totals, s.totals(p.last, p.periods))
	}
	p.undoHolidays()
	for i, s := range all {
		growth := growthOf(p.totals[i])
		precision := precisionOf(growth, p.totals[i])
		p.growth, p.precisions = append(p.growth, growth), append(p.precisions, precision)
		p.meanGrowth.add(growth, precision)
		p.meanSquare.add(squared(growth), precision)

		signals := make([]signal, len(s.Signals))
		for j, days := range s.Signals {
			if j == len(p.meanSignals) {
				p.meanSignals = append(p.meanSignals, newWeightedMean(p.periods))
			}
			signals[j] = newSignal(s.sums(days, p.last, p.periods, 0), s.Period)
			p.meanSignals[j].add(signals[j].growth, precision)
		}
		p.signals = append(p.signals, signals)
	}
	if all[0].Period != Monthly {
		p.history = history.yearsOn(p.last, p.periods)
	}
	p.calendar = newCalendar(p.last)
	return p
}

// A Member is one series of a panel, with what the others and its earlier years say of it.
type Member struct {
	Series
	panel  *Panel
	offset int // periods by which it ends before the panel
	own    past
	filled []float64 // the days without gaps, if the counts are daily

	others  others
	season  season
	signals []signal
}

// Member returns series i.
func (p *Panel) Member(i int) *Member {
	s := p.all[i]
	m := &Member{Series: s, panel: p, offset: s.Period.between(s.Last, p.last), own: pastOf(p.totals[i])}
	if s.Period == Daily {
		m.filled = daily.Fill(s.Days)
	}
	m.others = p.othersOf(i)
	m.season = newSeason(m.others.blendedWith(p.growth[i]), s.Period, p.history)
	for j, signal := range p.signals[i] {
		signal.compareWith(p.growth[i], p.meanSignals[j].without(signal.growth, p.precisions[i]))
		m.signals = append(m.signals, signal)
	}
	return m
}

// Offset returns the periods by which the series ends before the latest of its panel.
func (m *Member) Offset() int { return m.offset }

// Level returns the level of the period that lies some periods before the series' end, or NaN if it has no count.
func (m *Member) Level(ago int) float64 {
	if ago += m.offset; ago >= len(m.own.level) || math.IsNaN(m.own.reported[ago]) {
		return math.NaN()
	}
	return m.own.level[ago]
}

// Quiet reports whether the series has had no case in half a year.
func (m *Member) Quiet() bool { return m.own.from(m.offset).meanLevel(halfYear) == 0 }

// Unprecedented reports whether the last total is the highest of the series, and far above any wave that has ended.
func (m *Member) Unprecedented() bool {
	const fall, far = math.Ln2, 1.6 // A wave has ended when it has halved. Seasons differ by up to a factor of five.
	levels, highest, ended := m.own.level[m.offset:], 0.0, math.Inf(-1)
	for _, level := range slices.Backward(levels) {
		if highest = max(highest, level); level < highest-fall {
			ended = highest
		}
	}
	return levels[0] == highest && highest > ended+far
}

// Loadings returns how far the series has followed the others, its season and the history, each from 0 to 1.
func (m *Member) Loadings() (others, season, history float64) {
	return m.others.loading, m.season.loading, m.season.related
}

// Relevance returns how far the series has followed signal j, from 0 to 1. It is 0 if that has no recent value.
func (m *Member) Relevance(j int) float64 {
	if _, ok := m.signals[j].ageAt(m.offset); !ok {
		return 0
	}
	return m.signals[j].loading
}

// Now returns the features at the end of the series.
func (m *Member) Now() Features { return m.Variant(m.Days) }

// Variant returns the features at the end of other counts for the same days, such as a draw of a nowcast. They may
// differ from the series only in the last half year.
func (m *Member) Variant(days []float64) Features {
	const changedDays = 26 * 7
	recent := m.Series
	recent.Days = days[max(len(days)-changedDays, 0):]
	own := m.own.from(m.offset)
	latest := recent.totals(m.Last, min(int(float64(len(recent.Days))/m.Period.days()), len(own.level)))
	if m.showsHolidays() {
		m.panel.undo(latest, m.offset)
	}
	own = own.withLatest(latest)
	if m.Period == Daily {
		days = daily.Fill(recent.Days)
	}
	return m.features(m.offset, own, days, true)
}

// Hindcast returns the features as of some periods before the series' end, with those counts taken as final. It
// reports false if that period has no count, or too few before it.
func (m *Member) Hindcast(ago int) (Features, bool) {
	if math.IsNaN(m.Level(ago)) || len(m.own.level)-m.offset-ago < MinPeriods {
		return Features{}, false
	}
	var days []float64
	if m.Period == Daily {
		days = m.filled[:len(m.filled)-7*ago]
	}
	return m.features(m.offset+ago, m.own.from(m.offset+ago), days, false), true
}

// features takes the series' own past and days up to an origin on the periods of the panel.
func (m *Member) features(ago int, own past, days []float64, present bool) Features {
	var trend daily.Trend
	asReported := own.level[0]
	if m.Period == Daily {
		days = daily.Adjust(days, m.TrueZeros && present).Days
		weeks := make(track, min(len(days)/7, len(own.level)))
		for j := range weeks {
			weeks[j] = daily.WeekTotal(days, j)
		}
		own, trend = own.withLatest(weeks), daily.TrendOf(days)
	}
	noise := chanceError(own.total[0], m.Rate)
	f := Features{Level: own.level[0], Scale: own.scale(noise)}
	in := scaler(f.Scale)
	f.Kind = [...]float64{
		flag(m.Period == Daily), flag(m.Period == Monthly), flag(m.Rate), flag(m.Provisional && present),
	}
	f.Recent, f.Noise = own.recent(in), own.noise(in, noise)
	f.Wave, f.Years = own.wave(in), own.years(m.Period)
	if m.Period == Daily {
		f.Days = [...]float64{
			in.of(trend.Slope), 3 * in.of(trend.Momentum), in.of(trend.Halves[0]), in.of(trend.Halves[1]),
			in.of(trend.Halves[2]), in.of(trend.CV), in.of(trend.Innovation), in.of(asReported - f.Level),
		}
	}
	late := 0
	if present {
		late = m.offset
	}
	f.Others, f.Season = m.others.features(ago, late, in), m.season.features(ago, in)
	f.Signal = signalFeatures(m.signals, ago, own, in)
	if m.showsHolidays() {
		f.Calendar = m.panel.calendar.features(m.Last-series.Day(7*(ago-m.offset)), m.panel.holidays[christmas])
	}
	return f
}

func squared(t track) track {
	squares := slices.Clone(t)
	for i, x := range t {
		squares[i] = x * x
	}
	return squares
}
