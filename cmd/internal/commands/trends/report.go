package trends

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"sync"

	"github.com/outbreak/outbreak/cmd/internal/casedata"
	"github.com/outbreak/outbreak/cmd/internal/chart"
	"github.com/outbreak/outbreak/cmd/internal/command"
	"github.com/outbreak/outbreak/cmd/internal/output"
	"github.com/outbreak/outbreak/cmd/internal/report"
	"github.com/outbreak/outbreak/delay"
	"github.com/outbreak/outbreak/diagnostic"
	"github.com/outbreak/outbreak/estimate"
	"github.com/outbreak/outbreak/forecast"
	"github.com/outbreak/outbreak/growth"
	"github.com/outbreak/outbreak/hidden"
	"github.com/outbreak/outbreak/internal/words"
	"github.com/outbreak/outbreak/series"
	"github.com/outbreak/outbreak/situation"
)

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
	request  reportRequest
	env      command.Env
	data     casedata.Dataset
	today    series.Day
	settings situation.Settings
	drawn    *report.Map                      // of the series' places, or nil
	group    func() (*situation.Group, error) // fits what the series share, once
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
		who.Notes = append(who.Notes, report.Sentences(aboutWho, env.SavedPhrase())...)
	}
	columns := r.Intervals.Columns("date", "trend", "r", "lower", "upper", "p_growing", "growth_rate",
		"doubling_days", "count", "last_week", "next_week", "next_week_lower", "next_week_upper",
		"second_week", "second_week_lower", "second_week_upper", "hidden", "hidden_lower", "hidden_upper", "note",
		"verdict", "days_without_case", "p_ended", "ended_from")
	if r.Places.HasPopulation() {
		columns = append(columns, "population", "last_week_rate")
	}
	page := report.Page{
		HasRates: r.Places.HasPopulation(), Map: j.drawn, Who: who,
		Subject: data.Subject, Source: data.Example.Source, Version: env.Version, Level: r.Intervals.Level,
		Unnamed:     r.GenTime.IsZero(),
		Assumptions: report.Sentences(assumptions, env.SavedPhrase()),
		Notes:       report.Sentences(data.Diagnostics, env.SavedPhrase()),
		Sections:    make([]report.Section, len(data.Series)),
	}
	result, err := casedata.PerSeries{
		Title:       "Outbreak report",
		Caption:     report.GenTimeAssumption(r.GenTime).Text,
		Columns:     columns,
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
	result.Page, result.Answer = &page, page.Answer()
	if result, err = r.withFatality(ctx, env, data, result, &page); err == nil && env.Aligned {
		result.Table = narrow(result.Table, page.Unnamed)
	}
	return result, err
}

// analyse returns the section and the row of series i.
func (j *ReportJob) analyse(group *situation.Group, i int) (report.Section, casedata.Part, error) {
	region, late := j.region(group, i)
	p, err := j.request.part(j.env, region)
	p.Diagnostics = slices.Concat(late, p.Diagnostics)
	return region.Section(j.env.WithPage), p, err
}

