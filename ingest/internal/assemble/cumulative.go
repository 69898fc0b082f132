package assemble

import (
	"math"
	"slices"

	"github.com/outbreak/outbreak/diagnostic"
	"github.com/outbreak/outbreak/ingest/internal/layout"
	"github.com/outbreak/outbreak/ingest/internal/names"
	"github.com/outbreak/outbreak/ingest/internal/totals"
	"github.com/outbreak/outbreak/series"
)

const (
	codeTotalsInDoubt diagnostic.Code = "cumulative-in-doubt"

	ifNew, ifTotals = "if they are new counts", "if they are running totals"
)

// A counting says what the numbers of a table are.
type counting struct {
	cumulative [layout.Measures]bool // which measures are running totals
	called     names.Name            // what a column such as "indicator" calls the rows to be read
	zeros
}

// judgeCounts decides which measures are running totals, and whether zeros are left out. It looks at the parts to be
// read, and at the other subgroups of the file.
func (p *plan) judgeCounts(used, others []*subgroup, summed summing, notes *diagnostic.List) (c counting, err error) {
	l := p.layout
	others, c.called = sameKind(l, used, others)
	var parts [][]entry
	for _, g := range used {
		parts = append(parts, g.entries)
	}
	splitting := findSplitting(others, l.NamedLabels, len(l.Labels))
	for _, part := range partition(others, upTo(l.NamedLabels, splitting...)) {
		parts = append(parts, entriesOf(part))
	}
	if p.withReports && p.time.AsOf != Latest {
		parts = p.withoutLaterReports(parts)
	}
	for m := cases; m <= tests; m++ {
		if l.Measure[m] == nil {
			c.cumulative[m] = l.Status[m] != nil && c.cumulative[cases]
			continue
		}
		if m == tests && !c.cumulative[cases] && p.settings.CumulativeTests == "" && p.testsAreNew(parts) {
			continue
		}
		if c.cumulative[m], err = p.isCumulative(m, c, p.evidence(m, parts...), notes); err != nil {
			return c, err
		}
		if c.cumulative[m] && summed.early && l.Repeats != layout.RepeatsAdd {
			return c, diagnostic.Errorf(codeTotalsRepeat,
				"the running totals have several rows for a date, and too many to sort out").
				WithRemedy(toChoose, "Where")
		}
	}
	if !c.cumulative[cases] && l.Measure[length] == nil && p.unit == series.Cases {
		c.zeros = p.findZeros(parts)
	}
	if p.settings.KeepFirstTotal != "" && (p.withReports || !slices.Contains(c.cumulative[:], true)) {
		notes.Add(diagnostic.Notef(codeUnusable, "there are no running totals over time, so there is no first total "+
			"to keep or leave out"))
	}
	if p.settings.Cumulative == "" && l.Measure[length] == nil && !p.withReports && len(parts) > 1 {
		err = p.checkNoException(used, c.cumulative[cases])
	}
	return c, err
}

// testsAreNew reports whether tests that are not named like totals rise too little to be running totals, which would
// gain at least one test for each case.
func (p *plan) testsAreNew(parts [][]entry) bool {
	shortfall := 0.0
	for _, part := range parts {
		for i := 1; i < len(part); i++ {
			if gain := part[i].values[tests] - part[i-1].values[tests]; part[i].values[cases] > 0 && !math.IsNaN(gain) {
				shortfall += part[i].values[cases] - max(gain, 0)
			}
		}
	}
	name := p.layout.Measure[tests].Name
	return shortfall > 0 && !p.withReports && !saysCumulative(name) && !name.Has(names.Total)
}

// withoutLaterReports drops the reports after the as-of date, so that they cannot sway what the numbers are taken for.
// It keeps them if the earlier ones are too few to tell.
func (p *plan) withoutLaterReports(parts [][]entry) [][]entry {
	known := make([][]entry, len(parts))
	for i, part := range parts {
		known[i] = slices.DeleteFunc(slices.Clone(part), func(e entry) bool { return e.report > p.time.AsOf })
	}
	verdict := p.evidence(cases, known...).OverReports()
	if verdict != totals.PlainlyNew && verdict != totals.Totals && p.settings.Cumulative == "" {
		return parts
	}
	return known
}

// checkNoException refuses a part whose own numbers speak plainly against what all parts together showed.
func (p *plan) checkNoException(parts []*subgroup, areTotals bool) error {
	i := slices.IndexFunc(parts, func(g *subgroup) bool { return p.evidence(cases, g.entries).Contradicts(areTotals) })
	if i < 0 {
		return nil
	}
	finding := "look like running totals"
	if areTotals {
		finding = "look like new counts"
	}
	return diagnostic.Errorf(codeTotalsInDoubt, "unlike the others, the numbers of the group on %s %s",
		p.layout.Place(int(parts[i].entries[0].line)), finding).WithRemedy("to read each kind alone", "Where").
		WithRemedy(ifTotals, "Cumulative", yes).WithRemedy(ifNew, "Cumulative", no)
}

