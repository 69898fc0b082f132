package trends

import (
	"context"
	"slices"

	"github.com/outbreak/outbreak/cmd/internal/casedata"
	"github.com/outbreak/outbreak/cmd/internal/command"
	"github.com/outbreak/outbreak/cmd/internal/output"
	"github.com/outbreak/outbreak/cmd/internal/report"
	"github.com/outbreak/outbreak/diagnostic"
	"github.com/outbreak/outbreak/hidden"
	"github.com/outbreak/outbreak/internal/words"
	"github.com/outbreak/outbreak/series"
	"github.com/outbreak/outbreak/severity"
)

// fatality returns the estimator of the case fatality ratio, and whether the report has that ratio. Deaths that have no
// delay and only scale the hidden infections add nothing.
func (j *ReportJob) fatality() (severity.Fatality, bool) {
	fatality := j.data.Fatality(severity.Fatality{DeathDelay: j.request.DeathDelay})
	_, scalesHidden := j.request.Hidden.(hidden.Deaths)
	onlyScales := scalesHidden && fatality.DeathDelay.IsZero() && j.data.NeedsDeathDelay()
	return fatality, j.data.Options.Deaths != "" && !onlyScales
}

// hidesDeaths reports whether a series is a pool so small that its ratio would tell whether those few died.
func (j *ReportJob) hidesDeaths(s series.Series) bool {
	return casedata.HasPooledLabels(s) && j.data.TooFewToShow(s.Total())
}

// fatalityOf returns the ratio of series i, and whether its page has a chart of that.
func (j *ReportJob) fatalityOf(i int) (severity.Result, bool) {
	fatality, isWanted := j.fatality()
	if !isWanted || j.hidesDeaths(j.data.Series[i]) {
		return severity.Result{}, false
	}
	result, err := fatality.Estimate(j.data.Series[i])
	return result, err == nil && result.Last().Known()
}

// withFatality adds the case fatality ratio to a report's table and page, if it has one.
func (j *ReportJob) withFatality(ctx context.Context, rep command.Result, page *report.Page) (command.Result, error) {
	fatality, isWanted := j.fatality()
	if !isWanted {
		return rep, nil
	}
	data, in, assumptions := j.data, j.request.Intervals, j.data.FatalityAssumptions(fatality)
	columns := []string{"deaths", "naive_cfr", "cfr", "cfr_lower", "cfr_upper"}
	each := casedata.PerSeries{Columns: columns, Diagnostics: assumptions}
	ratios, err := each.Run(ctx, j.env, data, func(i int) (casedata.Part, error) {
		s := data.Series[i]
		blank := []output.Row{make(output.Row, len(columns))}
		if j.hidesDeaths(s) {
			return casedata.Part{Rows: blank}, nil
		}
		result, err := fatality.Estimate(s)
		if err != nil { // the rest of the report stands
			reason := diagnostic.FromError(err)
			reason.Severity, reason.Text = diagnostic.Note, words.Sentence(reason.Text)
			return casedata.Part{Rows: blank, Diagnostics: diagnostic.List{reason}}, nil
		}
		page.Sections[i].AddFatality(report.Region{Series: s, Level: in.Level}, result, assumptions, j.env.WithPage)
		last := result.Last()
		return casedata.Part{
			Rows:        []output.Row{append(command.NumberRow(last.Deaths, last.Naive()), in.Cells(last.Value)...)},
			Diagnostics: result.Diagnostics,
		}, nil
	})
	if err != nil {
		return command.Result{}, err
	}
	for i, row := range rep.Table.Rows { // both tables have a row for each series
		unfilled := make(output.Row, len(rep.Table.Columns)-len(row))
		rep.Table.Rows[i] = slices.Concat(row, unfilled, ratios.Table.Rows[i][len(data.By):])
		rep.Members[i].Diagnostics = report.Distinct(slices.Concat(rep.Members[i].Diagnostics, ratios.Members[i].Diagnostics))
	}
	rep.Table.Columns = slices.Concat(rep.Table.Columns, columns)
	rep.Diagnostics = report.Distinct(slices.Concat(rep.Diagnostics, ratios.Diagnostics))
	rep.Common = slices.Concat(rep.Common, assumptions)
	return rep, nil
}
