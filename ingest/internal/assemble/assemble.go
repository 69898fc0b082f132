// Package assemble is the last stage of reading. It turns a tally into series.
//
// [Series] first makes the decisions that hold for the whole file, each from the results of those before it:
//
//	decimalMarks    how numbers are spelled
//	newTimeline     how dates are spelled, how long a period is, and on which day each one ends
//	usesReports     whether the series get reporting triangles
//	readSubgroups   the tally's records as days and numbers
//	keepCases       which rows are no cases, and whether the others are of one disease
//	findToday       whether a few last dates are mistyped
//	settleRepeats   what becomes of rows that nothing tells apart
//	judgeCounts     which measures are running totals, and whether rows of 0 are left out
//	useTotalsOnce   which parts are totals of the others
//
// The decisions make a plan, which does not change while the series of each group is built from it.
package assemble

import (
	"fmt"
	"slices"
	"strings"

	"github.com/outbreak/outbreak/diagnostic"
	"github.com/outbreak/outbreak/ingest/internal/layout"
	"github.com/outbreak/outbreak/ingest/internal/scan"
	"github.com/outbreak/outbreak/internal/table"
	"github.com/outbreak/outbreak/internal/words"
	"github.com/outbreak/outbreak/series"
)

// Settings are what the user says about periods and counts. Those without a comment are as in ingest.Options, and ""
// or 0 leaves the decision to the file.
type Settings struct {
	Window                                        Window
	Cumulative, CumulativeDeaths, CumulativeTests string
	KeepFirstTotal, LocalCount, Provisional       string
	Gaps, Negatives, Period, DatedBy              string
	Decimal                                       byte
	AsCounts, Rates, Undated                      bool
	MovingSum, PoolBelow                          int
}

// The values of the settings.
const (
	yes, no                          = "yes", "no"
	gapsMissing, gapsZero, gapsMerge = "missing", "zero", "merge"
	refuse, spread                   = "refuse", "spread"
)

const (
	cases, imports, deaths, tests, length = layout.Cases, layout.Imports, layout.Deaths, layout.Tests, layout.Length

	codeUnusable diagnostic.Code = "setting-not-applicable"
	codeLeftOut  diagnostic.Code = "cases-left-out"
)

// CodeNoCounts is the code of the error that the rows to be read hold no number.
const CodeNoCounts diagnostic.Code = "no-counts"

// A plan holds the decisions about the whole file.
type plan struct {
	layout      *layout.Layout
	settings    Settings
	time        timeline
	withReports bool  // the series get reporting triangles
	splitting   []int // the labels, beyond By and Strata, that tell the parts of a series apart
	counts      counting
	unit        series.Unit
}

// Series returns the series of each group, sorted by group, and the diagnostics about the whole file.
func Series(l *layout.Layout, t *scan.Tally, s Settings,
) ([]series.Series, diagnostic.List, error) {
	if l.TestsGuessed {
		return withGuessedTests(l, t, s)
	}
	return assemble(l, t, s)
}

func assemble(l *layout.Layout, t *scan.Tally, s Settings,
) ([]series.Series, diagnostic.List, error) {
	var notes diagnostic.List
	p := plan{layout: l, settings: s}
	marks, err := decimalMarks(l, t, s.Decimal, &notes)
	if err != nil {
		return nil, nil, err
	}
	if p.time, err = newTimeline(l, t, s, &notes); err != nil {
		return nil, nil, err
	}
	if p.withReports, err = usesReports(l, t, s, p.time, &notes); err != nil {
		return nil, nil, err
	}
	summed := summing{early: t.Merged, blindly: t.TooManySubgroups() && len(l.Labels) > l.NamedLabels}
	subgroups := readSubgroups(l, t, p.time, marks, &notes)
	dropCodes(l, subgroups, &notes)
	if err := readStatus(l, subgroups); err != nil {
		return nil, nil, err
	}
	if s.Rates && !s.AsCounts {
		p.unit = unitOf(l, usedOf(subgroups), &notes)
		p.withReports = p.withReports && (p.unit == series.Cases || !l.Editions)
	}
	if l.Editions && !p.withReports {
		keepLatestEditions(l, subgroups, s.Window.AsOf, &notes)
	} else if l.Shape == layout.DelayColumns {
		advanceEarlyReports(subgroups, &notes)
	}
	if s.Undated && l.Shape == layout.LineList && !p.withReports {
		p.keepUndated(subgroups, &notes)
	}
	if err := dropUndated(l, subgroups, p.withReports, &notes); err != nil {
		return nil, nil, err
	}
	if err := keepCases(l, subgroups, &notes); err != nil {
		return nil, nil, err
	}
	p.time.AsOf = p.findToday(subgroups, &notes)
	if l.Shape == layout.LineList {
		p.poolSmallGroups(subgroups, &notes)
	} else if subgroups, err = p.sortOutCounts(subgroups, summed, &notes); err != nil {
		return nil, nil, err
	}
	all, err := p.allSeries(subgroups, &notes)
	return all, notes, err
}

