package compartments

import (
	"context"
	"fmt"

	"github.com/outbreak/outbreak/cmd/internal/chart"
	"github.com/outbreak/outbreak/diagnostic"
	"github.com/outbreak/outbreak/internal/compartment"
	"github.com/outbreak/outbreak/internal/words"
	"github.com/outbreak/outbreak/simulate"
)

// A figure stays legible with at most so many panels of compartments, single runs, and curves of outcomes.
const (
	simulateMaxPanels   = 12
	simulateMaxPaths    = 50
	simulateMaxOutcomes = 7
)

// deterministicCurves returns the solution of the differential equations as a layer for each compartment, if the
// figure of random runs is to have it. If the equations cannot be solved, it returns a note instead.
func (v simulateView) deterministicCurves(ctx context.Context, s simulate.Simulation) ([]chart.Layer, diagnostic.List) {
	if !v.WithCurve || s.Engine == simulate.ODE {
		return nil, nil
	}
	solved, err := simulate.Simulation{Model: s.Model, Engine: simulate.ODE, Until: s.Until, Step: s.Step}.Paths(ctx)
	if err != nil {
		reason := diagnostic.FromError(err).Text
		return nil, diagnostic.List{diagnostic.Notef(codeSimulateNoCurve,
			"The picture lacks the deterministic curve: %s.",
			reason)}
	}
	var curves []chart.Layer
	for _, course := range solved.Counts[0] {
		curves = append(curves, chart.Layer{Name: "deterministic", Color: chart.Ink, Dashed: true, X: solved.Times,
			Y: course})
	}
	return curves, nil
}

// simulateFigure has a caption that says what was simulated, and then the given remark.
func simulateFigure(title string, s simulate.Simulation, remark string, panels []chart.Panel) chart.Figure {
	caption := fmt.Sprintf("%s of the %s engine, seed %d.", words.Count(s.Runs, "simulated run"), s.Engine, s.Seed)
	if s.Engine == simulate.ODE {
		caption = "The solution of the model's differential equations."
	}
	return chart.Figure{Title: title, Caption: caption + remark + " " + describeValues(s.Model), Panels: panels}
}

// describeValues gives the values with which a model starts.
func describeValues(model *simulate.Model) string {
	const most, digits = 24, 6
	var pairs []string
	for name, value := range (*compartment.Model)(model).Values {
		pairs = append(pairs, name+" = "+words.Decimal(value, digits))
	}
	return "It starts with " + words.List(pairs, most) + "."
}

// simulateTimePanel draws the layers over time, with a marker at each intervention.
func simulateTimePanel(title string, s simulate.Simulation, layers []chart.Layer) chart.Panel {
	name := "intervention"
	for _, at := range s.Model.Interventions() {
		if at > 0 && at <= s.Until {
			layers, name = append(layers, chart.Marker(name, at)), ""
		}
	}
	return chart.Panel{Title: title, XLabel: "time", Layers: layers}
}

// simulateCompartmentsFigure has a panel for each compartment, with its deterministic curve on top.
func simulateCompartmentsFigure(s simulate.Simulation, remark string, curves []chart.Layer,
	layers func(i int) []chart.Layer) chart.Figure {
	names := s.Model.Compartments()
	if len(names) > simulateMaxPanels {
		remark += fmt.Sprintf(" Shown are the first %d of %d compartments.", simulateMaxPanels, len(names))
	}
	var panels []chart.Panel
	for i, name := range names[:min(len(names), simulateMaxPanels)] {
		drawn := layers(i)
		if curves != nil {
			drawn = append(drawn, curves[i])
		}
		panels = append(panels, simulateTimePanel(name, s, drawn))
	}
	return simulateFigure("Compartments over time", s, remark, panels)
}