// region makes the estimates for series i. It also returns the warning of a series that ends early.
func (j *ReportJob) region(group *situation.Group, i int) (report.Region, diagnostic.List) {
	r, data := j.request, j.data
	s, lag := data.Series[i], casedata.LagOf(data.Series[i], j.today)
	region := report.Region{
		Name: j.drawn.Name(i, casedata.GroupName(s)), Series: s, Level: r.Intervals.Level, Caveat: data.Example.Caveat,
		Role: data.Role(i), GenTime: r.GenTime, Stopped: lag.Stopped(), Phrase: j.env.SavedPhrase(),
	}
	if s.Reports == nil {
		region.Series = s.Until(lag.Last.Day)
	}
	late := lag.Diagnostics(s.Calendar)
	region.Series.Diagnostics = slices.Concat(s.Diagnostics, late)
	if len(data.Series) == 1 {
		region.FileDiagnostics = data.Diagnostics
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

// part returns a region's row. A series whose cases are too few for an R is no failure, since its counts and its
// verdict can still be given.
func (r reportRequest) part(env command.Env, region report.Region) (casedata.Part, error) {
	if region.Series.Len() == 0 {
		return casedata.Part{}, region.Failure
	}
	p := casedata.Part{Panels: region.Panels}
	var figures latestFigures
	if region.Role == report.Pool {
		figures.r = estimate.Point{Day: region.Series.Last(), Note: casedata.NotePool}
		return casedata.Part{Rows: []output.Row{r.row(region, figures)}}, nil
	}
	if failure := region.Failure; failure != nil {
		reason := diagnostic.FromError(failure)
		figures.r = estimate.Point{Day: region.Series.Last(), Note: env.Sentence(reason)}
		p.Rows = []output.Row{r.row(region, figures)}
		if !errors.Is(failure, diagnostic.ErrTooLittleData) || region.Series.Total() <= 0 {
			return p, failure
		}
		reason.Severity, reason.Text = diagnostic.Warning, words.Sentence(reason.Text)
		p.Diagnostics.Add(reason)
		return p, nil
	}
	now := region.Now
	figures.trend, figures.r, p.Diagnostics = now.Trend, now.R, now.Diagnostics
	if region.Ongoing() {
		figures.growth = now.Growth.Value
	}
	if now.Verdict == situation.VerdictOutOfDate {
		figures.trend = situation.Unclear
		figures.r = estimate.Point{Day: region.LastKnown(), Note: "no usable count after this day"}
	} else if now.Hidden != nil && now.Hidden.Anchored {
		figures.hidden, p.Diagnostics = now.Hidden.Latest().Value, slices.Concat(p.Diagnostics, now.Hidden.Diagnostics)
	}
	p.Rows = []output.Row{r.row(region, figures)}
	return p, nil
}

// latestFigures are the estimates in a region's row. Those that would only mislead are left unknown.
type latestFigures struct {
	trend          situation.Trend
	r              estimate.Point
	growth, hidden estimate.Value
}

func (r reportRequest) row(region report.Region, f latestFigures) output.Row {
	in, rate, weeks := r.Intervals, f.growth.Median(), region.Weeks()
	if region.Role == report.Total {
		f.r.Note = strings.TrimSuffix(casedata.NoteTotal+"; "+f.r.Note, "; ")
	}
	if caveat := region.LastWeekCaveat(); caveat != "" {
		f.r.Note = strings.TrimPrefix(f.r.Note+"; last_week is incomplete, as "+caveat, "; ")
	}
	var rates output.Row
	if r.Places.HasPopulation() {
		rates = command.NumberRow(cmp.Or(region.Series.Population, math.NaN()), region.LastWeekRate())
	}
	return slices.Concat(
		output.Row{output.Day(region.Series.Calendar, f.r.Day), output.Text(string(f.trend))},
		in.Cells(f.r.Value),
		command.NumberRow(f.r.Above(1), rate, growth.DoublingTime(rate), region.Latest().Count, region.LastWeek()),
		in.Cells(weeks[0].Value), in.Cells(weeks[1].Value), in.Cells(f.hidden),
		output.Row{output.Text(f.r.Note), output.Text(string(region.Verdict()))}, endingCells(region),
		in.QuantileCells(f.r.Value), rates)
}

// endingCells are empty unless the cases have stopped.
func endingCells(region report.Region) output.Row {
	cells := make(output.Row, 3)
	if e := region.Ending; e != nil {
		copy(cells, command.NumberRow(float64(e.QuietDays), e.Probability))
		if e.From != nil {
			cells[2] = output.Day(region.Series.Calendar, *e.From)
		}
	}
	return cells
}

// narrow returns as much of a report's table as fits a terminal, with the verdict in place of the trend. It leaves out
// the R of a disease without a name.
func narrow(whole output.Table, isUnnamed bool) output.Table {
	var shown []int
	for i, name := range whole.Columns[:slices.Index(whole.Columns, "next_week")] {
		switch {
		case name == "trend":
			shown = append(shown, slices.Index(whole.Columns, "verdict"))
		case !isUnnamed || !slices.Contains([]string{"r", "lower", "upper"}, name):
			shown = append(shown, i)
		}
	}
	if i := slices.Index(whole.Columns, "last_week_rate"); i >= 0 {
		shown = append(shown, i)
	}
	table := output.Table{Rows: make([]output.Row, len(whole.Rows))}
	for _, i := range shown {
		table.Columns = append(table.Columns, whole.Columns[i])
		for k, row := range whole.Rows {
			table.Rows[k] = append(table.Rows[k], row[i])
		}
	}
	return table
}
