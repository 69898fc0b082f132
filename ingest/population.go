package ingest

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/outbreak/outbreak/diagnostic"
	"github.com/outbreak/outbreak/ingest/internal/ages"
	"github.com/outbreak/outbreak/ingest/internal/layout"
	"github.com/outbreak/outbreak/ingest/internal/names"
	"github.com/outbreak/outbreak/ingest/internal/scan"
	"github.com/outbreak/outbreak/internal/table"
	"github.com/outbreak/outbreak/internal/table/numbers"
	"github.com/outbreak/outbreak/internal/words"
	"github.com/outbreak/outbreak/series"
)

// maxPopulationRows is enough for every district of a large country by single year of age and sex.
const maxPopulationRows = 1_000_000

// AddPopulation reads a table of groups and their sizes, and sets the Population of each series that it has. The
// options are those by which the dataset was read, and column names that of the sizes, or is empty to find it. The
// table's columns are matched with By and with the filters by their values, and finer rows are added up.
//
// It returns the table's groups that have no series, each as a series without observations.
func (d *Dataset) AddPopulation(
	ctx context.Context, r io.Reader, name, column string, options Options,
) (absent []series.Series, err error) {
	p, err := readPopulation(ctx, r, column)
	if err == nil {
		err = p.match(d, options)
	}
	if err == nil {
		absent, err = p.assign(d)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", cmp.Or(name, "population"), err)
	}
	d.Diagnostics = slices.Concat(d.Diagnostics, p.notes)
	return absent, nil
}

// A population is a table of sizes.
type population struct {
	layout.Selection
	cells [][]string // by column and row
	lines []int
	size  *layout.Column
	keys  []*layout.Column // for each of the dataset's By; nil for one that does not divide the population
	used  []int            // the rows that the filters keep
	notes diagnostic.List
}

func readPopulation(ctx context.Context, r io.Reader, column string) (*population, error) {
	file, err := table.Open(r, Options{}.tableSettings())
	if err != nil {
		return nil, err
	}
	wanted := layout.Wanted{Setting: "PopulationColumn"}
	if column != "" {
		wanted.Titles = []string{column}
	}
	p := &population{}
	if p.Selection, err = layout.Select(file, layout.Settings{LineList: true}, wanted); err != nil {
		return nil, err
	}
	p.cells = make([][]string, len(p.Columns))
	err = scan.Selected(ctx, p.Selection, func(row table.Row, _ bool) error {
		if len(p.lines) == maxPopulationRows {
			return diagnostic.Errorf(table.CodeLimit, "there are more than the limit of %s",
				words.Count(maxPopulationRows, "row"))
		} else if row.Filled() > 1 || len(row.Cells) == 1 { // A lone cell is a note under the table.
			for j, cell := range row.Cells {
				p.cells[j] = append(p.cells[j], strings.Clone(cell))
			}
			p.used, p.lines = append(p.used, len(p.lines)), append(p.lines, row.Line)
		}
		return nil
	})
	if column != "" {
		p.size = p.Named[0][0]
	}
	return p, cmp.Or(err, file.Verify())
}

// labels returns the columns that are not yet known to hold sizes or keys.
func (p *population) labels() []*layout.Column {
	return slices.DeleteFunc(slices.Clone(p.Columns), func(c *layout.Column) bool {
		return c == p.size || c.Name.Has(names.People) || slices.Contains(p.keys, c)
	})
}

// columnOf returns the column that holds most of some values, or nil if it holds none.
func (p *population) columnOf(values []string) *layout.Column {
	candidates := p.labels()
	cells := make([][]string, len(candidates))
	for i, c := range candidates {
		cells[i] = p.cells[c.Index]
	}
	if best, found := BestMatch(values, cells); found > 0 {
		return candidates[best]
	}
	return nil
}

// match finds the column for each of the dataset's By, and keeps the rows that its filters do.
func (p *population) match(d *Dataset, o Options) error {
	for position, title := range d.By {
		var values []string
		for _, s := range d.Series {
			values = append(values, s.Group[position])
		}
		c, err := p.columnOf(values), error(nil)
		if o.Age != "" && position == len(d.By)-1 {
			c, err = p.bandAges(o.AgeBands)
		} else if c == nil && names.Split(title).Has(names.Sex) {
			c = p.spellSexesAs(values)
		}
		if err != nil {
			return err
		} else if c == nil && !names.Split(title).Has(names.Disease) {
			return diagnostic.Errorf("population-unmatched", "no column holds the values of %q, such as %s; its columns are %s",
				title, names.Quote(values[0]), layout.List(p.Columns)).WithRemedy("to name another file", "Population").
				WithRemedy("to group by what it has", "By")
		}
		p.keys = append(p.keys, c)
	}
	for _, filter := range o.Where {
		var values, keys []string
		for _, other := range o.Where {
			if strings.EqualFold(other.Column, filter.Column) {
				values, keys = append(values, other.Value), append(keys, MatchKey(other.Value))
			}
		}
		c, name := p.columnOf(values), names.Split(filter.Column)
		if i := slices.IndexFunc(d.By, func(by string) bool { return strings.EqualFold(by, filter.Column) }); i >= 0 {
			c = p.keys[i]
		}
		if c != nil {
			p.used = slices.DeleteFunc(p.used, func(i int) bool { return !slices.Contains(keys, MatchKey(p.cells[c.Index][i])) })
		} else if name.Has(names.Age, names.Sex) && !isEveryone(filter.Value) || name.Has(names.Locality) && len(d.By) == 0 {
			return diagnostic.Errorf("population-unmatched", "the cases are chosen by %q, and no column holds that value",
				filter.Column).WithRemedy("to name another file", "Population")
		}
	}
	return p.findSize()
}

