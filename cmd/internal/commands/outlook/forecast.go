package outlook

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/outbreak/outbreak/cmd/internal/casedata"
	"github.com/outbreak/outbreak/cmd/internal/chart"
	"github.com/outbreak/outbreak/cmd/internal/command"
	"github.com/outbreak/outbreak/cmd/internal/output"
	"github.com/outbreak/outbreak/cmd/internal/report"
	"github.com/outbreak/outbreak/diagnostic"
	"github.com/outbreak/outbreak/estimate"
	"github.com/outbreak/outbreak/forecast"
	"github.com/outbreak/outbreak/ingest"
	"github.com/outbreak/outbreak/internal/parallel"
	"github.com/outbreak/outbreak/internal/reporting"
	"github.com/outbreak/outbreak/internal/window"
	"github.com/outbreak/outbreak/internal/words"
	"github.com/outbreak/outbreak/nowcast"
	"github.com/outbreak/outbreak/series"
)

// Forecast declares the command forecast.
var Forecast = command.Declaration{
	Name:     "forecast",
	Question: "How many cases will the coming weeks bring?",
	About: `Forecasts daily or weekly counts up to four weeks ahead, and monthly ones three
months ahead, with intervals. Rates and shares keep their own scale. The model
was trained on many diseases. It learns the season from earlier years, and with
--by, series that move alike learn from each other. Given report dates, it starts
from the nowcast. "outbreak backtest" shows how well it would have done on the
same file.`,
	Example: `  outbreak forecast example:sars-2003 --as-of 60 --plot forecast.png
  outbreak forecast example:flu-2009 --as-of 2009-05-17 --sum 7 --hubverse`,
	Inputs: []command.Operand{command.CaseFile},
	Gives:  command.Picture,
	Define: defineForecast,
}

func defineForecast(c *command.Call) command.Run {
	const mostPaths = 100_000
	r := forecastRequest{Trend: forecast.Trend{Horizon: 14, Draws: defaultDraws}}
	c.Int(&r.Trend.Horizon, "Horizon", "DAYS", "how far to look ahead; monthly counts always get three months",
		1, forecast.MaxHorizon).Suggest("7", "14", "21", "28").
		Menu(command.OnQuestion, "Look ahead", "", "1 week", "2 weeks", "3 weeks", "4 weeks").
		Hint = "Monthly counts always get three months."
	casedata.DefineSum(c, &r.Sum).Suggest("7").Menu(command.OnQuestion, "Forecast", "", "The totals of 7 days").
		Unset = "Each period's count"
	casedata.DefineRenewal(c, &r.Trend.GenTime, &r.Trend.Delay)
	r.Pooling.Define(c)
	r.Nowcast.Define(c)
	c.Int(&r.Trend.Draws, "Draws", "N", "paths to draw", leastDraws, mostPaths)
	c.Switch(&r.Hub.Wanted, "Hubverse", "write a hubverse model-output table, of the hubs' 23 quantiles or of --quantiles")
	c.Text(&r.Hub.Target, "Target", "NAME",
		`with --hubverse, the name in the target column (default "day inc case" or "wk inc case")`)
	casedata.DefineDay(c, &r.Hub.ReferenceDate, "ReferenceDate",
		"with --hubverse, write weekly totals as the US hubs ask: horizon 0 ends on this day")
	c.Int(&r.Hub.Samples, "Samples", "N", "with --hubverse, add N whole paths as samples", 1, mostPaths)
	c.Intervals(&r.Intervals)
	c.Seed(&r.Trend.Seed)
	file := casedata.DefineFile(c, casedata.Reporting|casedata.Signals)
	file.Rates = true

	c.Only("--hubverse", func() bool { return r.Hub.Wanted }, "Target", "Samples", "ReferenceDate")
	c.Only("no --hubverse", func() bool { return !r.Hub.Wanted }, "Level")
	c.Only("at least as many paths; raise --draws", func() bool { return r.Hub.Samples <= r.Trend.Draws }, "Samples")
	c.Only("a --horizon of as many days, since the totals of --hubverse lie wholly ahead",
		func() bool { return !r.Hub.Wanted || r.Sum <= r.Trend.Horizon }, "Sum")
	return func(ctx context.Context) (command.Result, error) {
		if err := r.Pooling.Read(c.Env); err != nil {
			return command.Result{}, err
		}
		r.Hub.prepare(&file.Options)
		return file.Analyse(ctx, r)
	}
}

// A forecastRequest asks for the counts of the coming days or weeks.
type forecastRequest struct {
	Trend     forecast.Trend
	Sum       int // days in each total; 0 for each period's own count
	Hub       hubverse
	Pooling   casedata.Pooling
	Nowcast   casedata.NowcastSettings
	Intervals command.Intervals
}

