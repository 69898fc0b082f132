package report

import (
	"cmp"
	"fmt"
	"html/template"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/outbreak/outbreak/cmd/internal/chart"
	"github.com/outbreak/outbreak/describe"
	"github.com/outbreak/outbreak/detect"
	"github.com/outbreak/outbreak/internal/numeric"
	"github.com/outbreak/outbreak/internal/words"
	"github.com/outbreak/outbreak/series"
)

// A Bulletin is the alarms of the latest period, as the page that an office sends round.
type Bulletin struct {
	Subject, Source, Version string // as in [Page]

	Calendar series.Calendar
	Today    series.Day // the last day of the latest period of any series
	Alpha    float64
	Method   []string // sentences on how alarms are raised
	Warnings []string // that bear on the alarms
	Notes    []string
	Items    []Item
	Map      *Map // of the items' places, or nil
}

// An Item is one series of a bulletin.
type Item struct {
	Name    string
	Latest  detect.Row // its Day is 0 if the series could not be read
	AnyCase bool       // a single case alarms
	Failure string     // why it has no row
	Chart   template.HTML

	Population float64 // 0 if it is not known
}

// WantsChart reports whether the bulletin shows the counts of a series with this latest row.
func WantsChart(latest detect.Row) bool { return latest.Status != detect.Quiet }

// AlarmPanel draws the counts of some rows over what was expected of each.
func AlarmPanel(calendar series.Calendar, rows []detect.Row) chart.Panel {
	quiet := chart.Layer{Kind: chart.Bars, Name: "cases", Color: chart.Grey}
	alarms := chart.Layer{Kind: chart.Bars, Name: "alarm", Color: chart.Red}
	expected := chart.Layer{Name: "expected, with a band up to the threshold", Color: chart.Blue}
	for _, r := range rows {
		bars := &quiet
		if r.Alarm {
			bars = &alarms
		}
		bars.X, bars.Y = append(bars.X, float64(r.Day)), append(bars.Y, r.Count)
		bars.Days = append(bars.Days, float64(r.Days))
		expected.X, expected.Y = append(expected.X, float64(r.Day)-float64(r.Days-1)/2), append(expected.Y, r.Expected)
		expected.Lower, expected.Upper = append(expected.Lower, min(r.Expected, r.Threshold)),
			append(expected.Upper, r.Threshold)
	}
	panel := chart.Over(calendar, "", "cases a "+periodNoun(rows[len(rows)-1]), quiet)
	if alarms.X != nil {
		panel.Layers = append(panel.Layers, alarms)
	}
	panel.Layers = append(panel.Layers, expected)
	panel.YMax = 3*panel.Highest() + 5 // or the wide band of a young baseline would flatten the counts
	return panel
}

func periodNoun(r detect.Row) string {
	switch {
	case r.Days == 1:
		return "day"
	case r.Days == 7:
		return "week"
	case series.Observation{Day: r.Day, Days: r.Days}.IsMonth():
		return "month"
	}
	return "period"
}

// isCurrent reports whether a series has a judgement of the latest period. Weeks may end on different days.
func (b Bulletin) isCurrent(item Item) bool {
	return item.Failure == "" && int(b.Today-item.Latest.Day) < item.Latest.Days &&
		(item.Latest.Judged() || item.Latest.Alarm)
}

// with returns the current series of a status. Those with the strongest evidence come first, and of those that are
// beyond doubt, the largest excess for their population. A single case that needs action comes before all.
func (b Bulletin) with(status detect.Status) (items []bulletinItem) {
	const beyondDoubt = 1e-6
	for i, item := range b.Items {
		if b.isCurrent(item) && item.Latest.Status == status {
			items = append(items, bulletinItem{item, i, b})
		}
	}
	evidence := func(item bulletinItem) float64 {
		if item.AnyCase && item.Latest.Alarm {
			return 0
		}
		return max(item.Latest.P, beyondDoubt)
	}
	excess := func(item bulletinItem) float64 { return item.Latest.Episode.Excess / max(item.Population, 1) }
	if status != detect.Quiet {
		slices.SortStableFunc(items, func(x, y bulletinItem) int {
			return cmp.Or(cmp.Compare(evidence(x), evidence(y)), cmp.Compare(excess(y), excess(x)))
		})
	}
	return items
}

// Answer returns the headline, and what chance alone would give.
func (b Bulletin) Answer() []string {
	fresh, continuing, closed := b.with(detect.New), b.with(detect.Continuing), b.with(detect.Closed)
	judged := len(fresh) + len(continuing) + len(closed) + len(b.with(detect.Quiet))
	parts := []string{words.Count(len(fresh), "new alarm")}
	if len(fresh) == 0 {
		parts[0] = "No new alarm"
	}
	if len(continuing) > 0 {
		parts = append(parts, fmt.Sprint(len(continuing), " continuing"))
	}
	if len(closed) > 0 {
		parts = append(parts, fmt.Sprint(len(closed), " closed"))
	}
	answer := []string{words.List(parts, len(parts)) + "."}
	switch byChance := b.Alpha * float64(judged); {
	case judged == 0:
		return []string{"No series could be judged."}
	case byChance < 1:
		answer = append(answer, fmt.Sprintf("Among %s series, chance alone would give an alarm in up to one %s of %s.",
			words.Number(float64(judged)), b.noun(), words.Number(numeric.Significant(math.Round(1/-math.Expm1(-byChance)), 2))))
	default:
		answer = append(answer, fmt.Sprintf("Among %s series, chance alone would give up to about %s a %s.",
			words.Number(float64(judged)), words.Count(math.Round(byChance), "alarm"), b.noun()))
	}
	if left := len(b.Items) - judged; left > 0 {
		answer = append(answer, fmt.Sprintf("Not judged: %s series.", words.Number(float64(left))))
	}
	return answer
}

