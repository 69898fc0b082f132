package detect

import (
	"cmp"
	"math"

	"github.com/outbreak/outbreak/detect/internal/baseline"
	"github.com/outbreak/outbreak/diagnostic"
	"github.com/outbreak/outbreak/series"
)

// longestDelay is the days after which a report no longer counts, in the baseline or in the present.
const longestDelay = 8 * 7

var likeWithLike = diagnostic.Notef("detect-like-with-like", "Each count is what had been reported when its period "+
	"ended, and is compared with what is usually reported by then.").
	WithRemedy("to take the counts as they stand now", "ReportDate", "none").Ranked(diagnostic.Decisive)

// A triangle holds each period's cases by how many periods later they had been reported.
type triangle struct {
	observations []series.Observation
	reported     [][]float64 // by period and age, cumulative
	step         int
}

// newTriangle takes a series with report dates. A case without a date counts in the period of its report.
func newTriangle(s series.Series) triangle {
	step := s.Reports.Step
	tr := triangle{s.Observations, make([][]float64, len(s.Observations)), step}
	for t := range tr.reported {
		tr.reported[t] = make([]float64, longestDelay/step+1)
	}
	for _, c := range s.Reports.Cells {
		if c.Undated {
			c.Event = c.Report
		}
		t, age := int(c.Event-s.Observations[0].Day)/step, max(int(c.Report-c.Event)/step, 0)
		if c.Event >= s.Observations[0].Day && t < len(tr.reported) && age <= tr.oldest() {
			tr.reported[t][age] += c.Count
		}
	}
	for _, counts := range tr.reported {
		for age := 1; age < len(counts); age++ {
			counts[age] += counts[age-1]
		}
	}
	return tr
}

// oldest returns the age in periods at which a count is final.
func (tr triangle) oldest() int { return longestDelay / tr.step }

// at returns period t as it was known at an age.
func (tr triangle) at(t, age int) series.Observation {
	o := tr.observations[t]
	o.Count = tr.reported[t][age]
	return o
}

// share implements (8) for period t at an age. It reads the periods that were final by then and end on the same
// weekday. The share is 0 if there are too few.
func (tr triangle) share(t, age int) (share, doubt float64) {
	const weeks, fewest = 26, 4
	perWeek := 7 / tr.step
	var early, all, squares, n float64
	each := func(visit func(early, all float64)) {
		for u := t - (tr.oldest()-age+perWeek-1)/perWeek*perWeek; u >= 0 && u > t-tr.oldest()-weeks*perWeek; u -= perWeek {
			if counts := tr.reported[u]; !tr.observations[u].Missing {
				visit(max(counts[age], 0), max(counts[tr.oldest()], 0))
			}
		}
	}
	each(func(e, a float64) { early, all, squares, n = early+e, all+a, squares+a*a, n+1 })
	if n < fewest {
		return 0, 0
	}
	share, beyondChance := (early+0.5)/(all+1), 0.0
	each(func(e, a float64) { beyondChance += (e-share*a)*(e-share*a) - a*share*max(1-share, 0) })
	return share, math.Max(beyondChance, 0)/(share*share*(squares+1)) + max(1-share, 0)/(early+1)
}

// replay returns the rows from the first on. For each, it judges the open periods by the reports that were in by then.
func (m *monitor) replay(tr triangle, periods []baseline.Period, first int) (rows []Row) {
	// Episodes are followed from well before the first row, so that no row depends on how many are asked for.
	start, settled := max(first-(longestEpisode+2*closingDays)/tr.step, 0), 0
	var e episodes
	alarmed := map[series.Day]bool{}
	for t := start; t < len(periods); t++ {
		for ; settled <= t-tr.oldest(); settled++ {
			m.judge(tr.at(settled, tr.oldest()), periods[settled], false)
		}
		now, late := *m, Row{}
		var row Row
		for u := settled; u <= t; u++ {
			p := periods[u]
			share, doubt := tr.share(u, t-u)
			p.Exposure, p.Doubt = p.Exposure*share, doubt
			if row = now.judge(tr.at(u, t-u), p, u == t && t >= first); share == 0 {
				row.Expected, row.Note = math.NaN(), "there are too few earlier reports to know their delays"
			}
			if row.Alarm && u < t && (t-u)*tr.step <= closingDays && !alarmed[row.Episode.Since] && !e.open {
				late = row
			}
		}
		if late.Alarm && !row.Alarm {
			row.Alarm, row.P, row.Note = true, late.P, "late reports have raised the counts before this one"
		}
		found := cmp.Or(row.Episode, late.Episode)
		row.Status, row.Episode = Quiet, Episode{}
		if e.add(&row); row.Status != Quiet && found.Until >= e.current.Since-closingDays && found != (Episode{}) {
			// The reports that have come since say more of the episode's start and size than its rows did.
			e.current.Since, e.current.Excess = min(e.current.Since, found.Since), found.Excess
			row.Episode, alarmed[found.Since] = e.current, true
		}
		if t >= first {
			rows = append(rows, row)
		}
	}
	return rows
}
