package report

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/outbreak/outbreak/cmd/internal/chart"
	"github.com/outbreak/outbreak/internal/words"
)

// unnamed reports whether the disease is not known. R then has too wide an interval to be of use, so the report gives
// the growth rate in its place, which hardly depends on the generation time.
func (r Region) unnamed() bool { return r.GenTime.IsZero() }

// change writes a daily growth rate as the percentage by which a period's cases differ from the last. A steep rise
// is written as a factor. That of a few cases can be astronomical, and is then left open.
func (r Region) change(rate float64) string {
	const steep, astronomical = 10, 1000 // factors
	if factor := math.Exp(rate * r.Period.days()); factor > astronomical {
		return "over ×" + words.Number(astronomical)
	} else if factor > steep {
		return "×" + words.About(factor)
	}
	percent := 100 * math.Expm1(rate*r.Period.days())
	size := strconv.FormatFloat(math.Abs(percent), 'f', 1, 64) + "%"
	if math.Abs(percent) >= 9.95 {
		size = words.About(math.Abs(percent)) + "%"
	}
	switch {
	case size == "0.0%":
		return size
	case percent < 0:
		return "−" + size
	}
	return "+" + size
}

// growthEntry stands in place of R among the tiles and in the overview.
func (r Region) growthEntry() Entry {
	e := Entry{Label: r.Period.growthLabel(), Order: nan}
	if r.Ongoing() && r.Now.Growth.Known() {
		rate := r.Now.Growth
		e.Text, e.Detail, e.Order = r.change(rate.Median()), r.span(rate.Value, r.change), rate.Median()
	}
	return e
}

// aboutRate stands in place of [Region.aboutR].
func (r Region) aboutRate() string {
	rate := r.Now.Growth
	if !rate.Known() {
		return strings.TrimSpace(fmt.Sprintf("The counts near %s are missing, or too few to tell a trend. %s",
			r.date(rate.Day), r.aboutLastRate()))
	}
	sentence := fmt.Sprintf("On %s, cases are changing by %s a %s (%s interval %s): "+
		"the chance that the outbreak is growing is %s.", r.date(rate.Day), r.change(rate.Median()),
		r.Period.noun(), words.Percent(r.Level), r.span(rate.Value, r.change), words.Chance(rate.Above(0)))
	return sentence + r.aboutExtrapolation("growth")
}

// aboutLastRate stands in place of [Region.aboutLastR].
func (r Region) aboutLastRate() string {
	last := r.lastCounted(r.Now.Fit.Growth())
	if !last.Known() {
		return ""
	}
	return fmt.Sprintf("The last estimate of growth, for %s, was %s a %s (%s).",
		r.date(last.Day), r.change(last.Median()), r.Period.noun(), r.span(last.Value, r.change))
}

// growthPanel stands in place of the chart of R. A few cases can give a very wide band, so the axis is fitted to the
// medians.
func (r Region) growthPanel() chart.Panel {
	const leastReach, room = 0.02, 2 // a day, on each side of 0; and as a multiple of the medians' own reach
	inPeriod := func(rate float64) float64 { return math.Expm1(rate * r.Period.days()) }
	points, low, high := r.Now.Fit.Growth(), inPeriod(-leastReach), inPeriod(leastReach)
	for i := range points {
		points[i].Value = points[i].Map(inPeriod)
	}
	band := r.band("growth", chart.Blue, points)
	for _, median := range band.Y {
		if !math.IsNaN(median) {
			low, high = min(low, median), max(high, median)
		}
	}
	title := "Growth of cases"
	if r.hasImports() {
		title = "Growth of local spread"
	}
	p := chart.Over(r.Series.Calendar, title, "change a "+r.Period.noun(), band, chart.Level("", 0))
	p.Percent, p.YMin, p.YMax = true, room*low, room*high
	return withFitMarks(p, r.Now.Fit)
}