// isEveryone reports whether a value of age or sex stands for all people.
func isEveryone(value string) bool {
	band, _ := ages.Bands{}.Of(value)
	return band == "total"
}

// titled returns the first free column with one of some words in its title, or nil.
func (p *population) titled(kind names.Vocabulary) *layout.Column {
	if i := slices.IndexFunc(p.labels(), func(c *layout.Column) bool { return c.Name.Has(kind) }); i >= 0 {
		return p.labels()[i]
	}
	return nil
}

// bandAges adds a column with the band of each row's age.
func (p *population) bandAges(bands ages.Bands) (_ *layout.Column, err error) {
	c := p.titled(names.Age)
	if c == nil {
		return nil, nil
	}
	banded := make([]string, len(p.lines))
	for i, cell := range p.cells[c.Index] {
		if banded[i], err = bands.Of(cell); err != nil {
			return nil, diagnostic.Errorf("bad-age", "%s: %w", p.Place(p.lines[i]), err).WithRemedy("", "AgeBands")
		}
	}
	p.cells = append(p.cells, banded)
	return &layout.Column{Index: len(p.cells) - 1, Title: c.Title}, nil
}

// spellSexesAs rewrites the column of sexes in the spelling of some values, and returns it.
func (p *population) spellSexesAs(values []string) *layout.Column {
	c := p.titled(names.Sex)
	for i := 0; c != nil && i < len(p.lines); i++ {
		cell := &p.cells[c.Index][i]
		if k := slices.IndexFunc(values, func(value string) bool { return SexOf(value) == SexOf(*cell) }); k >= 0 &&
			SexOf(*cell) != "" {
			*cell = values[k]
		}
	}
	return c
}

// findSize takes the column of numbers that is titled like a population, or else the only one that is left.
func (p *population) findSize() error {
	if p.size != nil {
		return nil
	}
	var numeric, titled []*layout.Column
	for _, c := range p.Columns {
		isSize := slices.ContainsFunc(p.cells[c.Index], numbers.IsNumber) && !slices.Contains(p.keys, c) &&
			!c.Name.Has(names.Rate, names.Vocabulary{"density", "dichte"})
		if isSize && c.Name.Has(names.People) {
			titled = append(titled, c)
		} else if isSize && !c.Name.Has(names.Attribute, names.Age, names.Year, names.Place) {
			numeric = append(numeric, c)
		}
	}
	if titled == nil {
		titled = numeric
	}
	if len(titled) != 1 {
		return diagnostic.Errorf("population-ambiguous", "it is not clear which column holds the populations").
			WithRemedy("", "PopulationColumn", p.Choices(titled)...)
	}
	p.size = titled[0]
	return nil
}

// sizes reads the column of sizes. A missing one is NaN.
func (p *population) sizes() ([]float64, error) {
	var marks numbers.Column
	read := make([]numbers.Number, len(p.lines))
	for _, i := range p.used {
		cell, ok := p.cells[p.size.Index][i], false
		if read[i] = numbers.Whole(math.NaN()); names.IsMissing(cell) {
			continue
		} else if read[i], ok = marks.Add(cell, p.lines[i]); !ok || strings.HasPrefix(cell, "-") {
			return nil, diagnostic.Errorf("bad-population", "%s, column %s: %s is no number of people; correct or empty it",
				p.Place(p.lines[i]), p.size, names.Quote(cell))
		}
	}
	sizes, mark := make([]float64, len(read)), marks.Shown()
	for i, n := range read {
		if sizes[i] = n.With(mark); mark == 0 {
			sizes[i] = max(n.Point, n.Comma) // People are whole, so "2.500" is over two thousand.
		}
	}
	return sizes, nil
}

// keyOf joins the values of a group that divide the population.
func (p *population) keyOf(value func(position int, c *layout.Column) string) (key string) {
	for position, c := range p.keys {
		if c != nil {
			key += MatchKey(value(position, c)) + "\x00"
		}
	}
	return key
}

