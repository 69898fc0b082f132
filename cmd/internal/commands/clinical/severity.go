package clinical

import (
	"context"
	"slices"

	"github.com/outbreak/outbreak/cmd/internal/casedata"
	"github.com/outbreak/outbreak/cmd/internal/chart"
	"github.com/outbreak/outbreak/cmd/internal/command"
	"github.com/outbreak/outbreak/cmd/internal/output"
	"github.com/outbreak/outbreak/cmd/internal/report"
	"github.com/outbreak/outbreak/delay"
	"github.com/outbreak/outbreak/diagnostic"
	"github.com/outbreak/outbreak/disease"
	"github.com/outbreak/outbreak/series"
	"github.com/outbreak/outbreak/severity"
)

// Severity declares the command severity.
var Severity = command.Declaration{
	Name:     "severity",
	Question: "What share of cases die?",
	About: `Gives the case fatality ratio of all cases so far. Deaths over cases, the naive
ratio, is too low while recent cases may still die, and cfr allows for that.

A line list that records recoveries needs nothing more: name its column of
outcomes with --deaths. Where only deaths are recorded, the delay from case to
death is needed: give --death-delay or --disease. 'outbreak delay' fits one.

The ratio is that of reported cases. Where mild ones are missed, the share of
infections that are fatal is lower.`,
	Example: "  outbreak severity example:measles-1861 --deaths death --to 1861-12-10 --plot cfr.png",
	Inputs:  []command.Operand{command.CaseFile},
	Needs:   "--deaths COL",
	Gives:   command.Picture,
	Labels: map[string]string{
		"naive": "Deaths over cases", "cfr": "Case fatality", "outcomes": "Known outcomes", "unknown": "Outcome not recorded",
	},
	Shares: []string{"naive", "cfr"},
	Define: defineSeverity,
}

func defineSeverity(c *command.Call) command.Run {
	var r severityRequest
	defineFatality(c, &r.Fatality)
	c.Intervals(&r.Intervals)
	file := casedata.DefineFile(c, casedata.Deaths)
	c.Setting("Outcome").IsRare, c.Setting("OutcomeDate").IsRare = false, false
	return func(ctx context.Context) (command.Result, error) {
		if file.Deaths == "" {
			return command.Result{}, command.BadRequest(diagnostic.Errorf("no-deaths", "the deaths are needed").
				WithRemedy("to name their column", "Deaths"))
		}
		return file.Analyse(ctx, r)
	}
}

func defineFatality(c *command.Call, f *severity.Fatality) {
	casedata.DefineDisease(c, "take the delay to death of this disease, with its uncertainty", func(d disease.Disease) {
		if !c.Has("DeathDelay") {
			f.DeathDelay = d.DeathDelay.Delay
		}
	})
	command.Parsed(c, &f.DeathDelay, "DeathDelay", "DIST",
		"days from a case's date to the death, such as gamma:mean=8,sd=5 or gamma:mean=8,sd=5,mean_se=1", delay.Parse).
		Line(command.OnOtherColumns, "Days from case to death", "Such as gamma:mean=14,sd=7.")
	c.Switch(&f.DeathsByCase, "DeathsByCase",
		"a table of counts has each death on the date of its case, not on the day of death").
		Menu(command.OnOtherColumns, "A death is dated", "", "On the date of its case").Unset = "On its own day"
	c.Setting("Disease").Hint = "Sets the delay to death."
}

// A severityRequest asks for the case fatality ratio of all cases so far, period by period.
type severityRequest struct {
	Fatality  severity.Fatality
	Intervals command.Intervals
}

// Run estimates the ratio of each series.
func (r severityRequest) Run(ctx context.Context, env command.Env, data casedata.Dataset) (command.Result, error) {
	fatality := data.Fatality(r.Fatality)
	caption := "The naive ratio, deaths over cases, is too low while cases may still die."
	if data.NeedsDeathDelay() && !fatality.DeathDelay.IsZero() {
		caption += " " + report.DeathDelayAssumption(fatality.DeathDelay).Text
	}
	return casedata.PerSeries{
		Title:   "Case fatality ratio",
		Caption: caption,
		Columns: r.Intervals.Columns("date", "cases", "deaths", "naive", "cfr", "lower", "upper",
			"note", "outcomes", "unknown"),
		Diagnostics: data.FatalityAssumptions(fatality),
	}.Run(ctx, env, data, func(i int) (casedata.Part, error) { return r.part(fatality, data.Series[i]) })
}

func (r severityRequest) part(fatality severity.Fatality, s series.Series) (casedata.Part, error) {
	result, err := fatality.Estimate(s)
	if err != nil {
		return casedata.Part{}, err
	}
	p := casedata.Part{Diagnostics: result.Diagnostics, Panels: func() []chart.Panel {
		return chart.ShareX(
			chart.Over(s.Calendar, "Cases", "a day", chart.Counts("", chart.Grey, s, 1)).Behind(chart.Lacking(s, 1)...),
			chart.Over(s.Calendar, "Deaths", "a day", chart.Counts("", chart.Red, *s.Deaths, 1)).
				Behind(chart.Lacking(*s.Deaths, 1)...),
			report.FatalityPanel(s.Calendar, result, r.Intervals.Level))
	}}
	for _, point := range result.Points {
		p.Rows = append(p.Rows, slices.Concat(
			output.Row{output.Day(s.Calendar, point.Day)}, command.NumberRow(point.Cases, point.Deaths, point.Naive()),
			r.Intervals.Cells(point.Value), output.Row{output.Text(point.Note)},
			command.NumberRow(point.Outcomes, point.Unknown),
			r.Intervals.QuantileCells(point.Value)))
	}
	if last := result.Last(); last.Known() && len(s.Group) == 0 {
		p.Diagnostics.Add(diagnostic.Notef("latest-fatality", "%s", report.FatalitySentence(last, r.Intervals.Level)).
			Ranked(diagnostic.Answer))
	}
	return p, nil
}
