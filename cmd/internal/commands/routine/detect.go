package routine

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/outbreak/outbreak/cmd/internal/casedata"
	"github.com/outbreak/outbreak/cmd/internal/chart"
	"github.com/outbreak/outbreak/cmd/internal/command"
	"github.com/outbreak/outbreak/cmd/internal/output"
	"github.com/outbreak/outbreak/cmd/internal/report"
	"github.com/outbreak/outbreak/describe"
	"github.com/outbreak/outbreak/detect"
	"github.com/outbreak/outbreak/diagnostic"
	"github.com/outbreak/outbreak/internal/words"
	"github.com/outbreak/outbreak/series"
)

// Detect declares the command detect.
var Detect = command.Declaration{
	Name:     "detect",
	Question: "Which series has more cases than it should?",
	About: `Compares the latest count of each series with what its past leads one to expect,
and raises an alarm if it is too high. The baseline follows trend, season,
holidays and lasting shifts. Each row uses only what was known by then. With -o,
it writes a bulletin to send round.`,
	Example: "  outbreak detect example:routine --by disease -o bulletin.html",
	Inputs:  []command.Operand{command.CaseFile},
	Gives:   command.Picture | command.Page,
	Define:  defineDetect,
}

const adaptive, farrington = "adaptive", "farrington"

func defineDetect(c *command.Call) command.Run {
	const mostCases, mostYears = 1_000_000, 30
	r := &detectRequest{Method: adaptive, Alpha: detect.DefaultAlpha, Last: 1}
	command.Choice(c, &r.Method, "Method", "the baseline; farrington gives the values of R's farringtonFlexible",
		adaptive, farrington).Menu(command.OnMethod, "Baseline", "", "Adaptive", "Farrington's")
	c.Float(&r.Alpha, "Alpha", "P", "share of the ordinary periods that may alarm", 1e-6, 0.2).
		Suggest("0.001", "0.005", "0.01", "0.025", "0.05").
		Menu(command.OnQuestion, "False alarms among ordinary counts", "", "0.1%", "0.5%", "1%", "2.5%", "5%")
	c.Int(&r.Last, "Last", "N", "judge the last N periods", 1, casedata.MostDays).
		Line(command.OnMethod, "Periods in the saved figures", "The last one, unless given.")
	c.Int(&r.MinCases, "MinCases", "N",
		"least cases for an alarm (default 2 in the period; for farrington, 5 in the last four)", 1, mostCases).
		Line(command.OnQuestion, "Least cases for an alarm", "Leave it empty for the baseline's own.")
	command.Parsed(c, &r.AnyCase, "AnyCase", "NAME", "a series in which a single case alarms; repeatable",
		func(name string) ([]string, error) { return append(r.AnyCase, strings.TrimSpace(name)), nil }).
		Line(command.OnQuestion, "A single case alarms in", "Names of series, such as measles; cholera.").Several = true
	c.Int(&r.Years, "Years", "N", "for farrington, the earlier years in the baseline (default 5)", 1, mostYears).
		Line(command.OnMethod, "Earlier years in the baseline", "5 unless given.")
	c.Only("--method farrington", func() bool { return r.Method == farrington }, "Years")
	r.Places.DefinePopulation(c)
	r.Places.DefineMap(c)
	return casedata.DefineFile(c, casedata.Holidays).Run(r)
}

// A detectRequest asks which series are unusually high.
type detectRequest struct {
	Method                string
	Alpha                 float64
	Last, MinCases, Years int
	AnyCase               []string // values of the series' groups
	Places                casedata.Places
}

// namesOf returns the names by which a series can be called.
func namesOf(data casedata.Dataset, s series.Series) []string {
	names := append(slices.Clone(s.Group), casedata.GroupName(s))
	for _, filter := range data.Options.Where {
		names = append(names, filter.Value)
	}
	return names
}

func containsName(names []string, name string) bool {
	return slices.ContainsFunc(names, func(other string) bool { return strings.EqualFold(other, name) })
}

// method returns that of a series, and whether a single case alarms in it.
func (r *detectRequest) method(names []string) (method detect.Method, anyCase bool) {
	if method = (detect.Adaptive{Alpha: r.Alpha, MinCases: r.MinCases}); r.Method == farrington {
		method = detect.Farrington{Alpha: r.Alpha, MinCases: r.MinCases, Years: r.Years}
	}
	if slices.ContainsFunc(r.AnyCase, func(name string) bool { return containsName(names, name) }) {
		return detect.AnyCase{Method: method}, true
	}
	return method, false
}

