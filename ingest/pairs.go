package ingest

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/outbreak/outbreak/delay"
	"github.com/outbreak/outbreak/diagnostic"
	"github.com/outbreak/outbreak/ingest/internal/dates"
	"github.com/outbreak/outbreak/ingest/internal/layout"
	"github.com/outbreak/outbreak/ingest/internal/names"
	"github.com/outbreak/outbreak/ingest/internal/scan"
	"github.com/outbreak/outbreak/internal/table"
	"github.com/outbreak/outbreak/internal/words"
	"github.com/outbreak/outbreak/series"
)

// PairColumns name the columns of a line list that hold two events of each case.
type PairColumns struct {
	// First and Second each name one column, or the two that hold the earliest and the latest time of the event.
	First, Second []string
	// SeenUntil, if given, names the column of the last time at which each pair could have been seen.
	SeenUntil string

	// ID and Infector stand in place of First. They name the columns of each case's id and of its infector's. The first
	// event is then the infector's Second, even if the filters leave that row out.
	ID, Infector string
}

// Pairs are the observations of a delay in one file.
type Pairs struct {
	By          []string        // the columns whose values make each Group
	Groups      []PairGroup     // at least one, sorted by Group
	Last        string          // the day of the last second event, as Options.AsOf takes it; empty if there is none
	InOrder     bool            // the titles show that the second event cannot come first, as with onset and death
	Diagnostics diagnostic.List // what was guessed

	calendar  series.Calendar
	dayLength float64
}

// DayEnding returns the day that ends at a time of the pairs, or next after it, as Options.AsOf takes it.
func (p *Pairs) DayEnding(time float64) string {
	return p.calendar.Format(series.Day(math.Ceil(time - p.dayLength)))
}

// A PairGroup is the pairs that share their values in the columns By, in the order of the file.
type PairGroup struct {
	Group []string
	Pairs []delay.Pair
}

// ReadPairs reads a pair of events from each row of a line list. Rows with an empty cell are kept, with NaN in its
// place, unless no row of their group has any time. The name is used only in errors.
//
// A row stands for as many pairs as a column of counts says, if there is one, and a row with a count of 0 is left out.
//
// A date stands for its whole day, and a week or month for all its days. So does a date under a title for weeks or
// months, if the column's dates fall on one day of those.
//
// Numbers are read as day numbers, with two exceptions, in which they are points in time: if some have fractions, or if
// both events have two columns that differ in every row. A DateFormat of "day" always makes them day numbers.
//
// Of the options, Count, LineList, By, Where and those on spelling apply as in [Read]. From and To bound the first
// event, and AsOf truncates every pair at the end of its day. DatedBy says whether a date begins or ends its week, and
// a Period of "day" keeps all dates single days. The others are ignored.
func ReadPairs(ctx context.Context, r io.Reader, name string, columns PairColumns, options Options) (*Pairs, error) {
	if err := cmp.Or(columns.Validate(), options.Validate()); err != nil {
		return nil, err
	}
	pairs, err := readPairs(ctx, r, columns, options)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", cmp.Or(name, "input"), err)
	}
	return pairs, nil
}

// Validate returns an error unless each event has one or two columns.
func (c PairColumns) Validate() error {
	if c.ID+c.Infector != "" && (c.ID == "" || c.Infector == "" || c.First != nil) {
		return diagnostic.Errorf(codeBadSetting, "cases are linked by a column of ids and one of infectors, in place of "+
			"a first event").WithRemedy("to name the ids", "ID").WithRemedy("to name the infectors", "Infector")
	}
	for _, w := range slices.Backward(c.wanted()[:2]) {
		if n := len(w.Titles); n < 1 || n > 2 {
			return diagnostic.Errorf(codeBadSetting, "an event has one column, or the two of a window, not %d", n).
				WithRemedy("to name them", w.Setting)
		}
	}
	return nil
}

func (c PairColumns) wanted() []layout.Wanted {
	wanted := []layout.Wanted{{Setting: "First", Titles: c.First}, {Setting: "Second", Titles: c.Second}}
	if c.ID != "" {
		wanted[0] = wanted[1]
	}
	if c.SeenUntil != "" {
		wanted = append(wanted, layout.Wanted{Setting: "SeenUntil", Titles: []string{c.SeenUntil}})
	}
	return wanted
}

// A pairRow is a row whose cells have not been interpreted yet.
type pairRow struct {
	line, group int
	count       int    // 0 without a column of counts
	cells       [5]int // in a timeCells: the two ends of the first event, those of the second, and SeenUntil
}

