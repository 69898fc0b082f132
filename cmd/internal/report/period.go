package report

import (
	"math"
	"slices"

	"github.com/outbreak/outbreak/internal/words"
	"github.com/outbreak/outbreak/series"
)

const (
	daysInMonth   = 30.44
	daysInYear    = 365
	shortestMonth = 28
)

// A Period is the unit of time in which a report speaks.
type Period int

// The periods.
const (
	Daily Period = iota
	Weekly
	Monthly
)

func (p Period) noun() string  { return [...]string{"day", "week", "month"}[p] }
func (p Period) days() float64 { return [...]float64{1, 7, daysInMonth}[p] }

// PeriodOf returns what the latest counts of all series cover. If they differ it is [Daily], so that the columns of an
// overview mean the same in each row.
func PeriodOf(all ...series.Series) Period {
	const judgedBy = 2 // One count of seven days may only close a gap.
	var found []Period
	for _, s := range all {
		known := 0
		for _, o := range slices.Backward(s.Observations) {
			switch {
			case o.Missing:
				continue
			case o.Days == 7:
				found = append(found, Weekly)
			case o.Days >= shortestMonth && o.Days <= 31:
				found = append(found, Monthly)
			default:
				return Daily
			}
			if known++; known == judgedBy {
				break
			}
		}
	}
	if found = slices.Compact(found); len(found) == 1 {
		return found[0]
	}
	return Daily
}

// week names seven days in a sentence.
func (r Region) week() string {
	if r.Period == Weekly {
		return "week"
	}
	return "7 days"
}

// periods words a stretch of days in the whole periods that it reaches into: "5 days", "week", "2 weeks".
func (r Region) periods(days int) string {
	const longestMonth = 31
	n := int(math.Ceil(float64(days) / [...]float64{1, 7, longestMonth}[r.Period]))
	if n == 1 {
		return r.Period.noun()
	}
	return words.Count(n, r.Period.noun())
}

func (p Period) growthLabel() string { return "Growth a " + p.noun() }

// sparkSpan names what the overview's small charts show.
func (p Period) sparkSpan() string {
	if p == Monthly {
		return "12 months"
	}
	return "8 weeks"
}

// countLabels returns the titles of the two columns of counts in the overview. For days they are the latest count and
// the last 7 days. For weeks those would be the same, so weeks and months get the last period and the one before it.
func (p Period) countLabels() [2]string {
	if p == Daily {
		return [2]string{"Latest count", "Last 7 days"}
	}
	return [2]string{"The " + p.noun() + " before", "Last " + p.noun()}
}

// countEntries returns the cells under [Period.countLabels].
func (r Region) countEntries() (first, last Entry) {
	latest, labels, describe := r.Latest(), r.Period.countLabels(), r.Series.Calendar.Describe
	if r.Period == Daily {
		return countEntry(labels[0], latest, describe(latest.Day)), r.weekEntry(labels[1])
	}
	before := series.Observation{Missing: true}
	if earlier := r.Series.Until(latest.First() - 1).Observations; len(earlier) > 0 {
		before = earlier[len(earlier)-1]
	}
	return countEntry(labels[0], before, "to "+describe(before.Day)),
		countEntry(labels[1], latest, "to "+describe(latest.Day))
}

func countEntry(label string, o series.Observation, detail string) Entry {
	if o.Missing || math.IsNaN(o.Count) {
		return Entry{Label: label, Order: nan}
	}
	if o.Lacking > 0 {
		detail += ", incomplete"
	}
	return Entry{Label: label, Text: words.Number(o.Count), Detail: detail, Order: o.Count}
}

func (r Region) weekEntry(label string) Entry {
	week := Entry{Label: label, Order: r.LastWeek()}
	if math.IsNaN(week.Order) {
		return week
	}
	week.Text, week.Detail = words.Number(week.Order), "reported"
	if r.Now != nil && r.Series.Last() < r.Now.Counts.Last() {
		week.Detail = "to " + r.Series.Calendar.Describe(r.Series.Last())
	}
	if r.LastWeekCaveat() != "" {
		week.Detail += ", incomplete"
	}
	return week
}
