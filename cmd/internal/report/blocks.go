package report

import (
	"cmp"
	"fmt"
	"html/template"

	"github.com/outbreak/outbreak/cmd/internal/chart"
	"github.com/outbreak/outbreak/estimate"
	"github.com/outbreak/outbreak/internal/words"
)

// A block is a heading with its chart.
type block struct {
	Title, Text string
	Chart       template.HTML
	Whole       template.HTML // the whole series, if the chart shows only its last months
	Table       []methodRow
}

type methodRow struct{ Name, About, Date, R, Interval string }

func newBlock(p chart.Panel, text string) block {
	return block{Title: p.Title, Text: text, Chart: p.HTML()}
}

// An exhibit is a chart of a region's page before it is drawn, so that a picture can have the same.
type exhibit struct {
	panel    chart.Panel
	whole    *chart.Panel // nil unless the panel shows only the last months
	text     string
	table    []methodRow
	isMethod bool // it is for whoever checks the answer, and is folded away
}

// overTime returns an exhibit for each of some panels that span the series. Their days line up, and those of a long
// series open on its last months.
func (r Region) overTime(panels ...chart.Panel) []exhibit {
	from, cropped := r.opening()
	exhibits, recent := make([]exhibit, len(panels)), make([]chart.Panel, len(panels))
	for i, p := range panels {
		recent[i] = p.Since(from)
	}
	recent, whole := chart.ShareX(recent...), chart.ShareX(panels...)
	for i := range exhibits {
		if exhibits[i].panel = recent[i]; cropped {
			exhibits[i].whole = &whole[i]
		}
	}
	return exhibits
}

// blocks draws the charts of the region's page.
func (r Region) blocks() (shown, methods []block) {
	for _, e := range r.exhibits() {
		b := newBlock(e.panel, e.text)
		if b.Table = e.table; e.whole != nil {
			b.Whole = e.whole.HTML()
		}
		if e.isMethod {
			methods = append(methods, b)
		} else {
			shown = append(shown, b)
		}
	}
	return shown, methods
}

// AllPanels returns the charts of the region's page, for a picture. The whole series of the cases follows them.
func (r Region) AllPanels() (panels []chart.Panel) {
	all := r.exhibits()
	for _, e := range all {
		panels = append(panels, e.panel)
	}
	if whole := all[0].whole; whole != nil {
		whole.Title = "The whole series"
		panels = append(panels, *whole)
	}
	return panels
}

// exhibits returns the charts in the order of a reader's questions: how many cases, what comes next, and why.
func (r Region) exhibits() []exhibit {
	panels := []chart.Panel{r.casesPanel()}
	if r.Now != nil {
		panels = append(panels, r.trendPanel())
	}
	overTime := r.overTime(panels...)
	all := []exhibit{overTime[0]}
	all[0].text = fmt.Sprintf("%s from %s to %s.",
		words.Count(r.Series.Total(), "case"), r.date(r.Series.First()), r.date(r.Series.Last()))
	if r.Series.Lacks() {
		all[0].text += " At times, some parts of the sum have not reported. " +
			"That total leaves them out, and the estimates allow for their share."
	}
	if r.Role == Pool {
		return all
	}
	if r.Now != nil && r.Now.Nowcast != nil {
		all = append(all, exhibit{panel: r.nowcastPanel(), text: "The latest counts are too low because their " +
			"reports are not all in. The line is what they should come to."})
	}
	if r.Ongoing() && r.Now.Forecast != nil {
		all = append(all, exhibit{panel: r.forecastPanel(), text: "The forecast is what has followed such counts in " +
			"many other epidemics. It knows nothing of new measures."})
	}
	if seasons, seasonal := r.seasons(); seasonal {
		all = append(all, exhibit{panel: seasons, text: "The counts follow the seasons. Earlier ones are drawn at the " +
			"same time of year. Their heights also reflect how much was tested and reported then."})
	}
	if r.Now == nil {
		return all
	}
	overTime[1].text = r.trendText() + " Where there is no line, the cases are too few to say."
	all = append(all, overTime[1])
	if r.Now.Nowcast != nil {
		all = append(all, exhibit{panel: DelayPanel(r.Series.Reports, r.Now.Nowcast), isMethod: true,
			text: "How long after its date a case is reported. The last bar holds all longer delays too."})
	}
	if r.Ongoing() && !r.unnamed() && len(r.methods()) > 1 {
		all = append(all, r.methodsExhibit())
	}
	if r.Now.Hidden != nil {
		all = append(all, r.hiddenExhibit())
	}
	return all
}

// trendText explains [Region.trendPanel].
func (r Region) trendText() string {
	const importsText = "Below the dashed line, local spread would die out without imported cases."
	switch {
	case r.unnamed() && r.hasImports():
		return "How fast cases would grow by local spread alone. " + importsText
	case r.unnamed():
		return "How much each " + r.Period.noun() + "'s cases differ from the last. " +
			"Above the dashed line the outbreak grows; below it, it shrinks."
	case r.hasImports():
		return "How many people each case infects here. " + importsText
	}
	return "How many people each case infects. Above the dashed line the outbreak grows; below it, it shrinks."
}

func (r Region) methodsExhibit() exhibit {
	e := exhibit{panel: r.methodsPanel(), isMethod: true,
		text: "Classic estimators beside the model. They average over a window, so they see a change later."}
	for _, m := range r.methods() {
		last := estimate.Latest(m.points)
		e.table = append(e.table, methodRow{
			m.name, m.about, r.Series.Calendar.Describe(last.Day), ratio(last.Median()), r.span(last.Value, ratio),
		})
	}
	return e
}

func (r Region) hiddenExhibit() exhibit {
	e := r.overTime(HiddenPanel(r.Now.Counts, *r.Now.Hidden, r.Level))[0]
	e.panel.Title = "Hidden infections"
	e.text = cmp.Or(r.aboutHidden(), "People who are infected but not yet detected.")
	if e.isMethod = !r.Now.Hidden.Anchored; e.isMethod {
		e.text = "How the number of people who are infected but not yet detected has risen and fallen. " +
			"Case counts alone do not fix the scale, so it is drawn as a share of its peak. " +
			"A detection probability, or deaths and a fatality ratio, would give it in people."
	}
	return e
}
