package report

import (
	"html/template"
	"math"
	"regexp"
	"slices"

	"github.com/outbreak/outbreak/describe"
	"github.com/outbreak/outbreak/internal/words"
	"github.com/outbreak/outbreak/situation"
)

// A Section is a region, rendered: its part of the page, and its line in the overview.
type Section struct {
	Name    string
	Role    Role
	Body    body
	Spark   template.HTML
	Verdict Entry
	Cells   []Entry // R or the growth rate, chance of growth, doubling time, and the two of [Region.countEntries]
	Rate    Entry   // of the last week, or of the last month if the counts are monthly

	Kind situation.Verdict // what Verdict shows
}

// An Entry is a figure as shown, with the number that it sorts by.
type Entry struct {
	Label, Text, Detail string
	Order               float64 // NaN sorts last
}

// A body is what the template of a region shows.
type body struct {
	Name, Class, Sign, Headline string
	Tiles                       []Entry
	Findings, Caveats           []string
	Blocks, Methods             []block
	Assumptions, DataNotes      []string
}

// Section puts the region into words and, if charts are wanted, draws them.
// It keeps nothing of the estimates, so that many regions fit in memory.
func (r Region) Section(charts bool) Section {
	if r.Role == Pool {
		return r.poolSection(charts)
	}
	s := Section{Name: r.Name, Role: r.Role, Verdict: r.verdictEntry(), Cells: r.entries(), Kind: r.Verdict()}
	s.Body = body{
		Name: r.Name, Class: s.Verdict.Label, Sign: verdictStyles[rankOf(s.Kind)].sign, Headline: r.headline(),
		Findings: r.findings(), Caveats: r.caveats(), DataNotes: Sentences(r.dataDiagnostics()),
	}
	for i, entry := range s.Cells {
		if entry.Text != "" && i != latestEntry {
			s.Body.Tiles = append(s.Body.Tiles, entry)
		}
	}
	if s.Rate = r.rateEntry(); s.Rate.Text != "" {
		s.Body.Tiles = append(s.Body.Tiles, s.Rate)
	}
	if r.Ending != nil {
		s.Body.Tiles = append(s.Body.Tiles, r.endingEntry())
	}
	if r.Now != nil {
		assumptions := Assumptions(r.Now.Settings, r.Series.Tests != nil)
		if r.Now.Hidden != nil {
			assumptions.Add(r.Now.Hidden.Diagnostics...)
		}
		s.Body.Assumptions = Sentences(assumptions)
	}
	if charts {
		s.Spark = r.spark().Spark()
		s.Body.Blocks, s.Body.Methods = r.blocks()
	}
	if r.Ongoing() && r.isUsual() {
		s.Body.speakOfCases()
	}
	return s
}

func (b *body) speakOfCases() {
	b.Headline = ofCases.Replace(b.Headline)
	for i := range b.Findings {
		b.Findings[i] = ofCases.Replace(b.Findings[i])
	}
	for i := range b.Blocks {
		b.Blocks[i].Text = ofCases.Replace(b.Blocks[i].Text)
	}
}

// A RegionView is a body with the tables of who and where, which may be nil.
type RegionView struct {
	body
	Who *Who
}

// With returns what the template of a region shows.
func (s Section) With(who *Who) RegionView { return RegionView{s.Body, who} }

// Shown returns the cells of the overview. The rate can take the place of the last week's cases.
func (s Section) Shown(withRate bool) []Entry {
	if !withRate {
		return s.Cells
	}
	return append(slices.Clone(s.Cells[:len(s.Cells)-1]), s.Rate)
}

// NameParts returns the name cut after each underscore and slash, where a browser would not break a line by itself.
func (s Section) NameParts() []string { return namePart.FindAllString(s.Name, -1) }

var namePart = regexp.MustCompile(`[^_/]*[_/]+|[^_/]+`)

// Answer returns the headline, then the findings.
func (s Section) Answer() []string { return append([]string{s.Body.Headline}, s.Body.Findings...) }

// latestEntry is the place of the first count among the entries. Only the overview shows it.
const latestEntry = 3

// LastWeekRate returns [Region.LastWeek] per 100,000 people, or NaN.
func (r Region) LastWeekRate() float64 {
	return describe.CrudeRate(r.LastWeek(), r.Series.Population)
}

func (r Region) rateEntry() Entry {
	cases, period := r.LastWeek(), "in 7 days"
	if r.Period == Weekly {
		period = "in the week"
	}
	if r.Latest().IsMonth() {
		cases, period = r.Latest().Count, "in the month"
	}
	x := describe.CrudeRate(cases, r.Series.Population)
	entry := Entry{Label: "Per 100,000 " + period, Text: rate(x), Order: x}
	if !math.IsNaN(cases) {
		entry.Detail = words.Count(cases, "case")
	}
	return entry
}

func (r Region) entries() []Entry {
	rNow, chance := Entry{Label: "R", Order: nan}, Entry{Label: "Chance of growth", Order: nan}
	pace := Entry{Label: "Doubling time", Order: nan}
	if r.Ongoing() && r.Now.R.Known() {
		now := r.Now.R
		rNow.Text, rNow.Detail, rNow.Order = ratio(now.Median()), r.span(now.Value, ratio), now.Median()
		chance.Order = now.Above(1)
		if pace = r.pace(); r.hasImports() { // the verdict is about all cases
			rNow.Label, chance.Order = "R of local spread", r.Now.Growth.Above(0)
		}
		if !math.IsNaN(chance.Order) {
			chance.Text = words.Chance(chance.Order)
		}
	}
	if r.unnamed() {
		rNow = r.growthEntry()
	}
	latest, week := r.countEntries()
	return []Entry{rNow, chance, pace, latest, week}
}
