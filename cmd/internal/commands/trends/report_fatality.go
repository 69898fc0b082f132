package trends

import (
	"context"
	"slices"

	"github.com/outbreak/outbreak/cmd/internal/casedata"
	"github.com/outbreak/outbreak/cmd/internal/chart"
	"github.com/outbreak/outbreak/cmd/internal/command"
	"github.com/outbreak/outbreak/cmd/internal/output"
	"github.com/outbreak/outbreak/cmd/internal/report"
	"github.com/outbreak/outbreak/diagnostic"
	"github.com/outbreak/outbreak/hidden"
	"github.com/outbreak/outbreak/internal/words"
	"github.com/outbreak/outbreak/severity"
)

// withFatality adds the case fatality ratio to a report's table, page and picture, if the file's deaths were read.
// Deaths that have no delay and only scale the hidden infections add nothing.
func (r reportRequest) withFatality(
	ctx context.Context, env command.Env, data casedata.Dataset, rep command.Result, page *report.Page,
) (command.Result, error) {
	fatality := data.Fatality(severity.Fatality{DeathDelay: r.DeathDelay})
	assumptions := data.FatalityAssumptions(fatality)
	_, scalesHidden := r.Hidden.(hidden.Deaths)
	if data.Options.Deaths == "" || scalesHidden && fatality.DeathDelay.IsZero() && data.NeedsDeathDelay() {
		return rep, nil
	}
	columns := []string{"deaths", "naive_cfr", "cfr", "cfr_lower", "cfr_upper"}
	each := casedata.PerSeries{Columns: columns, Diagnostics: assumptions}
	ratios, err := each.Run(ctx, env, data, func(i int) (casedata.Part, error) {
		s := data.Series[i]
		blank := []output.Row{make(output.Row, len(columns))}
		if casedata.HasPooledLabels(s) && data.TooFewToShow(s.Total()) { // The ratio would tell whether those few died.
			return casedata.Part{Rows: blank}, nil
		}
		result, err := fatality.Estimate(s)
		if err != nil { // the rest of the report stands
			reason := diagnostic.FromError(err)
			reason.Severity, reason.Text = diagnostic.Note, words.Sentence(reason.Text)
			return casedata.Part{Rows: blank, Diagnostics: diagnostic.List{reason}}, nil
		}
		region := report.Region{Series: s, Level: r.Intervals.Level, Phrase: env.SavedPhrase()}
		page.Sections[i].AddFatality(region, result, assumptions, env.WithPage)
		last := result.Last()
		return casedata.Part{
			Rows:        []output.Row{append(command.NumberRow(last.Deaths, last.Naive()), r.Intervals.Cells(last.Value)...)},
			Diagnostics: result.Diagnostics,
			Panels: func() []chart.Panel {
				return []chart.Panel{report.FatalityPanel(s.Calendar, result, r.Intervals.Level)}
			},
		}, nil
	})
	if err != nil {
		return command.Result{}, err
	}
	for i, row := range rep.Table.Rows { // both tables have a row for each series
		unfilled := make(output.Row, len(rep.Table.Columns)-len(row))
		rep.Table.Rows[i] = slices.Concat(row, unfilled, ratios.Table.Rows[i][len(data.By):])
	}
	rep.Table.Columns = slices.Concat(rep.Table.Columns, columns)
	rep.Diagnostics = report.Distinct(slices.Concat(rep.Diagnostics, ratios.Diagnostics))
	rep.Answer = page.Answer()
	if others := rep.Figure; len(data.Series) == 1 {
		rep.Figure = func() chart.Figure {
			figure := others()
			figure.Panels = append(figure.Panels, ratios.Figure().Panels...)
			return figure
		}
	}
	return rep, nil
}
