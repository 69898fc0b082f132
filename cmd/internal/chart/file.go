//go:build !js

package chart

import (
	"image/color"
	"io"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"
)

// Write draws the figure as a picture file.
func (f Figure) Write(w io.Writer, format Format) error {
	g := f.grid()
	width, panelHeight, rows, columns := vg.Length(g.width), vg.Length(g.panelHeight), g.rows, g.columns
	title, caption := wrap(f.Title, style(15, Ink), width-2*margin), wrap(f.Caption, style(10, muted), width-2*margin)
	var warnings []string
	for _, warning := range f.Warnings {
		warnings = append(warnings, wrap(warningLabel+warning, style(10, warningColor), width-2*margin)...)
	}
	head := margin + 20*vg.Length(len(title)) + lineHeight*vg.Length(len(caption)+len(warnings))
	file := newCanvas(format, width, head+panelHeight*vg.Length(rows)+margin/2)
	page := draw.New(file)
	page.SetColor(color.White)
	page.Fill(page.Path())

	page = draw.Crop(page, margin, -margin, margin/2, -margin)
	page = writeLines(page, title, style(15, Ink), 20)
	page = writeLines(page, caption, style(10, muted), lineHeight)
	page = writeLines(page, warnings, style(10, warningColor), lineHeight)
	tiles := draw.Tiles{Rows: rows, Cols: columns, PadX: margin}
	plots, canvases := make([]*plot.Plot, len(f.Panels)), make([]draw.Canvas, len(f.Panels))
	var left, right vg.Length // the widest margins, which all panels take so that their axes line up
	for i, p := range f.Panels {
		canvases[i] = p.drawHeading(draw.Crop(tiles.At(page, i%columns, i/columns), 0, 0, 0, -8))
		plots[i] = p.plot()
		data := plots[i].DataCanvas(canvases[i])
		left, right = max(left, data.Min.X-canvases[i].Min.X), max(right, canvases[i].Max.X-data.Max.X)
	}
	for i, c := range canvases {
		data := plots[i].DataCanvas(c)
		plots[i].Draw(draw.Crop(c, left-(data.Min.X-c.Min.X), (c.Max.X-data.Max.X)-right, 0, 0))
	}
	_, err := file.WriteTo(w)
	return err
}

func newCanvas(format Format, width, height vg.Length) vg.CanvasWriterTo {
	switch format {
	case SVG:
		return vgsvg.New(width, height)
	case PDF:
		return newPDFCanvas(width, height)
	default:
		return vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(width, height), vgimg.UseDPI(144))}
	}
}

func style(size vg.Length, c Color) text.Style {
	return text.Style{
		Color:   c.with(1),
		Font:    font.Font{Typeface: "Liberation", Variant: "Sans", Size: size},
		YAlign:  draw.YTop,
		Handler: plot.DefaultTextHandler,
	}
}

func wrap(s string, sty text.Style, width vg.Length) []string {
	return wrapWords(s, func(line string) bool { return sty.Width(line) <= width })
}

// writeLines writes at the top of c and returns the rest of it.
func writeLines(c draw.Canvas, lines []string, sty text.Style, height vg.Length) draw.Canvas {
	for _, line := range lines {
		c.FillText(sty, vg.Point{X: c.Min.X, Y: c.Max.Y}, line)
		c.Max.Y -= height
	}
	return c
}

// drawHeading draws the title and the legend at the top of c, where they hide
// no data, and returns the rest of it.
func (p Panel) drawHeading(c draw.Canvas) draw.Canvas {
	c = writeLines(c, wrap(p.Title, style(12, Ink), c.Size().X), style(12, Ink), 17)
	const keyWidth = 18
	sty, x := style(9.5, Ink), c.Min.X
	for _, l := range p.legend() {
		width := keyWidth + 4 + sty.Width(l.Name)
		if x > c.Min.X && x+width > c.Max.X {
			x, c.Max.Y = c.Min.X, c.Max.Y-lineHeight
		}
		box := vg.Rectangle{Min: vg.Point{X: x, Y: c.Max.Y - 10}, Max: vg.Point{X: x + keyWidth, Y: c.Max.Y - 1}}
		painter(l.key()).Plot(draw.Canvas{Canvas: c.Canvas, Rectangle: box}, nil)
		c.FillText(sty, vg.Point{X: x + keyWidth + 4, Y: c.Max.Y}, l.Name)
		x += width + 14
	}
	if x > c.Min.X {
		c.Max.Y -= lineHeight
	}
	c.Max.Y -= 4
	return c
}

func (p Panel) plot() *plot.Plot {
	x, y := p.axes()
	result := plot.New()
	result.BackgroundColor = nil
	setAxis(&result.X, x, p.XLabel)
	setAxis(&result.Y, y, p.YLabel)
	result.Y.Color, result.Y.Tick.Color = color.Transparent, color.Transparent
	result.Add(painter{y.gridLines()}, painter(p.shapes(x, y)))
	return result
}

func setAxis(to *plot.Axis, from axis, label string) {
	var ticks plot.ConstantTicks
	for _, t := range from.ticks {
		ticks = append(ticks, plot.Tick{Value: t.at, Label: t.label})
	}
	small := style(9.5, muted)
	to.Min, to.Max, to.Padding = 0, 1, 0
	to.Color, to.Tick.Color, to.Tick.Length, to.Tick.Marker = muted.with(1), muted.with(1), 4, ticks
	to.Tick.Label.Font, to.Tick.Label.Color = small.Font, small.Color
	to.Label.Text, to.Label.Padding = label, 4
	to.Label.TextStyle.Font, to.Label.TextStyle.Color = small.Font, small.Color
}

// A painter draws shapes over a whole canvas.
type painter []shape

// Plot implements plot.Plotter.
func (shapes painter) Plot(c draw.Canvas, _ *plot.Plot) {
	for _, s := range shapes {
		ink := s.color.with(s.opacity)
		line := draw.LineStyle{Color: ink, Width: vg.Length(s.width)}
		if s.dashed {
			line.Dashes = []vg.Length{4, 3}
		}
		for _, path := range s.paths {
			points := make([]vg.Point, len(path))
			for i, p := range path {
				points[i] = vg.Point{X: c.X(p.x), Y: c.Y(p.y)}
			}
			switch s.paint {
			case fill:
				c.FillPolygon(ink, points)
			case stroke:
				c.StrokeLines(line, points)
			case dot:
				glyph := draw.GlyphStyle{Color: ink, Radius: line.Width / 2, Shape: draw.CircleGlyph{}}
				c.DrawGlyphNoClip(glyph, points[0])
			}
		}
	}
}