func readPairs(ctx context.Context, r io.Reader, columns PairColumns, o Options) (_ *Pairs, err error) {
	if r == nil {
		return nil, diagnostic.Errorf(table.CodeEmpty, "there is nothing to read from")
	}
	file, err := table.Open(r, o.tableSettings())
	if err != nil {
		return nil, err
	}
	defer func() { err = file.OfferEncoding(err) }()
	settings := o.layoutSettings()
	wanted, isLinked := columns.wanted(), columns.ID != ""
	if isLinked {
		wanted = append(wanted, layout.Wanted{Setting: "ID", Titles: []string{columns.ID}},
			layout.Wanted{Setting: "Infector", Titles: []string{columns.Infector}})
	}
	s, err := layout.Select(file,
		layout.Settings{By: settings.By, Where: settings.Where, Count: o.Count, LineList: o.LineList || isLinked}, wanted...)
	if err != nil {
		return nil, err
	}
	for _, c := range s.Unneeded() {
		if !slices.Contains(slices.Concat(s.Named...), c) {
			file.Drop(c.Index)
		}
	}
	var links *links
	if n := len(s.Named); isLinked {
		links, s.Named = newLinks(s.Named[n-2][0], s.Named[n-1][0]), s.Named[:n-2]
	} else if slices.Equal(s.Named[0], s.Named[1]) {
		return nil, diagnostic.Errorf(codeConflict, "both events are read from %s", layout.List(s.Named[0])).
			WithRemedy("to name another column", "Second")
	}
	settings.Dates.Serial1904, settings.Dates.Place = file.Serial1904, s.Place
	pairs := &Pairs{InOrder: layout.InOrder(s.Named[0], s.Named[1])}
	cells := newTimeCells(func(c *layout.Column) dates.Hints { return s.EventHints(settings, c) })
	for _, c := range s.By {
		pairs.By = append(pairs.By, c.Title)
	}
	rows, err := pairs.collect(ctx, s, cells, links)
	if err == nil {
		err = file.Verify()
	}
	if err != nil {
		return nil, err
	}
	if isLinked {
		pairs.Diagnostics = links.link(rows, s.Place)
	}
	allWindows := !slices.ContainsFunc(rows, cells.hasLoneTime)
	times, err := cells.interpret(settings.Dates, o.Decimal, s.Clues.DecimalMark, allWindows)
	if err == nil {
		err = cells.widenToPeriods(&times, s.Named, o)
	}
	if err != nil {
		return nil, err
	}
	pairs.Diagnostics = slices.Concat(s.Diagnostics, file.Diagnostics(), times.diagnostics, pairs.Diagnostics)
	return pairs, pairs.fill(s, rows, times, o)
}

// hasLoneTime reports whether the window of an event has the same cell at both ends.
func (t *timeCells) hasLoneTime(r pairRow) bool {
	same := func(from, to int) bool { return from != noTime && t.cells[from].text == t.cells[to].text }
	return same(r.cells[0], r.cells[1]) || same(r.cells[2], r.cells[3])
}

// pairCount reads a row's cell in the column of counts. An empty one is 0 only in a row that lacks a time too.
func pairCount(s layout.Selection, row table.Row, hasTimes bool) (int, error) {
	const most = 1e9 // more pairs than any row stands for, and few enough to add up
	c := s.Measure[layout.Cases]
	text := c.Cell(row)
	if names.IsMissing(text) && !hasTimes {
		return 0, nil
	}
	n := layout.CountIn(text)
	if !(n >= 0 && n <= most && n == math.Trunc(n)) {
		return 0, diagnostic.Errorf("bad-count", "%s, column %s: %s is no count of pairs; correct it",
			s.Place(row.Line), c, names.Quote(text)).WithRemedy("if each row is a case", "LineList", "yes")
	}
	return int(n), nil
}

