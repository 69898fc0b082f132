package assemble

import (
	"cmp"
	"math"
	"slices"

	"github.com/outbreak/outbreak/diagnostic"
	"github.com/outbreak/outbreak/ingest/internal/layout"
	"github.com/outbreak/outbreak/series"
)

// A periodList is the observations of one series while they are laid end to end.
type periodList struct {
	plan         *plan
	wereTotals   bool // the counts come from running totals
	observations []series.Observation
}

// layPeriods turns points into the periods that end within the window, and fills the gaps between them. If until is
// later than the last point, the days up to it are a gap too.
func layPeriods(p *plan, points []point, wereTotals bool, until series.Day) ([]series.Observation, error) {
	known, isBlank := points, func(q point) bool { return math.IsNaN(q.count) && q.days == 0 }
	if slices.ContainsFunc(points, isBlank) {
		known = slices.DeleteFunc(slices.Clone(points), isBlank)
	}
	list := periodList{p, wereTotals, make([]series.Observation, 0, len(points))}
	from := p.zerosFrom()
	if from != Latest {
		from -= series.Day(p.time.regularLength(from))
	}
	if len(known) == 0 {
		if len(points) == 0 && from != Latest {
			list.fill(from, until, list.filler(gapsZero, false), 1)
		}
		return list.observations, nil
	}
	lengths := p.periodLengths(known)
	at := slices.IndexFunc(points, func(q point) bool { return q.day == known[0].day })
	if start := known[0].day - series.Day(lengths[0]); at > 0 && points[0].day <= start {
		list.addLeadingBlanks(points[:at], start)
	} else if from < start && known[0].day <= p.time.AsOf && p.counts.couldBeZeros(gapAt(known, 0), lengths[0]) {
		list.fill(start-(start-from)/series.Day(p.time.evenStep())*series.Day(p.time.evenStep()), start,
			list.filler(gapsZero, false), 1)
	}
	for i, q := range known {
		o := series.Observation{Day: q.day, Days: lengths[i], Count: q.count, Note: q.note, Lacking: q.lacking}
		if math.IsNaN(q.count) {
			o.Count, o.Missing, o.Note, o.Lacking = 0, true, noteNoCount, 0
		}
		if i > 0 {
			hasRows := points[at+1].day != q.day
			for points[at].day != q.day {
				at++
			}
			if err := list.closeGap(gapAt(known, i), &o, hasRows); err != nil {
				return nil, err
			}
		}
		list.add(o)
	}
	last, days := known[len(known)-1], lengths[len(known)-1]
	meaning := list.meaningOfGap(gapAt(known, len(known)), days, points[len(points)-1].day > last.day)
	if until > last.day && (meaning == gapsZero || p.listsCases()) {
		list.fill(last.day, p.time.lastPeriodEnd(last.day, until), list.filler(meaning, false), 1)
	}
	return list.observations, nil
}

// listsCases reports whether the table is of a kind in which a day without a row plainly had no cases.
func (p *plan) listsCases() bool { return p.layout.Shape == layout.LineList || p.withReports }

// addLeadingBlanks adds the rows without a count that come before the first period with one, which begins after start.
func (l *periodList) addLeadingBlanks(blanks []point, start series.Day) {
	first, last := blanks[0].day, blanks[len(blanks)-1]
	l.fill(first-series.Day(l.plan.time.regularLength(first)), start, l.filler(gapsMissing, true), 1)
	i := slices.IndexFunc(l.observations, func(o series.Observation) bool { return o.Day == last.day })
	if i >= 0 && last.note != "" {
		l.observations[i].Note = last.note
	}
}

func (l *periodList) add(o series.Observation) {
	if w := l.plan.time.Window; w.From <= o.Day && o.Day <= w.End() {
		l.observations = append(l.observations, o)
	}
}

// meaningOfGap returns what a gap among periods of some days means. hasRows says that it has rows without a count.
func (l *periodList) meaningOfGap(g gap, days int, hasRows bool) string {
	switch p, given := l.plan, l.plan.settings.Gaps; {
	case l.wereTotals && given != gapsZero && given != refuse:
		return gapsMerge // The cases of the gap are known, so it cannot be missing.
	case given != "":
		return given
	case hasRows || p.layout.Shape == layout.DelayColumns:
	case p.listsCases(), p.counts.omitsZeros && p.counts.couldBeZeros(g, days):
		return gapsZero
	}
	return gapsMissing
}

