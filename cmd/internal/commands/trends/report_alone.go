package trends

import (
	"slices"

	"github.com/outbreak/outbreak/cmd/internal/chart"
	"github.com/outbreak/outbreak/cmd/internal/command"
	"github.com/outbreak/outbreak/cmd/internal/output"
	"github.com/outbreak/outbreak/cmd/internal/report"
	"github.com/outbreak/outbreak/situation"
)

// alone returns the part of a finished report that the page of series i shows. The report keeps no estimates, so the
// figure makes them again.
func (j *ReportJob) alone(group *situation.Group, whole command.Result, section report.Section, i int) command.Result {
	figure := func() chart.Figure {
		region, _ := j.region(group, i)
		f := chart.Figure{Title: reportTitle + ": " + j.data.Subject, Panels: region.AllPanels()}
		if section.Name != "" {
			f.Title += ", " + section.Name
		}
		f.Caption = section.Answer()[0] + " " + report.GenTimeAssumption(j.request.GenTime).Text
		if ratio, ok := j.fatalityOf(i); ok {
			f.Panels = append(f.Panels, report.FatalityPanel(region.Series.Calendar, ratio, j.request.Intervals.Level))
		}
		return f
	}
	first := 0
	for _, m := range whole.Members[:i] {
		first += m.Rows
	}
	own := whole.Members[i]
	return command.Result{
		Table:  output.Table{Columns: whole.Table.Columns, Rows: slices.Clone(whole.Table.Rows[first:][:own.Rows])},
		Answer: section.Answer(), Diagnostics: slices.Concat(whole.Common, own.Diagnostics), Figure: figure,
	}
}
