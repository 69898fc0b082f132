package trends

import (
	"cmp"
	"context"

	"github.com/outbreak/outbreak/cmd/internal/casedata"
	"github.com/outbreak/outbreak/cmd/internal/command"
	"github.com/outbreak/outbreak/disease"
	"github.com/outbreak/outbreak/ingest"
)

// Report declares the command report.
var Report = command.Declaration{
	Name:     "report",
	Question: "Is the outbreak growing, how sure is that, and what comes next?",
	About: `Makes the whole analysis: a nowcast if there are report dates, R, the doubling
time, a two-week forecast and hidden infections. Its verdict is growing, likely
growing, stable, likely falling, falling, unclear, ended or out of date, as of
--as-of or else the latest day in the file.

A terminal gets plain sentences, and a pipe the latest figures, a row a series.
-o writes one self-contained page; with --by it opens on an overview. What is
saved from a line list does not name groups of under five cases.`,
	Example: "  outbreak report example:sars-2003 --gen-time gamma:mean=8.4,sd=3.8 -o sars.html",
	Inputs:  []command.Operand{command.CaseFile},
	Gives:   command.Picture | command.Page,
	Define:  func(c *command.Call) command.Run { return defineReport(c).run },
}

// defaultPoolBelow is how many cases a group of a line list needs to be named in a saved report. Five is the usual
// threshold of statistical disclosure control.
const defaultPoolBelow = 5

// A ReportCall is a call of [Report] whose steps a front end can take apart, to keep the file between calls and to
// share out the series.
type ReportCall struct {
	*command.Call
	file    *casedata.File
	request reportRequest
	anchor  anchor
	named   *disease.Disease
}

// NewReportCall returns such a call.
func NewReportCall() (r *ReportCall) {
	d := Report
	d.Define = func(c *command.Call) command.Run {
		r = defineReport(c)
		return r.run
	}
	d.NewCall()
	return r
}

func defineReport(c *command.Call) *ReportCall {
	const mostPooled = 1_000_000 // far beyond any rule of disclosure
	r := &ReportCall{Call: c}
	r.named = casedata.DefineRenewal(c, &r.request.GenTime, &r.request.Delay)
	r.request.Pooling.Define(c)
	r.request.Nowcast.Define(c)
	r.request.Places.DefinePopulation(c)
	r.request.Places.DefineMap(c)
	r.request.Who.define(c)
	c.Intervals(&r.request.Intervals)
	c.Seed(&r.request.Seed)
	r.file = casedata.DefineFile(c, casedata.Deaths|casedata.Imports|casedata.Reporting|casedata.Signals)
	r.anchor.define(c)
	c.Int(&r.file.PoolBelow, "PoolBelow", "N",
		"pool a line list's groups of under N cases; 0 shows all (default 5 with -o or --plot)", 0, mostPooled).
		Line(command.OnFile, "Pool groups of fewer cases than",
			"5 unless given, and only in a line list. 0 names every group, which may point to a person.")
	r.file.Complete = func(options *ingest.Options) {
		if isSaved := c.WithPage || !c.NoFigure; isSaved && !c.Has("PoolBelow") {
			options.PoolBelow = defaultPoolBelow
		}
	}
	return r
}

// complete fills in what follows from several settings.
func (r *ReportCall) complete() (err error) {
	r.request.DeathDelay = r.anchor.toDeath(*r.named)
	if r.request.Hidden, err = r.anchor.estimator(*r.named); err != nil {
		return err
	}
	return cmp.Or(r.request.Pooling.Read(r.Env), r.request.Places.Read(r.Env))
}

func (r *ReportCall) run(ctx context.Context) (command.Result, error) {
	if err := r.complete(); err != nil {
		return command.Result{}, err
	}
	return r.file.Analyse(ctx, r.request)
}

// Job returns the work on a dataset that was read with the call's options. None of it is done yet.
func (r *ReportCall) Job(ctx context.Context, data casedata.Dataset) (*ReportJob, error) {
	if err := r.complete(); err != nil {
		return nil, err
	}
	return r.request.job(ctx, r.Env, data)
}
