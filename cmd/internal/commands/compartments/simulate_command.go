package compartments

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/outbreak/outbreak/cmd/internal/command"
	"github.com/outbreak/outbreak/diagnostic"
	"github.com/outbreak/outbreak/examples"
	"github.com/outbreak/outbreak/simulate"
)

var modelOperand = command.Operand{Name: "MODEL", Kind: examples.Compartment}

// Simulate declares the command simulate.
var Simulate = command.Declaration{
	Name:     "simulate",
	Question: "What could happen in a compartment model such as SIR?",
	About: `Simulates a model file many times and shows each compartment over time: the
mean, and the range that the runs fall in; or, with --show, single paths or the
outcomes (peaks, final counts and extinctions). MODEL is a path, - for standard
input, or a built-in model: sir, seir, sirs, school, yule, birth-immigration,
birth-death or lanchester. "outbreak examples sir" prints one as a file to edit.

The exact engine simulates every event. For populations of millions, leap
draws many at once. ode solves the differential equations, without chance.`,
	Example: `  outbreak simulate sir --runs 100 --set beta=0.2 --plot sir.png
  outbreak simulate birth-death --show outcomes
  outbreak simulate seir --events infection --until 100 | outbreak rt - --gen-time gamma:mean=9,sd=6.4`,
	Inputs: []command.Operand{modelOperand},
	Gives:  command.Picture,
	Labels: map[string]string{
		"group": "Compartment", "sd": "Standard deviation", "peak": "Peak", "peak_time": "Time of the peak",
		"final": "Final count", "mean_peak": "Mean peak", "mean_final": "Mean final count",
		"extinction": "Runs in which it dies out", "extinction_time": "Time at which it dies out",
		"mean_extinction_time": "Mean of that time",
	},
	Shares: []string{"extinction"},
	Define: defineSimulate,
}

func defineSimulate(c *command.Call) command.Run {
	const on = command.OnQuestion
	r := simulateRequest{Engine: simulate.Exact}
	var part shard
	command.Choice(c, &r.Engine, "Engine", "how to simulate", simulate.ODE, simulate.Exact, simulate.Leap).
		Menu(on, "Chance", "", "None: differential equations", "Simulate every event", "Simulate many events at once").
		Start = string(simulate.ODE)
	c.Int(&r.Runs, "Runs", "N", "number of runs (default 1000; 1 for --show paths and --events)", 1, 1_000_000_000).
		Line(on, "Simulated runs", "").Start = "100" // They take a second or two in a browser.
	c.Float(&r.Until, "Until", "T", "time at which runs end (default the model's until, or 100)", 1e-12, 1e12).
		Line(on, "Last time", "Leave it empty for the model's own.")
	c.Float(&r.Step, "Step", "DT", "time between rows (default 1, or a power of ten that suits --until)", 1e-18, 1e12)
	defineOverrides(c, &r.Set)
	c.Show(&r.Show, simulateSummary, simulatePaths, simulateOutcomes).
		Menu(on, "Show", "", "Compartments over time", "Single runs", "Peaks and final counts")
	c.Text(&r.Events, "Events", "TRANSITION", "show the events in each step of the transition with this name or change")
	command.Parsed(c, &part, "Shard", "I/N", "simulate the Ith of N parts of the runs, as a file for outbreak merge",
		parseShard)
	c.Float(&r.Tolerance, "Tolerance", "X",
		"for leap, the relative change in a leap (default 0.03); for ode, the relative error (default 1e-10)", 1e-13, 0.3)
	c.Int(&r.MaxEvents, "MaxEvents", "N",
		"stop if a run has so many events (default 1e8, or 10 for each individual at the start)", 1, math.MaxInt>>10)
	c.Intervals(&r.Intervals)
	c.Seed(&r.Seed)
	c.Parallel()

	c.Exclusive("Show", "Events", "Shard")
	c.Only("--engine exact or leap", func() bool { return r.Engine != simulate.ODE }, "Shard", "MaxEvents")
	c.Only("--engine leap or ode", func() bool { return r.Engine != simulate.Exact }, "Tolerance")
	c.Only("the summary or --show outcomes",
		func() bool { return r.Show != simulatePaths && !c.Has("Events") && !c.Has("Shard") }, "Level", "Quantiles")
	c.Only("outbreak merge, not with --shard", func() bool { return !c.Has("Shard") }, "Format", "Plot")
	c.Only("-o, since a shard is a file for outbreak merge", func() bool { return !c.Aligned }, "Shard")
	return func(ctx context.Context) (result command.Result, err error) {
		model, err := readModelOf(c)
		if err != nil {
			return result, err
		}
		if c.Has("Shard") {
			result.File, err = r.Shard(ctx, c.Env, model, part.index, part.count)
			return result, err
		}
		if r.WithCurve = !c.NoFigure; c.Has("Events") {
			r.Show = simulateEvents
		}
		if result, err = r.Run(ctx, c.Env, model); err == nil {
			result.Diagnostics.Add(r.idleSettings(c)...)
		}
		return result, err
	}
}

func readModelOf(c *command.Call) (compartmentModel, error) {
	in, err := c.Input(0)
	if err != nil {
		return compartmentModel{}, err
	}
	return readModel(in)
}

// idleSettings points out the settings that have no effect in a call. They are accepted so that it can be repeated with
// another engine or table.
func (r simulateRequest) idleSettings(c *command.Call) (found diagnostic.List) {
	const code = "flag-without-effect"
	if r.Engine == simulate.ODE && (r.Runs > 1 || c.Has("Seed")) {
		found.Add(diagnostic.Notef(code,
			"The ode engine has one run without chance, so the runs and the seed have no effect."))
	}
	if r.Show == simulateOutcomes && c.Has("Step") {
		found.Add(diagnostic.Notef(code, "Outcomes come from the whole path, so the step has no effect."))
	}
	return found
}

func defineOverrides(c *command.Call, set *[]simulateOverride) {
	command.Parsed(c, set, "Set", "NAME=VALUE", "override a parameter or a start value; may be repeated",
		func(text string) ([]simulateOverride, error) { return appendOverrides(*set, text) })
}

func appendOverrides(overrides []simulateOverride, text string) ([]simulateOverride, error) {
	for field := range strings.SplitSeq(text, ",") {
		name, number, _ := strings.Cut(field, "=")
		value, err := command.Float(number, math.Inf(-1), math.Inf(1))
		if name = strings.TrimSpace(name); err != nil || name == "" {
			return nil, errors.New("give a name and a number, such as beta=0.2")
		}
		if slices.ContainsFunc(overrides, func(o simulateOverride) bool { return o.Name == name }) {
			return nil, fmt.Errorf("%s is set twice", name)
		}
		overrides = append(overrides, simulateOverride{Name: name, Value: value})
	}
	return overrides, nil
}

// A shard is one of some parts of the runs, counted from 1.
type shard struct{ index, count int }

func parseShard(text string) (s shard, err error) {
	const mostShards = 100_000
	i, n, _ := strings.Cut(text, "/")
	if s.count, err = command.Int(n, 1, mostShards); err == nil {
		s.index, err = command.Int(i, 1, s.count)
	}
	if err != nil {
		return s, errors.New("give I/N with I from 1 to N, such as 3/10")
	}
	return s, nil
}
