package routine

import (
	"context"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/outbreak/outbreak/cmd/internal/casedata"
	"github.com/outbreak/outbreak/cmd/internal/chart"
	"github.com/outbreak/outbreak/cmd/internal/command"
	"github.com/outbreak/outbreak/cmd/internal/output"
	"github.com/outbreak/outbreak/cmd/internal/report"
	"github.com/outbreak/outbreak/diagnostic"
	"github.com/outbreak/outbreak/internal/words"
	"github.com/outbreak/outbreak/season"
	"github.com/outbreak/outbreak/series"
)

// Season declares the command season.
var Season = command.Declaration{
	Name:     "season",
	Question: "Has the season begun, and how intense is it?",
	About: `Gives each week or month of the present season a level, from baseline to very
high, by thresholds from earlier seasons. It finds the start of the season from
the counts, and takes rates too. Its chart sets this season over the earlier
ones and their band, the endemic channel.`,
	Example: "  outbreak season example:routine --where disease=influenza --plot season.png",
	Inputs:  []command.Operand{command.CaseFile},
	Gives:   command.Picture,
	Labels: map[string]string{
		"onset": "Onset above", "medium": "Medium above", "high": "High above", "very_high": "Very high above",
		"rate": "Per 100,000",
	},
	Define: defineSeason,
}

const peaks, mem = "peaks", "mem"

func defineSeason(c *command.Call) command.Run {
	r := &seasonRequest{Method: peaks}
	command.Choice(c, &r.Method, "Method", "the thresholds of intensity; mem gives those of R's moving epidemic method",
		peaks, mem).Menu(command.OnMethod, "Thresholds", "", "From earlier peaks", "Moving epidemic method")
	command.Parsed(c, &r.Settings.Weeks, "SeasonWeeks", "FIRST..LAST",
		"the weeks of a season, such as 40..20 (default the whole year, from its quietest week)", parseWeeks).
		Line(command.OnQuestion, "Weeks of a season", "Such as 40..20. Leave it empty for the whole year.")
	command.Parsed(c, &r.Settings.LeaveOut, "LeaveOut", "SEASON",
		"an earlier season not to use, such as 2020/21; repeatable",
		func(text string) ([]string, error) {
			return append(r.Settings.LeaveOut, strings.Split(text, ",")...), nil
		}).Line(command.OnQuestion, "Seasons to leave out", "Such as 2020/21,2021/22.")
	r.Places.DefinePopulation(c)
	file := casedata.DefineFile(c, 0)
	file.Rates = true
	return file.Run(r)
}

var weekRange = regexp.MustCompile(`^\s*(\d\d?)\s*(?:\.\.|[-–:])\s*(\d\d?)\s*$`)

func parseWeeks(text string) (weeks season.Weeks, err error) {
	if match := weekRange.FindStringSubmatch(text); match != nil {
		weeks.First, _ = strconv.Atoi(match[1])
		weeks.Last, _ = strconv.Atoi(match[2])
	}
	if min(weeks.First, weeks.Last) < 1 || max(weeks.First, weeks.Last) > 53 {
		return weeks, errors.New("give the first and the last week, from 1 to 53, as in 40..20")
	}
	return weeks, nil
}

// A seasonRequest asks how the present season stands against earlier ones.
type seasonRequest struct {
	Method   string
	Settings season.Settings
	Places   casedata.Places
}

