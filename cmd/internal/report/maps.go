package report

import (
	"fmt"
	"html/template"
	"math"
	"slices"
	"strings"

	"github.com/outbreak/outbreak/cmd/internal/geo"
	"github.com/outbreak/outbreak/detect"
	"github.com/outbreak/outbreak/ingest"
	"github.com/outbreak/outbreak/internal/numeric"
	"github.com/outbreak/outbreak/internal/words"
	"github.com/outbreak/outbreak/situation"
)

// A Map is the outlines of a dataset's places.
type Map struct {
	geo.Match
	Places []string // of each series; "" for one that is no place
}

// Unmatched returns the places that the map lacks.
func (m *Map) Unmatched() (places []string) {
	for _, place := range m.Places {
		if place != "" && m.Regions[ingest.MatchKey(place)] == nil {
			places = append(places, place)
		}
	}
	slices.Sort(places)
	return slices.Compact(places)
}

// OnePerPlace reports whether no place has two series.
func (m *Map) OnePerPlace() bool {
	places := slices.DeleteFunc(slices.Sorted(slices.Values(m.Places)), func(place string) bool { return place == "" })
	return len(places) == len(slices.Compact(places))
}

// Name returns the name of series i, with the map's own name for its place if that is a code. The map may be nil.
func (m *Map) Name(i int, name string) string {
	if m == nil {
		return name
	}
	place := m.Places[i]
	if title := m.Title(place); title != "" && ingest.MatchKey(title) != ingest.MatchKey(place) {
		return strings.Replace(name, place, title+" ("+place+")", 1)
	}
	return name
}

// rate writes a rate per 100,000 to three digits.
func rate(x float64) string {
	if math.IsNaN(x) {
		return ""
	}
	return words.Number(numeric.Significant(x, 3))
}

// rates draws a rate for each series. The link of a series may be "".
func (m *Map) rates(title, unmarked string, rateOf func(i int) (rate float64, link string)) template.HTML {
	var marks []geo.Mark
	var rates []float64
	for i, place := range m.Places {
		if x, link := rateOf(i); place != "" && !math.IsNaN(x) {
			marks, rates = append(marks, geo.Mark{Name: place, Text: rate(x), Link: link}), append(rates, x)
		}
	}
	legend, classOf := geo.RateClasses(rates)
	for i := range marks {
		marks[i].Class = classOf(rates[i])
	}
	return m.Draw(title, legend, marks, unmarked)
}

// These colours differ in lightness or along the axis from orange to blue, which colour-blind readers see.
const (
	darkOrange, lightOrange, lightBlue, darkBlue = "#b04a00", "#f5b971", "#a5d3f0", "#0060a0"
	lightGrey, midGrey                           = "#e6e9ec", "#8d969e"
)

// maps draws the verdicts of a report's series, and their rates if they have any. Each region leads to its charts.
func (p Page) maps() (maps []template.HTML) {
	if p.Map == nil || len(p.Sections) < 2 {
		return nil
	}
	links := make([]string, len(p.Sections))
	for _, band := range p.bands() {
		for _, row := range band.Rows {
			links[row.Series] = fmt.Sprint("r", row.Index)
		}
	}
	if p.HasRates {
		maps = append(maps, p.Map.rates(p.rateLabel(), "no rate", func(i int) (float64, string) {
			return p.Sections[i].Rate.Order, links[i]
		}))
	}
	colors := map[situation.Verdict]string{
		situation.VerdictGrowing: darkOrange, situation.VerdictLikelyGrowing: lightOrange, situation.VerdictStable: midGrey,
		situation.VerdictLikelyFalling: lightBlue, situation.VerdictFalling: darkBlue, situation.VerdictUnclear: lightGrey,
		situation.VerdictEnded: "#1b2838",
	}
	var legend []geo.Class
	var marks []geo.Mark
	for _, style := range verdictStyles {
		before := len(marks)
		for i, s := range p.Sections {
			if s.Kind == style.verdict && colors[s.Kind] != "" && p.Map.Places[i] != "" {
				marks = append(marks, geo.Mark{Name: p.Map.Places[i], Class: len(legend), Text: string(s.Kind), Link: links[i]})
			}
		}
		if len(marks) > before {
			legend = append(legend, geo.Class{Name: string(style.verdict), Color: colors[style.verdict]})
		}
	}
	return append(maps, p.Map.Draw("Verdicts", legend, marks, "no verdict"))
}

// alarmMap draws each place by the most urgent of its series, to which it leads.
func (b Bulletin) alarmMap() template.HTML {
	if b.Map == nil {
		return ""
	}
	legend := []geo.Class{
		{Name: "new alarm", Color: darkOrange}, {Name: "continuing", Color: lightOrange},
		{Name: "closed", Color: lightBlue}, {Name: "no alarm", Color: lightGrey},
	}
	var marks []geo.Mark
	for class, status := range []detect.Status{detect.New, detect.Continuing, detect.Closed, detect.Quiet} {
		for _, item := range b.with(status) {
			marks = append(marks, geo.Mark{
				Name: b.Map.Places[item.Index], Class: class, Text: legend[class].Name, Link: fmt.Sprint("s", item.Index),
			})
		}
	}
	slices.Reverse(marks) // The last mark of a place is the one that is drawn.
	return b.Map.Draw("Alarms", legend, marks, "not judged")
}

// rateLabel returns that of the first section with a rate.
func (p Page) rateLabel() string {
	for _, s := range p.Sections {
		if s.Rate.Text != "" {
			return s.Rate.Label
		}
	}
	return "Per 100,000"
}
