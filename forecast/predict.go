package forecast

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/outbreak/outbreak/forecast/internal/daily"
	"github.com/outbreak/outbreak/forecast/internal/network"
	"github.com/outbreak/outbreak/forecast/internal/panel"
	"github.com/outbreak/outbreak/series"
)

// laidOut returns the series as the network reads it. What the account has dealt with is not dealt with again.
func (m *member) laidOut() panel.Series {
	asReported := m.account.factors == nil && m.period != panel.Daily
	return panel.Series{
		Days: m.central, Last: m.last, Period: m.period, Signals: panel.SignalsOf(m.series, m.last, len(m.central)),
		Rate: m.unit != series.Cases, TrueZeros: m.account.trueZeros,
		Provisional: asReported && m.series.Completeness != series.Final && len(m.nowcast.Paths) == 0,
		Holidays:    asReported && m.calendar == series.Dates && m.series.Holidays == nil,
	}
}

// predictions returns one for each variant of the counts.
func (m *member) predictions() []network.Prediction {
	predictions, doubt, others := make([]network.Prediction, len(m.variants)), m.completionDoubt(), m.otherReadings()
	growth := m.uncheckedGrowth()
	for v, days := range m.variants {
		f := m.panel.Variant(days)
		p := m.correction.Apply(&f, network.Predict(&f))
		for k := range p {
			p[k] = p[k].Widened(math.Hypot(doubt, m.depthDoubt()*float64(k+1)))
			for _, other := range others {
				p[k] = p[k].Reaching(other(k, p[k].Median()))
			}
			p[k] = p[k].WidenedBelow(christmasDoubt * m.panel.UnseenChristmas(k+1))
			if growth > 0 {
				p[k] = p[k].UpTo(f.Level + float64(k+1)*growth)
			}
		}
		predictions[v] = p
	}
	return predictions
}

// uncheckedGrowth returns an upper limit of the present growth if nothing has checked it, and otherwise 0. That is so
// if the series is unprecedented, and grows fast without clearly slowing. Real epidemics have nearly always been
// checked within weeks, so the network alone would rule out that this one is not.
func (m *member) uncheckedGrowth() float64 {
	const (
		fast, fewest = 0.25, 10 // growth in a period; cases in the last one
		// The error of growth is Poisson's and this much more, and the limit lies so many errors above it.
		noise, errors = 0.12, 1.5
	)
	level := m.panel.Level
	growth, before := level(0)-level(1), level(1)-level(2)
	if math.IsNaN(before) {
		before = growth
	}
	doubt := math.Sqrt(noise*noise + math.Exp(-level(0)) + math.Exp(-level(1)))
	if !m.panel.Unprecedented() || level(0) < math.Log1p(fewest) || !(min(growth, before) > fast) ||
		growth < before/2-doubt {
		return 0
	}
	return max(growth, (growth+before)/2) + errors*doubt
}

// completionDoubt returns the error of completing the last week, whose counts may still rise or may lack some parts.
// The first of these errors is (8).
func (in input) completionDoubt() float64 {
	// A small expected shortfall is as uncertain as it is large. A large one shows in the counts, and its error is no
	// more than this.
	const most = 0.2
	return carriedOn * math.Hypot(min(in.shortfall(), most), in.levelDoubt)
}

// shortfall returns the share that the account takes the last week to lack.
func (in input) shortfall() (share float64) {
	for day := in.last - 6; day <= in.last; day++ {
		share += (1 - in.account.shareOn(day)) / 7
	}
	return share
}

// depthDoubt returns the error of growth that comes from the depth of a holiday or dip in the last week.
func (in input) depthDoubt() float64 {
	const relativeError = 0.4
	if factors := in.account.between(in.last-6, in.last); factors != nil && !in.account.unsettled {
		return relativeError * math.Log(floats.Sum(factors)/7)
	}
	return 0
}

// A reading gives the level of a coming period under another reading of the last counts, given the forecast's own.
type reading func(ahead int, own float64) float64

// otherReadings returns what the account leaves open, and the intervals have to reach.
func (m *member) otherReadings() (readings []reading) {
	if m.account.unsettled && len(m.reported) >= daily.MinDays+7 {
		// The step may be a true change, or it may pass and leave the counts on the path that they had a week ago.
		stepped := math.Log1p(max(daily.WeekTotal(m.reported, 1), 0)) + daily.TrendOf(daily.Fill(m.reported)).Halves[1]
		changed, passed := m.mediansFrom(m.reported), m.mediansFrom(m.reported[:len(m.reported)-7])
		readings = append(readings, func(k int, _ float64) float64 { return stepped + changed(k+1) - changed(1) },
			func(k int, _ float64) float64 { return passed(k + 2) })
	}
	if m.uncompleted != nil && m.series.Completeness != series.ByEventDate {
		// A drop that was taken for incomplete reporting may be real, unless the counts are of a kind that always ends so.
		fallen, leftOut := m.mediansFrom(m.uncompleted), max(len(m.uncompleted)-len(m.central)+3, 0)/7
		readings = append(readings, func(k int, own float64) float64 {
			return min(fallen(k+1-leftOut), fallen(0), own)
		})
	}
	return readings
}

// mediansFrom forecasts some days alone. It returns the median level by the weeks after them, and their own level for
// none.
func (m *member) mediansFrom(days []float64) func(weeks int) float64 {
	alone := panel.Series{Days: daily.Fill(days), Period: m.period, Rate: m.panel.Rate, TrueZeros: m.panel.TrueZeros}
	f := panel.New([]panel.Series{alone}, nil).Member(0).Now()
	p := network.Predict(&f)
	return func(weeks int) float64 {
		if weeks < 1 {
			return f.Level
		}
		return p[min(weeks, len(p))-1].Median()
	}
}

// Influences say how far some of what the forecast has seen moves its median for the first week or month. Each is the
// log of that median over the one without it.
type Influences struct {
	Season      float64 // the same time in earlier years, and in the history
	Holidays    float64 // those just past and those to come, and the time of year
	Others      float64 // the related series
	Signals     float64
	LateReports float64 // that the last counts may still rise
}

func (m *member) influences() Influences {
	now, ahead := m.panel.Now(), min(m.periodsIn(m.unknown())*max(m.step(), 1)/7, panel.Horizons-1)
	median := func(f panel.Features) float64 { return network.Predict(&f)[ahead].Median() }
	with := median(now)
	of := func(remove func(f *panel.Features)) float64 {
		f := now
		if remove(&f); f == now {
			return 0
		}
		return with - median(f)
	}
	coming, past := m.account.coming(m.end, 1, 0), m.account.coming(m.last-7, 1, 0)
	return Influences{
		Season: of(func(f *panel.Features) { clear(f.Season[:]); clear(f.Years[:]) }),
		Holidays: of(func(f *panel.Features) { clear(f.Calendar[1:]) }) +
			math.Log(floats.Sum(coming[:])/floats.Sum(past[:])*m.panel.HolidayFactor(ahead+1)/m.panel.HolidayFactor(0)),
		Others:      of(func(f *panel.Features) { clear(f.Others[:]) }),
		Signals:     of(func(f *panel.Features) { clear(f.Signal[:]) }),
		LateReports: of(func(f *panel.Features) { *f = f.Final() }) - math.Log(1-m.shortfall()),
	}
}
