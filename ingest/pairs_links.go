package ingest

import (
	"fmt"
	"strings"

	"github.com/outbreak/outbreak/diagnostic"
	"github.com/outbreak/outbreak/ingest/internal/layout"
	"github.com/outbreak/outbreak/ingest/internal/names"
	"github.com/outbreak/outbreak/internal/table"
	"github.com/outbreak/outbreak/internal/words"
)

// links join the cases of a line list to their infectors.
type links struct {
	id, infector *layout.Column
	cases        []linkedCase
	byID         map[string]int
	kept         []int // for each pairRow, its case
}

type linkedCase struct {
	pairRow
	id, infector string // as written
}

func newLinks(id, infector *layout.Column) *links {
	return &links{id: id, infector: infector, byID: map[string]int{}}
}

// idKey is the same for "P7" and "p7", and for 7 and the 7.0 of a column that has empty cells.
func idKey(cell string) string { return names.Fold(strings.TrimSuffix(cell, ".0")) }

func (l *links) add(row table.Row, r pairRow, kept bool, place func(line int) string) error {
	c := linkedCase{r, strings.Clone(l.id.Cell(row)), strings.Clone(l.infector.Cell(row))}
	if !names.IsMissing(c.id) {
		if first, repeats := l.byID[idKey(c.id)]; repeats {
			return diagnostic.Errorf("id-repeated", "%s and %s have the same id in column %s, %s; give each case its own",
				place(l.cases[first].line), place(r.line), l.id, names.Quote(c.id))
		}
		l.byID[idKey(c.id)] = len(l.cases)
	}
	if kept {
		l.kept = append(l.kept, len(l.cases))
	}
	l.cases = append(l.cases, c)
	return nil
}

// inLoops reports for each case whether its chain of infectors leads back to it.
func (l *links) inLoops() []bool {
	looped, reachedFrom := make([]bool, len(l.cases)), make([]int, len(l.cases))
	for start := range l.cases {
		i, known := start, true
		for known && reachedFrom[i] == 0 {
			reachedFrom[i] = start + 1
			i, known = l.byID[idKey(l.cases[i].infector)]
		}
		for ; known && reachedFrom[i] == start+1 && !looped[i]; i = l.byID[idKey(l.cases[i].infector)] {
			looped[i] = true
		}
	}
	return looped
}

// link gives each row the event of its infector as its first one. It tells of the rows that it cannot link.
func (l *links) link(rows []pairRow, place func(line int) string) (notes diagnostic.List) {
	const mostNamed = 10
	var unknown, loops []string
	looped := l.inLoops()
	for r, i := range l.kept {
		c := l.cases[i]
		rows[r].cells[0], rows[r].cells[1] = noTime, noTime
		switch infector, known := l.byID[idKey(c.infector)]; {
		case looped[i]:
			loops = append(loops, fmt.Sprintf("%s (%s)", names.Quote(c.id), place(c.line)))
		case known:
			copy(rows[r].cells[:2], l.cases[infector].cells[2:4])
		case !names.IsUnknown(c.infector):
			unknown = append(unknown, fmt.Sprintf("%s (%s)", names.Quote(c.infector), place(c.line)))
		}
	}
	if unknown != nil {
		notes.Add(diagnostic.Warningf("infector-unknown", "left out, since no case has the id of their infector: %s, "+
			"with the infectors %s", words.Count(len(unknown), "case"), words.List(unknown, mostNamed)))
	}
	if loops != nil {
		notes.Add(diagnostic.Warningf("infector-loop", "left out, since their infectors lead back to themselves: %s, "+
			"namely %s", words.Count(len(loops), "case"), words.List(loops, mostNamed)))
	}
	return notes
}