// assign sets the populations, and returns the groups without a series.
func (p *population) assign(d *Dataset) (absent []series.Series, err error) {
	sizes, err := p.sizes()
	if err != nil {
		return nil, err
	}
	var order []string
	rows, totals := map[string][]int{}, map[string]float64{}
	for _, i := range p.used {
		key := p.keyOf(func(_ int, c *layout.Column) string { return p.cells[c.Index][i] })
		if rows[key] == nil {
			order = append(order, key)
		}
		rows[key] = append(rows[key], i)
	}
	for _, key := range order {
		if totals[key], err = p.total(rows[key], sizes); err != nil {
			return nil, err
		}
	}
	var lacking []string
	seen := map[string]bool{}
	for i := range d.Series {
		s := &d.Series[i]
		key := p.keyOf(func(position int, _ *layout.Column) string { return s.Group[position] })
		if seen[key] = true; totals[key] > 0 {
			s.Population = totals[key]
		} else if !slices.ContainsFunc(s.Group, IsUnknown) && !slices.Contains(s.Group, Pooled) && !s.IsTotal {
			lacking = append(lacking, cmp.Or(strings.Join(s.Group, ", "), "the cases"))
		}
	}
	if lacking != nil {
		const mostNamed = 20
		p.notes.Add(diagnostic.Warningf("population-lacking", "there is no population, and so no rate, for %s",
			words.List(lacking, mostNamed)))
	}
	whole := wholeAmong(order, totals)
	for _, key := range order {
		s := series.Series{Population: totals[key]}
		for _, c := range p.keys {
			if c != nil {
				s.Group = append(s.Group, p.cells[c.Index][rows[key][0]])
			}
		}
		isAside := func(value string) bool { return names.IsPlainTotal(value) || IsUnknown(value) }
		if !seen[key] && key != whole && s.Population > 0 && len(s.Group) == len(d.By) &&
			!slices.ContainsFunc(s.Group, isAside) {
			absent = append(absent, s)
		}
	}
	return absent, nil
}

// wholeAmong returns the one of over three things that is about as large as all the others together, or the zero value.
func wholeAmong[K comparable](keys []K, sizes map[K]float64) (whole K) {
	const tolerance, fewest = 0.02, 4 // A nation's figure may leave out a territory.
	sum := 0.0
	for _, key := range keys {
		if sizes[key] > 0 {
			sum += sizes[key]
		}
	}
	for _, key := range keys {
		if len(keys) >= fewest && math.Abs(2*sizes[key]-sum) < tolerance*sizes[key] {
			return key
		}
	}
	return whole
}

// total returns the population of the rows of one group. Of several years it takes the latest, and of totals and their
// parts the totals.
func (p *population) total(rows []int, sizes []float64) (float64, error) {
	cell := func(c *layout.Column, i int) string { return p.cells[c.Index][i] }
	labels := p.labels()
	for _, c := range labels {
		keep := func(i int) bool {
			return names.IsPlainTotal(cell(c, i)) || c.Name.Has(names.Age) && isEveryone(cell(c, i))
		}
		if c.Name.Has(names.Year, names.Date) && !c.Name.Has(names.Age, names.Birth) {
			latest := cell(c, slices.MaxFunc(rows, func(i, j int) int { return cmp.Compare(cell(c, i), cell(c, j)) }))
			keep = func(i int) bool { return cell(c, i) == latest }
			if !slices.ContainsFunc(rows, func(i int) bool { return !keep(i) }) {
				continue
			} else if !p.notes.Has("population-latest") {
				p.notes.Add(diagnostic.Notef("population-latest", "the populations are the latest by column %s", c))
			}
		}
		if slices.ContainsFunc(rows, keep) {
			rows = slices.DeleteFunc(slices.Clone(rows), func(i int) bool { return !keep(i) })
		}
	}
	sum, byLine, lines, seen := 0.0, map[int]float64{}, []int(nil), map[string]int{}
	for _, i := range rows {
		key := ""
		for _, c := range labels {
			key += cell(c, i) + "\x00"
		}
		if first, repeats := seen[key]; repeats {
			return 0, diagnostic.Errorf("population-repeated", "%s and %s are of the same group; remove one of them",
				p.Place(first), p.Place(p.lines[i]))
		}
		seen[key], sum, byLine[i+1], lines = p.lines[i], sum+sizes[i], sizes[i], append(lines, i+1)
	}
	if whole := wholeAmong(lines, byLine); whole > 0 && !slices.ContainsFunc(labels, func(c *layout.Column) bool {
		return c.Name.Has(names.Age, names.Sex) // One age may be half of all by chance.
	}) {
		return byLine[whole], nil
	}
	return sum, nil
}
