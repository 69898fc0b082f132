package engine

import (
	"fmt"
	"slices"

	"github.com/outbreak/outbreak/internal/compartment/formula"
)

// A Term is a number of individuals of one compartment.
type Term struct {
	Compartment int
	Count       float64
}

// A Transition is a kind of event.
type Transition struct {
	Label   string // names it in errors
	Line    int    // of its rate in the model's file
	Rate    formula.Ref
	Needs   []Term // its reactants: it cannot happen with fewer
	Changes []Term // its net effect, without zeros
}

// A Setting gives a value to a compartment or a parameter.
type Setting struct {
	At    float64
	Input formula.Ref
	Value float64
}

// A System is a model. The variables of its Graph are the compartments, followed by one counter of events that no rate
// reads.
type System struct {
	Graph         *formula.Graph
	Compartments  []string
	Transitions   []Transition
	Start         []Setting // of every compartment and parameter
	Interventions []Setting // in order of time
}

// A Method is a way to simulate.
type Method int

// The methods.
const (
	Exact Method = iota
	Leap
	ODE
)

// Settings say what to simulate and record.
type Settings struct {
	Method    Method
	Times     []float64 // at which to record the state, increasing; runs end at the last
	Seed      uint64
	Tolerance float64
	MaxEvents int64
	Watch     bool  // record peaks and extinctions
	Count     []int // the transitions that add to the counter
}

// A Plan is a system compiled for given settings. It is read, never written, by any number of workers.
type Plan struct {
	System
	Settings
	rates     []rate
	all       formula.Program // computes every rate
	constants formula.Program
	timed     []int           // the transitions whose rate depends on the time
	allTimed  formula.Program // computes their rates
	readers   [][]int         // by variable and then for the time: the transitions that depend on it
	initial   []float64       // all values before any intervention
	until     float64
}

// A rate is a transition together with the program that computes its rate alone.
type rate struct {
	Transition
	program formula.Program
	reads   []int // compartments, those that it needs included
	timed   bool
}

// NewPlan compiles a system.
func NewPlan(system System, settings Settings) *Plan {
	g := system.Graph
	p := &Plan{
		System: system, Settings: settings, constants: g.Constants(), initial: g.Values(),
		readers: make([][]int, g.Time+1), until: settings.Times[len(settings.Times)-1],
	}
	var all, timed []formula.Ref
	for j, transition := range system.Transitions {
		r := compile(g, transition)
		all = append(all, r.Rate)
		if r.timed {
			p.timed, timed = append(p.timed, j), append(timed, r.Rate)
		}
		for _, i := range r.reads {
			p.readers[i] = append(p.readers[i], j)
		}
		p.rates = append(p.rates, r)
	}
	for _, j := range settings.Count {
		p.rates[j].Changes = append(slices.Clip(p.rates[j].Changes), Term{len(p.Compartments), 1})
	}
	p.readers[g.Time] = p.timed
	p.all, _ = g.Program(all...)
	p.allTimed, _ = g.Program(timed...)
	for _, s := range system.Start {
		p.initial[s.Input] = s.Value
	}
	p.constants.Run(p.initial)
	return p
}

func compile(g *formula.Graph, transition Transition) rate {
	program, inputs := g.Program(transition.Rate)
	r := rate{Transition: transition, program: program, timed: slices.Contains(inputs, g.Time)}
	for _, input := range inputs {
		if input < g.Time {
			r.reads = append(r.reads, int(input))
		}
	}
	for _, need := range transition.Needs {
		r.reads = append(r.reads, need.Compartment)
	}
	slices.Sort(r.reads)
	r.reads = slices.Compact(r.reads)
	return r
}

// Read returns, in order, the compartments on which some rate depends, or which some transition needs.
func (s System) Read() (compartments []int) {
	for _, transition := range s.Transitions {
		compartments = append(compartments, compile(s.Graph, transition).reads...)
	}
	slices.Sort(compartments)
	return slices.Compact(compartments)
}

// possible reports whether the state holds what the transition needs.
func (t *Transition) possible(x []float64) bool {
	for _, need := range t.Needs {
		if x[need.Compartment] < need.Count {
			return false
		}
	}
	return true
}

// A CapError says that a run was stopped because it would not have ended.
type CapError struct {
	Time   float64
	Events bool // whether it reached the cap on events, rather than the cap on a count
	what   string
}

func (e *CapError) Error() string { return fmt.Sprintf("%s at time %.4g", e.what, e.Time) }
