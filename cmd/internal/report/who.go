package report

import (
	"cmp"
	"context"
	"fmt"
	"html/template"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/outbreak/outbreak/describe"
	"github.com/outbreak/outbreak/ingest"
	"github.com/outbreak/outbreak/internal/words"
	"github.com/outbreak/outbreak/series"
)

// Who is the tables of a line list by person and place. No cell of them, and no difference between their cells, gives a
// number of cases or deaths from 1 to under Least for a named group.
type Who struct {
	Least    float64
	Settings describe.Settings

	Pyramid          []pyramidRow
	BySex            bool
	Rest             string // says what the pyramid leaves out
	Fatality, Places *groupTable
	Map              template.HTML
	Notes            []string
}

type pyramidRow struct {
	Age         string
	Left, Right Entry // each Order is the length of its bar, in percent
}

type groupTable struct {
	Columns []string
	Rows    []groupRow
}

type groupRow struct {
	Name, ID string
	Cells    []Entry
}

// PyramidTitle returns the heading of the pyramid.
func (w *Who) PyramidTitle() string {
	if w.BySex {
		return "Cases by age and sex"
	}
	return "Cases by age"
}

func (w *Who) isSmall(n float64) bool { return n > 0 && n < w.Least }

// An ageBand is the series of the cases of some ages, by their sex.
type ageBand struct {
	name  string
	bySex [3][]series.Series
}

// These index the sexes. Without a column of them, all cases count as the first.
const female, male, otherSex = 0, 1, 2

func total(all []series.Series) (cases float64) {
	for _, s := range all {
		cases += s.Total()
	}
	return cases
}

// joined returns one band for a younger and an older one. Either may be the cases without an age.
func (b ageBand) joined(older ageBand) ageBand {
	from, _, _ := strings.Cut(b.name, "-")
	_, to, isClosed := strings.Cut(older.name, "-")
	if b.name = from + "-" + cmp.Or(to, older.name); !isClosed && strings.HasSuffix(older.name, "+") {
		b.name = from + "+"
	}
	for sex := range b.bySex {
		b.bySex[sex] = slices.Concat(b.bySex[sex], older.bySex[sex])
	}
	return b
}

// coarsened joins each band that cannot be shown with the next, and a last one with those before it.
func coarsened(bands []ageBand, canShow func(ageBand) bool) (shown []ageBand) {
	for _, b := range bands {
		if n := len(shown); n > 0 && !canShow(shown[n-1]) {
			shown[n-1] = shown[n-1].joined(b)
		} else {
			shown = append(shown, b)
		}
	}
	for n := len(shown); n > 0 && !canShow(shown[n-1]); n = len(shown) {
		if n == 1 {
			return nil
		}
		shown = append(shown[:n-2], shown[n-2].joined(shown[n-1]))
	}
	return shown
}

// SetAges takes series whose groups are an age band, or a sex and an age band.
func (w *Who) SetAges(all []series.Series) {
	var bands []ageBand
	var ageless []series.Series
	w.BySex = slices.ContainsFunc(all,
		func(s series.Series) bool { return len(s.Group) > 1 && ingest.SexOf(s.Group[0]) != "" })
	firstAge := func(s series.Series) int {
		age, _, _ := strings.Cut(strings.TrimSuffix(s.Group[len(s.Group)-1], "+"), "-")
		years, _ := strconv.Atoi(age) // Those without an age are set aside below.
		return years
	}
	for _, s := range slices.SortedStableFunc(slices.Values(all), func(a, b series.Series) int {
		return cmp.Or(cmp.Compare(firstAge(a), firstAge(b)), cmp.Compare(a.Group[len(a.Group)-1], b.Group[len(b.Group)-1]))
	}) {
		age, sex := s.Group[len(s.Group)-1], female
		if w.BySex {
			sex = map[string]int{"female": female, "male": male, "": otherSex}[ingest.SexOf(s.Group[0])]
		}
		if age[0] < '0' || age[0] > '9' {
			ageless = append(ageless, s)
			continue
		} else if len(bands) == 0 || bands[len(bands)-1].name != age {
			bands = append(bands, ageBand{name: age})
		}
		bands[len(bands)-1].bySex[sex] = append(bands[len(bands)-1].bySex[sex], s)
	}
	shown := coarsened(bands, func(b ageBand) bool {
		return !w.isSmall(total(b.bySex[female])) && !w.isSmall(total(b.bySex[male]))
	})
	if len(shown) < len(bands) {
		w.Notes = append(w.Notes, fmt.Sprintf("Ages are joined until no cell has under %s.", words.Count(w.Least, "case")))
	}
	w.setPyramid(shown, total(all))
	if shown != nil && all[0].Deaths != nil {
		w.setFatality(shown, ageless)
	}
}

func (w *Who) setPyramid(bands []ageBand, cases float64) {
	const longest = 75 // percent of a cell, which leaves room for the number
	most := 0.0
	for _, b := range bands {
		most = max(most, total(b.bySex[female]), total(b.bySex[male]))
		cases -= total(b.bySex[female]) + total(b.bySex[male])
	}
	for _, b := range slices.Backward(bands) {
		bar := func(sex int) Entry {
			return Entry{Text: words.Number(total(b.bySex[sex])),
				Order: math.Round(longest * total(b.bySex[sex]) / max(most, 1))}
		}
		row := pyramidRow{b.name, bar(female), bar(male)}
		if !w.BySex {
			row.Right = row.Left
		}
		w.Pyramid = append(w.Pyramid, row)
	}
	if cases > 0 && w.BySex {
		w.Rest = fmt.Sprintf("Not shown: %s whose age is unknown, or whose sex is unknown or another.",
			words.Count(cases, "case"))
	} else if cases > 0 {
		w.Rest = fmt.Sprintf("Not shown: %s whose age is unknown.", words.Count(cases, "case"))
	}
}

