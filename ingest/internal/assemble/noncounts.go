package assemble

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"

	"github.com/outbreak/outbreak/diagnostic"
	"github.com/outbreak/outbreak/ingest/internal/layout"
	"github.com/outbreak/outbreak/ingest/internal/names"
	"github.com/outbreak/outbreak/internal/words"
	"github.com/outbreak/outbreak/series"
)

// codes are the numbers that publishers write for a count that is not known.
var codes = []float64{
	-99, -999, -9999, -99999, -999999, -9999999, -99999999, -999999999, 9999, 99999, 999999, 9999999, 99999999,
	999999999,
}

// If another count reaches nearCode of a code, as a share, the code may be a true count.
const nearCode = 0.2

// dropCodes makes a code missing if no other number in its column comes near it.
func dropCodes(l *layout.Layout, subgroups []*subgroup, notes *diagnostic.List) {
	for m, c := range l.Measure[:length] {
		if c == nil || l.Shape == layout.LineList {
			continue
		}
		uses, least, most := map[float64]int{}, 0.0, 0.0
		for _, g := range subgroups {
			for _, e := range g.entries {
				if value := e.values[m]; (value <= codes[0] || value >= -codes[2]) && slices.Contains(codes, value) {
					uses[value]++
				} else if !math.IsNaN(value) {
					least, most = min(least, value), max(most, value)
				}
			}
		}
		for _, code := range codes {
			if uses[code] == 0 || max(least/code, most/code) > nearCode {
				continue
			}
			if n := blank(subgroups, layout.Measure(m), code); n > 0 {
				notes.Add(diagnostic.Warningf("code-for-missing",
					"in column %s, %.0f is taken as a code for a count that "+
						"is not known, and so as missing (%s)", c, code, words.Count(n, "cell")))
			}
		}
	}
}

// blank makes a value missing wherever it stands, and returns how often it stood in the rows to be read.
func blank(subgroups []*subgroup, m layout.Measure, value float64) (n int) {
	for _, g := range subgroups {
		for i, e := range g.entries {
			if e.values[m] == value {
				if g.entries[i].values[m] = math.NaN(); g.used {
					n++
				}
			}
		}
	}
	return n
}

// checkAreCounts refuses moving sums. It refuses rates and averages too, unless the user insists.
func (p *plan) checkAreCounts(parts []*subgroup, notes *diagnostic.List) error {
	const code = "not-counts"
	if err := p.checkNotMoving(parts); err != nil {
		return err
	}
	sign := signOfRates(p.layout, parts)
	switch {
	case sign == "", p.unit != series.Cases:
		return nil
	case p.settings.AsCounts:
		notes.Add(diagnostic.Warningf(code, "%s, which suggests rates or averages, such as percentages or moving "+
			"means; estimates that take them for counts are not reliable", sign))
		return nil
	}
	return diagnostic.Errorf(code, "%s, which suggests rates or averages, such as percentages or moving means; "+
		"estimates need counts", sign).
		WithRemedy("to read another column", "Count").WithRemedy("if they are counts", "AsCounts", yes)
}

var movingSumTitle = regexp.MustCompile(`(?:^|\D)(7|14)(?:d$|day|tage|j$|jours|dias|giorni|dagen)`)

// checkNotMoving refuses daily rows that each seem to hold a week or two, by their title or by how they move.
func (p *plan) checkNotMoving(parts []*subgroup) error {
	l, t := p.layout, p.time
	if t.step != 1 || t.ownLengths || p.withReports || p.counts.cumulative[cases] || p.settings.MovingSum != 0 ||
		p.settings.Period != "" || l.Measure[length] != nil || signOfRates(l, parts) != "" {
		return nil
	}
	var daily [][]entry
	for _, g := range parts {
		neighbours := 0
		for i := 1; i < len(g.entries); i++ {
			if a, b := g.entries[i-1], g.entries[i]; b.day == a.day+1 && !math.IsNaN(a.values[cases]+b.values[cases]) {
				neighbours++
			}
		}
		if 2*neighbours >= len(g.entries) {
			daily = append(daily, g.entries)
		}
	}
	if len(daily) == 0 {
		return nil
	}
	name, days, sign := slices.Concat(l.Measure[cases].Name, p.counts.called), "", "its name"
	if match := movingSumTitle.FindStringSubmatch(name.Key()); match != nil {
		days = match[1]
	} else if name.Has(names.Week) {
		days = "7"
	} else if n := p.evidence(cases, daily...).MovingSum(); n > 0 {
		days, sign = strconv.Itoa(n), "how its numbers move"
	} else {
		return nil
	}
	return diagnostic.Errorf("moving-sums", "%s has a number for each day, but by %s each is the sum of %s days",
		subjectOf(l, cases), sign, days).
		WithRemedy("if so", "MovingSum", days).WithRemedy(ifDaily, "Period", "day")
}

// readStatus fills in the imported cases and the deaths of a table whose rows say whether their cases are such.
func readStatus(l *layout.Layout, subgroups []*subgroup) error {
	for m, c := range l.Status {
		if c == nil {
			continue
		}
		position := slices.Index(l.Labels, c)
		for _, g := range subgroups {
			yes, known := names.IsYes(g.labels[position])
			if layout.Measure(m) == deaths {
				outcome, _, err := l.ReadOutcome(c, g.labels[position])
				if yes, known = outcome == series.Died, true; err != nil && g.used && len(g.entries) > 0 {
					return fmt.Errorf("%s, column %s: %w", l.Place(int(g.entries[0].line)), c, err)
				}
			}
			if !known && g.used && len(g.entries) > 0 {
				return diagnostic.Errorf("not-yes-or-no",
					"%s, column %s: %s is neither a number, nor yes or no; write "+
						"one of those", l.Place(int(g.entries[0].line)), c, names.Quote(g.labels[position]))
			}
			for i := range g.entries {
				if count := g.entries[i].values[cases]; yes || math.IsNaN(count) {
					g.entries[i].values[m] = count
				}
			}
		}
	}
	return nil
}