// evidence gathers how a measure moves: over time, or for each event day from report to report.
func (p *plan) evidence(m layout.Measure, parts ...[]entry) *totals.Evidence {
	var evidence totals.Evidence
	var values, times []float64
	for _, part := range parts {
		for i, e := range part {
			switch value := e.values[m]; {
			case math.IsNaN(value), e.withheld.Has(m):
			case len(values) > 0 && byDates(part[i-1], e) == 0:
				values[len(values)-1] = max(values[len(values)-1], value)
			default:
				values, times = append(values, value), append(times, float64(e.day)/float64(p.time.step))
			}
			if i == len(part)-1 || p.restarts(part, i+1, m) {
				evidence.Add(slices.Clone(values), slices.Clone(times))
				values, times = values[:0], times[:0]
			}
		}
	}
	return &evidence
}

// subjectOf names where a measure stands, for a message.
func subjectOf(l *layout.Layout, m layout.Measure) string {
	if len(l.Wide) > 0 {
		return "the table"
	}
	return "column " + l.Measure[m].String()
}

// isCumulative weighs the user's word, the titles and the numbers, and says what it made of them. It refuses where
// they disagree, or none of them tells. What is known so far includes the decision on the cases.
func (p *plan) isCumulative(m layout.Measure, known counting, evidence *totals.Evidence, notes *diagnostic.List,
) (bool, error) {
	const code = "running-totals"
	l, setting, answer := p.layout, diagnostic.Setting("Cumulative"), p.settings.Cumulative
	switch m {
	case deaths:
		setting, answer = "CumulativeDeaths", p.settings.CumulativeDeaths
	case tests:
		setting, answer = "CumulativeTests", p.settings.CumulativeTests
	}
	var verdict totals.Verdict
	if p.withReports {
		verdict = evidence.OverReports()
	} else if answer == "" {
		verdict = evidence.OverTime()
	}
	subject, name := subjectOf(l, m), slices.Concat(l.Measure[m].Name, known.called)
	namedTotals, namedNew, relation := saysCumulative(name), saysNew(name) || name.Has(names.Rate), l.Clues.Relation[m]
	hintsAtTotals := !namedNew && (name.Has(names.Total) || m != cases && known.cumulative[cases])
	isNew := verdict == totals.PlainlyNew && (!p.withReports || !l.Editions || evidence.DiesAway())
	editions := p.withReports && l.Report != nil && (l.Editions || evidence.Repeats() && !isNew)
	doubt := func(finding string) (bool, error) {
		return false, diagnostic.Errorf(codeTotalsInDoubt, "%s", finding).
			WithRemedy(ifTotals, setting, yes).WithRemedy(ifNew, setting, no)
	}

	switch {
	case editions && isNew && answer == "":
		return false, diagnostic.Errorf(codeTotalsInDoubt, "column %s is named like editions, but the numbers of %s "+
			"often fall from one to the next", l.Report, subject).
			WithRemedy("if each edition gives all the counts", setting, yes).WithRemedy(ifNew, setting, no)
	case editions && (!isNew || answer == yes):
		notes.Add(diagnostic.Notef("editions", "each date in column %s is taken as an edition of all the counts, so "+
			"editions are not added up", l.Report))
	case answer == yes:
		notes.Add(diagnostic.Notef(code, "the running totals of %s are turned into new counts", subject))
	case answer == no, l.Measure[length] != nil, relation == layout.IncrementsOfOther && !namedTotals:
		return false, nil
	case namedTotals && (isNew || verdict == totals.New && evidence.FallsOften()):
		return doubt(subject + " is named like running totals, but its numbers often fall")
	case namedTotals, relation == layout.TotalOfOther && !isNew, verdict == totals.Totals && !namedNew,
		hintsAtTotals && (verdict == totals.Silent && m != cases || !p.withReports && evidence.LeansToTotals()):
		notes.Add(diagnostic.Notef(code,
			"the numbers of %s are running totals (cumulative) and are turned into new counts",
			subject).WithRemedy("to keep them as they are", setting, no))
	case verdict == totals.Totals:
		return doubt(subject + " is named like new counts, but its numbers move as running totals do")
	case verdict == totals.Either && !namedNew, hintsAtTotals && !p.withReports && evidence.OnlyRises():
		return doubt("the numbers of " + subject + " hardly ever fall, and could be new counts or running totals")
	default:
		return false, nil
	}
	return true, nil
}
