package assemble

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/outbreak/outbreak/diagnostic"
	"github.com/outbreak/outbreak/ingest/internal/dates"
	"github.com/outbreak/outbreak/ingest/internal/layout"
	"github.com/outbreak/outbreak/ingest/internal/scan"
	"github.com/outbreak/outbreak/series"
)

// This file gives a series what became of its cases, and the earlier cases whose deaths may fall within it.

// An outcomeEntry is an outcome record of the tally whose dates have been read.
type outcomeEntry struct {
	series.OutcomeCell
	report series.Day
}

// resolveEnds reads the dates of the outcomes. If their order of day and month is open, it is that of the cases.
func resolveEnds(l *layout.Layout, t *scan.Tally, events dates.Reading) ([]dates.Entry, error) {
	if len(t.Ends.Entries) == 0 {
		return nil, nil
	}
	hints := l.Clues.EventDates
	hints.Told, hints.LikelyOrder = dates.Days, events.Order
	if hints.Unit = events.Unit; events.Serials() {
		hints.Numbering = dates.Serials
	}
	ends, err := t.Ends.Resolve(hints)
	if err == nil && ends.Calendar != events.Calendar {
		err = diagnostic.Errorf("calendars-differ", "they are not written like those of the cases; make them alike")
	}
	if err != nil {
		return nil, fmt.Errorf("dates of outcome: %w", err)
	}
	return ends.Entries, nil
}

// readOutcomes reads the dates of a subgroup's outcomes. One whose case has no date has no delay, and so
// gets no date itself.
func readOutcomes(l *layout.Layout, records []scan.OutcomeRecord, time timeline) (entries []outcomeEntry) {
	for _, r := range records {
		e := outcomeEntry{series.OutcomeCell{Case: noDate, Outcome: r.Outcome, Count: float64(r.Count)}, noDate}
		if r.Event == scan.NoDate || !time.events[r.Event].Valid {
			entries = append(entries, e)
			continue
		}
		e.Case = time.events[r.Event].Day
		if e.Dated = r.End != scan.NoDate; e.Dated {
			e.Day = time.ends[r.End].Day
		}
		switch {
		case r.Report == scan.NoDate:
		case l.Report == nil:
			e.report = e.Case + series.Day(int(r.Report)*cmp.Or(l.DelayDays, time.step))
		case time.reports[r.Report].Valid:
			e.report = time.reports[r.Report].Day
		}
		entries = append(entries, e)
	}
	return entries
}

// outcomesOf returns the outcomes of a subgroup. In a table of counts, they are its entries under its label.
func (p *plan) outcomesOf(g *subgroup) (entries []outcomeEntry) {
	c := p.layout.Status[deaths]
	if c == nil {
		return g.outcomes
	}
	outcome, isBlank, _ := p.layout.ReadOutcome(c, g.labels[slices.Index(p.layout.Labels, c)]) // readStatus checked it.
	for _, e := range g.entries {
		if count := e.values[cases]; !isBlank && (count > 0 || count < 0) && e.day != noDate {
			entries = append(entries, outcomeEntry{series.OutcomeCell{Case: e.day, Outcome: outcome, Count: count}, e.report})
		}
	}
	return entries
}

// judgeOutcomes returns what the outcomes of all series have in common, or nil if the file gives none.
func (p *plan) judgeOutcomes(subgroups []*subgroup) *series.Outcomes {
	l, t := p.layout, p.time
	if l.Status[deaths] == nil && (l.Shape != layout.LineList || l.Measure[deaths] == nil) {
		return nil
	}
	o := series.Outcomes{Rest: series.Alive, Last: t.last}
	var ends []series.Day
	for _, g := range usedOf(subgroups) {
		for _, e := range p.outcomesOf(g) {
			// Where some survivors are written down, a blank is not one of them.
			if e.Outcome != series.Died && e.Outcome != series.Unknown {
				o.Rest = series.Unknown
			}
			o.RecordsRecoveries = o.RecordsRecoveries || e.Outcome == series.Recovered
			if e.Dated {
				ends = append(ends, e.Day)
			}
			if p.withReports {
				ends = append(ends, e.report)
			}
		}
	}
	if meaning, isGiven := l.OutcomeWords.Meanings[layout.BlankOutcome]; isGiven {
		o.Rest, o.MissingAtRandom = meaning, meaning == series.Unknown
		o.RecordsRecoveries = o.RecordsRecoveries && meaning != series.Alive || meaning == series.Recovered
	}
	o.Last = lastRecorded(o.Last, ends)
	if asOf := p.settings.Window.AsOf; asOf != Latest {
		o.Last = max(o.Last, asOf)
	}
	o.Cut = min(o.Last, t.End())
	if t.End() == Latest && len(ends) > 0 {
		o.Cut = max(o.Cut, slices.Max(ends))
	}
	return &o
}

// lastRecorded returns the latest of a day and some others. A few that come long after the rest may be mistyped, and
// would make all open cases seem old, so they are passed over.
func lastRecorded(last series.Day, days []series.Day) series.Day {
	const maxStrays, longGap = 3, 14
	slices.Sort(days)
	for i, day := range days {
		if day-last > longGap && len(days)-i <= maxStrays {
			break
		}
		last = max(last, day)
	}
	return last
}

// addOutcomes gives a series the outcomes of its group, as far as their cases were reported in time.
func (p *plan) addOutcomes(s *series.Series, group []*subgroup, common series.Outcomes, isIn func(series.Day) bool) {
	var died []series.OutcomeCell
	for _, g := range group {
		for _, e := range p.outcomesOf(g) {
			if !isIn(e.report) {
				continue
			}
			if s.First() <= e.Case && e.Case <= s.Last() {
				common.Cells = append(common.Cells, e.OutcomeCell)
			}
			if e.Outcome == series.Died {
				died = append(died, e.OutcomeCell)
			}
		}
	}
	s.Outcomes = &common
	if l := p.layout; l.Outcome != nil && l.DatesDeaths() && s.Deaths != nil {
		s.Deaths.Observations = deathsByDate(*s, died, min(common.Last, common.Cut))
	}
}

// deathsByDate counts deaths in the periods of a series, and in further ones up to a day. A death without a date counts
// on that of its case.
func deathsByDate(s series.Series, died []series.OutcomeCell, until series.Day) []series.Observation {
	periods := slices.Clone(s.PaddedTo(until).Observations)
	for i, o := range periods {
		periods[i] = series.Observation{Day: o.Day, Days: o.Days}
	}
	for _, c := range died {
		if !c.Dated {
			c.Day = c.Case
		}
		i, _ := slices.BinarySearchFunc(periods, c.Day, func(o series.Observation, d series.Day) int {
			return cmp.Compare(o.Day, d)
		})
		if i < len(periods) && c.Day >= periods[i].First() {
			periods[i].Count += c.Count
		}
	}
	return periods
}

// earlier returns the periods of a measure in the year before a series that the user has cut at its start.
func (p *plan) earlier(counts sum, m layout.Measure, s series.Series) []series.Observation {
	if p.time.From == Earliest {
		return nil
	}
	before := *p
	before.time.From, before.time.To = s.First()-daysInYear, s.Last()
	if before.settings.Gaps == refuse {
		before.settings.Gaps = gapsMissing
	}
	whole, err := before.measureSeries(counts, m)
	if whole = whole.Until(s.First() - 1); err != nil || whole.Len() == 0 || whole.Last() != s.First()-1 {
		return nil // The fatality ratio then allows for earlier cases as it does in a file that lacks them.
	}
	return whole.Observations
}
