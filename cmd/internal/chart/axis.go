package chart

import (
	"math"
	"time"

	"github.com/outbreak/outbreak/internal/words"
	"github.com/outbreak/outbreak/series"
)

// The room above the highest value, as a share of a linear and of a logarithmic axis.
const topMargin, logTopMargin = 0.04, 0.03

// leastPercentReach is the share that an axis of percentages always reaches, so that its labels can be written out.
const leastPercentReach = 1e-6

// An axis maps values onto 0 to 1.
type axis struct {
	low, high float64
	log       bool
	ticks     []tick
}

type tick struct {
	at    float64 // from 0 to 1
	label string
}

func newAxis(log bool) axis { return axis{low: math.Inf(1), high: math.Inf(-1), log: log} }

func finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }

func (a *axis) include(values ...float64) {
	for _, v := range values {
		if finite(v) && (v > 0 || !a.log) {
			a.low, a.high = min(a.low, v), max(a.high, v)
		}
	}
}

// settle gives an axis with no values, or with one, some length.
func (a *axis) settle() {
	if a.low > a.high {
		a.low, a.high = 1, 1
	}
	switch {
	case a.high-a.low > 1e-9*math.Abs(a.high):
	case a.log:
		a.low, a.high = a.low/2, a.high*2
	default:
		a.high += max(math.Abs(a.high)/1e3, 1)
	}
}

// place returns where a value lies on the axis. That is outside 0 to 1 for a value beyond the axis, and NaN for NaN.
func (a axis) place(v float64) float64 {
	const far = 1e3 // keeps infinite values finite, so that lines to them can be clipped
	if a.log {
		return min(max((math.Log(max(v, 0))-math.Log(a.low))/(math.Log(a.high)-math.Log(a.low)), -far), far)
	}
	return min(max((v-a.low)/(a.high-a.low), -far), far)
}

func (a *axis) mark(v float64, label string) {
	if at := a.place(v); at >= -1e-9 && at <= 1+1e-9 {
		a.ticks = append(a.ticks, tick{clamp(at), label})
	}
}

func clamp(x float64) float64 { return min(max(x, 0), 1) }

// extent returns the range of the panel's X values.
func (p Panel) extent() axis {
	x := newAxis(false)
	x.include(p.reach...)
	for _, l := range p.Layers {
		if l.Kind != shade {
			x.include(l.X...)
		}
		for i := 0; l.Kind == Bars && i < len(l.X); i++ {
			x.include(l.span(i))
		}
	}
	return x
}

// axes fits both axes to the panel's layers.
func (p Panel) axes() (x, y axis) {
	x, y = p.extent(), newAxis(p.Log)
	whole := true
	for _, l := range p.Layers {
		for _, values := range [][]float64{l.Y, l.Lower, l.Upper} {
			y.include(values...)
		}
		for _, v := range l.X {
			whole = whole && (l.Kind > Dots || v == math.Trunc(v))
		}
	}
	if !p.Free {
		y.include(0)
	}
	if p.ratio {
		y.include(1-leastRatioReach, 1+leastRatioReach)
	}
	if p.YMax != 0 && p.YMax > y.low {
		y.high = min(y.high, p.YMax)
	}
	if p.YMin != 0 && p.YMin < y.high {
		y.low = max(y.low, p.YMin)
	}
	if p.Percent && !p.Log && y.high > 0 {
		y.include(leastPercentReach)
	}
	x.settle()
	y.settle()
	if p.Log {
		y.high *= math.Pow(y.high/y.low, logTopMargin)
	} else {
		y.high += topMargin * (y.high - y.low)
	}
	y.markNumbers(false, p.Percent)
	switch {
	case p.Dates:
		x.markDates()
	case p.Categories != nil:
		x.markCategories(p.Categories)
	default:
		x.markNumbers(whole, false)
	}
	return x, y
}

// markCategories cuts each name to its share of the axis.
func (a *axis) markCategories(names []string) {
	const lettersAcross = 110
	for i, name := range names {
		if letters, most := []rune(name), max(lettersAcross/len(names), 2); len(letters) > most {
			name = string(letters[:most-1]) + "…"
		}
		a.mark(float64(i), name)
	}
}

// span returns the left and right edge of bar i.
func (l Layer) span(i int) (left, right float64) {
	if l.Days != nil {
		return l.X[i] + 0.5 - l.Days[i], l.X[i] + 0.5
	}
	width := 1.0
	if len(l.X) > 1 {
		width = math.Abs(l.X[max(i, 1)] - l.X[max(i, 1)-1])
	}
	return l.X[i] - width/2, l.X[i] + width/2
}

const mostTicks = 6

func (a *axis) markNumbers(whole, percent bool) {
	label := func(v float64) string {
		if percent {
			return tickLabel(100*v) + "%"
		}
		return tickLabel(v)
	}
	if decades := math.Log10(a.high) - math.Log10(a.low); a.log && decades >= 1 {
		multiples, stride := []float64{1}, math.Ceil(decades/(mostTicks+1))
		if decades < 2.5 {
			multiples = []float64{1, 2, 5}
		}
		for e := stride * math.Floor(math.Log10(a.low)/stride); e <= min(math.Log10(a.high), 308); e += stride {
			for _, m := range multiples {
				a.mark(m*math.Pow(10, e), label(m*math.Pow(10, e)))
			}
		}
		return
	}
	least := (a.high - a.low) / mostTicks
	power := math.Pow(10, math.Floor(math.Log10(least)))
	step := 10 * power
	for _, m := range []float64{5, 2, 1} {
		if m*power >= least {
			step = m * power
		}
	}
	if whole {
		step = max(step, 1)
	}
	for i := range mostTicks + 2 {
		v := (math.Floor(a.low/step) + float64(i)) * step
		a.mark(v, label(v))
	}
}

func tickLabel(v float64) string {
	switch size := math.Abs(v); {
	case size == 0:
		return "0"
	case size >= 1e9 && size < 1e15:
		return tickLabel(v/1e9) + "bn"
	case size >= 1e6 && size < 1e9:
		return tickLabel(v/1e6) + "M"
	case size >= 1000 && size < 1e6 && v == math.Round(v):
		return words.Number(v)
	}
	return words.Digits(v, 6)
}

// markDates marks days, Mondays, months or years, whichever are few enough.
// The first label names the year, as does each that begins one.
func (a *axis) markDates() {
	span, year := a.high-a.low, 0
	mark := func(day series.Day, layout string) {
		if t := day.Time(); float64(day) >= a.low {
			if t.Year() != year && layout != "2006" {
				layout += " 2006"
			}
			year = t.Year()
			a.mark(float64(day), t.Format(layout))
		}
	}
	const monday = 4 // 1970-01-05
	for _, step := range []float64{1, 2, 7, 14, 21} {
		if span/step <= mostTicks-1 {
			for day := math.Floor((a.low-monday)/step)*step + monday; day <= a.high; day += step {
				mark(series.Day(day), "2 Jan")
			}
			return
		}
	}
	const daysInYear, daysInMonth = 365.25, 30.44
	months, layout := 12*int(math.Ceil(span/daysInYear/mostTicks)), "2006"
	for _, step := range []int{6, 3, 2, 1} {
		if span/daysInMonth/float64(step) <= mostTicks {
			months, layout = step, "Jan"
		}
	}
	first := series.Day(a.low).Time().Year()
	for month := 1; float64(series.Date(first, time.Month(month), 1)) <= a.high; month += months {
		mark(series.Date(first, time.Month(month), 1), layout)
	}
}
