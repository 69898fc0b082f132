package outlook

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/outbreak/outbreak/cmd/internal/casedata"
	"github.com/outbreak/outbreak/cmd/internal/chart"
	"github.com/outbreak/outbreak/cmd/internal/command"
	"github.com/outbreak/outbreak/cmd/internal/output"
	"github.com/outbreak/outbreak/cmd/internal/report"
	"github.com/outbreak/outbreak/estimate"
	"github.com/outbreak/outbreak/nowcast"
	"github.com/outbreak/outbreak/series"
)

// Nowcast declares the command nowcast.
var Nowcast = command.Declaration{
	Name:     "nowcast",
	Question: "How many cases will the latest days have once their reports are in?",
	About: `The latest counts always look like a fall. This corrects them by how late the
earlier cases were reported, and imputes the event dates that are missing.

FILE has two dates for each case or count (--date for the event, such as onset,
and --report-date), or a column for each delay (value_0d, value_1d, ...).`,
	Example: `  outbreak nowcast example:hus-2011 --as-of 2011-06-02 --plot hus.png
  outbreak nowcast example:hus-2011 --as-of 2011-06-08 --method rki --sum 7`,
	Inputs: []command.Operand{command.CaseFile},
	Gives:  command.Picture,
	Define: defineNowcast,
}

// These are the draws of a nowcast or a forecast.
const (
	defaultDraws = 1000
	leastDraws   = 100 // fewer would leave the ends of an interval to chance
)

func defineNowcast(c *command.Call) command.Run {
	const mostDraws = 20_000 // each holds the whole series
	r, show := nowcastRequest{Draws: defaultDraws}, ""
	r.Method = casedata.NowcastWeekday
	command.Choice(c, &r.Method, "Method", "estimator", casedata.NowcastWeekday, casedata.NowcastRKI)
	r.DefineMaxDelay(c)
	casedata.DefineSum(c, &r.Sum)
	c.Show(&show, "counts", "delays")
	c.Int(&r.Draws, "Draws", "N", "joint draws of the counts", leastDraws, mostDraws)
	c.Intervals(&r.Intervals)
	c.Seed(&r.Seed)
	file := casedata.DefineFile(c, casedata.Holidays|casedata.Strata)

	c.Only("--show counts", func() bool { return show == "counts" }, "Quantiles")
	c.Only("--show counts or --plot", func() bool { return show == "counts" || !c.NoFigure }, "Sum", "Level")
	return func(ctx context.Context) (command.Result, error) {
		r.Delays = show == "delays"
		return file.Analyse(ctx, r)
	}
}

// A nowcastRequest asks what the latest counts will come to once their reports are in.
type nowcastRequest struct {
	casedata.NowcastSettings
	Draws     int  // 0 for the method's default
	Sum       int  // days in each total; 0 for each period's own count
	Delays    bool // the table gives the distribution of the delays, not the counts
	Intervals command.Intervals
	Seed      uint64
}

// Run nowcasts each series.
func (r nowcastRequest) Run(ctx context.Context, env command.Env, data casedata.Dataset) (command.Result, error) {
	columns := r.Intervals.Columns("date", "reported", "nowcast", "lower", "upper", "imputed", "note")
	if r.Delays {
		columns = []string{"delay_days", "share", "cumulative"}
	}
	return casedata.PerSeries{
		Title: "Nowcast",
		Caption: "Cases are reported days after they happen, so the latest bars are too low. " +
			"The line is the count that is expected once all their reports are in. " +
			"Method: " + cmp.Or(r.Method, casedata.NowcastWeekday) + ".",
		Columns: columns,
	}.Run(ctx, env, data, func(i int) (casedata.Part, error) { return r.part(data.Series[i]) })
}

