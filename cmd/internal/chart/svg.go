package chart

import (
	"fmt"
	"html"
	"strings"
	"unicode"
)

// SVG returns the figure as a picture file whose text is set by the program that shows it. Unlike Write, it needs no
// fonts, which would double the size of the browser page. So it can only estimate how wide a text is.
func (f Figure) SVG() []byte {
	const titleSize, captionSize = 15, 10
	g := f.grid()
	var d drawing
	top := d.paragraph(f.Title, titleSize, Ink, margin, margin, g.width-2*margin)
	top = d.paragraph(f.Caption, captionSize, muted, margin, top, g.width-2*margin)
	for _, warning := range f.Warnings {
		top = d.paragraph(warningLabel+warning, captionSize, warningColor, margin, top, g.width-2*margin)
	}
	labels := 0.0 // All panels leave room for the widest label, so that their axes line up.
	for _, p := range f.Panels {
		_, y := p.axes()
		for _, t := range y.ticks {
			labels = max(labels, textWidth(t.label, labelSize))
		}
	}
	width := (g.width - margin) / float64(g.columns)
	for i, p := range f.Panels {
		left, above := margin+width*float64(i%g.columns), top+g.panelHeight*float64(i/g.columns)
		d.panel(p, box{left, above + margin/2, left + width - margin, above + g.panelHeight}, labels)
	}
	return fmt.Appendf(nil, `<svg xmlns="http://www.w3.org/2000/svg" width="%gpt" height="%.0fpt" `+
		`viewBox="0 0 %[1]g %.0[2]f" font-family="Arial, 'Liberation Sans', Helvetica, sans-serif" `+
		`stroke-linejoin="round"><rect width="100%%" height="100%%" fill="#fff"/>%s</svg>`+"\n",
		g.width, top+g.panelHeight*float64(g.rows)+margin/2, d.String())
}

// The size of labels, and the gap between a label and what it names, in points.
const labelSize, labelGap = 9.5, 4

// A box is a rectangle of the picture, with y downwards.
type box struct{ left, top, right, bottom float64 }

func (b box) place(p point) (x, y float64) {
	return b.left + p.x*(b.right-b.left), b.bottom - p.y*(b.bottom-b.top)
}

// textWidth estimates the width of a text, erring on the wide side so that texts do not collide.
func textWidth(text string, size float64) (width float64) {
	const narrow, usual, capital, square = 0.3, 0.56, 0.72, 1 // as shares of the size, after Arial
	for _, r := range text {
		switch {
		case strings.ContainsRune(" .,:;fijlt()", r):
			width += narrow
		case unicode.In(r, unicode.Han, unicode.Hiragana, unicode.Katakana, unicode.Hangul) || r == '%' || r == 'm':
			width += square
		case unicode.IsUpper(r):
			width += capital
		default:
			width += usual
		}
	}
	return width * size
}

// A drawing collects the elements of an SVG file.
type drawing struct{ strings.Builder }

// text writes a line whose baseline passes through x and y.
func (d *drawing) text(text string, size float64, c Color, x, y float64, attributes string) {
	text = strings.Map(func(r rune) rune { // XML has no way to write most control characters.
		if !unicode.IsGraphic(r) {
			return ' '
		}
		return r
	}, text)
	fmt.Fprintf(d, `<text x="%.1f" y="%.1f" font-size="%g" fill="%s" %s>%s</text>`,
		x, y, size, c.hex(), attributes, html.EscapeString(text))
}

// paragraph writes a text in lines from the top down, and returns where it ends.
func (d *drawing) paragraph(text string, size float64, c Color, left, top, width float64) float64 {
	const leading = 1.4
	for _, line := range wrapWords(text, func(line string) bool { return textWidth(line, size) <= width }) {
		d.text(line, size, c, left, top+size, "")
		top += leading * size
	}
	return top
}

// legend writes a panel's legend at the top of a box, and returns where it ends.
func (d *drawing) legend(p Panel, b box) float64 {
	const keyWidth, keyHeight = 18, 9
	x := b.left
	for _, l := range p.legend() {
		width := keyWidth + labelGap + textWidth(l.Name, labelSize)
		if x > b.left && x+width > b.right {
			x, b.top = b.left, b.top+lineHeight
		}
		d.shapes(box{x, b.top + 1, x + keyWidth, b.top + 1 + keyHeight}, l.key()...)
		d.text(l.Name, labelSize, Ink, x+keyWidth+labelGap, b.top+labelSize, "")
		x += width + lineHeight
	}
	if x > b.left {
		return b.top + lineHeight
	}
	return b.top
}

// panel draws a panel in a box, and leaves so much room for the labels of its vertical axis.
func (d *drawing) panel(p Panel, b box, labels float64) {
	const titleSize, centred = 12, `text-anchor="middle"`
	b.top = d.paragraph(p.Title, titleSize, Ink, b.left, b.top, b.right-b.left)
	plot := box{b.left + lineHeight + labels + labelGap, d.legend(p, b) + 2*labelGap, b.right - margin,
		b.bottom - lineHeight - 2*labelGap}
	if p.XLabel != "" {
		plot.bottom -= lineHeight
		d.text(p.XLabel, labelSize, muted, (plot.left+plot.right)/2, b.bottom-labelGap, centred)
	}
	d.text(p.YLabel, labelSize, muted, -(plot.top+plot.bottom)/2, b.left+labelSize, centred+` transform="rotate(-90)"`)
	x, y := p.axes()
	for _, t := range y.ticks {
		_, at := plot.place(point{y: t.at})
		d.text(t.label, labelSize, muted, plot.left-labelGap, at, `text-anchor="end" dy=".35em"`)
	}
	axis := shape{color: muted, opacity: 1, width: 0.5, paths: [][]point{{{0, 0}, {1, 0}}}}
	for _, t := range x.ticks {
		at, _ := plot.place(point{x: t.at})
		axis.paths = append(axis.paths, []point{{t.at, 0}, {t.at, -labelGap / (plot.bottom - plot.top)}})
		d.text(t.label, labelSize, muted, at, plot.bottom+lineHeight+1, centred)
	}
	d.shapes(plot, y.gridLines())
	d.shapes(plot, append(p.shapes(x, y), axis)...)
}

func (d *drawing) shapes(b box, shapes ...shape) {
	for _, s := range shapes {
		d.WriteString(s.openPath())
		if s.paint == dot {
			d.WriteString(` stroke-linecap="round"`)
		}
		d.WriteString(` d="`)
		for _, path := range s.paths {
			command := 'M'
			for _, p := range path {
				x, y := b.place(p)
				fmt.Fprintf(d, "%c%.2f %.2f", command, x, y)
				command = 'L'
			}
			if len(path) == 1 {
				d.WriteString("h0") // Its round cap shows as a dot.
			}
		}
		d.WriteString(`"/>`)
	}
}