// collect reads the rows, and makes an empty group for each value of By.
func (p *Pairs) collect(
	ctx context.Context, s layout.Selection, cells *timeCells, links *links,
) (rows []pairRow, err error) {
	first, second := s.Named[0], s.Named[1]
	columns := []*layout.Column{first[0], first[len(first)-1], second[0], second[len(second)-1]}
	columns = append(columns, slices.Concat(s.Named[2:]...)...)
	groups, spellings := map[string]int{}, names.Spellings{}
	err = scan.Selected(ctx, s, func(row table.Row, kept bool) error {
		if !kept && links == nil {
			return nil
		}
		if row.Filled() == 1 && !layout.HasValue(row) && len(s.Columns) > 1 { // a note under the table
			clear(row.Cells)
		}
		r := pairRow{line: row.Line}
		if s.Measure[layout.Cases] != nil {
			if names.Split(columns[0].Cell(row)).Only(names.Whole) { // the table's total
				return nil
			}
			hasTimes := !names.IsMissing(columns[0].Cell(row)) && !names.IsMissing(columns[2].Cell(row))
			if r.count, err = pairCount(s, row, hasTimes); r.count == 0 {
				return err
			}
		}
		for i, c := range columns {
			if r.cells[i], err = cells.add(c, row, s.Place); err != nil {
				return err
			}
		}
		if links != nil {
			if err := links.add(row, r, kept, s.Place); err != nil || !kept {
				return err
			}
		}
		var group []string
		for _, c := range s.By {
			group = append(group, strings.Clone(spellings.Add(c.Cell(row))))
		}
		key, known := strings.Join(group, "\x00"), false
		if r.group, known = groups[key]; !known {
			r.group, groups[key] = len(p.Groups), len(p.Groups)
			p.Groups = append(p.Groups, PairGroup{Group: group})
		}
		rows = append(rows, r)
		return nil
	})
	if err == nil && rows == nil {
		err = diagnostic.Errorf(table.CodeEmpty, "no row has a count above 0")
	}
	for _, g := range p.Groups {
		for i, folded := range g.Group {
			g.Group[i] = spellings[folded]
		}
	}
	return rows, err
}

// fill turns the rows into the pairs of their groups.
func (p *Pairs) fill(s layout.Selection, rows []pairRow, times eventTimes, o Options) error {
	bounds, _ := o.window() // the options have been validated
	if bounds.IsSet && bounds.Calendar != times.calendar {
		return diagnostic.Errorf(codeConflict, "the bounds on what is read and the file mix dates and day numbers; "+
			"write the bounds like the file's cells")
	}
	last := math.Inf(-1)
	for _, r := range rows {
		at := func(i int) delay.Window { return times.windows[r.cells[i]] }
		pair := delay.Pair{
			First:  delay.Window{From: at(0).From, To: at(1).To},
			Second: delay.Window{From: at(2).From, To: at(3).To},
			Count:  r.count,
			Label:  s.Place(r.line),
		}
		for event, w := range []delay.Window{pair.First, pair.Second} {
			if from, to := at(2*event), at(2*event+1); w.From > w.To || from.From > to.From {
				return diagnostic.Errorf("window-reversed", "%s: the window in %s ends before it begins; "+
					"correct the row, or name the earlier column first", pair.Label, layout.List(s.Named[event]))
			}
		}
		if o.From != "" && pair.First.From < float64(bounds.From) ||
			o.To != "" && pair.First.From >= float64(bounds.To+1) {
			continue
		}
		if pair.Second.To > last {
			last = pair.Second.To
		}
		until := math.Inf(1)
		if len(s.Named) > 2 {
			until = at(4).To
		}
		if o.AsOf != "" {
			until = min(until, float64(bounds.AsOf)+times.dayLength)
		}
		if !math.IsInf(until, 1) {
			pair.Truncated, pair.SeenUntil = true, until
		}
		p.Groups[r.group].Pairs = append(p.Groups[r.group].Pairs, pair)
	}
	if p.calendar, p.dayLength = times.calendar, times.dayLength; !math.IsInf(last, -1) {
		p.Last = p.DayEnding(last)
	}
	if err := p.dropTimelessGroups(rows, s.Place); err != nil {
		return err
	}
	slices.SortFunc(p.Groups, func(a, b PairGroup) int { return slices.Compare(a.Group, b.Group) })
	return nil
}

// dropTimelessGroups removes the groups that have no time in any row. Such a row may be a footnote, whose text would
// go into the result as a group's name.
func (p *Pairs) dropTimelessGroups(rows []pairRow, place func(line int) string) error {
	if len(p.By) == 0 {
		return nil
	}
	hasTime := make([]bool, len(p.Groups))
	for _, r := range rows {
		hasTime[r.group] = hasTime[r.group] || slices.Max(r.cells[:]) != noTime
	}
	var kept []PairGroup
	for i, g := range p.Groups {
		if hasTime[i] {
			kept = append(kept, g)
		}
	}
	if kept == nil {
		return diagnostic.Errorf(table.CodeEmpty, "no row has a time for either event").
			WithRemedy("to name other columns", "First").WithRemedy("to name other columns", "Second")
	}
	if dropped := slices.DeleteFunc(rows, func(r pairRow) bool { return hasTime[r.group] }); len(dropped) > 0 {
		p.Diagnostics.Add(diagnostic.Notef("groups-empty",
			"left out, since no row of their group has a time: %s, from %s",
			words.Count(len(dropped), "row"), place(dropped[0].line)))
	}
	p.Groups = kept
	return nil
}