func simulateSummaryFigure(s simulate.Summary, curves []chart.Layer, level float64) chart.Figure {
	return simulateCompartmentsFigure(s.Simulation, "", curves, func(i int) []chart.Layer {
		layer := chart.Layer{Color: chart.Blue, X: s.Times}
		for _, count := range s.Counts[i] {
			layer.Y = append(layer.Y, count.Median())
			if s.Simulation.Runs > 1 {
				lower, upper := count.Interval(level)
				layer.Name = "median, " + words.Percent(level) + " of runs"
				layer.Lower, layer.Upper = append(layer.Lower, lower), append(layer.Upper, upper)
			}
		}
		return []chart.Layer{layer}
	})
}

// simulateRunLayers draws the first runs.
func simulateRunLayers(times []float64, runs int, course func(run int) []float64) []chart.Layer {
	var layers []chart.Layer
	for run := range min(runs, simulateMaxPaths) {
		layers = append(layers, chart.Layer{Color: chart.Blue, Thin: runs > 1, X: times, Y: course(run)})
	}
	return layers
}

func simulateRunsRemark(runs int) string {
	if runs <= simulateMaxPaths {
		return ""
	}
	return fmt.Sprintf(" Shown are the first %d runs.", simulateMaxPaths)
}

func simulatePathsFigure(p simulate.Paths, curves []chart.Layer) chart.Figure {
	return simulateCompartmentsFigure(p.Simulation, simulateRunsRemark(len(p.Counts)), curves,
		func(i int) []chart.Layer {
			return simulateRunLayers(p.Times, len(p.Counts), func(run int) []float64 { return p.Counts[run][i] })
		})
}

func simulateEventsFigure(e simulate.Events, transition string) chart.Figure {
	layers := simulateRunLayers(e.Times, len(e.Counts), func(run int) []float64 { return e.Counts[run] })
	panel := simulateTimePanel(transition, e.Simulation, layers)
	panel.YLabel = fmt.Sprintf("events in a step of %g", e.Simulation.Step)
	return simulateFigure("Events over time", e.Simulation, simulateRunsRemark(len(e.Counts)), []chart.Panel{panel})
}

// simulateOutcomesFigure shows the whole distribution of each outcome, since outbreaks
// that either die out or take off have no typical value.
func simulateOutcomesFigure(o simulate.Outcomes) chart.Figure {
	panels := []chart.Panel{
		{Title: "Peak", XLabel: "count"}, {Title: "Time of the peak", XLabel: "time"},
		{Title: "Final count", XLabel: "count"}, {Title: "Time of extinction", XLabel: "time"},
	}
	shown := o.Compartments[:min(len(o.Compartments), simulateMaxOutcomes)]
	remark := " Each curve is the share of runs with at most that value."
	if len(shown) < len(o.Compartments) {
		remark += fmt.Sprintf(" Shown are the first %d of %d compartments.", len(shown), len(o.Compartments))
	}
	for i, c := range shown {
		shares := []float64{1, 1, 1, float64(c.Extinct) / float64(o.Simulation.Runs)}
		for k, outcome := range []simulate.Statistic{c.Peak, c.PeakTime, c.Final, c.ExtinctionTime} {
			if panels[k].Percent = true; outcome.Known() {
				panels[k].Layers = append(panels[k].Layers,
					simulateCDFLayer(c.Name, chart.Palette(i), outcome, shares[k]))
			}
		}
	}
	if panels[3].Layers == nil {
		panels, remark = panels[:3], remark+" No compartment died out."
	}
	return simulateFigure("Outcomes", o.Simulation, remark, panels)
}

// simulateCDFLayer draws the distribution of an outcome that the given share of the runs have.
func simulateCDFLayer(name string, color chart.Color, outcome simulate.Statistic, share float64) chart.Layer {
	const points = 400 // enough for a smooth curve
	layer := chart.Layer{Name: name, Color: color}
	for k := range points {
		p := (float64(k) + 0.5) / points
		layer.X, layer.Y = append(layer.X, outcome.Quantile(p)), append(layer.Y, p*share)
	}
	return layer
}
