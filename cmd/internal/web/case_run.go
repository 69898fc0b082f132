package web

import (
	"bytes"
	"cmp"
	"context"
	"maps"
	"slices"
	"strings"

	"github.com/outbreak/outbreak/cmd/internal/casedata"
	"github.com/outbreak/outbreak/cmd/internal/command"
	"github.com/outbreak/outbreak/cmd/internal/commands/trends"
	"github.com/outbreak/outbreak/diagnostic"
	"github.com/outbreak/outbreak/examples"
	"github.com/outbreak/outbreak/internal/words"
)

// mostSeries bounds a heavy job. Each series of a report takes some 50 kB of the page, and a part of a second.
const mostSeries = 1000

// A caseRun is the work on one form of the first tab.
type caseRun struct {
	form   *caseForm
	view   View
	read   diagnostic.List   // what reading found
	report *trends.ReportJob // nil for another job, and if the view has a failure
}

// surveyed reads a form once the file's columns are known, since its defaults and the order of its groups follow them.
func (f *caseFile) surveyed(ctx context.Context, form Form) (*caseForm, error) {
	c, _ := readCaseForm(form, f)
	if slices.Contains(c.job.leading, "Deaths") {
		f.findTraits(c.call().Reading())
		c, _ = readCaseForm(form, f)
	}
	f.survey(ctx, c.call().Reading())
	return readCaseForm(form, f)
}

// prepare reads the file as a form says, unless that was the last form.
func (s *Session) prepare(ctx context.Context, form Form) *caseRun {
	if s.last != nil && maps.Equal(s.last.form.form, form) {
		return s.last
	}
	s.last = nil
	c, formErr := s.file.surveyed(ctx, form)
	run := &caseRun{form: c}
	data, err := run.readFile(ctx)
	c.makeFields() // They now offer what the remedies have named.
	advice := c.adviser()
	run.view.Controls, run.view.Guesses = advice.fields.controls(form), advice.questions(run.read, isMendableNote)
	for _, call := range c.calls {
		call.Version, call.Phrase, call.Open = s.Version, advice.phrase, s.opener(c)
	}
	if formErr == nil {
		run.view.Command = c.spell()
	}
	if err = cmp.Or(formErr, err); err == nil && c.report != nil {
		run.report, err = c.report.Job(ctx, data)
		run.view.Parts = len(data.Series)
	}
	if err != nil {
		run.fail(&run.view, err)
	} else if c.job.ask != nil {
		run.view.Failure = c.job.ask(c)
	}
	s.last = run
	return run
}

// readFile reads the file, and shows how. A job that reads rows itself needs only to learn how the days are written.
func (r *caseRun) readFile(ctx context.Context) (data casedata.Dataset, err error) {
	c, file := r.form, r.form.file
	var asRead command.Result
	if !c.job.readsRows || file.someDay == "" {
		data, err = casedata.Read(file.keptInput(), c.call().Reading())
	}
	if c.job.readsRows {
		r.view.Reading, err = file.preview(asRead, false)
		return data, err
	}
	if err == nil {
		if r.view.Series, r.read = len(data.Series), data.Diagnostics; !data.Undated {
			asRead, err = trends.AsRead(ctx, data)
			r.read = asRead.Diagnostics
		}
	}
	if r.view.TooLarge = c.job.isHeavy && r.view.Series > mostSeries; r.view.TooLarge {
		err = diagnostic.Errorf("too-many-series", "%s has %s series, and this page reports on at most %s. Choose "+
			"fewer, or run the command below on the command line", file.name,
			words.Number(float64(r.view.Series)), words.Number(mostSeries))
	}
	if file.learn(r.read); err != nil {
		file.learn(diagnostic.List{diagnostic.FromError(err)})
	}
	var drawErr error
	r.view.Summary = file.summary(data)
	r.view.Reading, drawErr = file.preview(asRead, true)
	return data, cmp.Or(err, drawErr)
}

// opener returns the [command.Env.Open] of a form's calls.
func (s *Session) opener(c *caseForm) func(string, examples.Kind) (command.Input, error) {
	return func(name string, kind examples.Kind) (command.Input, error) {
		switch content, isAttached := s.others[name]; {
		case kind == examples.Compartment:
			return c.model.input(), nil
		case name == c.file.name && c.job.readsRows:
			return c.file.input(), nil
		case name == c.file.name:
			return c.file.keptInput(), nil
		case isAttached:
			return command.Input{Name: name, Reader: bytes.NewReader(content)}, nil
		}
		err := diagnostic.Errorf("file-not-given", "The settings name the file %s. Drop it on the page", name)
		for _, f := range c.fields {
			if f.Kind == secondFile && f.valueIn(c.form) == name {
				err = err.WithRemedy("", f.name)
			}
		}
		return command.Input{}, err
	}
}

func (c *caseForm) adviser() adviser { return adviser{c.fields, c.translate} }

// spell returns the commands that give the same on the command line, a line each.
func (c *caseForm) spell() string {
	if c.job.hasPage() {
		return c.call().Spell("-o", c.job.command.Name+".html")
	}
	var lines []string
	for _, call := range c.calls {
		lines = append(lines, call.Spell())
	}
	return strings.Join(lines, "\n")
}

// fail puts an error in the place of a view's result.
func (r *caseRun) fail(view *View, err error) {
	r.form.file.learn(diagnostic.List{diagnostic.FromError(err)})
	r.form.makeFields()
	advice := r.form.adviser()
	view.Controls, view.Failure = advice.fields.controls(r.form.form), advice.failure(err)
	view.Questions = advice.questions(r.read, isWarning)
}

// answer finishes a run. A report takes the parts that workers have made.
func (s *Session) answer(ctx context.Context, run *caseRun, parts []byte) (View, error) {
	view, c := run.view, run.form
	if view.Failure != nil {
		return view, nil
	}
	var result shown
	var err error
	advice, wanted := c.adviser(), isMendableWarning
	if run.report != nil {
		result.Result, err = run.report.Join(ctx, parts)
	} else {
		s.last, wanted = nil, advice.needsAnswer // A call is run only once.
		result, err = s.runJob(ctx, c, &view)
	}
	if err != nil {
		run.fail(&view, err)
		return view, nil
	}
	view.Questions, result.calls = advice.questions(result.Diagnostics, wanted), c.calls
	return view, s.show(&view, result)
}

// runJob runs the job's command and its follow-up. If that fails, the first result stands.
func (s *Session) runJob(ctx context.Context, c *caseForm, view *View) (shown, error) {
	first, err := s.run(ctx, c.call())
	if err != nil || first.Page != nil {
		return shown{Result: first}, err
	}
	const mostUnfolded = 60 // a row for each state of a large country, or a delay in three families
	outcomes := []outcome{
		{Result: first, command: c.job.command, showLatest: c.job.showLatest, mostUnfolded: mostUnfolded},
	}
	for _, call := range c.calls[1:] {
		switch next, err := s.run(ctx, call); {
		case err != nil:
			outcomes[0].Diagnostics.Add(diagnostic.Warningf("no-follow-up", "There is no %s: %s", c.job.followUp.Name,
				strings.TrimPrefix(diagnostic.FromError(err).Text, c.file.name+": ")))
		case len(next.Table.Rows) == 0: // Its notes say why.
			outcomes[0].Diagnostics.Add(next.Diagnostics...)
		default:
			outcomes = append(outcomes, outcome{Result: next, command: *c.job.followUp, mostUnfolded: mostUnfolded})
		}
	}
	if c.job.offer != nil {
		view.Offer = c.job.offer(first)
	}
	return s.present(c.fields.describe(c.form), outcomes...), nil
}
