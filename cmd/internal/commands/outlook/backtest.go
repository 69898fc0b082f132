package outlook

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/outbreak/outbreak/backtest"
	"github.com/outbreak/outbreak/cmd/internal/casedata"
	"github.com/outbreak/outbreak/cmd/internal/chart"
	"github.com/outbreak/outbreak/cmd/internal/command"
	"github.com/outbreak/outbreak/cmd/internal/output"
	"github.com/outbreak/outbreak/cmd/internal/report"
	"github.com/outbreak/outbreak/diagnostic"
	"github.com/outbreak/outbreak/estimate"
	"github.com/outbreak/outbreak/forecast"
	"github.com/outbreak/outbreak/internal/words"
	"github.com/outbreak/outbreak/series"
)

// Backtest declares the command backtest.
var Backtest = command.Declaration{
	Name:     "backtest",
	Question: "How well would the forecasts have done on this file?",
	About: `Replays the file: forecasts from each past week with what was known then, and
scores that against "next week is like this one". Given report dates, it also
scores the nowcasts against the counts as reported. A relative score below 1
beats the baseline, and coverage_95 should be near 0.95.`,
	Example: "  outbreak backtest example:sars-2003 --plot backtest.png",
	Inputs:  []command.Operand{command.CaseFile},
	Gives:   command.Picture,
	Labels: map[string]string{
		"horizon": "Days ahead", "n": "Trials", "wis": "Interval score", "relative_wis": "Against the baseline",
		"log_wis": "Score of the logarithms", "relative_log_wis": "That against the baseline", "error": "Mean error",
		"coverage_50": "In the 50% interval", "coverage_95": "In the 95% interval",
	},
	Shares: []string{"coverage_50", "coverage_95"},
	Define: defineBacktest,
}

func defineBacktest(c *command.Call) command.Run {
	var r backtestRequest
	replay := &r.Replay
	replay.Forecast.Horizon, replay.Sum = forecast.MaxHorizon, 7
	c.Int(&replay.Forecast.Horizon, "Horizon", "DAYS", "how far to look ahead", 1, forecast.MaxHorizon)
	c.Int(&replay.Sum, "Sum", "N", "score totals of 1, 7, 14, 21 or 28 days", 1, forecast.MaxHorizon)
	c.Int(&replay.Every, "Every", "DAYS", "days between origins (default 7, or 1 in a file of under 12 weeks)",
		1, casedata.MostDays)
	c.Int(&replay.Origins, "Origins", "N", "replay only the latest N origins (default all)", 1, casedata.MostDays).
		Suggest("12", "26", "52").
		Menu(command.OnQuestion, "Backtest", "", "The last 12 forecasts", "The last 26", "The last 52")
	r.Pooling.Define(c)
	r.Nowcast.Define(c)
	c.Seed(&replay.Forecast.Seed)
	file := casedata.DefineFile(c, casedata.Tests|casedata.Holidays|casedata.Strata|casedata.Signals)
	file.Rates = true
	return func(ctx context.Context) (command.Result, error) {
		if sum := replay.Sum; sum != 1 && sum%7 != 0 || sum > replay.Forecast.Horizon {
			return command.Result{}, command.BadRequest(diagnostic.Errorf("bad-sum", "cannot score totals of %d days; "+
				"they must be 1 or a multiple of 7, and no more than the horizon", sum).
				WithRemedy("", "Sum").WithRemedy("", "Horizon"))
		}
		if err := r.Pooling.Read(c.Env); err != nil {
			return command.Result{}, err
		}
		return file.Analyse(ctx, r)
	}
}

// A backtestRequest asks how well the forecasts and nowcasts would have done on a dataset.
type backtestRequest struct {
	Replay  backtest.Replay // its Nowcast is set from the field below
	Nowcast casedata.NowcastSettings
	Pooling casedata.Pooling
}

// Run replays each series. The last diagnostics give the scores of all series together, without the totals.
func (r backtestRequest) Run(ctx context.Context, env command.Env, data casedata.Dataset) (command.Result, error) {
	r.Replay.Nowcast, r.Replay.Sum = r.Nowcast.Estimator(r.Replay.Forecast.Seed), cmp.Or(r.Replay.Sum, 7)
	data = r.Pooling.History.Annotate(data)
	outcomes, err := r.replay(ctx, env, data)
	if err != nil {
		return command.Result{Diagnostics: data.Diagnostics}, err
	}
	pooled := make([][]backtest.Score, len(data.Series))
	result, err := casedata.PerSeries{
		Title:   "Backtest",
		Caption: "Each prediction used only what was known on its day.",
		Columns: []string{
			"method", "horizon", "n", "wis", "relative_wis", "log_wis", "relative_log_wis", "error",
			"coverage_50", "coverage_95",
		},
	}.Run(ctx, env, data, func(i int) (casedata.Part, error) {
		s := data.Series[i]
		if err := r.Nowcast.Check(s); err != nil {
			return casedata.Part{}, err
		}
		replayed := outcomes[i].Result
		if replayed == nil {
			return casedata.Part{}, outcomes[i].Err
		}
		scores := replayed.Scores()
		if data.Role(i) != report.Total {
			pooled[i] = backtest.Pool(scores)
		}
		panels := func() []chart.Panel { return r.panels(s, replayed.Trials) }
		return casedata.Part{Rows: scoreRows(scores), Diagnostics: replayed.Diagnostics, Panels: panels}, nil
	})
	result.Diagnostics.Add(describeScores(backtest.Pool(slices.Concat(pooled...)), report.PeriodOf(data.Series...))...)
	return result, err
}

