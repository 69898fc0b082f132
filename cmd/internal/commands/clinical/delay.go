package clinical

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/outbreak/outbreak/cmd/internal/casedata"
	"github.com/outbreak/outbreak/cmd/internal/chart"
	"github.com/outbreak/outbreak/cmd/internal/command"
	"github.com/outbreak/outbreak/cmd/internal/output"
	"github.com/outbreak/outbreak/delayfit"
	"github.com/outbreak/outbreak/diagnostic"
	"github.com/outbreak/outbreak/ingest"
	"github.com/outbreak/outbreak/internal/words"
	"github.com/outbreak/outbreak/series"
)

// Delay declares the command delay.
var Delay = command.Declaration{
	Name:     "delay",
	Question: "How long is the serial interval, the incubation period or the reporting delay?",
	About: `Fits a distribution to the time between two events in each row of a line list,
and gives the text for --gen-time, --delay or --death-delay. A date stands for
its whole day, a week for its seven days, and two columns for a window from the
one to the other. A column of counts says how many pairs each row stands for.
For a serial interval, --id and --infector can link the cases in place of --first.

While an outbreak goes on, the long delays of recent cases are not yet in the
file. The fit allows for that where the file shows it, or from --as-of.`,
	Example: "  outbreak delay example:measles-1861 --first infector_onset --second onset --plot serial.png\n" +
		"  outbreak delay example:measles-1861 --first onset --second rash --as-of 1861-12-03 --family gamma",
	Inputs: []command.Operand{command.CaseFile},
	Needs:  "--first COL[,COL] --second COL[,COL]",
	Gives:  command.Picture,
	Labels: map[string]string{
		"group": "Fit", "text": "As a setting", "distribution": "Distribution", "mean": "Mean, days",
		"sd": "Standard deviation", "median": "Median", "q0.95": "95% are shorter than", "shape": "Shape", "scale": "Scale",
		"shift": "Shift", "meanlog": "Mean of the logarithm", "sdlog": "Standard deviation of the logarithm",
		"growth_rate": "Growth of first events a day", "log_likelihood": "Log-likelihood", "aic": "AIC",
		"pairs": "Pairs used", "pairs_missing": "Pairs that lack a date", "pairs_negative": "Negative pairs left out",
		"pairs_too_long": "Pairs left out as too long", "pairs_unseen": "Pairs that could not be seen yet",
	},
	Define: defineDelay,
}

func defineDelay(c *command.Call) command.Run {
	var r delayRequest
	c.Columns(&r.Columns.First, "First", "column of the first event, or the two of its window").
		Menu(command.OnQuestion, "First event", "Which column holds the date of the first event?").Unset = "Not given"
	c.Columns(&r.Columns.Second, "Second", "column of the second event, or the two of its window").
		Menu(command.OnQuestion, "Second event", "Which column holds the date of the second event?").Unset = "Not given"
	c.Text(&r.Columns.ID, "ID", command.KindColumn, "column of each case's id").
		Menu(command.OnOtherColumns, "Ids of the cases", "").Unset = "Not used"
	c.Text(&r.Columns.Infector, "Infector", command.KindColumn,
		"column of its infector's id; with --id, the first event is the infector's --second").
		Menu(command.OnOtherColumns, "Ids of their infectors", "").Unset = "Not used"
	c.Setting("Infector").Hint = "For a serial interval, the two columns of ids take the place of the first event."
	c.Text(&r.Columns.SeenUntil, "SeenUntil", command.KindColumn,
		"column of the last day on which each pair could be seen").
		Menu(command.OnOtherColumns, "Followed until", "").Unset = "Not used"
	command.Choice(c, &r.Family, "Family", "distribution (default: compare those that suit the pairs)",
		delayfit.LogNormal, delayfit.Gamma, delayfit.Weibull, delayfit.Normal, delayfit.ShiftedGamma).
		Menu(command.OnQuestion, "Distribution", "", "Lognormal", "Gamma", "Weibull", "Normal", "Shifted gamma").
		Unset = "The one that fits best"
	command.Choice(c, &r.Negatives, "Negatives", "negative delays (default by the titles and the pairs)",
		delayfit.KeepNegatives, delayfit.DropNegatives).
		Menu(command.OnMethod, "Negative delays", "Can the second event come first?", "Are kept", "Are left out")
	command.Parsed(c, &r.GrowthRate, "GrowthRate", "X",
		"daily growth of first events within their windows (default: estimated)",
		command.Optional(func(text string) (float64, error) {
			return command.Float(text, -delayfit.MaxGrowthRate, delayfit.MaxGrowthRate)
		})).Line(command.OnMethod, "Growth of first events a day", "Such as 0.1. Leave it empty to have it estimated.")
	c.Level(&r.Level)
	options := definePairFile(c)
	c.Parallel()
	return func(ctx context.Context) (command.Result, error) {
		r.Options = *options
		if err := cmp.Or(r.Columns.Validate(), options.Validate()); err != nil {
			return command.Result{}, command.BadRequest(err)
		}
		in, err := c.Input(0)
		if err != nil {
			return command.Result{}, err
		}
		return r.Run(ctx, c.Env, in)
	}
}