// Run forecasts each series.
func (r forecastRequest) Run(ctx context.Context, env command.Env, data casedata.Dataset) (command.Result, error) {
	data = r.Pooling.History.Annotate(data)
	r.Trend.GenTime = data.GenTime(r.Trend.GenTime)
	r.Hub.saidProvisional = data.Options.Provisional == ingest.Yes
	columns := r.Intervals.Columns("date", "forecast", "lower", "upper", "note")
	if r.Hub.Wanted {
		columns = r.Hub.columns()
	}
	if r.Hub.ReferenceDate != nil {
		r.Sum = cmp.Or(r.Sum, 7)
		r.Trend.Horizon = min((r.Trend.Horizon+r.Sum-1)/r.Sum, forecast.MaxHorizon/r.Sum) * r.Sum
	}
	counts, failures, err := r.counts(ctx, env, data)
	if err != nil {
		return command.Result{}, err
	}
	all, nowcasts := make([]series.Series, len(counts)), make([]estimate.Draws, len(counts))
	for i, c := range counts {
		all[i], nowcasts[i] = c.Series, c.Draws()
	}
	group, err := r.Pooling.Method(r.Trend, env).Fit(ctx, all, nowcasts)
	if err != nil {
		return command.Result{Diagnostics: data.Diagnostics}, err
	}
	return casedata.PerSeries{
		Title:   "Forecast",
		Caption: "The darker band is the 50% interval. No new measure, variant or change in reporting is foreseen.",
		Columns: columns,
	}.Run(ctx, env, data, func(i int) (casedata.Part, error) {
		if failures[i] != nil {
			return casedata.Part{}, failures[i]
		}
		result, err := group.Forecast(i)
		if err != nil {
			return casedata.Part{}, err
		}
		return r.part(counts[i], result, data.Today())
	})
}

// counts returns what each forecast starts from. That is empty for a series that has a failure.
func (r forecastRequest) counts(
	ctx context.Context, env command.Env, data casedata.Dataset,
) ([]nowcast.Correction, []error, error) {
	counts, failures := make([]nowcast.Correction, len(data.Series)), make([]error, len(data.Series))
	err := parallel.Each(ctx, len(counts), env.Threads, func(i int) error {
		c, err := r.Hub.before(data.UntilAsOf(data.Series[i]), r.Sum, func(s series.Series) (nowcast.Correction, error) {
			return r.Nowcast.First(s, r.Trend.Seed, casedata.UsesDraws)
		})
		if failures[i] = err; err == nil {
			counts[i] = c
		}
		return ctx.Err()
	})
	return counts, failures, err
}

// listsDays reports whether a series with weekly totals comes from a table of days.
func listsDays(s series.Series) bool { return s.Diagnostics.Has(ingest.CodeWeeklyAmongZeros) }

func (r forecastRequest) part(
	counts nowcast.Correction, result *forecast.Result, today series.Day,
) (casedata.Part, error) {
	s := counts.Series
	p := casedata.Part{Diagnostics: slices.Concat(counts.Diagnostics, result.Diagnostics)}
	drawn, drawnDays := result, cmp.Or(r.Sum, result.Draws.Step)
	if result.Draws.Step == 7 && listsDays(s) {
		// The rows are days, like those of the file and of its other series. The chart keeps to whole weeks.
		if r.Hub.ReferenceDate != nil {
			today = r.Hub.ReferenceDate.Day - series.Day(r.Sum)
		}
		result, drawnDays = result.ByDay(today, r.Trend.Horizon), (drawnDays+6)/7*7
	}
	days := cmp.Or(r.Sum, result.Draws.Step)
	points, err := result.Totals(days)
	if err != nil {
		return casedata.Part{}, err
	}
	p.Panels = func() []chart.Panel {
		totals, _ := drawn.Totals(drawnDays) // They are whole periods, as the rows' totals are.
		return []chart.Panel{r.panel(counts, totals, drawnDays)}
	}
	if r.Hub.Wanted && len(result.Draws.Paths) == 0 {
		return r.Hub.leaveOut(p, points[0].Note)
	} else if r.Hub.Wanted {
		p.More, err = r.Hub.rows(s, result, days, r.Intervals.Quantiles)
		return p, err
	}
	if len(s.Group) == 0 {
		p.Diagnostics.Add(r.answer(s, result)...)
	}
	for _, point := range points {
		p.Rows = append(p.Rows, slices.Concat(
			output.Row{output.Day(s.Calendar, point.Day)}, r.Intervals.Cells(point.Value),
			output.Row{output.Text(point.Note)}, r.Intervals.QuantileCells(point.Value)))
	}
	return p, nil
}

