package trends

import (
	"context"
	"slices"
	"sync"

	"github.com/outbreak/outbreak/cmd/internal/casedata"
	"github.com/outbreak/outbreak/cmd/internal/chart"
	"github.com/outbreak/outbreak/cmd/internal/command"
	"github.com/outbreak/outbreak/cmd/internal/report"
	"github.com/outbreak/outbreak/delay"
	"github.com/outbreak/outbreak/diagnostic"
	"github.com/outbreak/outbreak/forecast"
	"github.com/outbreak/outbreak/hidden"
	"github.com/outbreak/outbreak/series"
	"github.com/outbreak/outbreak/situation"
)

const reportTitle = "Outbreak report"

// A reportRequest asks for the whole analysis of a dataset.
type reportRequest struct {
	GenTime   delay.Law
	Delay     delay.Law        // from infection to report
	Hidden    hidden.Estimator // nil means [hidden.Branching]
	Nowcast   casedata.NowcastSettings
	Pooling   casedata.Pooling
	Places    casedata.Places
	Who       whoSettings
	Intervals command.Intervals
	Seed      uint64

	DeathDelay delay.Law // for the case fatality ratio, if the dataset has deaths
}

// Run analyses each series.
func (r reportRequest) Run(ctx context.Context, env command.Env, data casedata.Dataset) (command.Result, error) {
	j, err := r.job(ctx, env, data)
	if err != nil {
		return command.Result{}, err
	}
	return j.finish(ctx, nil)
}

// A ReportJob is a report in the making. A front end that has no threads, as in a browser, can make the same job in
// several processes, ask each for some series with [ReportJob.Part], and hand all parts to [ReportJob.Join].
type ReportJob struct {
	request        reportRequest
	env            command.Env
	data           casedata.Dataset
	today          series.Day
	period         report.Period
	hasReportDates bool
	settings       situation.Settings
	drawn          *report.Map                      // of the series' places, or nil
	group          func() (*situation.Group, error) // fits what the series share, once
}

// job returns the work of [reportRequest.Run], none of which is done yet.
func (r reportRequest) job(ctx context.Context, env command.Env, data casedata.Dataset) (*ReportJob, error) {
	data, _, err := r.Places.Populate(ctx, r.Pooling.History.Annotate(data))
	if err != nil {
		return nil, err
	}
	r.GenTime = data.GenTime(r.GenTime)
	j := &ReportJob{request: r, env: env, data: data, today: data.Today(), settings: situation.Settings{
		GenTime: r.GenTime, Delay: r.Delay, Hidden: r.Hidden, Nowcast: r.Nowcast.Estimator(r.Seed), Seed: r.Seed,
		NoClassics: !env.WithPage || r.GenTime.IsZero(), // only the page of a named disease compares them
	}}
	j.period = report.PeriodOf(data.Series...)
	j.hasReportDates = slices.ContainsFunc(data.Series, func(s series.Series) bool { return s.Reports != nil })
	j.group = sync.OnceValues(func() (*situation.Group, error) {
		padded := make([]series.Series, len(data.Series))
		for i, s := range data.Series {
			if data.Role(i) != report.Pool { // The pool stays empty here, so that no forecast learns from it.
				padded[i] = casedata.LagOf(s, j.today).Padded(s)
			}
		}
		return j.settings.Group(ctx, padded, r.Pooling.Method(forecast.Trend{}, env))
	})
	return j, j.locate()
}

// locate matches the map with the series. That of a line list without groups is left for the table by place.
func (j *ReportJob) locate() error {
	if j.data.LineList && len(j.data.By) == 0 {
		return nil
	}
	m, lacking, err := j.request.Places.Locate(j.data)
	if m != nil && !m.OnePerPlace() {
		return diagnostic.Errorf("map-ambiguous", "a map shows one series for each region, and some have several").
			WithRemedy("to choose one", "Where")
	}
	read := *j.data.Dataset
	read.Diagnostics, j.data.Dataset, j.drawn = slices.Concat(read.Diagnostics, lacking), &read, m
	return err
}

