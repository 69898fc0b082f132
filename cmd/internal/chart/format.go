package chart

import (
	"fmt"
	"path/filepath"
	"strings"
)

// A Format is a kind of picture file.
type Format string

// The formats.
const (
	PNG Format = ".png"
	SVG Format = ".svg"
	PDF Format = ".pdf"
)

// FormatOf returns the format that a file's name asks for.
func FormatOf(path string) (Format, error) {
	switch format := Format(strings.ToLower(filepath.Ext(path))); format {
	case PNG, SVG, PDF:
		return format, nil
	}
	return "", fmt.Errorf("cannot tell the kind of picture from %q; end the name in .png, .svg or .pdf", path)
}

// Sizes in points.
const margin, lineHeight = 16, 14

// The colours of small text, of warnings and of the grid.
const muted, warningColor, gridColor Color = 0x555e66, 0x9c4200, 0xe6e9ec

const warningLabel = "Warning: "

// A grid is how a picture is divided among its panels, in points.
type grid struct {
	width, panelHeight float64
	rows, columns      int
}

func (f Figure) grid() grid {
	g := grid{width: 680, panelHeight: 240, columns: 1}
	if len(f.Panels) == 1 {
		g.panelHeight = 340
	} else if len(f.Panels) > 4 {
		g.width, g.columns = 1000, 2
	}
	g.rows = (len(f.Panels) + g.columns - 1) / g.columns
	return g
}

// gridLines returns a horizontal line at each tick.
func (a axis) gridLines() shape {
	lines := shape{color: gridColor, opacity: 1, width: 0.7}
	for _, t := range a.ticks {
		if t.at > 0 { // the axis itself is there
			lines.paths = append(lines.paths, []point{{0, t.at}, {1, t.at}})
		}
	}
	return lines
}

// wrapWords breaks a text into lines that fit.
func wrapWords(text string, fits func(line string) bool) []string {
	var lines []string
	for _, word := range strings.Fields(text) {
		if last := len(lines) - 1; last >= 0 && fits(lines[last]+" "+word) {
			lines[last] += " " + word
		} else {
			lines = append(lines, word)
		}
	}
	return lines
}
