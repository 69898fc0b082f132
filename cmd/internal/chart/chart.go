// Package chart draws one description of a picture into a file or into the page.
package chart

import (
	"fmt"
	"image/color"
	"math"

	"github.com/outbreak/outbreak/estimate"
	"github.com/outbreak/outbreak/series"
)

// A Figure is panels, drawn one above the other, or in two columns from five up.
type Figure struct {
	Title   string
	Caption string // a sentence or two under the title, wrapped to fit
	Panels  []Panel

	Warnings []string // stand under the caption
}

// A Panel is layers over one pair of axes, drawn in order. The axes fit the
// layers, and the vertical one includes 0 unless it is logarithmic or Free.
type Panel struct {
	Title          string
	XLabel, YLabel string
	Dates          bool     // X holds series.Day values that are calendar dates
	Log            bool     // logarithmic vertical axis; values of 0 or less are left out
	Free           bool     // the vertical axis need not include 0
	Percent        bool     // Y holds shares, shown as percentages
	YMin, YMax     float64  // if not 0, the axis goes no further, and what lies beyond is cut
	Categories     []string // if given, they name the places 0, 1, … on the horizontal axis
	Layers         []Layer

	reach []float64 // further values that the horizontal axis includes
	ratio bool      // the vertical axis is fitted around 1
}

// Highest returns the largest value that the panel draws, bands aside.
func (p Panel) Highest() float64 {
	most := 0.0
	for _, l := range p.Layers {
		for _, y := range l.Y {
			if y > most {
				most = y
			}
		}
	}
	return most
}

// A Kind is how a layer is drawn.
type Kind int

// The kinds of layer.
const (
	Line  Kind = iota // Y over X, with a band from Lower to Upper if given; Y may be nil
	Steps             // Y holds from each X to the next
	Bars              // from Lower, or 0, to Y
	Dots              // with whiskers from Lower to Upper if given
	level
	marker
	shade
)

// A Layer is one set of values. NaN leaves a gap.
type Layer struct {
	Kind         Kind
	Name         string // shown in the legend, unless empty
	Color        Color
	Dashed, Thin bool
	X, Y         []float64
	Lower, Upper []float64
	Days         []float64 // for bars over time: each covers so many days, ending on X; nil centres them on X

	remark string // follows the name in the legend
}

// A Color is one of Okabe and Ito's, which colour-blind readers can tell apart, or a grey.
type Color uint32

// The colours of the theme.
const (
	Ink    Color = 0x222222
	Grey   Color = 0xb4bcc4
	Blue   Color = 0x0072b2
	Orange Color = 0xe69f00
	Green  Color = 0x009e73
	Red    Color = 0xd55e00
	Purple Color = 0xcc79a7
	Sky    Color = 0x56b4e9
)

// Palette returns the colour of the i-th of several equal things.
func Palette(i int) Color {
	colors := [...]Color{Blue, Red, Green, Orange, Purple, Sky, Ink}
	return colors[i%len(colors)]
}

func (c Color) hex() string { return fmt.Sprintf("#%06x", uint32(c)) }

func (c Color) with(opacity float64) color.Color {
	return color.NRGBA{R: uint8(c >> 16), G: uint8(c >> 8), B: uint8(c), A: uint8(255 * opacity)}
}

// Level returns a dashed horizontal line.
func Level(name string, y float64) Layer {
	return Layer{Kind: level, Name: name, Color: Ink, Dashed: true, Thin: true, Y: []float64{y}}
}

// Marker returns a dashed vertical line.
func Marker(name string, x float64) Layer {
	return Layer{Kind: marker, Name: name, Color: Ink, Dashed: true, Thin: true, X: []float64{x}}
}

// Shade returns a grey background between two values of X, and between those of each further pair. It does not widen
// the axis, and is left out of the legend if it lies beyond it.
func Shade(name string, edges ...float64) Layer {
	return Layer{Kind: shade, Name: name, Color: Grey, X: edges}
}

// Over returns a panel whose horizontal axis is the days of a calendar.
func Over(calendar series.Calendar, title, yLabel string, layers ...Layer) Panel {
	p := Panel{Title: title, YLabel: yLabel, Dates: calendar == series.Dates, Layers: layers}
	if !p.Dates {
		p.XLabel = "day"
	}
	return p
}

// Estimate returns the points' medians as a line, in a band of the given level. Level 0 gives no band.
func Estimate(name string, c Color, points []estimate.Point, level float64) Layer {
	l := Layer{Name: name, Color: c}
	for _, p := range points {
		l.X, l.Y = append(l.X, float64(p.Day)), append(l.Y, p.Median())
		if level > 0 {
			lower, upper := p.Interval(level)
			l.Lower, l.Upper = append(l.Lower, lower), append(l.Upper, upper)
		}
	}
	return l
}

// Counts returns a series as bars, each as wide as its period and as high as
// its count for every unit days: 1 for cases a day, 7 for cases a week. With the unit 0, it is as high as its count.
func Counts(name string, c Color, s series.Series, unit int) Layer {
	l := Layer{Kind: Bars, Name: name, Color: c}
	for _, o := range s.Observations {
		y := o.Count * float64(unit) / float64(o.Days)
		if o.Missing {
			y = math.NaN()
		} else if unit == 0 {
			y = o.Count
		}
		l.X, l.Y, l.Days = append(l.X, float64(o.Day)), append(l.Y, y), append(l.Days, float64(o.Days))
	}
	return l
}

// ShareX gives the panels one horizontal range, so that their days line up.
func ShareX(panels ...Panel) []Panel {
	all := newAxis(false)
	for _, p := range panels {
		x := p.extent()
		all.include(x.low, x.high)
	}
	for i := range panels {
		panels[i].reach = []float64{all.low, all.high}
	}
	return panels
}
