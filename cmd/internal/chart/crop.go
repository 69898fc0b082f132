package chart

import (
	"slices"

	"github.com/outbreak/outbreak/internal/numeric"
	"github.com/outbreak/outbreak/internal/words"
)

// Since returns the panel without what lies before a value of X, so that its axes fit the rest. The X values of each
// layer must rise.
func (p Panel) Since(x float64) Panel {
	p.Layers = slices.DeleteFunc(slices.Clone(p.Layers), func(l Layer) bool { return l.Kind == marker && l.X[0] < x })
	p.reach = nil
	for i := range p.Layers {
		l := &p.Layers[i]
		if l.Kind > Dots {
			continue
		}
		first, _ := slices.BinarySearch(l.X, x)
		for _, values := range []*[]float64{&l.X, &l.Y, &l.Lower, &l.Upper, &l.Days} {
			if *values != nil {
				*values = (*values)[first:]
			}
		}
	}
	if p.ratio {
		p.fitRatio()
	}
	return p
}

// CutAt returns the panel with a vertical axis that goes no higher than a value. The legend says how far a band that is
// cut off would reach.
func (p Panel) CutAt(top float64) Panel {
	p.YMax, p.Layers = top, slices.Clone(p.Layers)
	for i, l := range p.Layers {
		reach := newAxis(false)
		if reach.include(l.Upper...); l.Name != "" && top > 0 && reach.high > top*(1+topMargin) {
			p.Layers[i].remark = "cut off; it reaches " + words.Number(numeric.Significant(reach.high, 3))
		}
	}
	return p
}

// Behind returns the panel with further layers under its own.
func (p Panel) Behind(layers ...Layer) Panel {
	p.Layers = slices.Concat(layers, p.Layers)
	return p
}

// legend returns the layers that have a name and show in the panel.
func (p Panel) legend() []Layer {
	x, y := p.axes()
	layers := slices.DeleteFunc(slices.Clone(p.Layers), func(l Layer) bool {
		return l.Name == "" || l.Kind == shade && len(l.shapes(x, y)) == 0
	})
	for i, l := range layers {
		if l.remark != "" {
			layers[i].Name += " (" + l.remark + ")"
		}
	}
	return layers
}
