package panel

import (
	"math"
	"time"

	"github.com/outbreak/outbreak/internal/reporting"
	"github.com/outbreak/outbreak/series"
)

// A calendar holds the days of Easter in the years from which a panel makes forecasts and hindcasts.
type calendar struct{ easter []series.Day }

func newCalendar(last series.Day) (c calendar) {
	const before, after = 4 * 365, 60 // days
	for _, period := range reporting.HolidayPeriods(series.Series{}, last-before, last+after) {
		if !period.UsuallyLowers {
			c.easter = append(c.easter, period.Last-1) // The period ends on Easter Monday.
		}
	}
	return c
}

// These knots are the days from Christmas Day and from Easter Sunday to the end of the last week. They are a week apart
// where the holiday lies in the weeks just past or those to come.
var (
	christmasKnots = [...]float64{-126, -84, -56, -35, -28, -21, -14, -7, 0, 7, 14, 21, 35, 56, 84, 126}
	easterKnots    = [...]float64{-35, -28, -21, -14, -7, 0, 7, 14, 21}
)

const numCalendar = 3 + len(christmasKnots) - 2 + len(easterKnots) - 2

// features says that there is a calendar, and places a day in it by linear B-splines. Near Christmas, it also says
// whether the counts have shown that holiday, and how deep.
func (c calendar) features(day series.Day, christmas holiday) (x [numCalendar]float64) {
	const near = 35 // days
	x[0] = 1
	year, month, _ := day.Time().Date()
	if month < time.July {
		year--
	}
	after := float64(day - series.Date(year, time.December, 25))
	if math.Abs(after) < near {
		x[1], x[2] = flag(christmas.seen == 0), softClip(3*christmas.depth, 1)
	}
	addSplines(x[3:], christmasKnots[:], after)
	for _, easter := range c.easter {
		addSplines(x[len(christmasKnots)+1:], easterKnots[:], float64(day-easter))
	}
	return x
}

// addSplines adds a value for each inner knot. It is 2 at that knot, and falls to 0 at its neighbours.
func addSplines(x, knots []float64, at float64) {
	for j := 1; j < len(knots)-1; j++ {
		rising, falling := (at-knots[j-1])/(knots[j]-knots[j-1]), (knots[j+1]-at)/(knots[j+1]-knots[j])
		x[j-1] += 2 * math.Max(min(rising, falling), 0)
	}
}
