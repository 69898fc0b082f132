package trends

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"strings"

	"github.com/outbreak/outbreak/cmd/internal/casedata"
	"github.com/outbreak/outbreak/cmd/internal/command"
	"github.com/outbreak/outbreak/cmd/internal/output"
	"github.com/outbreak/outbreak/cmd/internal/report"
	"github.com/outbreak/outbreak/diagnostic"
	"github.com/outbreak/outbreak/estimate"
	"github.com/outbreak/outbreak/growth"
	"github.com/outbreak/outbreak/internal/words"
	"github.com/outbreak/outbreak/situation"
)

// columns returns the titles of the report's table, without those of the fatality.
func (j *ReportJob) columns() []string {
	columns := []string{
		"date", "trend", "r", "lower", "upper", "p_growing", "growth_rate", "doubling_days", "count", "last_week",
	}
	if j.hasReportDates {
		columns = append(columns, "last_week_nowcast", "last_week_lower", "last_week_upper")
	}
	columns = j.request.Intervals.Columns(append(columns, "next_week", "next_week_lower", "next_week_upper",
		"second_week", "second_week_lower", "second_week_upper", "hidden", "hidden_lower", "hidden_upper", "note",
		"verdict", "days_without_case", "p_ended", "ended_from")...)
	if j.request.Places.HasPopulation() {
		columns = append(columns, "population", "last_week_rate")
	}
	return columns
}

// part returns a region's row. A series whose cases are too few for an R is no failure, since its counts and its
// verdict can still be given.
func (j *ReportJob) part(region report.Region) (casedata.Part, error) {
	if region.Series.Len() == 0 {
		return casedata.Part{}, region.Failure
	}
	p := casedata.Part{Panels: region.Panels}
	var figures latestFigures
	if region.Role == report.Pool {
		figures.r = estimate.Point{Day: region.Series.Last(), Note: casedata.NotePool}
		return casedata.Part{Rows: []output.Row{j.row(region, figures)}}, nil
	}
	if failure := region.Failure; failure != nil {
		reason := diagnostic.FromError(failure)
		figures.r = estimate.Point{Day: region.Series.Last(), Note: j.env.Sentence(reason)}
		p.Rows = []output.Row{j.row(region, figures)}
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
	p.Rows = []output.Row{j.row(region, figures)}
	return p, nil
}

// latestFigures are the estimates in a region's row. Those that would only mislead are left unknown.
type latestFigures struct {
	trend          situation.Trend
	r              estimate.Point
	growth, hidden estimate.Value
}

func (j *ReportJob) row(region report.Region, f latestFigures) output.Row {
	in, rate, weeks := j.request.Intervals, f.growth.Median(), region.Weeks()
	if region.Role == report.Total {
		f.r.Note = strings.TrimSuffix(casedata.NoteTotal+"; "+f.r.Note, "; ")
	}
	if caveat := region.LastWeekCaveat(); caveat != "" {
		f.r.Note = strings.TrimPrefix(f.r.Note+"; last_week is incomplete, as "+caveat, "; ")
	}
	var nowcast, rates output.Row
	if j.hasReportDates {
		nowcast = in.Cells(region.LastWeekNowcast())
	}
	if j.request.Places.HasPopulation() {
		rates = command.NumberRow(cmp.Or(region.Series.Population, math.NaN()), region.LastWeekRate())
	}
	return slices.Concat(
		output.Row{output.Day(region.Series.Calendar, f.r.Day), output.Text(string(f.trend))},
		in.Cells(f.r.Value),
		command.NumberRow(f.r.Above(1), rate, growth.DoublingTime(rate), region.Latest().Count, region.LastWeek()),
		nowcast, in.Cells(weeks[0].Value), in.Cells(weeks[1].Value), in.Cells(f.hidden),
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
		case strings.HasPrefix(name, "last_week_") && name != "last_week_nowcast":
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
