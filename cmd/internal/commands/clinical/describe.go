package clinical

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/outbreak/outbreak/cmd/internal/casedata"
	"github.com/outbreak/outbreak/cmd/internal/chart"
	"github.com/outbreak/outbreak/cmd/internal/command"
	"github.com/outbreak/outbreak/cmd/internal/output"
	"github.com/outbreak/outbreak/describe"
	"github.com/outbreak/outbreak/diagnostic"
	"github.com/outbreak/outbreak/ingest"
	"github.com/outbreak/outbreak/internal/words"
	"github.com/outbreak/outbreak/series"
)

// Describe declares the command describe.
var Describe = command.Declaration{
	Name:     "describe",
	Question: "Who are the cases, and where?",
	About: `Gives the cases of each group and their share, from a line list or from counts.
With --population it adds rates per 100,000, and with --deaths the case fatality
ratio of 'outbreak severity'. Unknown ages and places are a row of their own.`,
	Example: "  outbreak describe example:measles-1861 --age age --age-bands 0,5,10 --deaths death",
	Inputs:  []command.Operand{command.CaseFile},
	Gives:   command.Picture,
	Labels: map[string]string{
		"rate": "Per 100,000", "outcomes": "Known outcomes", "cfr": "Case fatality", "cfr_lower": "Fatality, lower",
		"cfr_upper": "Fatality, upper",
	},
	Shares: []string{"share", "cfr", "cfr_lower", "cfr_upper"},
	Define: defineDescribe,
}

func defineDescribe(c *command.Call) command.Run {
	var r describeRequest
	var ages casedata.Ages
	ages.Define(c, "column of the ages, to group by their band too")
	c.OnlyWith("Age", "AgeBands")
	r.Places.DefinePopulation(c)
	defineFatality(c, &r.Settings.Fatality)
	c.Level(&r.Settings.Level)
	file := casedata.DefineFile(c, casedata.Deaths)
	c.OnlyWith("Deaths", "Disease", "DeathDelay", "DeathsByCase")
	file.Complete = func(options *ingest.Options) {
		options.Age, options.AgeBands, options.Undated = ages.Column, ages.Bands, true
		if options.AsOf == "" {
			options.ReportDate = cmp.Or(options.ReportDate, "none")
		}
	}
	return func(ctx context.Context) (command.Result, error) {
		if err := r.Places.Read(c.Env); err != nil {
			return command.Result{}, err
		}
		return file.Analyse(ctx, &r)
	}
}

// A describeRequest asks for a row for each group.
type describeRequest struct {
	Settings describe.Settings
	Places   casedata.Places
}

// Run tabulates the groups, with those that have people but no case.
func (r *describeRequest) Run(ctx context.Context, env command.Env, data casedata.Dataset) (command.Result, error) {
	data, absent, err := r.Places.Populate(ctx, data)
	if err != nil {
		return command.Result{}, err
	}
	settings, each := r.Settings, casedata.PerSeries{Columns: []string{
		"cases", "share", "population", "rate", "lower", "upper", "deaths", "outcomes", "cfr", "cfr_lower", "cfr_upper",
	}}
	if settings.Fatality = data.Fatality(settings.Fatality); data.Options.Deaths != "" {
		each.Diagnostics = data.FatalityAssumptions(settings.Fatality)
	}
	if data.Undated && !settings.Fatality.DeathDelay.IsZero() && data.NeedsDeathDelay() {
		return command.Result{}, diagnostic.Errorf("no-dates", "%s: a delay to death needs the dates of the cases, and "+
			"no column of dates was found", data.Name).WithRemedy("to name it", "Date")
	}
	groups := *data.Dataset
	groups.Series, data.Dataset = slices.Concat(groups.Series, absent), &groups
	for i := range groups.Series {
		s := &groups.Series[i]
		s.Group = slices.Clone(s.Group)
		for j, value := range s.Group {
			s.Group[j] = cmp.Or(value, ingest.Unknown)
		}
	}
	slices.SortStableFunc(groups.Series, func(a, b series.Series) int { return casedata.CompareGroups(a.Group, b.Group) })
	settings.Threads = env.Threads
	rows, err := settings.Table(ctx, groups.Series)
	if err != nil {
		return command.Result{}, err
	}
	result, err := each.Run(ctx, env, data, func(i int) (casedata.Part, error) {
		row := r.cells(groups.Series[i], rows[i], data.Options.Deaths != "")
		return casedata.Part{Rows: []output.Row{row}, Diagnostics: rows[i].Diagnostics}, nil
	})
	result.Figure = func() chart.Figure { return r.figure(data, rows) }
	result.Diagnostics.Add(r.answer(data, rows)...)
	return result, err
}