// Run assesses each series.
func (r *seasonRequest) Run(ctx context.Context, env command.Env, data casedata.Dataset) (command.Result, error) {
	if err := r.Places.Read(env); err != nil {
		return command.Result{}, err
	}
	data, _, err := r.Places.Populate(ctx, data)
	if err != nil {
		return command.Result{}, err
	}
	columns := []string{"date", "season", "count", "level", "onset", "medium", "high", "very_high", "note"}
	if unit := data.Series[0].Unit; r.Places.HasPopulation() && unit != series.Cases {
		return command.Result{}, fmt.Errorf("%s: the numbers are %s already, so they take no population", data.Name, unit)
	} else if r.Places.HasPopulation() {
		columns = append(columns, "rate")
	}
	settings, results, today := r.Settings, make([]*season.Result, len(data.Series)), data.Today()
	if r.Method == mem {
		settings.Method = season.MEM
	}
	result, err := casedata.PerSeries{
		Title:   "Season",
		Caption: "The dashed levels are the thresholds of the onset and of intensity.",
		Columns: columns,
	}.Run(ctx, env, data, func(i int) (p casedata.Part, err error) {
		s := data.Series[i]
		if results[i], err = settings.Assess(s); err != nil {
			return p, err
		}
		p = casedata.Part{Rows: seasonRows(results[i]), Diagnostics: results[i].Diagnostics}
		for t := 0; t < len(p.Rows) && r.Places.HasPopulation(); t++ {
			p.Rows[t] = append(p.Rows[t], rateCell(results[i].Present.Periods[t].Count, s))
		}
		p.Diagnostics.Add(casedata.LagOf(s, today).Diagnostics(s.Calendar)...)
		p.Panels = func() []chart.Panel { return []chart.Panel{seasonPanel(s.Unit, results[i])} }
		return p, nil
	})
	if answer := describeSeasons(results); err == nil && answer != "" {
		result.Diagnostics = slices.Insert(result.Diagnostics, 0,
			diagnostic.Notef("answer", "%s", answer).Ranked(diagnostic.Answer))
	}
	return result, err
}

func seasonRows(r *season.Result) (rows []output.Row) {
	t := r.Thresholds
	began, hasBegun := r.Began()
	for _, p := range r.Present.Periods {
		note := ""
		switch {
		case math.IsNaN(t.Onset):
			note = "there are under two earlier seasons"
		case math.IsNaN(p.Count):
			note = "the count is missing"
		case hasBegun && p.Day == began.Day:
			note = "the season begins"
		}
		rows = append(rows, slices.Concat(
			output.Row{output.Day(series.Dates, p.Day), output.Text(r.Present.Name), output.Number(p.Count)},
			output.Row{output.Text(string(t.Level(p.Count)))}, command.NumberRow(t.Onset, t.Medium, t.High, t.VeryHigh),
			output.Row{output.Text(note)}))
	}
	return rows
}

// seasonPanel adds the thresholds that lie within reach of the counts.
func seasonPanel(unit series.Unit, r *season.Result) chart.Panel {
	const reach = 1.5
	label := unit.String()
	if unit == series.Cases {
		label = map[bool]string{false: "cases a week", true: "cases a month"}[r.Monthly]
	}
	panel, t := report.SeasonPanel(r, label), r.Thresholds
	var shown []string
	for j, threshold := range []float64{t.Onset, t.Medium, t.High, t.VeryHigh} {
		if threshold <= reach*panel.Highest() || threshold == t.Onset {
			shown = append(shown, [...]string{"onset", "medium", "high", "very high"}[j]+" "+words.About(threshold))
		}
	}
	for j := range shown {
		name := ""
		if j == 0 {
			name = strings.Join(shown, ", ")
		}
		panel.Layers = append(panel.Layers, chart.Level(name, []float64{t.Onset, t.Medium, t.High, t.VeryHigh}[j]))
	}
	panel.Title = ""
	return panel
}

func latestLevel(r *season.Result) season.Level {
	return r.Thresholds.Level(r.Present.Periods[len(r.Present.Periods)-1].Count)
}

// describeSeasons words the season of one series, or counts several by their latest level.
func describeSeasons(results []*season.Result) string {
	if r := results[0]; len(results) == 1 && r != nil && latestLevel(r) != "" {
		began, hasBegun := r.Began()
		if !hasBegun {
			return fmt.Sprintf("The season %s has not begun.", r.Present.Name)
		}
		return fmt.Sprintf("The season %s began on %s. Its latest level is %s, and its highest so far is %s.",
			r.Present.Name, began.Day, latestLevel(r), r.Thresholds.Level(r.Present.Peak().Count))
	}
	count := map[season.Level]int{}
	for _, r := range results {
		if r != nil {
			count[latestLevel(r)]++
		}
	}
	var parts []string
	for _, level := range slices.Backward(season.Levels()) {
		if count[level] > 0 {
			parts = append(parts, fmt.Sprintf("%s in %d", level, count[level]))
		}
	}
	if parts == nil {
		return ""
	}
	return fmt.Sprintf("Of %d series, the latest level is %s.", len(results), words.List(parts, len(parts)))
}
