package theory

import (
	"context"
	"errors"
	"math"
	"slices"
	"sync"

	"github.com/outbreak/outbreak/cmd/internal/command"
	"github.com/outbreak/outbreak/diagnostic"
	"github.com/outbreak/outbreak/finalsize"
	"github.com/outbreak/outbreak/internal/words"
)

// A finalSizeSample is the distribution of the final size in a finite population, with the settings for showing it.
type finalSizeSample struct {
	finalsize.Sample // without runs if the distribution is exact
	level            float64
	threshold        int  // the largest minor outbreak
	hasThreshold     bool // whether minor and major outbreaks can be told apart
}

// A finalSizeFinite is a finite population with its final size.
type finalSizeFinite struct {
	finalsize.Finite
	names   []string
	size    finalSizeSample
	uniform *finalSizeSample // of the coupled uniform population, if people differ in susceptibility
}

func (r finalSizeRequest) finite(ctx context.Context, env command.Env, groups finalsize.Large) (command.Result, error) {
	if groups.Infectiousness != nil || groups.Duration != nil || groupsDiffer(groups.Immune) || groups.Infected != nil {
		return command.Result{}, errors.New("the groups of a finite population can differ only in size and susceptibility; " +
			"remove the other columns, or leave out the number susceptible")
	}
	if groups.Immune != nil {
		return r.withoutImmune(ctx, env, groups)
	}
	if r.Major > r.Susceptible {
		return command.Result{}, command.BadRequest(diagnostic.Errorf(codeFinalSizeSetting,
			"a major outbreak of %d is more than the %d susceptible",
			r.Major, r.Susceptible).WithRemedy("for a smaller one", "Major"))
	}
	e := finalSizeFinite{names: groups.Names}
	e.Finite = finalsize.Finite{R0: r.R0, Susceptible: r.Susceptible, Infected: r.Infected, Period: r.Period}
	if r.PairProbability != nil {
		e.Finite = finalsize.ReedFrost(r.Susceptible, r.Infected, *r.PairProbability)
	}
	e.Susceptibility, e.Sizes = groups.Susceptibility, groups.Sizes
	sampling, done := r.sampling(env)
	defer done()
	if r.Show == finalSizeGenerations || r.Show == finalSizePaths {
		return r.generations(ctx, e.Finite, sampling)
	}
	if err := r.solve(ctx, &e, sampling); err != nil {
		return command.Result{}, err
	}
	result := command.Result{Diagnostics: e.describe(), Figure: e.figure}
	switch r.Show {
	case finalSizeDistribution:
		result.Table = e.distributionTable()
	case finalSizeRuns:
		result.Table = e.runTable()
	default:
		q := e.quantities()
		result.Table = q.Table()
	}
	return result, nil
}

// withoutImmune takes the immune out of a finite population. Each pair of people still meets as often, so R0 falls by
// their share.
func (r finalSizeRequest) withoutImmune(
	ctx context.Context, env command.Env, groups finalsize.Large,
) (command.Result, error) {
	people := float64(r.Susceptible)
	left := math.Round(people * (1 - groups.Immune[0]))
	if left == 0 {
		return command.Result{}, command.BadRequest(diagnostic.Errorf(codeFinalSizeSetting,
			"all %s are immune, so nobody is infected", words.Number(people)).WithRemedy("for a smaller share", "Immune"))
	}
	r.Susceptible, r.R0, groups.Immune = int(left), r.R0*left/people, nil
	result, err := r.finite(ctx, env, groups)
	result.Diagnostics.Add(diagnostic.Notef("immune-left-out", "Of the %s, %s are immune. The shares are of the other %s.",
		words.Number(people), words.Number(people-left), words.Number(left)))
	return result, err
}

// sampling returns the settings of a simulation, and a function to call at its end. Progress is tracked from the
// first finished run on, because only the library knows whether there are runs and how many.
func (r finalSizeRequest) sampling(env command.Env) (finalsize.Sampling, func()) {
	var first sync.Once
	var advance func(int)
	done := func() {}
	progress := func(runs, total int) {
		first.Do(func() { advance, done = env.Track(total, "runs") })
		advance(runs)
	}
	return finalsize.Sampling{Runs: r.Runs, Seed: r.Seed, Threads: env.Threads, Progress: progress}, func() { done() }
}

// solve finds the distribution exactly, unless runs are asked for or only a simulation can give it.
func (r finalSizeRequest) solve(ctx context.Context, e *finalSizeFinite, sampling finalsize.Sampling) (err error) {
	var sample, uniform finalsize.Sample
	switch {
	case groupsDiffer(e.Susceptibility):
		sample, uniform, err = e.Couple(ctx, sampling)
		e.uniform = new(r.withThreshold(uniform))
	case r.Runs > 0 || r.Show == finalSizeRuns || !slices.Contains([]string{"exponential", "fixed"}, e.Period.String()):
		sample, err = e.Simulate(ctx, sampling)
	default:
		sample.Distribution, err = e.Exact()
	}
	if errors.Is(err, finalsize.ErrNotExact) {
		return diagnostic.Errorf(codeFinalSizeNotExact, "%w; for a large population, leave out the number susceptible",
			err).
			WithRemedy("to simulate", "Runs", "1000")
	}
	e.size = r.withThreshold(sample)
	return err
}

func (r finalSizeRequest) withThreshold(s finalsize.Sample) finalSizeSample {
	l := finalSizeSample{Sample: s, level: r.Level, threshold: r.Major - 1, hasThreshold: true}
	if r.Major == 0 {
		l.threshold, l.hasThreshold = s.MajorThreshold()
	}
	return l
}
