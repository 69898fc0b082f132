// Package commands lists the commands. Each family of them is declared in a folder of this one.
package commands

import (
	"github.com/outbreak/outbreak/cmd/internal/command"
	"github.com/outbreak/outbreak/cmd/internal/commands/chains"
	"github.com/outbreak/outbreak/cmd/internal/commands/clinical"
	"github.com/outbreak/outbreak/cmd/internal/commands/compartments"
	"github.com/outbreak/outbreak/cmd/internal/commands/outlook"
	"github.com/outbreak/outbreak/cmd/internal/commands/routine"
	"github.com/outbreak/outbreak/cmd/internal/commands/theory"
	"github.com/outbreak/outbreak/cmd/internal/commands/trends"
)

// A Group is commands that help lists under one title.
type Group struct {
	Title    string // empty for those that belong to no group
	Commands []command.Declaration
}

// All returns every command, in the order of the help.
func All() []Group {
	return []Group{
		{"Commands on case data:", []command.Declaration{
			trends.Report, trends.Read, routine.Detect, routine.Season, trends.Rt, trends.Growth, trends.Hidden,
			clinical.Describe, clinical.Severity, clinical.Delay, outlook.Nowcast, outlook.Forecast, outlook.Backtest,
			trends.Fit,
			compartments.Calibrate,
		}},
		{"Commands on models:", []command.Declaration{
			trends.Convert, theory.FinalSize, theory.Arrivals, chains.Branching, compartments.Simulate, compartments.Merge,
		}},
		{"", []command.Declaration{clinical.Diseases, examplesCommand}},
	}
}
