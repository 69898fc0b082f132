package compartments

import (
	"context"

	"github.com/outbreak/outbreak/calibrate"
	"github.com/outbreak/outbreak/cmd/internal/casedata"
	"github.com/outbreak/outbreak/cmd/internal/command"
	"github.com/outbreak/outbreak/diagnostic"
	"github.com/outbreak/outbreak/simulate"
)

// Calibrate declares the command calibrate.
var Calibrate = command.Declaration{
	Name:     "calibrate",
	Question: "Which values make a compartment model fit the counts, and what if?",
	About: `Fits a model file of "outbreak simulate" to a series, and prints the estimates
with intervals. --observe says what was counted: a compartment (its level on
each date) or a transition (its events in each period). The model's values are
only a start. With nothing to estimate, it prints their log-likelihood.

By default the intervals allow for chance in the outbreak itself: by particle
MCMC in a small one (exact), and by the linear noise approximation in a large
one (lna). The ode engine leaves chance out, and gives the maximum likelihood.

--until projects past the counts, and --scenario compares changes with that
baseline. Day numbers are model time; with dates, the first day is time 1.`,
	Example: `  outbreak calibrate school example:flu-2009 --observe onset --estimate beta,rho --reported rho
  outbreak calibrate school example:flu-2009 --observe onset --estimate beta,rho --reported rho \
    --until 2009-07-15 --scenario 'closure:2009-05-05:beta*=0.5' --plot fit.png --save fitted.toml`,
	Inputs: []command.Operand{modelOperand, command.CaseFile},
	Gives:  command.Picture | command.Model,
	Labels: map[string]string{
		"group": "Scenario", "noise_size": "Size of the negative binomial", "log_likelihood": "Log-likelihood",
		"log_likelihood_se": "Its standard error", "particles": "Particles", "iterations": "Draws of each chain",
		"r_hat": "Largest R-hat", "effective_draws": "Fewest effective draws", "cases": "Cases", "peak": "Peak",
		"peak_time": "Time of the peak", "cases_averted": "Cases averted", "share_averted": "Share averted",
		"all_cases_averted": "Cases averted, also unreported ones", "peak_change": "Change of the peak",
		"peak_delay": "Delay of the peak",
	},
	Shares: []string{"share_averted"},
	Define: defineCalibrate,
}

// calibrateSettings gather the settings that together make a request.
type calibrateSettings struct {
	request calibrateRequest
	names   []string // of what is estimated
	bounds  map[string]calibrate.Bounds
	priors  map[string]calibrate.Prior
}

func defineCalibrate(c *command.Call) command.Run {
	f := &calibrateSettings{bounds: map[string]calibrate.Bounds{}, priors: map[string]calibrate.Prior{}}
	r, show := &f.request, ""
	f.defineFit(c)
	casedata.DefineDay(c, &r.Until, "Until", "project up to this date or day number").
		Line(command.OnQuestion, "Project up to", "")
	command.Parsed(c, &r.Scenarios, "Scenario", "CHANGES", "compare changes after a day with the baseline, as "+
		"[NAME:]DATE:beta=0.2 or DATE:beta*=0.5,gamma=0.3; repeatable", f.parseScenario).
		Line(command.OnMethod, "Other measures", "Such as closure:2024-03-15:beta*=0.5,gamma=0.3. Put ; between two.").
		Several = true
	c.Show(&show, "summary", "trace")
	r.Nowcast.Define(c)
	c.Intervals(&r.Intervals)
	c.Seed(&r.Seed)
	file := casedata.DefineFile(c, casedata.Completeness|casedata.Strata)

	c.Only("--engine exact or leap", func() bool { return r.Engine == simulate.Exact || r.Engine == simulate.Leap },
		"Particles")
	c.Only("--noise negbin", func() bool { return r.Noise == calibrate.NegativeBinomial }, "NoiseSize")
	c.OnlyWith("Estimate", "Iterations")
	c.Only("an engine other than ode, or a projection", func() bool {
		return r.Engine != simulate.ODE || show == "trace" || r.Until != nil || r.Scenarios != nil || !c.NoFigure
	}, "Iterations")
	return func(ctx context.Context) (_ command.Result, err error) {
		r.Trace, r.Save = show == "trace", c.WithModel
		if r.Estimate, err = f.parameters(); r.Observe == "" {
			err = diagnostic.Errorf("nothing-observed", "say what was counted").WithRemedy("", "Observe")
		}
		if err != nil {
			return command.Result{}, command.BadRequest(err)
		}
		return r.runOn(ctx, c, file)
	}
}

