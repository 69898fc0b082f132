package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/outbreak/outbreak/internal/words"
	"github.com/outbreak/outbreak/situation"
)

// A Role says how a series stands to the others of its file. The overview shows the roles in this order.
type Role int

// The roles.
const (
	Total Role = iota - 1 // the sum of other groups
	Group                 // a region or other group of its own, or the only series
	Pool                  // the groups that are too small to be shown apart
)

// A band is the rows of the overview that have one role. Rows are ranked only within their band.
type band struct {
	Class string
	Rows  []numbered
}

// A numbered section has its place on the page, which links lead to.
type numbered struct {
	Section
	Index  int
	Series int // its place among the page's Sections
}

// bands ranks the sections. Those with the highest rate in the last week come first, or else those with the most cases.
// Those without such a figure come last.
func (p Page) bands() []band {
	sections := make([]numbered, len(p.Sections))
	for i, s := range p.Sections {
		sections[i] = numbered{Section: s, Series: i}
	}
	slices.SortStableFunc(sections, func(a, b numbered) int {
		lastWeek := func(s numbered) float64 { return s.Cells[len(s.Cells)-1].Order }
		return cmp.Or(cmp.Compare(a.Role, b.Role), cmp.Compare(b.Rate.Order, a.Rate.Order),
			cmp.Compare(lastWeek(b), lastWeek(a)))
	})
	classes := map[Role]string{Total: "totals", Group: "groups", Pool: "pool"}
	var bands []band
	for i, s := range sections {
		if i == 0 || s.Role != sections[i-1].Role {
			bands = append(bands, band{Class: classes[s.Role]})
		}
		last := &bands[len(bands)-1]
		s.Index = i
		last.Rows = append(last.Rows, s)
	}
	return bands
}

func (p Page) withRole(role Role) []Section {
	return slices.DeleteFunc(slices.Clone(p.Sections), func(s Section) bool { return s.Role != role })
}

// summary gives the verdicts of the totals, and then those of the groups. The pool has none.
func (p Page) summary() string {
	totals, noun := p.withRole(Total), "series"
	if len(totals) > 0 {
		noun = "other series"
	}
	return strings.TrimSpace(countVerdicts(totals, "totals") + " " + countVerdicts(p.withRole(Group), noun))
}

// countVerdicts counts sections by verdict in a sentence. A single one is named instead.
func countVerdicts(sections []Section, noun string) string {
	if len(sections) == 0 {
		return ""
	} else if s := sections[0]; len(sections) == 1 {
		return s.Name + ": " + strings.ToLower(s.Body.Headline[:1]) + s.Body.Headline[1:]
	}
	count := map[situation.Verdict]int{}
	for _, s := range sections {
		count[s.Kind]++
	}
	var ongoing, clauses []string
	for _, style := range verdictStyles[:rankOf(situation.VerdictEnded)] {
		if n := count[style.verdict]; n > 0 {
			ongoing = append(ongoing, fmt.Sprintf("%s in %d", style.verdict, n))
		}
	}
	if len(ongoing) > 0 {
		clauses = append(clauses, "the trend is "+words.List(ongoing, len(ongoing)))
	}
	if n := count[situation.VerdictEnded]; n > 0 {
		clauses = append(clauses, fmt.Sprintf("the outbreak has ended in %d", n))
	}
	if n := count[situation.VerdictOutOfDate]; n > 0 {
		clauses = append(clauses, fmt.Sprintf("the counts are out of date in %d", n))
	}
	return fmt.Sprintf("Of %d %s, %s.", len(sections), noun, strings.Join(clauses, "; "))
}

// poolSection shows the counts of the small groups, and no estimate. A group is among them because its cases stayed
// few, so their trend would understate growth; and they may be of different places and diseases.
func (r Region) poolSection(charts bool) Section {
	s := Section{Name: r.Name, Role: Pool, Cells: r.entries(), Rate: Entry{Order: nan}}
	s.Verdict = Entry{Label: "unclear", Detail: "counts only", Order: nan}
	s.Body = body{
		Class: s.Verdict.Label, Headline: r.Name, DataNotes: Sentences(r.dataDiagnostics()),
		Findings: []string{"These cases belong to groups that have too few to be named, since that could point to a " +
			"person. They are not one place or one outbreak, so no trend is estimated for them."},
	}
	if charts {
		s.Spark = r.spark().Spark()
		s.Body.Blocks, _ = r.blocks()
	}
	return s
}
