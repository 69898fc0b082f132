package chart

import (
	_ "embed"
	"fmt"
	"html"
	"html/template"
	"math"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/floats"
)

// Style is the style sheet that a page of [Panel.HTML] figures needs.
//
//go:embed page.css
var Style template.CSS

// Script makes such a page show values under the pointer. The page works without it.
//
//go:embed page.js
var Script template.JS

// The grid that paths are rounded to.
const gridWidth, gridHeight = 2000, 400

// HTML returns the panel as a figure for a page. Only the data is SVG, and it
// stretches to any size; labels are text, so they stay legible on a phone.
func (p Panel) HTML() template.HTML {
	x, y := p.axes()
	var b strings.Builder
	fmt.Fprintf(&b, `<figure class="chart"><figcaption>%s`, html.EscapeString(p.YLabel))
	for _, l := range p.legend() {
		b.WriteString(`<span>`)
		writeSVG(&b, `aria-hidden="true"`, l.key())
		b.WriteString(html.EscapeString(l.Name) + `</span>`)
	}
	const usualRoom = 7 // for the labels of the vertical axis, in characters
	room := ""
	for longest, i := usualRoom, 0; i < len(y.ticks); i++ {
		if n := len(y.ticks[i].label); n > longest {
			longest, room = n, fmt.Sprintf(` style="margin-left:%dch"`, n+1)
		}
	}
	fmt.Fprintf(&b, `</figcaption><div class="plot"%s data-values="%s">`, room, html.EscapeString(p.values(x)))
	for _, t := range y.ticks {
		fmt.Fprintf(&b, `<i style="bottom:%.1f%%"><b>%s</b></i>`, 100*t.at, t.label)
	}
	for _, t := range x.ticks {
		fmt.Fprintf(&b, `<u style="left:%.1f%%">%s</u>`, 100*t.at, html.EscapeString(t.label))
	}
	writeSVG(&b, `role="img" aria-label="`+html.EscapeString(p.Title)+`"`, p.shapes(x, y))
	fmt.Fprintf(&b, `</div><small>%s</small></figure>`, html.EscapeString(p.XLabel))
	return template.HTML(b.String())
}

// Spark returns the panel as a small picture without axes.
func (p Panel) Spark() template.HTML {
	var b strings.Builder
	writeSVG(&b, `class="spark" role="img" aria-label="`+html.EscapeString(p.Title)+`"`, p.shapes(p.axes()))
	return template.HTML(b.String())
}

func writeSVG(b *strings.Builder, attributes string, shapes []shape) {
	fmt.Fprintf(b, `<svg %s viewBox="0 0 %d %d" preserveAspectRatio="none">`, attributes, gridWidth, gridHeight)
	for _, s := range shapes {
		b.WriteString(s.openPath() + ` d="`)
		for _, path := range s.paths {
			b.Write(appendPath(nil, path))
		}
		b.WriteString(`"/>`)
	}
	b.WriteString(`</svg>`)
}

// openPath returns the start of an SVG path in the shape's style.
func (s shape) openPath() string {
	start := fmt.Sprintf(`<path fill="none" stroke="%s" stroke-width="%g"`, s.color.hex(), s.width)
	if s.paint == fill {
		start = fmt.Sprintf(`<path fill="%s" opacity="%g"`, s.color.hex(), s.opacity)
	}
	if s.dashed {
		start += ` stroke-dasharray="5 4"`
	}
	return start
}

// appendPath writes relative moves in their shortest form. A lone point becomes
// a line of no length, which its round cap shows as a dot.
func appendPath(b []byte, path []point) []byte {
	var lastX, lastY int64
	var lastCommand byte
	write := func(command byte, values ...int64) {
		for i, v := range values {
			if i == 0 && command != lastCommand {
				b, lastCommand = append(b, command), command
			} else if v >= 0 {
				b = append(b, ' ')
			}
			b = strconv.AppendInt(b, v, 10)
		}
	}
	for i, p := range path {
		x, y := int64(math.Round(p.x*gridWidth)), int64(math.Round((1-p.y)*gridHeight))
		switch dx, dy := x-lastX, y-lastY; {
		case i == 0:
			write('M', x, y)
		case dx == 0 && dy == 0:
		case dx == 0 && lastCommand != 'l':
			write('v', dy)
		case dy == 0 && lastCommand != 'l':
			write('h', dx)
		default:
			write('l', dx, dy)
		}
		lastX, lastY = x, y
	}
	if len(path) == 1 {
		write('h', 0)
	}
	return b
}

// values describes the named layers for the script. The first line is
// "kind|low|high" of the horizontal axis, with the kind "date" or the axis's
// label. Each further line is "name|xs|ys|lowers|uppers", where xs is "first+"
// if it rises by 1.
func (p Panel) values(x axis) string {
	kind := p.XLabel
	if p.Dates {
		kind = "date"
	}
	b := fmt.Appendf(nil, "%s|%g|%g", kind, x.low, x.high)
	for _, l := range p.Layers {
		if l.Name == "" || l.Kind > Dots || len(l.X) == 0 {
			continue
		}
		if p.Percent {
			l.Name, l.Y, l.Lower, l.Upper = l.Name+" (%)", percent(l.Y), percent(l.Lower), percent(l.Upper)
		}
		b = append(b, "\n"+strings.NewReplacer("|", "/", "\n", " ").Replace(l.Name)+"|"...)
		if last := len(l.X) - 1; l.X[last]-l.X[0] == float64(last) {
			b = fmt.Appendf(b, "%g+", l.X[0])
		} else {
			b = appendNumbers(b, l.X)
		}
		for _, values := range [][]float64{l.Y, l.Lower, l.Upper} {
			b = appendNumbers(append(b, '|'), values)
		}
	}
	return string(b)
}

func percent(shares []float64) []float64 {
	return floats.ScaleTo(make([]float64, len(shares)), 100, shares)
}

// appendNumbers writes two decimals at most, and nothing for NaN.
func appendNumbers(b []byte, values []float64) []byte {
	for i, v := range values {
		if i > 0 {
			b = append(b, ',')
		}
		switch size := math.Abs(v); {
		case !finite(v):
		case size >= 100:
			b = strconv.AppendFloat(b, math.Round(v), 'f', -1, 64)
		case size >= 10:
			b = strconv.AppendFloat(b, math.Round(v*10)/10, 'f', -1, 64)
		default:
			b = strconv.AppendFloat(b, math.Round(v*100)/100, 'f', -1, 64)
		}
	}
	return b
}