// answer words the forecast of the first whole week or month ahead.
func (r forecastRequest) answer(s series.Series, result *forecast.Result) diagnostic.List {
	first, period := result.Total(s.Last()+7, 7), "the week to"
	if result.Draws.Months {
		first, period = result.Points()[0], "the month to"
	}
	if !first.Known() || s.Unit != series.Cases {
		return nil
	}
	lower, upper := first.Interval(r.Intervals.Level)
	return diagnostic.List{diagnostic.Notef("answer", "For %s %s, the forecast is about %s (%s to %s).", period,
		s.Calendar.Describe(first.Day), words.About(first.Median()), words.About(lower), words.About(upper)).
		Ranked(diagnostic.Answer)}
}

// panel draws the last weeks' counts, and after them the forecast of totals of so many days, or of months for 0.
func (r forecastRequest) panel(counts nowcast.Correction, points []estimate.Point, days int) chart.Panel {
	const leastDaysShown, weeksShown, monthsShown, innerLevel = 56, 12, 24, 0.5
	s := counts.Series
	shown := s.Last() - series.Day(max(leastDaysShown, weeksShown*min(days, 7)))
	if days == 0 {
		shown = s.Last().EndOfMonth(-monthsShown)
	}
	panel := chart.Over(s.Calendar, "", valuesIn(s.Unit, days), reportedLayer(s, shown, days))
	panel = panel.Behind(lackingLayers(s, shown, days)...)
	if now := counts.Result; now != nil {
		if totals, err := now.Counts.Sum(days); err == nil {
			from := max(shown, s.Last()-series.Day(now.MaxDelay))
			open := slices.DeleteFunc(totals.Points(), func(p estimate.Point) bool { return p.Day <= from })
			panel.Layers = append(panel.Layers, r.Intervals.Layer("nowcast", chart.Orange, open))
		}
	}
	outer := r.Intervals.Layer("forecast", chart.Blue, points)
	inner := chart.Estimate("", chart.Blue, points, innerLevel)
	if len(points) == 1 {
		outer.Kind, inner.Kind = chart.Dots, chart.Dots
	}
	panel.Layers = append(panel.Layers, outer, inner)
	var edges []float64
	for _, p := range reporting.HolidayPeriods(s, max(shown, s.First()), points[len(points)-1].Day) {
		edges = append(edges, float64(p.First)-0.5, float64(p.Last)+0.5)
	}
	if edges != nil && days > 0 {
		panel.Layers = slices.Insert(panel.Layers, 0, chart.Shade("holidays", edges...))
	}
	return report.ForecastView(panel, float64(s.Last()), s.Observations[len(s.Observations)-1].Days)
}

// reportedLayer draws the counts after a day: as bars, or as a line of their totals.
func reportedLayer(s series.Series, after series.Day, days int) chart.Layer {
	recent := s.Observations[len(s.Until(after).Observations):]
	if days <= 1 || days == recent[len(recent)-1].Days {
		return chart.Counts("reported", chart.Grey, series.Series{Observations: recent}, days)
	}
	layer := chart.Layer{Name: fmt.Sprintf("reported, %d-day total", days), Color: chart.Ink}
	totals := window.Sums(window.Spread(s.Observations), days)
	for _, o := range recent {
		if i := int(o.Day - s.First()); i+1 >= days {
			layer.X, layer.Y = append(layer.X, float64(o.Day)), append(layer.Y, totals[i])
		}
	}
	return layer
}

// lackingLayers draws what the counts of [reportedLayer] come to with the parts that have not reported.
func lackingLayers(s series.Series, after series.Day, days int) []chart.Layer {
	recent := series.Series{Observations: s.Observations[len(s.Until(after).Observations):]}
	if !recent.Lacks() {
		return nil
	}
	whole := reportedLayer(s.Completed(), after, days)
	if whole.Kind == chart.Bars {
		return chart.Lacking(recent, days)
	}
	whole.Name, whole.Color = chart.WithAllParts, chart.Sky
	return []chart.Layer{whole}
}

// valuesIn names totals of so many days, or of months for 0.
func valuesIn(unit series.Unit, days int) string {
	switch {
	case unit != series.Cases:
		return [...]string{series.Rate: "rate, in the file's unit", series.Share: "share", series.Percent: "percent"}[unit]
	case days == 0:
		return "cases a month"
	case days == 1:
		return "cases a day"
	case days == 7:
		return "cases a week"
	}
	return "cases in " + words.Count(days, "day")
}
