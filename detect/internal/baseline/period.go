package baseline

import (
	"math"
	"time"

	"github.com/outbreak/outbreak/internal/reporting"
	"github.com/outbreak/outbreak/series"
)

// A Period is what the filters know of a count beforehand.
type Period struct {
	Day      series.Day
	Days     int
	Exposure float64 // its weeks, times the share of its cases that can be in the count
	Doubt    float64 // the variance of the log of that share

	design     [states]float64
	inPandemic bool
}

// From March 2020 to the middle of 2023, measures against COVID-19 suppressed most diseases, and then let them return.
var pandemicFirst, pandemicLast = series.Date(2020, time.March, 1), series.Date(2023, time.June, 30)

// Periods returns those of a series.
func Periods(s series.Series) []Period {
	const daysInYear = 365.25
	periods, holidays := make([]Period, len(s.Observations)), reporting.HolidayPeriods(s, s.First(), s.Last())
	for t, o := range s.Observations {
		p := &periods[t]
		*p = Period{Day: o.Day, Days: o.Days, Exposure: float64(o.Days) / 7 * (1 - o.Lacking)}
		p.inPandemic = s.Calendar == series.Dates && pandemicFirst <= o.Day && o.Day <= pandemicLast
		sin, cos := math.Sincos(2 * math.Pi * (float64(o.Day) - float64(o.Days-1)/2) / daysInYear)
		p.design = [states]float64{level: 1, swell: 1, harmonics: sin, cos, 2 * sin * cos, cos*cos - sin*sin}
		for len(holidays) > 0 && holidays[0].Last+reporting.CatchUpDays < o.First() {
			holidays = holidays[1:]
		}
		for _, h := range holidays {
			if h.First > o.Day {
				break
			}
			p.addHoliday(h)
		}
	}
	return periods
}

func (p *Period) addHoliday(h reporting.HolidayPeriod) {
	for day := max(h.First, p.Day-series.Day(p.Days)+1); day <= min(h.Last+reporting.CatchUpDays, p.Day); day++ {
		switch share := 1 / float64(p.Days); {
		case day > h.Last && h.UsuallyLowers:
			p.design[catchUp] += share
		case day > h.Last:
		case h.UsuallyLowers:
			p.design[christmas] += share * h.Intensity[day-h.First]
		default:
			p.design[holiday] += share * h.Intensity[day-h.First]
		}
	}
}

// weekdays holds, for each day of the week, the discounted cases and those that were expected without its effect.
type weekdays struct{ seen, expected [7]float64 }

// priorCases is the weight of the prior that all weekdays are alike.
const priorCases = 4

// effect returns a day's factor, and the variance of its log. The factors average 1.
func (w *weekdays) effect(day series.Day) (factor, variance float64) {
	mean := 0.0
	for j := range w.seen {
		mean += (w.seen[j] + priorCases) / (w.expected[j] + priorCases) / 7
	}
	j := day.Weekday()
	return (w.seen[j] + priorCases) / (w.expected[j] + priorCases) / mean, 1 / (w.seen[j] + priorCases)
}

// adjust puts the effect of a single day into its period.
func (w *weekdays) adjust(p *Period) {
	if p.Days == 1 {
		factor, variance := w.effect(p.Day)
		p.Exposure, p.Doubt = p.Exposure*factor, p.Doubt+variance
	}
}

// learn leaves out holidays, and limits a count that may be an outbreak's.
func (w *weekdays) learn(p Period, law Law, count float64) {
	const discount, most = 0.98, 3 // a week; standard deviations
	if p.Days == 1 && p.design[christmas]+p.design[holiday] == 0 {
		factor, _ := w.effect(p.Day)
		j := p.Day.Weekday()
		w.seen[j] = discount*w.seen[j] + min(count, law.Mean+most*math.Sqrt(law.Variance)+1)
		w.expected[j] = discount*w.expected[j] + law.Mean/factor
	}
}