// finish analyses the series that are not among those done, and puts the report together.
func (j *ReportJob) finish(ctx context.Context, done map[int]reportPart) (command.Result, error) {
	r, env, data := j.request, j.env, j.data
	group, err := j.group()
	if err != nil {
		return command.Result{Diagnostics: data.Diagnostics}, err
	}
	assumptions := report.Assumptions(j.settings,
		slices.ContainsFunc(data.Series, func(s series.Series) bool { return s.Tests != nil }))
	who, aboutWho, err := r.who(ctx, env, data, j.drawn == nil)
	if err != nil {
		return command.Result{Diagnostics: data.Diagnostics}, err
	} else if who != nil {
		who.Notes = append(who.Notes, report.Sentences(aboutWho)...)
	}
	page := report.Page{
		HasRates: r.Places.HasPopulation(), Map: j.drawn, Who: who,
		Subject: data.Subject, Source: data.Example.Source, Version: env.Version, Level: r.Intervals.Level,
		Unnamed:     r.GenTime.IsZero(),
		Assumptions: report.Sentences(assumptions),
		Warnings:    report.Sentences(j.fileDiagnostics(diagnostic.Warning)),
		Notes:       report.Sentences(j.fileDiagnostics(diagnostic.Note)),
		Period:      j.period,
		Sections:    make([]report.Section, len(data.Series)),
	}
	result, err := casedata.PerSeries{
		Title:       reportTitle,
		Caption:     report.GenTimeAssumption(r.GenTime).Text,
		Columns:     j.columns(),
		Diagnostics: slices.Concat(assumptions, data.ExampleDiagnostics(), aboutWho),
	}.Run(ctx, env, data, func(i int) (p casedata.Part, err error) {
		if given, isDone := done[i]; isDone {
			// A picture shows only a few series, so it is cheaper to analyse those again than to send all panels.
			panels := func() []chart.Panel {
				region, _ := j.region(group, i)
				return region.Panels()
			}
			page.Sections[i] = given.Section
			return casedata.Part{Rows: given.Rows, Diagnostics: given.Diagnostics, Panels: panels}, given.failure()
		}
		page.Sections[i], p, err = j.analyse(group, i)
		return p, err
	})
	if err != nil {
		return result, err
	}
	if result, err = j.withFatality(ctx, result, &page); err != nil {
		return result, err
	}
	whole := result
	result.Page, result.Answer = &page, page.Answer()
	result.Alone = func(i int) command.Result { return j.alone(group, whole, page.Sections[i], i) }
	if len(data.Series) == 1 {
		result.Figure = result.Alone(0).Figure
	}
	if env.Aligned {
		result.Table = narrow(result.Table, page.Unnamed)
	}
	return result, nil
}

// analyse returns the section and the row of series i.
func (j *ReportJob) analyse(group *situation.Group, i int) (report.Section, casedata.Part, error) {
	region, late := j.region(group, i)
	p, err := j.part(region)
	p.Diagnostics = slices.Concat(late, p.Diagnostics)
	return region.Section(j.env.WithPage), p, err
}

// region makes the estimates for series i. It also returns the warning of a series that ends early.
func (j *ReportJob) region(group *situation.Group, i int) (report.Region, diagnostic.List) {
	r, data := j.request, j.data
	s, lag := data.Series[i], casedata.LagOf(data.Series[i], j.today)
	region := report.Region{
		Name: j.drawn.Name(i, casedata.GroupName(s)), Series: s, Level: r.Intervals.Level, Caveat: data.Example.Caveat,
		Role: data.Role(i), GenTime: r.GenTime, Stopped: lag.Stopped(), Period: j.period,
	}
	if s.Reports == nil {
		region.Series = s.Until(lag.Last.Day)
	}
	late := lag.Diagnostics(s.Calendar)
	region.Series.Diagnostics = slices.Concat(s.Diagnostics, late)
	if region.FileDiagnostics = data.Diagnostics; len(data.Series) > 1 { // The overview has the notes.
		region.FileDiagnostics = j.fileDiagnostics(diagnostic.Warning)
	}
	if region.Role == report.Pool {
		return region, late
	}
	if region.Failure = r.Nowcast.Check(s); region.Failure == nil {
		region.Now, region.Failure = group.Analyse(i)
	}
	if region.Now != nil {
		region.Ending = region.Now.Ending
		return region, late
	}
	if !region.Stopped {
		region.Ending, _ = situation.EndingOf(lag.Padded(s), r.GenTime) // the failure already tells of any error
	}
	region.Series.Diagnostics.Add(group.NowcastDiagnostics(i)...)
	return region, slices.Concat(late, group.NowcastDiagnostics(i))
}

// fileDiagnostics returns those about the file that have a severity.
func (j *ReportJob) fileDiagnostics(severity diagnostic.Severity) diagnostic.List {
	return slices.DeleteFunc(slices.Clone(j.data.Diagnostics), func(d diagnostic.Diagnostic) bool {
		return min(d.Severity, diagnostic.Warning) != severity
	})
}
