package web

import (
	"slices"

	"github.com/outbreak/outbreak/cmd/internal/command"
	"github.com/outbreak/outbreak/cmd/internal/commands/clinical"
	"github.com/outbreak/outbreak/cmd/internal/commands/compartments"
	"github.com/outbreak/outbreak/cmd/internal/commands/outlook"
	"github.com/outbreak/outbreak/cmd/internal/commands/routine"
	"github.com/outbreak/outbreak/cmd/internal/commands/trends"
	"github.com/outbreak/outbreak/diagnostic"
)

// jobKey is the key of the form that chooses the job, by the name of its command. Without it the job is the report.
const jobKey = "Question"

// A job is a question of the first tab. The jobs share one form, so what is set about the file holds for them all.
type job struct {
	label    string
	command  command.Declaration
	followUp *command.Declaration // is run after it, with the settings that they share

	own     []diagnostic.Setting // mean something else in another job, so that their keys begin with the command's name
	leading []diagnostic.Setting // are not folded away, whatever their section

	off Form // turns off what the page does by default and the command does not

	isHeavy    bool // each series takes a part of a second, so that mostSeries applies
	readsRows  bool // the command reads the file in a way of its own, so that the curve would mislead
	showLatest bool // the table shows only the last row of each series, and the charts have the rest

	// extend changes the fields that follow from the declarations. It may be nil.
	extend func(*caseForm, fields) fields
	// ask returns what the user must choose before the job can run, or nil. It may itself be nil.
	ask func(*caseForm) *Question
	// offer returns what else the result is good for, or nil. It may itself be nil.
	offer func(command.Result) *Question
}

func (j job) hasPage() bool { return j.command.Gives.Has(command.Page) }

// jobs returns them in the order in which they are offered.
func jobs() []job {
	type settings = []diagnostic.Setting
	return []job{
		{label: "Report", command: trends.Report, isHeavy: true, extend: extendReport},
		{label: "Alarms", command: routine.Detect, own: settings{"Method"}},
		{label: "The season", command: routine.Season, own: settings{"Method"}, showLatest: true},
		{label: "Who and where", command: clinical.Describe, own: settings{"Age"},
			leading: settings{"Age", "AgeBands", "Population", "PopulationColumn", "Deaths"},
			off:     Form{"describe:Age": none}, extend: extendDescribe, ask: askGroups},
		{label: "Fatality", command: clinical.Severity, leading: settings{"Deaths", "DeathDelay"}, showLatest: true,
			extend: extendSeverity, ask: askDeaths},
		{label: "A delay", command: clinical.Delay, own: settings{"Count", "Negatives"}, readsRows: true,
			extend: extendDelay, ask: askEvents, offer: offerDelay},
		{label: "Forecast", command: outlook.Forecast, followUp: &outlook.Backtest, isHeavy: true,
			off: Form{"Origins": none}, extend: extendForecast},
		{label: "Fit a model", command: compartments.Calibrate, readsRows: true, extend: extendCalibrate, ask: askObserved},
	}
}

// Jobs returns the questions of the first tab, with the values that choose them.
func Jobs() (all []Option) {
	for _, j := range jobs() {
		all = append(all, Option{j.command.Name, j.label})
	}
	return all
}

// findJob returns the job of a command, or else the report.
func findJob(name string) (job, bool) {
	all := jobs()
	i := slices.IndexFunc(all, func(j job) bool { return j.command.Name == name })
	return all[max(i, 0)], i >= 0
}

// keyOf returns the key of a setting's field.
func (j job) keyOf(name diagnostic.Setting) string {
	if slices.Contains(j.own, name) {
		return j.command.Name + ":" + string(name)
	}
	return string(name)
}
