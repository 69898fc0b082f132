package geo

import (
	"fmt"
	"html"
	"html/template"
	"math"
	"slices"
	"strings"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/simplify"

	"github.com/outbreak/outbreak/ingest"
	"github.com/outbreak/outbreak/internal/numeric"
	"github.com/outbreak/outbreak/internal/words"
)

// pathOf simplifies an outline to what a page can show. Among few regions, one that would be too small to see or to
// choose becomes a dot.
func pathOf(outline orb.MultiPolygon, regions int) string {
	const tolerance, speck, dot, few = 0.8, 2, 9, 300 // in the units of the map; regions
	whole := outline.Bound()
	if centre := whole.Center(); size(whole) < dot && regions <= few || size(whole) < speck {
		radius := dot
		if regions > few {
			radius = speck
		}
		return fmt.Sprintf("M%.0f %.0fm-%[3]d 0a%[3]d %[3]d 0 1 0 %[4]d 0a%[3]d %[3]d 0 1 0-%[4]d 0z",
			centre[0], centre[1], radius, 2*radius)
	}
	var path []byte
	for _, ring := range slices.Concat(outline...) {
		if size(ring.Bound()) < min(speck, size(whole)/4) {
			continue
		}
		if simpler := simplify.DouglasPeucker(tolerance).Ring(ring.Clone()); len(simpler) > 3 {
			ring = simpler
		}
		x, y := math.Round(ring[0][0]), math.Round(ring[0][1])
		path = fmt.Appendf(path, "M%.0f %.0fl0 0", x, y)
		for _, p := range ring[1:] {
			if dx, dy := math.Round(p[0])-x, math.Round(p[1])-y; dx != 0 || dy != 0 {
				path, x, y = fmt.Appendf(path, "% d% d", int(dx), int(dy)), x+dx, y+dy
			}
		}
		path = append(path, 'z')
	}
	return string(path)
}

// A Class is one entry of a map's legend.
type Class struct{ Name, Color string }

// A Mark says how the region of a name is shown.
type Mark struct {
	Name  string
	Class int    // an index into the legend
	Text  string // follows the region's title under the pointer
	Link  string // the id of its part of the page, or ""
}

// Draw returns the map as a figure. A region without a mark is white, and is called so in the legend.
func (m Match) Draw(title string, legend []Class, marks []Mark, unmarked string) template.HTML {
	a, marked := m.atlas, map[int]Mark{}
	for _, mark := range marks {
		for _, i := range m.Regions[ingest.MatchKey(mark.Name)] {
			marked[i] = mark
		}
	}
	classes := slices.Clone(legend)
	if len(marked) < len(a.regions) {
		classes = append(classes, Class{unmarked, "#fff"})
	}
	var b, dots strings.Builder
	fmt.Fprintf(&b, `<figure class="chart map"><figcaption>%s`, html.EscapeString(title))
	for _, class := range classes {
		fmt.Fprintf(&b, `<span><i style="background:%s"></i>%s</span>`, class.Color, html.EscapeString(class.Name))
	}
	fmt.Fprintf(&b, `</figcaption><svg viewBox="0 0 %d %.0f" role="group" aria-label="Map: %s">`,
		width, a.height, html.EscapeString(title))
	for _, inset := range a.insets {
		fmt.Fprintf(&b, `<rect x="%.0f" y="%.0f" width="%.0f" height="%.0f"/>`,
			inset.Min[0], inset.Min[1], inset.Max[0]-inset.Min[0], inset.Max[1]-inset.Min[1])
	}
	for i, r := range a.regions {
		mark, isMarked := marked[i]
		if !isMarked {
			mark = Mark{Class: len(legend), Text: unmarked}
		}
		shape := fmt.Sprintf(`<path fill="%s" d="%s"><title>%s</title></path>`,
			classes[mark.Class].Color, r.path, html.EscapeString(m.titles[i]+": "+mark.Text))
		if mark.Link != "" {
			shape = fmt.Sprintf(`<a href="#%s" tabindex="-1">%s</a>`, mark.Link, shape) // The table serves the keyboard.
		}
		if strings.Contains(r.path, "a") {
			dots.WriteString(shape) // They lie on top.
		} else {
			b.WriteString(shape)
		}
	}
	return template.HTML(b.String() + dots.String() + "</svg></figure>")
}

// RateClasses divides rates at round numbers near their quintiles. The colours darken steadily, so they need no sense
// of hue. It returns the legend, and the function that gives a rate's class.
func RateClasses(rates []float64) ([]Class, func(float64) int) {
	colors := []string{"#fff7bc", "#b5e0b7", "#52b6c0", "#2477b3", "#1f2d86"}
	sorted, breaks := slices.Sorted(slices.Values(rates)), []float64(nil)
	for k := 1; k < len(colors) && len(sorted) > 0; k++ {
		if at := numeric.Significant(numeric.Quantile(sorted, float64(k)/float64(len(colors))), 2); at > sorted[0] {
			breaks = append(breaks, at)
		}
	}
	if breaks = slices.Compact(breaks); len(breaks) == 0 && len(sorted) > 0 && sorted[len(sorted)-1] > sorted[0] {
		first, _ := slices.BinarySearch(sorted, math.Nextafter(sorted[0], math.Inf(1))) // Nearly all rates are 0.
		breaks = []float64{numeric.Significant(sorted[first]*0.95, 2)}
	}
	legend := make([]Class, len(breaks)+1)
	for k := range legend {
		legend[k].Color = colors[k*(len(colors)-1)/max(len(breaks), 1)]
		switch {
		case len(breaks) == 0:
			legend[k].Name = "the same everywhere"
		case k == 0:
			legend[k].Name = "under " + words.Number(breaks[0])
		case k == len(breaks):
			legend[k].Name = words.Number(breaks[k-1]) + " or more"
		default:
			legend[k].Name = words.Number(breaks[k-1]) + " to " + words.Number(breaks[k])
		}
	}
	return legend, func(rate float64) int {
		class, _ := slices.BinarySearch(breaks, math.Nextafter(rate, math.Inf(1)))
		return class
	}
}