// method keeps the RKI's unstable last days, since they are shown with their note and nothing is built on them.
func (r nowcastRequest) method() nowcast.Method {
	if r.Method == casedata.NowcastRKI {
		return nowcast.RKI{MaxDelay: r.MaxDelay, Draws: r.Draws, Seed: r.Seed}
	}
	return nowcast.Weekday{MaxDelay: r.MaxDelay, Draws: r.Draws, Seed: r.Seed}
}

func (r nowcastRequest) part(s series.Series) (casedata.Part, error) {
	if s.Reports == nil {
		return casedata.Part{}, casedata.NoReportDates("a nowcast needs dates of report or a column for each delay " +
			"(value_0d, value_1d, ...), and no dates of report were found")
	}
	counts, err := nowcast.Correct(r.method(), s)
	if err = cmp.Or(err, counts.Reason); err != nil {
		return casedata.Part{}, err
	}
	totals, err := counts.Result.Totals(r.Sum)
	if err != nil {
		return casedata.Part{}, err
	}
	delays, step := counts.Result.Delay, counts.Result.Counts.Step
	p := casedata.Part{Diagnostics: counts.Diagnostics, Rows: r.rows(s, totals), Panels: func() []chart.Panel {
		return []chart.Panel{r.panel(s, totals, step*len(delays)), report.DelayPanel(s.Reports, counts.Result)}
	}}
	if r.Delays {
		p.Rows = reportingDelayRows(delays, step)
	}
	return p, nil
}

func (r nowcastRequest) rows(s series.Series, totals []nowcast.Total) []output.Row {
	rows, width := make([]output.Row, len(totals)), len(s.Observations)-len(totals)+1
	for i, total := range totals {
		if slices.ContainsFunc(s.Observations[i:i+width], func(o series.Observation) bool { return o.Missing }) {
			total.Reported, total.Imputed = math.NaN(), math.NaN()
		}
		rows[i] = slices.Concat(
			output.Row{output.Day(s.Calendar, total.Day), output.Number(total.Reported)},
			r.Intervals.Cells(total.Value),
			output.Row{output.Number(total.Imputed), output.Text(total.Note)},
			r.Intervals.QuantileCells(total.Value))
	}
	return rows
}

func reportingDelayRows(shares []float64, step int) []output.Row {
	rows, cumulative := make([]output.Row, len(shares)), 0.0
	for d, share := range shares {
		cumulative += share
		rows[d] = command.NumberRow(float64(d*step), share, cumulative)
	}
	return rows
}

// panel draws the last periods, which include the days that await reports.
func (r nowcastRequest) panel(s series.Series, totals []nowcast.Total, openDays int) chart.Panel {
	const leastPeriods, completePeriods = 42, 14 // the complete ones are drawn for comparison
	step := s.Reports.Step
	totals = totals[max(len(totals)-max(openDays/step+completePeriods, leastPeriods), 0):]
	asOf := s.Calendar.Describe(s.Reports.AsOf)
	reported := chart.Layer{Kind: chart.Bars, Name: "reported by " + asOf, Color: chart.Grey}
	imputed := chart.Layer{Kind: chart.Bars, Name: "reported, date imputed", Color: chart.Orange}
	var points []estimate.Point
	for _, total := range totals {
		reported.X, reported.Y = append(reported.X, float64(total.Day)), append(reported.Y, total.Reported)
		imputed.Y = append(imputed.Y, total.Reported+total.Imputed)
		points = append(points, total.Point)
	}
	imputed.X, imputed.Lower = reported.X, reported.Y
	panel := chart.Over(s.Calendar, "Cases by the date of their event",
		valuesIn(series.Cases, cmp.Or(r.Sum, step)), reported)
	if slices.ContainsFunc(totals, func(t nowcast.Total) bool { return t.Imputed > 0 }) {
		panel.Layers = append(panel.Layers, imputed)
	}
	panel.Layers = append(panel.Layers, r.Intervals.Layer("expected in the end", chart.Blue, points))
	return panel.Behind(report.HolidayMarks(s)...)
}
