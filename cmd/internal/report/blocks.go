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

// overTime returns a block for each of some panels that span the series. Their days line up, and those of a long
// series open on its last months.
func (r Region) overTime(panels ...chart.Panel) []block {
	from, cropped := r.opening()
	blocks, recent := make([]block, len(panels)), make([]chart.Panel, len(panels))
	for i, p := range panels {
		recent[i] = p.Since(from)
	}
	recent, whole := chart.ShareX(recent...), chart.ShareX(panels...)
	for i := range blocks {
		if blocks[i] = newBlock(recent[i], ""); cropped {
			blocks[i].Whole = whole[i].HTML()
		}
	}
	return blocks
}

// blocks returns the charts of the region's page.
func (r Region) blocks() []block {
	panels := []chart.Panel{r.casesPanel()}
	if r.Now != nil {
		panels = append(panels, r.trendPanel())
	}
	overTime := r.overTime(panels...)
	blocks := []block{overTime[0]}
	blocks[0].Text = fmt.Sprintf("%s from %s to %s.",
		words.Count(r.Series.Total(), "case"), r.date(r.Series.First()), r.date(r.Series.Last()))
	if r.Series.Lacks() {
		blocks[0].Text += " On some days, some parts of the sum have not reported. " +
			"That total leaves them out, and the estimates allow for their share."
	}
	if seasons, seasonal := r.seasons(); seasonal {
		blocks = append(blocks, newBlock(seasons, "The counts follow the seasons. Earlier ones are drawn at the same "+
			"time of year. Their heights also reflect how much was tested and reported then."))
	}
	if r.Now == nil {
		return blocks
	}
	if r.Now.Nowcast != nil {
		blocks = append(blocks,
			newBlock(r.nowcastPanel(), "The latest counts are too low because their reports are not all in. "+
				"The line is what they should come to."),
			newBlock(DelayPanel(r.Series.Reports, r.Now.Nowcast),
				"How long after its date a case is reported. The last bar holds all longer delays too."))
	}
	overTime[1].Text = r.trendText() + " Where there is no line, the cases are too few to say."
	blocks = append(blocks, overTime[1])
	if r.Ongoing() && r.Now.Forecast != nil {
		blocks = append(blocks, newBlock(r.forecastPanel(),
			"The forecast is what has followed such counts in many other epidemics. It knows nothing of new measures."))
	}
	if r.Ongoing() && !r.unnamed() && len(r.methods()) > 1 {
		blocks = append(blocks, r.methodsBlock())
	}
	if r.Now.Hidden != nil {
		blocks = append(blocks, r.hiddenBlock())
	}
	return blocks
}

// trendText explains [Region.trendPanel].
func (r Region) trendText() string {
	const importsText = "Below the dashed line, local spread would die out without imported cases."
	switch {
	case r.unnamed() && r.hasImports():
		return "How fast cases would grow by local spread alone. " + importsText
	case r.unnamed():
		return "How much each day's cases differ from the last. Above the dashed line the outbreak grows; " +
			"below it, it shrinks."
	case r.hasImports():
		return "How many people each case infects here. " + importsText
	}
	return "How many people each case infects. Above the dashed line the outbreak grows; below it, it shrinks."
}

func (r Region) methodsBlock() block {
	b := newBlock(r.methodsPanel(),
		"Classic estimators beside the model. They average over a window, so they see a change later.")
	for _, m := range r.methods() {
		last := estimate.Latest(m.points)
		b.Table = append(b.Table, methodRow{
			m.name, m.about, r.Series.Calendar.Describe(last.Day), ratio(last.Median()), r.span(last.Value, ratio),
		})
	}
	return b
}

func (r Region) hiddenBlock() block {
	b := r.overTime(HiddenPanel(r.Now.Counts, *r.Now.Hidden, r.Level))[0]
	b.Title = "Hidden infections"
	b.Text = cmp.Or(r.aboutHidden(), "People who are infected but not yet detected, on each day.")
	if !r.Now.Hidden.Anchored {
		b.Text = "How the number of people who are infected but not yet detected has risen and fallen. " +
			"Case counts alone do not fix the scale, so it is drawn as a share of its peak. " +
			"A detection probability, or deaths and a fatality ratio, would give it in people."
	}
	return b
}