// Run judges each series.
func (r *detectRequest) Run(ctx context.Context, env command.Env, data casedata.Dataset) (command.Result, error) {
	const mostWarnings = 3 // above the alarms
	if err := r.Places.Read(env); err != nil {
		return command.Result{}, err
	}
	data, _, unpopulated := r.Places.Populate(ctx, data)
	drawn, lacking, unlocated := r.Places.Locate(data)
	if err := cmp.Or(unpopulated, unlocated); err != nil {
		return command.Result{}, err
	}
	columns := []string{"date", "count", "expected", "threshold", "p", "alarm", "since", "excess", "note"}
	if r.Places.HasPopulation() {
		columns = append(columns, "rate")
	}
	bulletin := report.Bulletin{
		Subject: data.Subject, Source: data.Example.Source, Version: env.Version, Calendar: data.Series[0].Calendar,
		Today: math.MinInt32, Alpha: r.Alpha, Method: r.explanation(), Items: make([]report.Item, len(data.Series)),
		Map: drawn,
	}
	for _, s := range data.Series {
		bulletin.Today = max(bulletin.Today, s.Last())
	}
	result, err := casedata.PerSeries{
		Title:       "Alarms",
		Caption:     "Each period is judged by what was known when it ended.",
		Columns:     columns,
		Diagnostics: append(r.unmatched(data), lacking...),
		Flagged:     func(i int) bool { return report.WantsChart(bulletin.Items[i].Latest) },
	}.Run(ctx, env, data, func(i int) (casedata.Part, error) {
		s, item := data.Series[i], &bulletin.Items[i]
		method, anyCase := r.method(namesOf(data, s))
		item.Name = drawn.Name(i, cmp.Or(casedata.GroupName(s), "All cases"))
		item.AnyCase, item.Population = anyCase, s.Population
		judged, err := method.Detect(s, r.Last)
		if err != nil {
			item.Failure = words.Sentence(diagnostic.FromError(err).Text)
			return casedata.Part{}, err
		}
		p := casedata.Part{Rows: alarmRows(s.Calendar, judged.Rows), Diagnostics: judged.Diagnostics}
		for t := 0; t < len(p.Rows) && r.Places.HasPopulation(); t++ {
			p.Rows[t] = append(p.Rows[t], rateCell(judged.Rows[t].Count, s))
		}
		p.Diagnostics.Add(casedata.LagOf(s, bulletin.Today).Diagnostics(s.Calendar)...)
		p.Panels = func() []chart.Panel {
			shown, _ := method.Detect(s, max(r.Last, periodsShown(s))) // It has just worked for fewer.
			return []chart.Panel{report.AlarmPanel(s.Calendar, shown.Rows)}
		}
		if item.Latest = judged.Latest(); env.WithPage && (report.WantsChart(item.Latest) || len(data.Series) == 1) {
			item.Chart = p.Panels()[0].HTML()
		}
		return p, nil
	})
	if err != nil {
		return result, err
	}
	for _, d := range result.Diagnostics {
		switch sentence := report.Sentences(diagnostic.List{d}); {
		case d.Code == casedata.CodeEndsEarly: // The bulletin lists those series as not judged.
		case d.Severity == diagnostic.Warning && len(bulletin.Warnings) < mostWarnings:
			bulletin.Warnings = append(bulletin.Warnings, sentence...)
		default:
			bulletin.Notes = append(bulletin.Notes, sentence...)
		}
	}
	result.Page, result.Answer = bulletin, bulletin.Answer()
	return result, nil
}

// periodsShown returns how many a chart has: three months of days, a year of weeks or three years of months.
func periodsShown(s series.Series) int {
	switch days := s.Observations[len(s.Observations)-1].Days; {
	case days < 7:
		return 91
	case days == 7:
		return 53
	}
	return 36
}

// unmatched warns of names for which a single case should alarm, and that no series has.
func (r *detectRequest) unmatched(data casedata.Dataset) (list diagnostic.List) {
	for _, name := range r.AnyCase {
		if !slices.ContainsFunc(data.Series, func(s series.Series) bool { return containsName(namesOf(data, s), name) }) {
			list.Add(diagnostic.Warningf("any-case-unmatched",
				"No series is called %q, so no single case of it can alarm; it has had no case, or is spelled otherwise.", name))
		}
	}
	return list
}

// rateCell gives some cases of a series per 100,000 of its people.
func rateCell(cases float64, s series.Series) output.Cell {
	if s.Population == 0 {
		return output.Cell{}
	}
	return output.Number(describe.Per * cases / s.Population)
}

func alarmRows(calendar series.Calendar, judged []detect.Row) []output.Row {
	rows := make([]output.Row, len(judged))
	for i, r := range judged {
		alarm, episode := "no", make(output.Row, 2)
		if r.Alarm {
			alarm = "yes"
		} else if !r.Judged() {
			alarm = ""
		}
		switch r.Status {
		case detect.New, detect.Continuing:
			episode = output.Row{output.Day(calendar, r.Episode.Since), output.Number(r.Episode.Excess)}
		case detect.Closed:
			r.Note = cmp.Or(r.Note, "closes the episode that began on "+calendar.Describe(r.Episode.Since))
		}
		rows[i] = slices.Concat(output.Row{output.Day(calendar, r.Day)},
			command.NumberRow(r.Count, r.Expected, r.Threshold, r.P), output.Row{output.Text(alarm)}, episode,
			output.Row{output.Text(r.Note)})
	}
	return rows
}

// explanation tells the bulletin's reader what an alarm means.
func (r *detectRequest) explanation() []string {
	baseline := "The expected count follows each series' trend, season and holidays. The threshold is lower after " +
		"several high periods, since together they are evidence too."
	if r.Method == farrington {
		baseline = "The expected count and the threshold are those of Farrington's method, with Noufaily's settings."
	}
	return []string{
		fmt.Sprintf("An alarm is a count that is too high to be ordinary. It calls for a look, and proves no outbreak: "+
			"up to %s of the ordinary counts give one.", words.Percent(r.Alpha)),
		baseline,
		"An alarm opens an episode, which is judged against the baseline from before it. The episode closes after two " +
			"weeks without an alarm.",
	}
}
