package compartments

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/outbreak/outbreak/calibrate"
	"github.com/outbreak/outbreak/cmd/internal/casedata"
	"github.com/outbreak/outbreak/cmd/internal/chart"
	"github.com/outbreak/outbreak/cmd/internal/command"
	"github.com/outbreak/outbreak/diagnostic"
	"github.com/outbreak/outbreak/internal/modelfile"
	"github.com/outbreak/outbreak/series"
	"github.com/outbreak/outbreak/simulate"
)

// A calibrateRequest asks which values make a compartment model fit the counts, and what follows from them.
type calibrateRequest struct {
	// Calibration holds the settings. Its Model, Increments, Start, MaxLevel, Threads and Progress are filled in here.
	calibrate.Calibration
	Set       []simulateOverride
	StartDay  *casedata.GivenDay // time 0; nil for the default
	Until     *casedata.GivenDay // nil for no projection past the counts
	Scenarios []calibrateScenario

	Trace     bool // the table gives the course of the counts, not the quantities
	Save      bool // the fitted model is wanted
	Nowcast   casedata.NowcastSettings
	Intervals command.Intervals
}

// A calibrateScenario is the changes that a scenario makes on one day. Those of the same name make one scenario.
type calibrateScenario struct {
	Name    string
	Day     casedata.GivenDay
	Changes []calibrate.Change // without their day
}

func (r calibrateRequest) calibration(m compartmentModel) (c calibrate.Calibration, err error) {
	c = r.Calibration
	if c.Model, err = m.with(r.Set); err != nil {
		return c, err
	}
	c.MaxLevel = r.Intervals.Level
	for _, p := range r.Intervals.Quantiles {
		c.MaxLevel = max(c.MaxLevel, math.Abs(2*p-1))
	}
	if r.StartDay != nil {
		c.Start = &r.StartDay.Day
	}
	return c, m.inFile(c.Validate())
}

// Run fits the model to each series.
func (r calibrateRequest) Run(ctx context.Context, env command.Env, m compartmentModel, counts calibrateCounts) (
	command.Result, error) {
	data := counts.Dataset
	r.Increments = counts.increments
	c, err := r.calibration(m)
	if err != nil {
		return command.Result{}, err
	}
	if c.Threads = env.Threads; len(data.Series) == 1 {
		c.Progress = env.Progress
	} else if r.Save {
		return command.Result{}, command.BadRequest(diagnostic.Errorf("many-models",
			"%d series give as many models, and only one can be saved", len(data.Series)).
			WithRemedy("to choose a series", "Where"))
	}
	a := casedata.PerSeries{Title: "Fit of " + m.title, Caption: r.caption(),
		Columns: r.Intervals.Columns(command.QuantityColumns()...)}
	if r.Trace {
		a.Columns = r.Intervals.Columns(calibrateTraceColumns()...)
	}
	var file []byte
	result, err := a.Run(ctx, env, data, func(i int) (casedata.Part, error) {
		return r.Nowcast.OnMedians(data.Series[i], r.Seed, func(s series.Series) (casedata.Part, error) {
			p, fit, err := r.part(ctx, c, s, !env.NoFigure)
			if err == nil && r.Save {
				file = fit.ModelFile()
				p.Diagnostics.Add(savedModelDiagnostics(fit)...)
			}
			return p, err
		})
	})
	if fault, isInModel := errors.AsType[modelfile.Error](err); isInModel {
		err = m.inFile(fault) // Its line is not one of the counts.
	}
	result.Model = file
	return result, err
}

func (r calibrateRequest) part(ctx context.Context, c calibrate.Calibration, s series.Series, draw bool) (
	p casedata.Part, fit calibrate.Fit, err error) {
	until, scenarios, err := r.projectionSettings(s)
	if err = cmp.Or(err, c.ValidateProjection(s, until, scenarios...)); err != nil {
		return p, fit, err
	}
	if fit, err = c.Fit(ctx, s); err != nil {
		return p, fit, err
	}
	p = casedata.Part{Rows: r.estimateRows(fit), Diagnostics: fit.Diagnostics}
	projects := r.Until != nil || len(scenarios) > 0
	if !projects && !r.Trace && !draw {
		return p, fit, nil
	}
	projection, err := fit.Project(ctx, until, scenarios...)
	if err != nil {
		return p, fit, err
	}
	p.Diagnostics = slices.Concat(p.Diagnostics, r.answers(fit, projection), projection.Diagnostics)
	p.Panels = func() []chart.Panel { return r.panels(fit, projection, scenarios) }
	if r.Trace {
		p.Rows = r.traceRows(projection)
	} else if projects {
		p.Rows = append(p.Rows, r.courseRows(fit, projection)...)
	}
	return p, fit, nil
}

// projectionSettings checks that the request's days are written like those of the series, and joins its scenarios.
func (r calibrateRequest) projectionSettings(s series.Series) (
	until series.Day, scenarios []calibrate.Scenario, err error) {
	if err := cmp.Or(s.Validate(), r.StartDay.Check(s, "Start"), r.Until.Check(s, "Until")); err != nil {
		return 0, nil, err
	}
	if until = s.Last(); r.Until != nil {
		if until = r.Until.Day; until < s.Last() {
			return 0, nil, diagnostic.Errorf("end-within-counts", "the projection would end on %s, before the counts "+
				"do on %s", s.Calendar.Describe(until), s.Calendar.Describe(s.Last())).
				WithRemedy("for a later end", "Until").WithRemedy("to fit only the earlier counts", "To")
		}
	}
	for _, given := range r.Scenarios {
		if err := given.Day.Check(s, "Scenario"); err != nil {
			return 0, nil, err
		}
		k := slices.IndexFunc(scenarios, func(s calibrate.Scenario) bool { return s.Name == given.Name })
		if k < 0 {
			k, scenarios = len(scenarios), append(scenarios, calibrate.Scenario{Name: given.Name})
		}
		for _, change := range given.Changes {
			change.Day = given.Day.Day
			scenarios[k].Changes = append(scenarios[k].Changes, change)
		}
	}
	return until, scenarios, nil
}

// savedModelDiagnostics warns if the stochastic engines will refuse the saved model.
func savedModelDiagnostics(fit calibrate.Fit) diagnostic.List {
	if _, err := (simulate.Simulation{Model: fit.Model, Until: 1}).Resolve(); err == nil {
		return nil
	}
	return diagnostic.List{diagnostic.Warningf("saved-fraction", "The saved model has a count that is not whole, as "+
		"fitted. Simulate it with the ode engine, or round that count for the others.")}
}