// definePairFile adds those settings of a case file that apply to pairs of events, some with a meaning of their own.
func definePairFile(c *command.Call) *ingest.Options {
	helps := map[diagnostic.Setting]string{
		"By":       "fit each value of these columns apart",
		"From":     "first date of the first events to use",
		"To":       "last date of the first events to use",
		"AsOf":     "only pairs that were complete by the end of this date could be seen",
		"Count":    "column of how many pairs each row stands for (default: found by its name)",
		"LineList": "count each row as one pair",
		"Period":   "what a date stands for (default by its title and the dates)",
		"DatedBy":  "which day of its week a date names (default by its title and its weekday)",
		"Where":    "", "DateFormat": "", "Weeks": "", "Decimal": "", "Separator": "", "Encoding": "", "Sheet": "",
	}
	all := &command.Call{}
	file := casedata.DefineFile(all, 0)
	for _, s := range all.Settings {
		if help, applies := helps[s.Name]; applies {
			s.Help, s.IsRare = cmp.Or(help, s.Help), false
			c.Settings = append(c.Settings, s)
		}
	}
	c.Reading = all.Reading
	return &file.Options
}

// A delayRequest asks for the distribution of the time between two events in a line list.
type delayRequest struct {
	Columns ingest.PairColumns
	Options ingest.Options
	Family  delayfit.Family // empty to compare all
	Level   float64

	Negatives  delayfit.Negatives // empty to go by the titles and the pairs
	GrowthRate *float64           // nil to estimate it
}

// Run reads the pairs, and fits those of each group.
func (r delayRequest) Run(ctx context.Context, env command.Env, in command.Input) (command.Result, error) {
	pairs, err := ingest.ReadPairs(ctx, in.Reader, in.Name, r.Columns, r.Options)
	if err != nil {
		return command.Result{}, err
	}
	// Each group stands as a series that holds only its name, so that groups are shown as they are for case counts.
	groups := &ingest.Dataset{By: pairs.By, Diagnostics: pairs.Diagnostics}
	for _, g := range pairs.Groups {
		groups.Series = append(groups.Series, series.Series{Group: g.Group})
	}
	data := casedata.New(groups, in, r.Options)
	settings := delayfit.Settings{Family: r.Family, Level: r.Level, Negatives: r.Negatives, GrowthRate: r.GrowthRate}
	if pairs.InOrder && r.Negatives == "" && !r.Family.HasNegatives() {
		settings.Negatives = delayfit.DropNegatives
	}
	first := "the infector's " + r.Columns.Second[0]
	if r.Columns.First != nil {
		first = r.Columns.First[0]
	}
	return casedata.PerSeries{
		Title:   fmt.Sprintf("From %s to %s", first, r.Columns.Second[0]),
		Caption: "Lines show how many pairs each fit expects, allowing for censoring and truncation.",
		Columns: append(command.QuantityColumns(), "text", "note"),
	}.Run(ctx, env, data, func(i int) (casedata.Part, error) {
		fitted, err := settings.Fit(ctx, pairs.Groups[i].Pairs)
		if errors.Is(err, diagnostic.ErrTooLittleData) {
			groups.Series[i].Diagnostics = fitted.Diagnostics
		}
		if err != nil {
			return casedata.Part{}, err
		}
		return casedata.Part{
			Rows:        r.rows(fitted),
			Diagnostics: delayDiagnostics(fitted, pairs.DayEnding(fitted.End)),
			Panels:      func() []chart.Panel { return delayPanels(fitted) },
		}, nil
	})
}

