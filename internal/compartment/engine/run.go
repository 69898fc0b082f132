package engine

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/outbreak/outbreak/internal/modelfile"
)

// The caps on a count. Whole numbers stay exact in a float64 up to 9e15.
const (
	MaxCount  = 1e15
	MaxAmount = 1e100 // in the differential equations
)

// maxNamedCounts is the most counts that the error about a rate lists.
const maxNamedCounts = 6

// maxRate is far beyond any use, and far enough from overflow for sums.
const maxRate = 1e200

// A run is the state of one replicate, and all that the engines share:
// recording, interventions and errors.
type run struct {
	*Plan
	layout   Layout
	index    int
	t        float64
	values   []float64 // of every node of the graph
	x        []float64 // the start of values: the compartments and the counter
	events   int64
	out      Record
	outcomes Outcomes
	recorded int // the number of times recorded
	applied  int // the number of interventions applied
}

func newRun(p *Plan) *run {
	values := make([]float64, len(p.initial))
	return &run{Plan: p, layout: p.Layout(), values: values, x: values[:p.Graph.Time]}
}

func (r *run) start(index int, out Record) {
	r.index, r.out = index, out
	r.t, r.events, r.recorded, r.applied = 0, 0, 0, 0
	copy(r.values, r.initial)
	r.intervene()
	if r.Watch {
		r.outcomes = r.layout.Outcomes(out)
		for i := range r.Compartments {
			r.outcomes.Peak[i], r.outcomes.Extinction[i] = -1, math.Inf(1)
		}
		r.watchAll()
	}
}

// nextRecord is the first time that is not yet recorded. The last is recorded
// only when the run ends, so there always is one.
func (r *run) nextRecord() float64 { return r.Times[r.recorded] }

// recordDue reports whether a time before t waits to be recorded.
func (r *run) recordDue(t float64) bool { return r.nextRecord() < min(t, r.until) }

func (r *run) record(x []float64) {
	copy(r.layout.State(r.out, r.recorded), x)
	r.recorded++
}

// recordBefore records the present state for all times before t.
func (r *run) recordBefore(t float64) {
	from, to := r.recorded, r.recorded
	for t = min(t, r.until); r.Times[to] < t; {
		to++
	}
	if to == from {
		return
	}
	// Each copy doubles the part that is filled, which is fast for the many equal states after an outbreak has ended.
	states := r.out[r.layout.StateCell(from, 0):r.layout.StateCell(to, 0)]
	for filled := copy(states, r.x[:r.layout.width()]); filled < len(states); {
		filled += copy(states[filled:], states[:filled])
	}
	r.recorded = to
}

func (r *run) nextIntervention() float64 {
	if r.applied < len(r.Interventions) {
		return r.Interventions[r.applied].At
	}
	return math.Inf(1)
}

// horizon returns the time of the next intervention, or else the end. Until then nothing changes the run from outside.
func (r *run) horizon() float64 { return min(r.nextIntervention(), r.until) }

// cross moves on to the horizon without an event, and applies the
// interventions there. If that is the end, it completes the record.
func (r *run) cross() (ended bool) {
	r.t = r.horizon()
	r.recordBefore(r.t)
	r.intervene()
	r.watchAll()
	if r.t < r.until {
		return false
	}
	r.record(r.x)
	return true
}

func (r *run) intervene() {
	before := r.applied
	for ; r.nextIntervention() <= r.t; r.applied++ {
		setting := r.Interventions[r.applied]
		r.values[setting.Input] = setting.Value
	}
	if r.applied > before {
		r.constants.Run(r.values)
	}
}

func (r *run) watchAll() {
	if r.Watch {
		for i := range r.Compartments {
			r.watch(i, r.x[i], r.t)
		}
	}
}

// watch updates the peak and the extinction time of compartment i, which has the given count from time t.
func (r *run) watch(i int, count, t float64) {
	o := &r.outcomes
	if count > o.Peak[i] {
		o.Peak[i], o.PeakTime[i] = count, t
	}
	if count > 0 {
		o.Extinction[i] = math.Inf(1)
	} else if t < o.Extinction[i] {
		o.Extinction[i] = t
	}
}

// rateNow returns the rate of one transition in the present state and time.
func (r *run) rateNow(j int) (float64, error) {
	tr := &r.rates[j]
	if !tr.possible(r.x) {
		return 0, nil
	}
	r.values[r.Graph.Time] = r.t
	tr.program.Run(r.values)
	value := r.values[tr.Rate]
	if !usable(value) {
		return 0, r.rateError(j, value)
	}
	return value, nil
}

func usable(rate float64) bool { return rate >= 0 && rate <= maxRate }

func (r *run) rateError(j int, value float64) error {
	fault, remedy := fmt.Sprintf("negative (%.4g)", value), "if it should stop at 0, write max(0, …)"
	if !(value < 0) {
		fault, remedy = "infinite or not a number", "look for a division by 0, or the log or root of a negative number"
	}
	var state []string
	for _, i := range r.rates[j].reads[:min(len(r.rates[j].reads), maxNamedCounts)] {
		state = append(state, fmt.Sprintf(", %s = %.10g", r.Compartments[i], r.x[i]))
	}
	return modelfile.Error{Line: r.rates[j].Line, Err: fmt.Errorf("%s: the rate is %s at time %.6g%s; %s",
		r.rates[j].Label, fault, r.t, strings.Join(state, ""), remedy)}
}

// checkCaps stops a run that explodes.
func (r *run) checkCaps() error {
	counts, limit := r.x[:len(r.Compartments)], MaxCount
	if r.Method == ODE {
		limit = MaxAmount
	}
	largest := slices.Max(counts)
	name := r.Compartments[max(slices.Index(counts, largest), 0)]
	switch {
	case largest > limit:
		return &CapError{Time: r.t, what: fmt.Sprintf("%s passed the cap of %g", name, limit)}
	case r.Method != ODE && r.events >= r.MaxEvents:
		what := fmt.Sprintf("run %d, with %s = %.0f, reached the cap of %d events",
			r.index+1, name, largest, r.MaxEvents)
		return &CapError{Time: r.t, Events: true, what: what}
	}
	return nil
}
