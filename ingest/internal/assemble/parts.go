package assemble

import (
	"slices"

	"github.com/outbreak/outbreak/diagnostic"
	"github.com/outbreak/outbreak/ingest/internal/layout"
	"github.com/outbreak/outbreak/series"
)

// A part is a subgroup that has one count for each date, such as one district. A series is the sum of its parts, and
// running totals are turned into new counts within each part.

const toKeepApart, toChoose = "to keep them apart", "to choose among them"

// A summing says what the scan gave up to save memory.
type summing struct {
	early   bool // it summed some rows that have the same labels and dates
	blindly bool // it stopped following the labels
}

// sortOutCounts turns the subgroups to be read into parts that hold each case once. It returns those, followed by the
// subgroups that are not read.
func (p *plan) sortOutCounts(subgroups []*subgroup, summed summing, notes *diagnostic.List) (_ []*subgroup, err error) {
	l, used := p.layout, usedOf(subgroups)
	if summed.blindly && l.Repeats != layout.RepeatsAdd && !countsOnes(used) {
		return nil, diagnostic.Errorf(codeMayOverlap, "the rows differ in too many ways to check that they hold "+
			"different cases").WithRemedy("to read fewer", "Where").WithRemedy(ifDifferent, "Repeats", add)
	}
	if err := p.checkDisjoint(used); err != nil {
		return nil, err
	}
	grouping := len(l.By) + len(l.Strata)
	splitting := findSplitting(used, grouping, len(l.Labels))
	for _, position := range upTo(len(l.By), splitting...) {
		if err := checkOneKind(l, used, position); err != nil {
			return nil, err
		}
	}
	parts := mergeByLabels(partition(used, upTo(grouping, splitting...)))
	for _, g := range used {
		g.entries = nil // The parts have them now, and free them in their turn.
	}
	p.settleRepeats(parts, notes)
	others := slices.DeleteFunc(slices.Clone(subgroups), func(g *subgroup) bool { return g.used })
	if p.counts, err = p.judgeCounts(parts, others, summed, notes); err != nil {
		return nil, err
	}
	if err := p.checkAreCounts(parts, notes); err != nil {
		return nil, err
	}
	if !p.counts.cumulative[cases] {
		if err := p.checkRepeats(parts); err != nil {
			return nil, err
		}
	}
	p.fillUnwritten(parts, notes)
	if err := p.takeDifferences(parts, notes); err != nil {
		return nil, err
	}
	if p.unit != series.Cases {
		return slices.Concat(parts, others), checkNotSummed(l, p.unit, parts)
	}
	if err := p.useTotalsOnce(parts, notes); err != nil {
		return nil, err
	}
	p.noteSumming(usedOf(parts), notes)
	return slices.Concat(parts, others), nil
}

// mergeByLabels makes one subgroup of each class. A label that changes within any class, as the name of the weekday
// would, says nothing of the parts and is emptied.
func mergeByLabels(classes [][]*subgroup) []*subgroup {
	merged, changes := make([]*subgroup, len(classes)), map[int]bool{}
	for i, class := range classes {
		merged[i] = &subgroup{labels: slices.Clone(class[0].labels), used: class[0].used, entries: entriesOf(class)}
		for _, g := range class[1:] {
			for position, label := range g.labels {
				changes[position] = changes[position] || label != class[0].labels[position]
			}
		}
	}
	for position, changed := range changes {
		for i := 0; changed && i < len(merged); i++ {
			merged[i].labels[position] = ""
		}
	}
	return merged
}

// noteSumming names the columns over which the series are summed.
func (p *plan) noteSumming(parts []*subgroup, notes *diagnostic.List) {
	l := p.layout
	var columns []*layout.Column
	for _, position := range findSplitting(parts, len(l.By)+len(l.Strata), len(l.Labels)) {
		if c := l.Labels[position]; !slices.Contains(l.Status[:], c) {
			p.splitting, columns = append(p.splitting, position), append(columns, c)
		}
	}
	if len(columns) > 0 {
		notes.Add(diagnostic.Notef("rows-summed", "rows with the same date are summed; they differ in %s",
			layout.List(columns)).WithRemedy(toKeepApart, "By", l.ByValue(columns)).WithRemedy(toChoose, "Where"))
	}
}

// findSplitting picks, from the positions first to end, the labels that tell the rows of one date apart when the labels
// before first are given. It adds the most helpful label until none helps.
func findSplitting(subgroups []*subgroup, first, end int) (positions []int) {
	// Each distinct pair of event and report date gets a number.
	numbers, pairsOf := map[int64]int32{}, map[*subgroup][]int32{}
	for _, g := range subgroups {
		pairs := make([]int32, len(g.entries))
		for i, e := range g.entries {
			key, known := int64(e.day)<<32+int64(e.report), false
			if pairs[i], known = numbers[key]; !known {
				pairs[i] = int32(len(numbers))
				numbers[key] = pairs[i]
			}
		}
		pairsOf[g] = pairs
	}
	repeats := func(extra ...int) (n int) {
		seenIn := make([]int, len(numbers)) // the class that last had each pair, from 1
		for class, members := range partition(subgroups, upTo(first, slices.Concat(positions, extra)...)) {
			for _, g := range members {
				for _, pair := range pairsOf[g] {
					if seenIn[pair] == class+1 {
						n++
					}
					seenIn[pair] = class + 1
				}
			}
		}
		return n
	}
	for left := repeats(); left > 0; {
		best := -1
		for position := first; position < end && left > 0; position++ {
			if n := repeats(position); n < left {
				best, left = position, n
			}
		}
		if best < 0 {
			break
		}
		positions = append(positions, best)
	}
	return positions
}