// runOn reads the model and then the counts, so that a fault of the first is found without reading the second.
func (r calibrateRequest) runOn(ctx context.Context, c *command.Call, file *casedata.File) (command.Result, error) {
	model, err := readModelOf(c)
	if err != nil {
		return command.Result{}, err
	}
	if _, err := r.calibration(model); err != nil {
		return command.Result{}, err
	}
	in, err := file.Open()
	if err != nil {
		return command.Result{}, err
	}
	counts, err := r.read(model, in, file.Options)
	if err != nil {
		return command.Result{}, err
	}
	return r.Run(ctx, c.Env, model, counts)
}

func (f *calibrateSettings) defineFit(c *command.Call) {
	r := &f.request
	r.Noise = calibrate.NegativeBinomial
	c.Text(&r.Observe, "Observe", "NAME", "the compartment or transition that was counted").
		Menu(command.OnQuestion, "The counts are of", "What does the file count?").Unset = "Not given"
	command.Parsed(c, &f.names, "Estimate", "LIST",
		"parameters, start values, and values that an intervention sets, such as beta,I,beta@30", f.parseNames).
		Line(command.OnQuestion, "Estimate", "The other values stay as the model has them.")
	command.Parsed(c, &r.Reported, "Reported", "P", "the parameter, or the number, that is the share seen (default 1)",
		f.parseReported).Line(command.OnQuestion, "Share that is reported", "Such as 20%, or a parameter. Empty is all.")
	command.Parsed(c, &f.bounds, "Bounds", "NAME=LOW..HIGH",
		"bounds of an estimate (default 1000 times off either way); repeatable", f.parseBounds).
		Line(command.OnMethod, "Bounds", "Such as beta=0.1..2.")
	command.Parsed(c, &f.priors, "Prior", "NAME=DIST", "prior of an estimate, such as "+
		"gamma=lognormal:mean=0.25,sd=0.05; also normal, gamma or beta; repeatable", f.parsePrior).
		Line(command.OnMethod, "Priors", "Such as gamma=lognormal:mean=0.25,sd=0.05. Put ; between two.").Several = true
	defineOverrides(c, &r.Set)
	casedata.DefineDay(c, &r.StartDay, "Start",
		"the day that is time 0 (default day 0, or the date before the first period)").
		Line(command.OnMethod, "Time 0 of the model", "The day before the first count, unless given.")
	command.Choice(c, &r.Noise, "Noise", "distribution of a count around its mean",
		calibrate.NegativeBinomial, calibrate.Poisson).
		Menu(command.OnMethod, "Noise of the counts", "", "Negative binomial", "Poisson")
	c.Float(&r.NoiseSize, "NoiseSize", "K", "fix the size of the negative binomial (default: estimated)", 0.01, 1e7).
		Line(command.OnMethod, "Size of the negative binomial", "Leave it empty to have it estimated.")
	command.Choice(c, &r.Engine, "Engine", "how to fit (default exact for a small outbreak, else lna)",
		simulate.ODE, calibrate.LinearNoise, simulate.Exact, simulate.Leap).
		Menu(command.OnQuestion, "Chance in the outbreak", "",
			"None: differential equations", "Approximated", "Event by event", "Many events at once")
	c.Int(&r.Particles, "Particles", "N", "particles of the filter (default: as many as it needs)", 1,
		calibrate.MaxParticles).Line(command.OnMethod, "Particles", "")
	c.Int(&r.Iterations, "Iterations", "N", "draws of each of four chains (default: until they mix)",
		calibrate.MinIterations, calibrate.MaxIterations).Line(command.OnMethod, "Draws of each chain", "")
}