// filler returns the observation that stands for each period of a gap.
func (l *periodList) filler(meaning string, hasRows bool) series.Observation {
	switch {
	case meaning != gapsZero && hasRows:
		return series.Observation{Missing: true, Note: noteNoCount}
	case meaning != gapsZero:
		return series.Observation{Missing: true, Note: noteNoRow}
	case l.plan.listsCases():
		return series.Observation{}
	}
	return series.Observation{Note: noteZero}
}

// closeGap deals with the days before the next observation, which it may shorten or lengthen.
func (l *periodList) closeGap(g gap, o *series.Observation, hasRows bool) error {
	before := g.before[len(g.before)-1]
	if o.First() <= before.day+1 {
		o.Days = int(o.Day - before.day)
		return nil
	}
	switch meaning, w := l.meaningOfGap(g, o.Days, hasRows), l.plan.time.Window; {
	case meaning == refuse && o.First() > w.From && before.day < w.End():
		return diagnostic.Errorf("gap-refused", "there is no count between %s and %s; add it",
			w.Calendar.Describe(before.day), w.Calendar.Describe(o.Day)).
			WithRemedy("to allow gaps", "Gaps", gapsMissing, gapsZero, gapsMerge)
	case meaning == gapsMerge:
		o.Days, o.Note = int(o.Day-before.day), cmp.Or(o.Note, noteMerged)
	default:
		l.fill(before.day, o.First()-1, l.filler(meaning, hasRows), o.Days)
	}
	return nil
}

// fill adds copies of o for the days after one and up to another. They are weeks or months if the next period is one
// and they fit, and regular periods otherwise.
func (l *periodList) fill(after, last series.Day, o series.Observation, nextLength int) {
	const shortestMonth = 28
	t := l.plan.time
	switch {
	case t.step == 1 && nextLength == 7 && (last-after)%7 == 0:
		t.step = 7
	case t.ownLengths && nextLength >= shortestMonth && endsMonth(after) && endsMonth(last):
		t.step = monthly
	}
	step := series.Day(t.step)
	if t.months() == 0 && t.From > after { // Leap over what lies before the window.
		after += (min(t.From, last) - after - 1) / step * step
	}
	for after < min(last, t.End()) {
		if o.Day = after + step; t.months() > 0 {
			o.Day = t.lastPeriodEnd(after, o.Day)
		}
		o.Day = min(o.Day, last)
		o.Days, after = int(o.Day-after), o.Day
		l.add(o)
	}
}

// guessesLengths reports whether the table has counts by day, and nothing says that each covers only its day.
func (p *plan) guessesLengths() bool {
	return p.time.step == 1 && !p.listsCases() && p.layout.Measure[length] == nil && !p.time.ownLengths &&
		p.settings.Period == ""
}

// periodLengths returns the days that each point covers by itself. It gives a note to each point that it takes to
// cover more than a day, in a file of daily dates.
func (p *plan) periodLengths(points []point) []int {
	// Publishers go from daily to weekly reports, and move those by up to two days around holidays. Three gaps of
	// exactly a week show that, or two at the end of the series, or one if no dates are neighbours.
	const shortestWeek, longestWeek, minWeeks, minLastWeeks = 5, 9, 3, 2
	lengths := make([]int, len(points))
	for i, q := range points {
		lengths[i] = cmp.Or(q.days, p.time.regularLength(q.day))
	}
	if !p.guessesLengths() || p.counts.isSparse {
		return lengths
	}
	gap := func(i int) int { return int(points[i].day - points[i-1].day) }
	isAboutWeeks := func(days int) bool { return shortestWeek <= days && days <= longestWeek || days%7 == 0 }
	irregular := p.time.irregular && p.settings.Gaps == ""
	if irregular && len(points) > 1 {
		for i := range points {
			lengths[i], points[i].note = gap(max(i, 1)), cmp.Or(points[i].note, noteIrregular)
		}
	}
	for start, end := 1, 0; start < len(points); start = end + 1 {
		weeks := 0
		for end = start; end < len(points) && isAboutWeeks(gap(end)); end++ {
			if gap(end) == 7 {
				weeks++
			}
		}
		isWeekly := weeks >= minWeeks || weeks >= minLastWeeks && end == len(points) || weeks >= 1 && irregular
		for i := start - 1; i < end && isWeekly; i++ {
			if lengths[i] = 7; i > 0 && gap(i) < 2*7 {
				lengths[i] = gap(i)
			}
			if lengths[i] > 1 && (points[i].note == "" || points[i].note == noteIrregular) {
				points[i].note = noteWeekly
			}
		}
	}
	return lengths
}