// rows gives the best fit and the counts of the pairs without a group. If several were compared, each follows under
// the name of its family.
func (r delayRequest) rows(fitted delayfit.Result) []output.Row {
	var q command.Quantities
	addFit(&q, "", fitted.Best)
	q.Add("pairs", "", float64(fitted.Used))
	q.Add("pairs_missing", "", float64(fitted.Missing))
	q.Add("pairs_negative", "", float64(fitted.Negative))
	q.Add("pairs_too_long", "", float64(fitted.TooLong))
	q.Add("pairs_unseen", "", float64(fitted.Unseen))
	if r.Family == "" {
		for _, fit := range fitted.Fits {
			addFit(&q, string(fit.Family), fit)
		}
	}
	return q.Rows
}

func addFit(q *command.Quantities, group string, fit delayfit.Fit) {
	add := func(name string, e delayfit.Estimate) { q.AddInterval(name, group, e.Value, e.Lower, e.Upper) }
	note := ""
	switch {
	case math.IsNaN(fit.Mean.Value):
		note = "the data do not fix it"
	case fit.Delay.IsZero():
		note = "its mean is outside what a generation time or a delay can have"
	case fit.Family.HasNegatives():
		note = "a generation time with the mean of this serial interval"
	}
	q.AddCells("distribution", group, textRow("", "", "", fit.Delay.String(), note)...)
	add("mean", fit.Mean)
	add("sd", fit.SD)
	add("median", fit.Median)
	add("q0.95", fit.Percentile95)
	for _, p := range fit.Parameters {
		add(p.Name, p.Estimate)
	}
	if !math.IsNaN(fit.GrowthRate.Value) {
		add("growth_rate", fit.GrowthRate)
	}
	q.Add("log_likelihood", group, fit.LogLikelihood)
	q.Add("aic", group, fit.AIC)
}

func delayDiagnostics(fitted delayfit.Result, lastDay string) diagnostic.List {
	list := slices.Clone(fitted.Diagnostics)
	for i, d := range list {
		switch d.Code {
		case delayfit.CodeMayBeTruncated:
			list[i] = d.WithRemedy("if the follow-up ended with the last event", "AsOf", lastDay).
				WithRemedy("for a later end", "AsOf")
		case delayfit.CodeTruncated:
			list[i] = d.WithRemedy("if the follow-up did not end on "+lastDay, "AsOf")
		default:
		}
	}
	best := fitted.Best
	if math.IsNaN(best.Mean.Value) {
		return list
	}
	comparison := ""
	if len(fitted.Fits) > 1 {
		next := fitted.Fits[1]
		comparison = fmt.Sprintf(". The %s fits best, with an AIC %.1f below the %s's",
			best.Family, next.AIC-best.AIC, next.Family)
	}
	note := diagnostic.Notef("fitted-delay", "The mean of %s is %s days (%s to %s)%s", words.Count(fitted.Used, "pair"),
		words.Number(best.Mean.Value), words.Number(best.Mean.Lower), words.Number(best.Mean.Upper), comparison).
		Ranked(diagnostic.Answer)
	if best.Delay.IsZero() {
		return append(list, note)
	}
	if best.Family.HasNegatives() {
		return append(list, note.WithRemedy("for a generation time, which has this mean but cannot be negative and "+
			"varies less", "GenTime", best.Delay.String()))
	}
	if _, err := best.Delay.Generation(); err == nil {
		note = note.WithRemedy("if it is a serial interval", "GenTime", best.Delay.String())
	}
	return append(list, note.WithRemedy("if it is a delay to report", "Delay", best.Delay.WithSE(0, 0).String()))
}

func delayPanels(fitted delayfit.Result) []chart.Panel {
	days, shown := make([]float64, len(fitted.Observed)), 0.0
	for day := range days {
		days[day] = float64(fitted.FirstBin+day) * fitted.BinDays
		shown += fitted.Observed[day]
	}
	observed := "observed"
	if shown < float64(fitted.Used) {
		observed += fmt.Sprintf(" (the %s of %s that are dated closely enough)",
			words.Number(shown), words.Number(float64(fitted.Used)))
	}
	panel := chart.Panel{Title: "Pairs by their delay", XLabel: "days", YLabel: "pairs",
		Layers: []chart.Layer{{Kind: chart.Bars, Name: observed, Color: chart.Grey, X: days, Y: fitted.Observed}}}
	for i, fit := range fitted.Fits {
		if fit.Expected != nil {
			name := fmt.Sprintf("%s, mean %s", fit.Family, words.Number(fit.Mean.Value))
			panel.Layers = append(panel.Layers,
				chart.Layer{Name: name, Color: chart.Palette(i), Dashed: i > 0, X: days, Y: fit.Expected})
		}
	}
	return []chart.Panel{panel}
}