// setFatality joins the pyramid's bands further, until neither their deaths nor their other cases are few.
func (w *Who) setFatality(bands []ageBand, rest []series.Series) {
	// The cases of no known sex stay in their bands unless the difference from the pyramid would then show a small cell.
	if bands = slices.Clone(bands); slices.ContainsFunc(bands,
		func(b ageBand) bool { return w.isSmall(total(b.bySex[otherSex])) }) {
		for i := range bands {
			rest, bands[i].bySex[otherSex] = slices.Concat(rest, bands[i].bySex[otherSex]), nil
		}
	}
	canShow := func(all []series.Series) bool {
		deaths := 0.0
		for _, s := range all {
			if s.Deaths != nil {
				deaths += s.Deaths.Total()
			}
		}
		return !w.isSmall(deaths) && total(all)-deaths >= w.Least
	}
	suffix := ""
	if rest != nil && !canShow(rest) { // Their deaths would otherwise be the difference from those of all cases.
		last := &bands[len(bands)-1].bySex[otherSex]
		*last, rest, suffix = slices.Concat(*last, rest), nil, ", and the cases not shown above"
	}
	var names []string
	var groups []series.Series
	for _, b := range coarsened(bands, func(b ageBand) bool { return canShow(slices.Concat(b.bySex[:]...)) }) {
		names, groups = append(names, b.name), append(groups, describe.Sum(slices.Concat(b.bySex[:]...)...))
	}
	if len(groups) < 2 {
		w.Notes = append(w.Notes, "The deaths are too few to be shown by age.")
		return
	}
	if names[len(names)-1] += suffix; rest != nil {
		names, groups = append(names, "the other cases"), append(groups, describe.Sum(rest...))
	}
	rows, _ := w.Settings.Table(context.Background(), groups) // They are cases, and the level has been checked.
	w.Fatality = &groupTable{Columns: []string{"Age", "Cases", "Deaths", "Case fatality"}}
	for i, row := range rows {
		cells := []Entry{{Text: words.Number(row.Cases)}, {}, {Text: "not known"}}
		if f := row.Fatality; f != nil {
			if cells[1].Text = words.Number(f.Deaths); f.Known() {
				cells[2] = Entry{Text: percentOfCases(f.Median()),
					Detail: Region{Level: w.Settings.Level}.span(f.Value, percentOfCases)}
			}
		}
		w.Fatality.Rows = append(w.Fatality.Rows, groupRow{Name: names[i], Cells: cells})
	}
}

// SetPlaces takes a series for each place, and their map or nil. Places with few cases share a row, which the next
// smallest join until it is large enough itself. Places without a case are in that row too, so it does not show which
// of them have any.
func (w *Who) SetPlaces(all []series.Series, m *Map, withRates bool) {
	rows, _ := w.Settings.Table(context.Background(), all) // They are cases, and the level has been checked.
	order := make([]int, len(all))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(rows[j].Cases, rows[i].Cases) })
	var pool describe.Row
	for len(order) > 0 && (rows[order[len(order)-1]].Cases < w.Least || w.isSmall(pool.Cases)) {
		last := rows[order[len(order)-1]]
		pool.Cases, pool.Share, order = pool.Cases+last.Cases, pool.Share+last.Share, order[:len(order)-1]
	}
	if len(order) == 0 {
		w.Notes = append(w.Notes, "The cases are too few to be shown by place.")
		return
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(rows[j].Rate, rows[i].Rate) })
	w.Places = &groupTable{Columns: []string{"Place", "Cases", "Share"}}
	add := func(name, id string, r describe.Row) {
		cells := []Entry{{Text: words.Number(r.Cases)}, {Text: percentOfCases(r.Share)}}
		if withRates && r.Upper > 0 {
			cells = append(cells, Entry{Text: rate(r.Rate), Detail: rate(r.Lower) + " to " + rate(r.Upper)})
		} else if withRates {
			cells = append(cells, Entry{})
		}
		w.Places.Rows = append(w.Places.Rows, groupRow{name, id, cells})
	}
	if withRates {
		w.Places.Columns = append(w.Places.Columns, "Per 100,000")
	}
	shown := map[int]bool{}
	for _, i := range order {
		shown[i] = true
		add(m.Name(i, cmp.Or(all[i].Group[0], ingest.Unknown)), fmt.Sprint("p", i), rows[i])
	}
	if pool.Cases > 0 {
		add("Other places, each with few cases or none", "", pool)
	}
	if m != nil {
		title := map[bool]string{false: "All cases", true: "All cases per 100,000"}[withRates]
		w.Map = m.rates(title, "few cases, or no figure", func(i int) (float64, string) {
			if !shown[i] {
				return math.NaN(), ""
			}
			return map[bool]float64{false: rows[i].Cases, true: rows[i].Rate}[withRates], fmt.Sprint("p", i)
		})
	}
}
