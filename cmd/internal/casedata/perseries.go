package casedata

import (
	"cmp"
	"context"
	"fmt"
	"iter"
	"slices"
	"strings"

	"github.com/outbreak/outbreak/cmd/internal/chart"
	"github.com/outbreak/outbreak/cmd/internal/command"
	"github.com/outbreak/outbreak/cmd/internal/output"
	"github.com/outbreak/outbreak/cmd/internal/report"
	"github.com/outbreak/outbreak/diagnostic"
	"github.com/outbreak/outbreak/internal/parallel"
	"github.com/outbreak/outbreak/internal/words"
	"github.com/outbreak/outbreak/series"
)

const (
	mostSeriesNamed = 5  // in one diagnostic, without [Env.AllNotes]
	mostPanels      = 12 // in one picture
)

// A PerSeries describes a result that has a part for each series of a dataset.
type PerSeries struct {
	Title       string          // of the picture
	Caption     string          // under that title
	Columns     []string        // after the columns that name the series
	Diagnostics diagnostic.List // that hold for every series

	// Flagged says, once all series are analysed, whether one needs attention. If any does, only those are drawn.
	Flagged func(i int) bool
}

// A Part is the result of one series.
type Part struct {
	Rows        []output.Row
	More        iter.Seq[output.Row] // as in [output.Table]
	Diagnostics diagnostic.List
	Panels      func() []chart.Panel // called only if a picture is wanted
}

// Run analyses the series in parallel, by calling each with their indices. A series that fails gets a diagnostic while
// the others finish. It is an error only if all fail; the result then holds what was found in reading them.
func (a PerSeries) Run(
	ctx context.Context, env command.Env, data Dataset, each func(i int) (Part, error),
) (command.Result, error) {
	parts, failures := make([]Part, len(data.Series)), make([]error, len(data.Series))
	advance, done := env.Track(len(parts), "series")
	err := parallel.Each(ctx, len(parts), env.Threads, func(i int) error {
		parts[i], failures[i] = each(i)
		if env.NoFigure || failures[i] != nil {
			parts[i].Panels = nil // frees the estimates that the function holds on to
		}
		advance(1)
		return ctx.Err()
	})
	done()
	if err != nil {
		return command.Result{}, err
	}
	if i := onlyFailure(data, failures); i >= 0 {
		first := data.Series[i]
		return command.Result{Diagnostics: slices.Concat(data.Diagnostics, first.Diagnostics)},
			fmt.Errorf("%s: %s%w", data.Name, groupPrefix(first), failures[i])
	}
	members := make([]command.Member, len(parts))
	for i, s := range data.Series {
		own := slices.Concat(s.Diagnostics, parts[i].Diagnostics)
		if failures[i] != nil {
			failure := diagnostic.FromError(failures[i])
			if parts[i].Rows == nil {
				parts[i].Rows, parts[i].More = a.failureRows(s, env.Sentence(failure)), nil
			}
			failure.Text = words.Sentence("No result: " + failure.Text)
			own.Add(failure)
		}
		members[i] = command.Member{Rows: len(parts[i].Rows), Diagnostics: report.Distinct(own)}
		for _, value := range s.Group {
			members[i].Group = append(members[i].Group, output.Text(value))
		}
	}
	return command.Result{
		Table:       a.table(data, parts, members),
		Diagnostics: slices.Concat(data.Diagnostics, seriesDiagnostics(env, data, members), a.Diagnostics),
		Figure:      func() chart.Figure { return a.figure(data, parts) },
		Members:     members,
		Common:      slices.Concat(data.Diagnostics, a.Diagnostics),
	}, nil
}

// onlyFailure returns the index of the first series that failed if none has a result, and otherwise -1. The pool's
// counts are no result.
func onlyFailure(data Dataset, failures []error) int {
	for i, failure := range failures {
		if failure == nil && data.Role(i) != report.Pool {
			return -1
		}
	}
	return slices.IndexFunc(failures, func(failure error) bool { return failure != nil })
}

