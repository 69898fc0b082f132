package report

import (
	"fmt"
	"math"

	"github.com/outbreak/outbreak/growth"
	"github.com/outbreak/outbreak/internal/words"
	"github.com/outbreak/outbreak/situation"
)

// timeUnit returns the unit of doubling times, in days and by name. Monthly counts cannot show one of days.
func (r Region) timeUnit() (days float64, name string) {
	if r.Latest().Days >= shortestMonth {
		return daysInMonth, "months"
	}
	return r.Period.days(), r.Period.noun() + "s"
}

// hasPace reports whether the verdict names a direction, and the growth rate agrees with it.
func (r Region) hasPace() bool { return r.Ongoing() && r.direction()*r.Now.Growth.Median() > 0 }

// pace is the doubling or halving time. It sorts by the growth rate, from fast fall to fast rise.
func (r Region) pace() Entry {
	rate := r.Now.Growth.Median()
	e := Entry{Label: "Doubling time", Order: rate}
	if !r.hasPace() {
		return e
	}
	slow, fast := r.Now.Growth.Interval(r.Level)
	verb := "double"
	if rate < 0 {
		e.Label, verb, slow, fast = "Halving time", "halve", -fast, -slow
	}
	unitDays, unit := r.timeUnit()
	median, longest := growth.DoublingTime(rate), math.Inf(1)
	if slow > 0 {
		longest = growth.DoublingTime(slow)
	}
	e.Text = words.Days(median/unitDays) + " " + unit
	e.Detail = fmt.Sprintf("to %s (%s)", verb, words.DaysRange(growth.DoublingTime(fast), median, longest, unitDays))
	return e
}

func (r Region) aboutGrowth() string {
	fall, rise := r.Now.Growth.Interval(r.Level)
	subject := "At this R, cases"
	if r.hasImports() {
		subject = "Cases, imported ones included,"
	} else if r.unnamed() {
		subject = "At this pace, cases"
	}
	switch unitDays, _ := r.timeUnit(); {
	case !r.Now.Growth.Known():
		return ""
	case r.hasPace() && (fall > 0 || rise < 0) && unitDays == 1:
		return subject + " are " + growth.Describe(r.Now.Growth.Value, r.Level) + "."
	case r.hasPace():
		pace := r.pace()
		return fmt.Sprintf("%s take %s %s.", subject, pace.Text, pace.Detail)
	case fall > 0 || rise < 0: // an interval of a low level can name a direction that the verdict does not
		return ""
	case r.Verdict() == situation.VerdictStable:
		return fmt.Sprintf("Cases would take over %s to double, and over %s to halve.",
			r.shortestTime(rise), r.shortestTime(fall))
	default:
		return fmt.Sprintf("If cases are growing, their doubling time is over %s; "+
			"if they are falling, their halving time is over %s.", r.shortestTime(rise), r.shortestTime(fall))
	}
}

// shortestTime words the doubling or halving time at one end of the growth rate's interval, to follow "over".
func (r Region) shortestTime(rate float64) string {
	days := math.Abs(growth.DoublingTime(rate))
	if days > daysInYear {
		return "a year"
	}
	unitDays, unit := r.timeUnit()
	return words.Days(days/unitDays) + " " + unit
}