func (b Bulletin) noun() string {
	if i := slices.IndexFunc(b.Items, b.isCurrent); i >= 0 {
		return periodNoun(b.Items[i].Latest)
	}
	return "period"
}

// InWords is false, as the answer names no series.
func (b Bulletin) InWords() bool { return false }

// Write writes the page, which needs no network and no JavaScript.
func (b Bulletin) Write(w io.Writer) error { return b.write(w, "bulletin") }

// WriteContent is like [Page.WriteContent].
func (b Bulletin) WriteContent(w io.Writer) error { return b.write(w, "bulletin content") }

func (b Bulletin) write(w io.Writer, name string) error {
	type part struct {
		Title string
		Items []bulletinItem
	}
	parts := []part{
		{"New alarms", b.with(detect.New)}, {"Continuing", b.with(detect.Continuing)}, {"Closed", b.with(detect.Closed)},
	}
	listed, quiet := slices.Concat(parts[0].Items, parts[1].Items, parts[2].Items), b.with(detect.Quiet)
	if len(b.Items) == 1 {
		parts, quiet = append(parts, part{"Without an alarm", quiet}), nil
	}
	var unjudged []bulletinItem
	for i, item := range b.Items {
		if !b.isCurrent(item) {
			unjudged = append(unjudged, bulletinItem{item, i, b})
		}
	}
	return templates().ExecuteTemplate(w, name, struct {
		Bulletin
		Period                  string
		Drawn                   template.HTML
		Parts                   []part
		Listed, Quiet, Unjudged []bulletinItem
	}{b, strings.TrimPrefix(b.period(b.Today), "the "), b.alarmMap(), parts, listed, quiet, unjudged})
}

// period names the one that ends on a day, to follow "in" or "since".
func (b Bulletin) period(last series.Day) string {
	date := Region{Series: series.Series{Calendar: b.Calendar}}.date(last)
	switch noun := b.noun(); noun {
	case "day":
		return date
	case "month":
		return last.Time().Format("January 2006")
	default:
		return "the " + noun + " to " + date
	}
}

// A bulletinItem is what the template shows of an item.
type bulletinItem struct {
	Item
	Index int
	of    Bulletin
}

func (i bulletinItem) Class() string {
	return [...]string{
		detect.Quiet: "unclear", detect.New: "growing", detect.Continuing: "stable", detect.Closed: "falling",
	}[i.Latest.Status]
}

func (i bulletinItem) Status() Entry {
	r, day := i.Latest, i.of.Calendar.Describe
	switch {
	case r.Status == detect.New:
		return Entry{Text: "▲ new"}
	case r.Alarm:
		return Entry{Text: "continuing", Detail: "since " + day(r.Episode.Since)}
	case r.Status == detect.Continuing:
		return Entry{Text: "none, still open", Detail: "last " + day(r.Episode.Until)}
	}
	return Entry{Text: "closed", Detail: "last " + day(r.Episode.Until)}
}

// cases writes an expected number, with a decimal if it is small.
func cases(x float64) string {
	const small = 10
	switch {
	case math.IsNaN(x):
		return ""
	case math.Abs(x) < 0.05:
		return "under 0.1"
	case math.Abs(x) < small:
		return words.Number(math.Round(10*x) / 10)
	}
	return words.Number(math.Round(x))
}

func (i bulletinItem) Count() Entry {
	count := Entry{Text: words.Number(i.Latest.Count)}
	if x := describe.CrudeRate(i.Latest.Count, i.Population); !math.IsNaN(x) {
		count.Detail = rate(x) + " per 100,000"
	}
	return count
}

func (i bulletinItem) Expected() string  { return cases(i.Latest.Expected) }
func (i bulletinItem) Threshold() string { return words.Number(i.Latest.Threshold) }

func (i bulletinItem) Excess() string {
	if excess := i.Latest.Episode.Excess; !math.IsNaN(excess) {
		return words.Number(math.Round(excess))
	}
	return ""
}

// Text says what the latest period brought, and how its episode stands.
func (i bulletinItem) Text() string {
	r, b := i.Latest, i.of
	switch {
	case i.Failure != "":
		return i.Failure
	case int(b.Today-r.Day) >= r.Days:
		return "The counts end with " + b.period(r.Day) + "."
	case !b.isCurrent(i.Item):
		return words.Sentence(r.Note)
	}
	text := words.Count(r.Count, "case")
	if r.Judged() {
		text += fmt.Sprintf(", against %s expected. The threshold was %s", i.Expected(), i.Threshold())
	}
	if text += "."; r.Note != "" {
		text += " " + words.Sentence(r.Note)
	}
	excess := ""
	if r.Episode.Excess >= 1 {
		excess = fmt.Sprintf(", with about %s more than expected", words.Count(math.Round(r.Episode.Excess), "case"))
	}
	since, until := b.period(r.Episode.Since), b.period(r.Episode.Until)
	switch {
	case r.Status == detect.Quiet, r.Episode.Since == r.Day:
		return text
	case r.Alarm:
		return text + fmt.Sprintf(" The episode began with %s%s so far.", since, excess)
	case since == until:
		return text + fmt.Sprintf(" Its one alarm was for %s%s.", since, excess)
	}
	return text + fmt.Sprintf(" The alarms ran from %s until %s%s.", since, until, excess)
}
