package compartments

import (
	"cmp"
	"context"
	"fmt"

	"github.com/outbreak/outbreak/cmd/internal/command"
	"github.com/outbreak/outbreak/diagnostic"
	"github.com/outbreak/outbreak/internal/modelfile"
	"github.com/outbreak/outbreak/simulate"
)

// The tables that a [simulateRequest] can show. A [mergeRequest] can show the first two.
const (
	simulateSummary  = "summary"
	simulateOutcomes = "outcomes"
	simulatePaths    = "paths"
	simulateEvents   = "events"
)

// The codes of the diagnostics and errors of a [simulateRequest].
const (
	codeSimulateNoCurve     diagnostic.Code = "no-deterministic-curve"
	codeSimulateTooManyRows diagnostic.Code = "too-many-rows"
	codeSimulateEmptyShards diagnostic.Code = "empty-shards"
)

// A compartmentModel is a model file that has been read.
type compartmentModel struct {
	name  string // for messages
	title string // for pictures
	text  []byte
	model *simulate.Model
}

// readModel reads a model file.
func readModel(in command.Input) (compartmentModel, error) {
	m := compartmentModel{name: in.Name, title: in.Title()}
	text, err := modelfile.Read(in.Reader)
	if err == nil {
		m.text = text
		m.model, err = simulate.Parse(text)
	}
	return m, m.inFile(err)
}

// inFile puts the name of the model's file before an error. It returns nil for nil.
func (m compartmentModel) inFile(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s: %w", m.name, err)
}

// A simulateOverride gives another value to a parameter, or to a compartment at the start.
type simulateOverride struct {
	Name  string
	Value float64
}

// with returns the model after the overrides.
func (m compartmentModel) with(overrides []simulateOverride) (model *simulate.Model, err error) {
	model = m.model
	for _, o := range overrides {
		if model, err = model.With(o.Name, o.Value); err != nil {
			return nil, m.inFile(fmt.Errorf("cannot set %s: %w", o.Name, err))
		}
	}
	return model, nil
}

// simulateView says how the runs of a simulation are shown.
type simulateView struct {
	Show string // the table; by default simulateSummary
	command.Intervals
	// WithCurve adds the deterministic curve to the figure of a summary or of paths. It takes a solution of the
	// differential equations, so a front end sets it only if it will draw the figure.
	WithCurve bool
}

// A simulateRequest asks what could happen in a compartment model.
type simulateRequest struct {
	// These are as in [simulate.Simulation].
	Engine                 simulate.Engine
	Runs, MaxEvents        int
	Seed                   uint64
	Until, Step, Tolerance float64

	Set    []simulateOverride
	Events string // the transition that simulateEvents counts
	simulateView
}

// Run simulates the model.
func (r simulateRequest) Run(
	ctx context.Context, env command.Env, m compartmentModel,
) (result command.Result, err error) {
	s, err := r.simulation(env, m)
	if err != nil {
		return command.Result{}, err
	}
	advance, done := env.Track(s.Runs, "runs")
	defer done()
	s.Progress = advance
	switch r.Show {
	case simulatePaths:
		result, err = r.paths(ctx, s)
	case simulateEvents:
		result, err = r.events(ctx, s)
	case simulateOutcomes:
		result, err = r.outcomes(func() (simulate.Outcomes, error) { return s.Outcomes(ctx) })
	default:
		result, err = r.summary(ctx, func() (simulate.Summary, error) { return s.Summary(ctx) })
	}
	return result, m.inFile(err)
}

// Shard simulates the ith of n parts of the runs, counting from 1, and returns a file for [simulateShards.Add].
func (r simulateRequest) Shard(ctx context.Context, env command.Env, m compartmentModel, i, n int) ([]byte, error) {
	s, err := r.simulation(env, m)
	if err != nil {
		return nil, err
	}
	if n < 1 || n > s.Runs {
		return nil, command.BadRequest(diagnostic.Errorf(codeSimulateEmptyShards, "%d runs cannot fill %d shards", s.Runs, n).
			WithRemedy("to set the total over all shards", "Runs"))
	}
	advance, done := env.Track((s.Runs+n-1)/n, "runs")
	defer done()
	s.Progress = advance
	shard, err := s.Shard(ctx, i, n)
	return shard, m.inFile(err)
}

// simulation applies the request to the model, and fills in the defaults.
func (r simulateRequest) simulation(env command.Env, m compartmentModel) (s simulate.Simulation, err error) {
	s = simulate.Simulation{Engine: r.Engine, Until: 1, Step: 1}
	if s.Model, err = m.with(r.Set); err != nil {
		return s, err
	}
	// An error with these plain settings lies in the model. Any further one lies in the request.
	if _, err := s.Resolve(); err != nil {
		return s, m.inFile(err)
	}
	s.Runs, s.Seed, s.MaxEvents, s.Threads = r.Runs, r.Seed, int64(r.MaxEvents), env.Threads
	s.Until, s.Step, s.Tolerance = r.Until, r.Step, r.Tolerance
	if r.Show == simulateEvents {
		s.Step = cmp.Or(s.Step, 1)
	}
	if r.Show == simulateEvents || r.Show == simulatePaths {
		s.Runs = cmp.Or(s.Runs, 1)
	}
	s, err = s.Resolve()
	return s, command.BadRequest(err)
}