// answer names the group that has the highest rate, or else the most cases, unless another has as many.
func (r *describeRequest) answer(data casedata.Dataset, rows []describe.Row) diagnostic.List {
	ranked := r.ranked(data, rows)
	if len(ranked) < 2 || r.height(rows[ranked[0]]) == r.height(rows[ranked[1]]) {
		return nil
	}
	name, row := casedata.GroupName(data.Series[ranked[0]]), rows[ranked[0]]
	text := fmt.Sprintf("Of %d groups, %q has the most cases: %s, or %s.", len(ranked), name, words.Number(row.Cases),
		words.Percent(row.Share))
	if r.Places.HasPopulation() {
		text = fmt.Sprintf("Of %d groups, %q has the highest rate: %s per 100,000 (%s to %s).", len(ranked), name,
			words.Number(row.Rate), words.Number(row.Lower), words.Number(row.Upper))
	}
	return diagnostic.List{diagnostic.Notef("answer", "%s", text).Ranked(diagnostic.Answer)}
}

// height is what the groups are compared by.
func (r *describeRequest) height(row describe.Row) float64 {
	if r.Places.HasPopulation() {
		return row.Rate
	}
	return row.Cases
}

// ranked returns the groups that are no totals and have a height, from the highest down.
func (r *describeRequest) ranked(data casedata.Dataset, rows []describe.Row) (groups []int) {
	for i, s := range data.Series {
		if !s.IsTotal && !math.IsNaN(r.height(rows[i])) {
			groups = append(groups, i)
		}
	}
	slices.SortStableFunc(groups, func(i, j int) int { return cmp.Compare(r.height(rows[j]), r.height(rows[i])) })
	return groups
}

func (r *describeRequest) cells(s series.Series, row describe.Row, withDeaths bool) output.Row {
	cells := command.NumberRow(row.Cases, row.Share, cmp.Or(s.Population, math.NaN()), row.Rate, row.Lower, row.Upper)
	if f := row.Fatality; f != nil {
		lower, upper := f.Interval(r.Settings.Level)
		return append(cells, command.NumberRow(f.Deaths, f.Outcomes, f.Median(), lower, upper)...)
	} else if withDeaths && row.Cases == 0 {
		return append(cells, command.NumberRow(0, 0)...)
	}
	return cells
}

// figure draws the rates of the groups, or their cases. Of many groups it draws the highest.
func (r *describeRequest) figure(data casedata.Dataset, rows []describe.Row) chart.Figure {
	const most = 12 // whose names fit under the bars
	shown, panel := r.ranked(data, rows), chart.Panel{YLabel: "cases"}
	if r.Places.HasPopulation() {
		panel.YLabel = "cases per 100,000"
	}
	figure := chart.Figure{Title: "Cases by group: " + data.Subject}
	if i := slices.IndexFunc(data.Series, func(s series.Series) bool { return s.Len() > 0 }); i >= 0 && !data.Undated {
		first, calendar := data.Series[i].First(), data.Series[i].Calendar
		for _, s := range data.Series {
			if s.Len() > 0 {
				first = min(first, s.First())
			}
		}
		figure.Caption = fmt.Sprintf("The cases are those from %s to %s.", calendar.Describe(first),
			calendar.Describe(data.Today()))
	}
	if len(shown) > most {
		shown, figure.Caption = shown[:most], figure.Caption+" Shown are the twelve highest."
	} else {
		slices.Sort(shown)
	}
	bars, limits := chart.Layer{Kind: chart.Bars, Color: chart.Sky}, chart.Layer{Kind: chart.Dots, Color: chart.Ink}
	for x, i := range shown {
		panel.Categories = append(panel.Categories, cmp.Or(casedata.GroupName(data.Series[i]), "all"))
		bars.X, bars.Y = append(bars.X, float64(x)), append(bars.Y, r.height(rows[i]))
		limits.Lower, limits.Upper = append(limits.Lower, rows[i].Lower), append(limits.Upper, rows[i].Upper)
	}
	if panel.Layers = append(panel.Layers, bars); r.Places.HasPopulation() {
		limits.X, limits.Y = bars.X, bars.Y
		panel.Layers = append(panel.Layers, limits)
	}
	figure.Panels = []chart.Panel{panel}
	return figure
}