// allSeries makes a series of each group.
func (p *plan) allSeries(subgroups []*subgroup, notes *diagnostic.List) ([]series.Series, error) {
	build, isReported := p.plainSeries, func(series.Day) bool { return true }
	if p.withReports {
		r, err := newReporting(p, subgroups, notes)
		if err != nil {
			return nil, err
		}
		build = r.series
		isReported = func(day series.Day) bool { return day != noDate && day <= p.time.AsOf && r.periodOf(day) <= r.now }
	}
	p.noteAssumptions(notes)
	by := len(p.layout.By)
	groups := partition(usedOf(subgroups), upTo(by))
	if err := p.checkSize(groups); err != nil {
		return nil, err
	}
	var all []series.Series
	empty, completeness, outcomes := 0, p.completeness(subgroups), p.judgeOutcomes(subgroups)
	for _, group := range groups {
		name := append([]string(nil), group[0].labels[:by]...)
		isKnown := func(e entry) bool { return max(e.day, e.report) <= p.time.AsOf }
		switch s, err := build(group); {
		case err != nil && by > 0:
			return nil, fmt.Errorf("%s: %w", strings.Join(name, ", "), err)
		case err != nil:
			return nil, err
		case len(s.Observations) > 0:
			for _, named := range []*series.Series{&s, s.Deaths, s.Tests} {
				if named != nil {
					named.Group, named.Completeness = name, completeness
				}
			}
			if outcomes != nil {
				p.addOutcomes(&s, group, *outcomes, isReported)
			}
			if s.Unit = p.unit; p.unit != series.Cases {
				s.Reports = nil // A nowcast needs counts.
			}
			s.IsTotal = !slices.ContainsFunc(group, func(g *subgroup) bool { return !g.isTotal })
			all = append(all, s)
			for _, g := range group {
				g.entries = nil // This frees them while the other series grow.
			}
		case slices.ContainsFunc(entriesOf(group), isKnown), len(entriesOf(group)) == 0 && p.time.AsOf == Latest:
			empty++
		}
	}
	if len(all) == 0 {
		return nil, p.noCounts()
	}
	if empty > 0 {
		notes.Add(diagnostic.Notef("groups-empty", "left out, having no counts on the dates to be read: %s",
			words.Count(empty, "group")))
	}
	return all, nil
}

// noteAssumptions tells of what is assumed in every series.
func (p *plan) noteAssumptions(notes *diagnostic.List) {
	l, t := p.layout, p.time
	if p.countIsLocal() && p.settings.LocalCount == "" {
		notes.Add(diagnostic.Notef("count-local",
			"column %s is taken to hold local cases only, so those of %s are added",
			l.Measure[cases], l.Measure[imports]).WithRemedy("if it holds them already", "LocalCount", no))
	}
	switch {
	case l.Shape != layout.LineList || p.withReports || p.settings.Window.AsOf == Latest:
	case t.AsOf > t.last:
		notes.Add(diagnostic.Notef("zeros-until-as-of",
			"the last case is of %s; the days from then to the as-of date count as 0", t.Calendar.Describe(t.last)).
			Ranked(diagnostic.Decisive))
	case !l.Date[0].IsReport():
		notes.Add(diagnostic.Notef("as-of-without-reports", "without dates of report, the as-of date only ends the "+
			"series; cases that were reported later are still in it"))
	}
}

// checkSize refuses, before they are made, series that would exhaust memory.
func (p *plan) checkSize(groups [][]*subgroup) error {
	const maxPeriods = 10_000_000 // in all series together; they take about 600 MB
	periods := 0
	for _, group := range groups {
		first, last := p.zerosFrom(), p.zerosUntil()
		if p.withReports {
			last = p.time.knownUntil()
		}
		for _, g := range group {
			for _, e := range g.entries {
				if e.day == noDate {
					e.day = e.report
				}
				first, last = min(first, e.day), max(last, e.day)
			}
		}
		periods += max(int(min(last, p.time.End()))-int(max(first, p.time.From)), 0)/p.time.step + 1
	}
	if periods > maxPeriods {
		const condition = "to read fewer"
		return diagnostic.Errorf(table.CodeLimit,
			"the series would have more than the limit of %d million periods in all", maxPeriods/1_000_000).
			WithRemedy(condition, "Where").WithRemedy(condition, "From").WithRemedy(condition, "To")
	}
	return nil
}

func (p *plan) noCounts() error {
	t := p.time
	if days := distinctDays(t.events); t.IsSet && len(days) > 0 {
		const condition = "to read other dates"
		return diagnostic.Errorf(CodeNoCounts,
			"no counts are left on the dates to be read; the file's dates run from %s to %s",
			t.Calendar.Format(days[0]), t.Calendar.Format(days[len(days)-1])).
			WithRemedy(condition, "From").WithRemedy(condition, "To").WithRemedy(condition, "AsOf")
	}
	if p.layout.Shape == layout.Long {
		return diagnostic.Errorf(CodeNoCounts,
			"column %s is empty in all the rows to be read", p.layout.Measure[cases]).
			WithRemedy("to read another", "Count")
	}
	return diagnostic.Errorf(CodeNoCounts, "the rows to be read hold no counts").WithRemedy("to read others", "Where")
}
