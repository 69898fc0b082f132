package assemble

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/outbreak/outbreak/diagnostic"
	"github.com/outbreak/outbreak/ingest/internal/layout"
	"github.com/outbreak/outbreak/ingest/internal/scan"
	"github.com/outbreak/outbreak/series"
)

// withGuessedTests is [Series] for a table whose column of tests the user did not name. That column must not change the
// cases or make the file fail, so the series are made once without it, and once more for their tests.
func withGuessedTests(l *layout.Layout, t *scan.Tally, s Settings,
) ([]series.Series, diagnostic.List, error) {
	spare := *t // A tally is used up by its reading.
	spare.Subgroups = slices.Clone(t.Subgroups)
	all, notes, err := assemble(l.WithoutTests(), &spare, s)
	if err != nil || all[0].Reports != nil { // The last tests would be as incomplete as the cases, but get no nowcast.
		return all, notes, err
	}
	column := l.Measure[tests]
	unused := func(reason string) diagnostic.Diagnostic {
		return diagnostic.Notef("tests-unused",
			"column %s is not used for the number of tests, since %s", column, reason).
			WithRemedy("to use it", "Tests", l.Choices([]*layout.Column{column})...).Ranked(diagnostic.Assumed)
	}
	tested, testedNotes, err := assemble(l, t, s)
	sameGroup := func(a, b series.Series) bool { return slices.Equal(a.Group, b.Group) }
	if err != nil || !slices.EqualFunc(all, tested, sameGroup) {
		return all, append(notes, unused("its numbers leave a doubt")), nil
	}
	anyUsed := false
	for i := range all {
		s := &all[i]
		if reason := objectionToTests(*s, tested[i].Tests); reason != "" {
			s.Diagnostics.Add(unused(reason))
		} else {
			s.Tests, s.Diagnostics, anyUsed = tested[i].Tests, union(s.Diagnostics, tested[i].Diagnostics), true
		}
	}
	if anyUsed {
		notes = append(union(notes, testedNotes), diagnostic.Notef("tests-guessed",
			"the number of tests is that of column %s", column).
			WithRemedy("to use none", "Tests", layout.NoTests).Ranked(diagnostic.Assumed))
	}
	return all, notes, nil
}

// union appends to a list those of some other diagnostics whose text it lacks.
func union(list, others diagnostic.List) diagnostic.List {
	for _, d := range others {
		if !slices.ContainsFunc(list, func(known diagnostic.Diagnostic) bool { return known.Text == d.Text }) {
			list.Add(d)
		}
	}
	return list
}

// objectionToTests returns why some tests cannot be taken to explain the cases of a series, or "" if they can.
func objectionToTests(s series.Series, tests *series.Series) string {
	// Tests that find a steady number of infections bring cases at most in proportion, which is an elasticity of 1.
	// Half as much again is rarely chance.
	const mostElasticity = 1.5
	if tests == nil {
		return "it is empty"
	}
	var caseSum, testSum float64
	known, unknown := 0, 0
	for _, o := range s.Observations {
		if n := tests.TotalBetween(o.First(), o.Day); n > 0 && o.Count > 0 {
			caseSum, testSum, known = caseSum+o.Count, testSum+n, known+1
		} else if o.Count > 0 {
			unknown++
		}
	}
	switch {
	case unknown > known:
		return "most counts of cases have none beside them"
	case known > 0 && testSum <= caseSum:
		return "it holds no more tests than there are cases"
	case apparentElasticity(s, *tests) > mostElasticity:
		return "the tests rise and fall with the share that is positive, so they follow the illness"
	}
	return ""
}

// apparentElasticity regresses the changes in the log of the weekly cases on those in the log of the weekly tests.
// It is NaN if there are too few. It is far above 1 where people are tested because they are ill, as in
// sentinel surveillance, and allowing for such tests would take away true growth.
func apparentElasticity(s, tests series.Series) float64 {
	const (
		lag          = 3    // weeks between the two ends of a change; over fewer, the laboratories' own noise prevails
		fewest       = 4    // changes
		baseVariance = 0.02 // of a change in the log of large counts, which keeps those from having all the weight
	)
	step := series.Day(max(7, s.Observations[len(s.Observations)-1].Days))
	var x, y, weights []float64
	for last := s.Last(); last-(lag+1)*step+1 >= s.First(); last -= step {
		total := func(of series.Series, end series.Day) float64 { return of.TotalBetween(end-step+1, end) }
		cases, casesBefore := total(s, last), total(s, last-lag*step)
		done, doneBefore := total(tests, last), total(tests, last-lag*step)
		if min(cases, casesBefore, done, doneBefore) > 0 {
			x, y = append(x, math.Log(done/doneBefore)), append(y, math.Log(cases/casesBefore))
			weights = append(weights, 1/(1/cases+1/casesBefore+baseVariance))
		}
	}
	if len(x) < fewest {
		return math.NaN()
	}
	_, slope := stat.LinearRegression(x, y, weights, false)
	return slope
}