func (r backtestRequest) replay(
	ctx context.Context, env command.Env, data casedata.Dataset,
) ([]backtest.Outcome, error) {
	advance, finish := func(int) {}, func() {}
	defer func() { finish() }()
	method := r.Pooling.Method(r.Replay.Forecast, env)
	return backtest.Pooled{
		Replay: r.Replay, Apart: method.Apart, History: method.History, Threads: method.Threads,
		Progress: func(done, origins int) {
			if done == 1 {
				advance, finish = env.Track(origins, "origins")
			}
			advance(1)
		},
	}.Run(ctx, data.Series)
}

func scoreRows(scores []backtest.Score) []output.Row {
	rows := make([]output.Row, len(scores))
	for i, s := range scores {
		rows[i] = append(output.Row{output.Text(string(s.Method))}, command.NumberRow(float64(s.Horizon), float64(s.Trials),
			s.WIS, s.RelativeWIS, s.LogWIS, s.RelativeLogWIS, s.Error, s.Coverage50, s.Coverage95)...)
	}
	return rows
}

// describeScores puts pooled scores into words.
func describeScores(scores []backtest.Score, period report.Period) diagnostic.List {
	const fewTrials = 100
	baselines := map[backtest.Method]string{
		backtest.Forecast: `"next week is like this one"`,
		backtest.Nowcast:  "the counts as reported",
	}
	if period == report.Monthly {
		baselines[backtest.Forecast] = `"next month is like this one"`
	}
	var list diagnostic.List
	for _, s := range scores {
		baseline, ours := baselines[s.Method]
		if !ours || math.IsNaN(s.RelativeLogWIS) {
			continue
		}
		note := diagnostic.Notef("pooled-score",
			"Over %s, the score on the log scale is %.2f times that of %s (below 1 is better), "+
				"and the 95%% intervals held %.0f%% of the truths.",
			words.Count(s.Trials, string(s.Method)), s.RelativeLogWIS, baseline, 100*s.Coverage95).
			Ranked(diagnostic.Answer)
		if s.Trials < fewTrials {
			note.Text += " So few, and overlapping, are only a rough guide."
		}
		list.Add(note)
	}
	return list
}

// panels draw the nowcasts, the first forecasts and those of a week or month later.
func (r backtestRequest) panels(s series.Series, all []backtest.Trial) []chart.Panel {
	var panels []chart.Panel
	horizons, days := []int{0, r.Replay.Sum, r.Replay.Sum + 7}, r.Replay.Sum
	if s.Observations[len(s.Observations)-1].IsMonth() {
		horizons, days = []int{backtest.Month, 2 * backtest.Month}, 0
	}
	for _, horizon := range horizons {
		trials := slices.DeleteFunc(slices.Clone(all), func(t backtest.Trial) bool { return t.Horizon != horizon })
		if len(trials) > 0 {
			panels = append(panels, trialsPanel(s.Calendar, valuesIn(s.Unit, days), trials, days == 0))
		}
	}
	return chart.ShareX(panels...)
}

// trialsPanel draws the trials of one horizon beside what came.
func trialsPanel(calendar series.Calendar, label string, trials []backtest.Trial, inMonths bool) chart.Panel {
	var ours, baseline, truth []estimate.Point
	for i, t := range trials {
		day := t.Origin + series.Day(t.Horizon)
		if i > 1 && t.Origin-trials[i-1].Origin > 2*(trials[1].Origin-trials[0].Origin) { // No line crosses a gap.
			gap := estimate.Point{Day: day - 1}
			ours, baseline = append(ours, gap), append(baseline, gap)
		}
		ours = append(ours, estimate.Point{Day: day, Value: t.Ours})
		baseline = append(baseline, estimate.Point{Day: day, Value: t.Baseline})
		truth = append(truth, estimate.Point{Day: day, Value: estimate.Exact(t.Truth)})
	}
	title := "Forecast " + words.Count(trials[0].Horizon, "day") + " ahead"
	if inMonths {
		title = "Forecast " + words.Count(trials[0].Horizon/backtest.Month, "month") + " ahead"
	}
	method, rival := backtest.Forecast, backtest.Naive
	if trials[0].Horizon == 0 {
		title, method, rival = "Nowcast on the day", backtest.Nowcast, backtest.Reported
	}
	dashes := chart.Estimate(string(rival), chart.Orange, baseline, 0)
	dots := chart.Estimate("what came", chart.Ink, truth, 0)
	dashes.Dashed, dots.Kind = true, chart.Dots
	panel := chart.Over(calendar, title, label,
		chart.Estimate(string(method)+", 95% interval", chart.Blue, ours, 0.95), dashes, dots)
	return panel.CutAt(2 * slices.Max(dots.Y)) // or one wide interval would flatten the rest
}
