package report

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/outbreak/outbreak/diagnostic"
	"github.com/outbreak/outbreak/estimate"
	"github.com/outbreak/outbreak/hidden"
	"github.com/outbreak/outbreak/internal/words"
	"github.com/outbreak/outbreak/series"
	"github.com/outbreak/outbreak/situation"
)

// clearlyLow is the share of another week's total below which a week's total is clearly lower.
const clearlyLow = 0.9

// headline is the answer in one sentence.
func (r Region) headline() string {
	switch verdict := r.Verdict(); {
	case verdict == situation.VerdictUnclear && r.Ending != nil:
		return fmt.Sprintf("There has been no case for %s, but the outbreak may not have ended.", r.quietTime())
	case verdict == situation.VerdictUnclear && (r.Now == nil || !r.Now.R.Known()):
		return "The trend is unclear, since there is no current estimate."
	default:
		return verdictStyles[rankOf(verdict)].headline
	}
}

// lastCase returns the last day with a case, or 0.
func (r Region) lastCase() series.Day {
	for _, o := range slices.Backward(r.Series.Observations) {
		if o.Count > 0 {
			return o.Day
		}
	}
	return 0
}

// findings are the sentences that follow the headline. Only an ongoing outbreak has a pace and a forecast.
func (r Region) findings() []string {
	var all []string
	switch {
	case r.Now == nil:
		all = []string{r.aboutLastCount(), words.Sentence(diagnostic.FromError(r.Failure).Text)}
	case r.Ongoing() && r.Ending != nil && !r.Now.R.Known():
		all = []string{r.aboutEnding(), r.aboutForecast(), r.aboutHidden()}
	case r.Ongoing():
		all = []string{
			r.aboutJudgedDay(), r.aboutImports(), r.aboutEnding(), r.aboutR(), r.aboutGrowth(), r.aboutCases(),
			r.aboutUsual(), r.aboutDisturbances(), r.aboutForecast(), r.aboutContraryForecast(), r.aboutHidden(),
		}
	case r.Now.Verdict == situation.VerdictEnded:
		all = []string{r.aboutEnding(), r.aboutHidden()}
	default:
		all = []string{r.aboutLastCount(), r.aboutLastR(), "The counts say nothing of how the outbreak stands today."}
	}
	return slices.DeleteFunc(all, func(sentence string) bool { return sentence == "" })
}

// aboutLastCount says since when there has been no usable count, or no case, if that is long.
func (r Region) aboutLastCount() string {
	if r.Verdict() == situation.VerdictOutOfDate {
		return fmt.Sprintf("The last usable count is that of %s.", r.date(r.LastKnown()))
	}
	return r.aboutEnding()
}

// judgesEarlierDay reports whether the verdict is on a day before the last count.
func (r Region) judgesEarlierDay() bool {
	return r.Ongoing() && r.Now.R.Known() && r.Now.R.Day < r.Latest().Day
}

func (r Region) aboutJudgedDay() string {
	if !r.judgesEarlierDay() {
		return ""
	}
	return fmt.Sprintf("This verdict is for %s. The later counts, up to %s, are too incomplete to judge.",
		r.date(r.Now.R.Day), r.date(r.Latest().Day))
}

func (r Region) aboutImports() string {
	if !r.Now.SustainedByImports {
		return ""
	}
	return "Local spread would die out by itself, but imports sustain the cases."
}

func (r Region) aboutR() string {
	now := r.Now.R
	if r.unnamed() {
		return r.aboutRate()
	} else if !now.Known() {
		return strings.TrimSpace(fmt.Sprintf("There is no R for %s: %s. %s", r.date(now.Day), now.Note, r.aboutLastR()))
	}
	name, claim := "R", "the outbreak is growing"
	if r.hasImports() {
		name, claim = "the R of local spread", "it is above 1"
	}
	sentence := fmt.Sprintf("On %s, %s is %s (%s interval %s): the chance that %s is %s.", r.date(now.Day), name,
		ratio(now.Median()), words.Percent(r.Level), r.span(now.Value, ratio), claim, words.Chance(now.Above(1)))
	return sentence + r.aboutExtrapolation("R")
}

// aboutExtrapolation says on how many of the days up to the judged one a quantity is mostly extrapolated, if any.
func (r Region) aboutExtrapolation(quantity string) string {
	points := r.Now.Fit.R
	days := r.Now.Fit.Extrapolated - int(points[len(points)-1].Day-r.Now.R.Day)
	if days <= 0 {
		return ""
	}
	return fmt.Sprintf(" For the last %s, %s is mostly extrapolated.", r.periods(days), quantity)
}

// lastCounted returns the last of the fit's points that rests on a count.
func (r Region) lastCounted(points []estimate.Point) estimate.Point {
	return estimate.Latest(points[:max(r.Now.LastCount-points[0].Day+1, 0)])
}

func (r Region) aboutLastR() string {
	last := r.lastCounted(r.Now.Fit.R)
	if r.unnamed() {
		return r.aboutLastRate()
	} else if !last.Known() {
		return ""
	}
	return fmt.Sprintf("The last estimate of R, for %s, was %s (%s).",
		r.date(last.Day), ratio(last.Median()), r.span(last.Value, ratio))
}

func (r Region) aboutCases() string {
	week := r.LastWeek()
	if math.IsNaN(week) {
		return ""
	}
	sentence := fmt.Sprintf("The last %s had %s", r.week(), words.Count(week, "reported case"))
	if r.Series.Last() < r.Now.Counts.Last() {
		sentence = fmt.Sprintf("The %s to %s had %s", r.week(), r.date(r.Series.Last()),
			words.Count(week, "reported case"))
	}
	if r.Now.Nowcast != nil {
		if total := r.LastWeekNowcast(); total.Known() {
			return sentence + "; with the reports still to come, expect " + r.count(total) + "."
		}
		return sentence + " so far."
	}
	if caveat := r.LastWeekCaveat(); caveat != "" {
		sentence += ", but " + caveat
	}
	sentence += r.aboutWeekBefore()
	week, _ = r.wholeWeek(r.Series.Last())
	before, _ := r.wholeWeek(r.Series.Last() - 7)
	contrary := r.direction() > 0 && week < clearlyLow*before || r.direction() < 0 && before < clearlyLow*week
	if contrary && !r.judgesEarlierDay() {
		sentence += ". That points the other way than the verdict, " +
			"which rests on a recent turn or allows for odd reports"
	}
	return sentence + "."
}

// aboutHidden gives a number only if something fixes its scale.
func (r Region) aboutHidden() string {
	h := r.Now.Hidden
	if h == nil || !h.Anchored {
		return ""
	}
	if h.Quantity == hidden.Unascertained && h.Total.Known() {
		return fmt.Sprintf("In all, %s infections never became reported cases.", r.count(h.Total))
	}
	if last := h.Latest(); last.Known() {
		return fmt.Sprintf("On %s there were %s %s.", r.date(last.Day), r.count(last.Value), h.Quantity)
	}
	return ""
}

// ratio writes an R.
func ratio(x float64) string {
	if x >= 100 {
		return words.Number(x)
	}
	return strconv.FormatFloat(x, 'f', 2, 64)
}

func (r Region) span(v estimate.Value, format func(float64) string) string {
	lower, upper := v.Interval(r.Level)
	return format(lower) + " to " + format(upper)
}

func (r Region) count(v estimate.Value) string {
	return fmt.Sprintf("about %s (%s)", words.About(v.Median()), r.span(v, words.About))
}