// table joins the parts' rows. The columns that name the series come first, and are renamed if a column of the result
// has their name.
func (a PerSeries) table(data Dataset, parts []Part, members []command.Member) output.Table {
	table := output.Table{Columns: slices.Concat(data.By, a.Columns)}
	for i, name := range data.By {
		if slices.Contains(a.Columns, name) {
			table.Columns[i] = "by_" + name
		}
	}
	table.More = func(yield func(output.Row) bool) {
		for i := range data.Series {
			own := output.Table{Rows: parts[i].Rows, More: parts[i].More}
			group, isTotal := members[i].Group, data.Role(i) == report.Total
			for row := range own.All {
				if isTotal {
					row = a.withNote(row, NoteTotal)
				}
				if !yield(slices.Concat(group, row)) {
					return
				}
			}
		}
	}
	if !slices.ContainsFunc(parts, func(p Part) bool { return p.More != nil }) {
		table.Rows, table.More = slices.Collect(table.More), nil
	}
	return table
}

// withNote gives a row a note, if the table has a column for one and the row has no other.
func (a PerSeries) withNote(row output.Row, text string) output.Row {
	note := slices.Index(a.Columns, "note")
	if note < 0 {
		return row
	}
	row = slices.Concat(row, make(output.Row, max(note+1-len(row), 0)))
	row[note] = cmp.Or(row[note], output.Text(text))
	return row
}

// failureRows returns one row with the reason, if the table has a column for it.
func (a PerSeries) failureRows(s series.Series, reason string) []output.Row {
	note := slices.Index(a.Columns, "note")
	if note < 0 {
		return nil
	}
	row := make(output.Row, len(a.Columns))
	row[note] = output.Text(reason)
	if date := slices.Index(a.Columns, "date"); date >= 0 && s.Len() > 0 {
		row[date] = output.Day(s.Calendar, s.Last())
	}
	return []output.Row{row}
}

// seriesDiagnostics gives each distinct diagnostic once, with the names of the series that it is about. Those that hold
// for all series come first.
func seriesDiagnostics(env command.Env, data Dataset, members []command.Member) diagnostic.List {
	var distinct diagnostic.List
	about := map[string][]string{} // the names of the series, by a diagnostic's sentence
	for i, s := range data.Series {
		for _, d := range members[i].Diagnostics {
			if about[d.String()] == nil {
				distinct.Add(d)
			}
			about[d.String()] = append(about[d.String()], GroupName(s))
		}
	}
	mostNamed := mostSeriesNamed
	if env.AllNotes {
		mostNamed = len(members)
	}
	var common, others diagnostic.List
	for _, d := range distinct {
		if names := about[d.String()]; len(names) == len(members) {
			common.Add(d)
		} else {
			d.Text = words.List(names, mostNamed) + ": " + d.Text
			others.Add(d)
		}
	}
	return append(common, others...)
}

// figure draws the series with the most cases, as many as fit. The pool is not ranked among them.
func (a PerSeries) figure(data Dataset, parts []Part) chart.Figure {
	var drawable, flagged []int
	for i, p := range parts {
		if p.Panels != nil && data.Role(i) != report.Pool {
			if drawable = append(drawable, i); a.Flagged != nil && a.Flagged(i) {
				flagged = append(flagged, i)
			}
		}
	}
	among := fmt.Sprintf("%d series", len(parts))
	if flagged != nil {
		drawable, among = flagged, fmt.Sprintf("the %d series that need attention", len(flagged))
	}
	slices.SortStableFunc(drawable, func(i, j int) int {
		return cmp.Compare(data.Series[j].Total(), data.Series[i].Total())
	})
	figure := chart.Figure{Title: a.Title + ": " + data.Subject, Caption: a.Caption}
	for shown, i := range drawable {
		panels := parts[i].Panels()
		if shown > 0 && len(figure.Panels)+len(panels) > mostPanels {
			figure.Caption += fmt.Sprintf(" Shown: of %s, the %d with the most cases.", among, shown)
			break
		}
		for _, p := range panels {
			p.Title = strings.TrimSuffix(groupPrefix(data.Series[i])+p.Title, ": ")
			figure.Panels = append(figure.Panels, p)
		}
	}
	return figure
}
