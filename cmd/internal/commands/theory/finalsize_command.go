package theory

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/outbreak/outbreak/cmd/internal/bygroup"
	"github.com/outbreak/outbreak/cmd/internal/command"
	"github.com/outbreak/outbreak/diagnostic"
	"github.com/outbreak/outbreak/examples"
	"github.com/outbreak/outbreak/finalsize"
)

// FinalSize declares the command final-size.
var FinalSize = command.Declaration{
	Name:     "final-size",
	Question: "How many will be infected before the epidemic ends?",
	About: `Gives the share infected in a large population, uniform or made of groups. With
--susceptible it gives the distribution of the number infected among so many
people, and the probability of a major outbreak: exactly where that is possible,
and otherwise by simulation.

A LIST has a value for each group (1,0.5), one for all, or names (young=1,old=0.5).`,
	Example: `  outbreak final-size --r0 1.5
  outbreak final-size --r0 2 --sizes young=7,old=3 --susceptibility young=1,old=0.5 --immune old=0.6
  outbreak final-size --r0 1.5 --susceptible 1000 --infected 1 --plot size.png`,
	Needs: "--r0 X",
	Gives: command.Picture,
	Labels: map[string]string{
		"attack_rate": "Share that is infected", "still_susceptible": "Share that is still susceptible",
		"r": "R at the start", "critical_coverage": "Vaccinated share that stops growth",
		"mean_infected": "Mean number infected", "sd_infected": "Its standard deviation", "infected": "Number infected",
		"p_none": "Chance that nobody is infected", "p_major": "Chance of a major outbreak",
		"major_from": "Smallest major outbreak", "major_infected": "Infected in a major outbreak",
		"major_mean_infected": "Mean of a major outbreak", "minor_mean_infected": "Mean of a minor outbreak",
		"mean_attack_rate": "Mean share that is infected", "large_attack_rate": "That share in a large population",
		"susceptible": "Susceptible people", "runs": "Simulated runs",
	},
	Shares: []string{
		"attack_rate", "still_susceptible", "critical_coverage", "p_none", "p_major", "mean_attack_rate",
		"large_attack_rate",
	},
	Define: defineFinalSize,
}

func defineFinalSize(c *command.Call) command.Run {
	r := &finalSizeRequest{ContactsBy: bygroup.ByRow, Infected: 1}
	var contacts, groups string
	c.Float(&r.R0, "R0", "X", "basic reproduction number, if every multiplier were 1 and nobody immune",
		0, finalSizeMaxFactor).
		Sliding("R0", "How many people a case infects while nobody is immune.", "1.5", command.ReproductionNumbers)
	r.defineGroups(c)
	c.File(&groups, "Groups", "table of the groups' names and sizes, and any of the five settings above")
	c.File(&contacts, "Contacts", "matrix of contacts between the groups, in any unit")
	command.Choice(c, &r.ContactsBy, "ContactsBy",
		"whether a row or a column holds a person's contacts, or each value is a rate for a pair",
		bygroup.ByRow, bygroup.ByColumn, bygroup.ByPair)
	r.defineFinite(c)

	c.OnlyWith("Susceptible", "Infected", "Period", "PairProbability", "Major", "Show", "Runs", "Level")
	c.Only("a large population, without --susceptible", func() bool { return r.Susceptible == 0 },
		"Infectiousness", "Duration", "InfectedShare", "Contacts")
	c.Exclusive("PairProbability", "R0")
	c.Only("--period fixed", func() bool { return !c.Has("Period") || r.Period.String() == "fixed" }, "PairProbability")
	c.Only("--show summary, distribution or runs",
		func() bool { return r.Show != finalSizeGenerations && r.Show != finalSizePaths }, "Major")
	c.OnlyWith("Contacts", "ContactsBy")
	return func(ctx context.Context) (_ command.Result, err error) {
		if !c.Has("R0") && !c.Has("PairProbability") {
			return command.Result{}, command.BadRequest(diagnostic.Errorf("no-r0",
				"the basic reproduction number is needed").WithRemedy("for example", "R0", "1.5"))
		}
		var inputs [2]command.Input
		for i, name := range []string{contacts, groups} {
			if name != "" && err == nil {
				inputs[i], err = c.Open(name, examples.Data)
			}
		}
		var files finalSizeFiles
		if err == nil {
			files, err = readFinalSizeFiles(inputs[0], inputs[1])
		}
		if err != nil {
			return command.Result{}, err
		}
		return r.Run(ctx, c.Env, files)
	}
}

func (r *finalSizeRequest) defineGroups(c *command.Call) {
	const most = finalSizeMaxFactor
	defineList(c, &r.Sizes, "Sizes", "sizes of the groups, in any unit (default equal)", most)
	defineList(c, &r.Susceptibility, "Susceptibility", "multiplier of each group's risk from a contact (default 1)", most)
	defineList(c, &r.Infectiousness, "Infectiousness", "multiplier of each group's infectiousness (default 1)", most)
	defineList(c, &r.Duration, "Duration", "multiplier of each group's mean infectious period (default 1)", most)
	defineList(c, &r.Immune, "Immune", "share of each group that is immune at the start (default 0)", 1).
		Percentage("Immune at the start")
	defineList(c, &r.InfectedShare, "InfectedShare",
		"share of each group that is infected at the start (default next to none)", 1)
}

// defineList adds a repeatable setting for a list of numbers from 0 to most, which may have names. If most is 1, they
// are shares, and may be written as percentages.
func defineList(c *command.Call, list *bygroup.List, name diagnostic.Setting, help string, most float64,
) *command.Setting {
	return command.Parsed(c, list, name, "LIST", help, func(text string) (bygroup.List, error) {
		if most == 1 {
			text = command.WithoutPercent(text)
		}
		extended, err := list.Extend(text)
		if err != nil && c.Setting("Groups") != nil && strings.HasSuffix(strings.ToLower(text), ".csv") {
			err = diagnostic.Errorf("file-for-list", "this takes a list of numbers").WithRemedy("for a file", "Groups")
		}
		if err == nil && (slices.Min(extended.Values) < 0 || slices.Max(extended.Values) > most) {
			err = fmt.Errorf("give numbers from 0 to %g", most)
		}
		return extended, err
	})
}

func (r *finalSizeRequest) defineFinite(c *command.Call) {
	const on = command.OnQuestion
	c.Int(&r.Susceptible, "Susceptible", "N", "number susceptible at the start, which makes the population finite",
		1, finalSizeMaxPeople).Line(on, "People besides the first cases",
		"For a school, a ship or a village, where chance matters. Leave it empty for a large population.")
	command.Parsed(c, &r.Infected, "Infected", "M", "number infected at the start, beside the susceptible",
		func(text string) (int, error) {
			n, err := command.Int(text, 0, finalSizeMaxPeople)
			if err != nil {
				return 0, diagnostic.Errorf("share-for-count", "%w", err).
					WithRemedy("for a share of a large population", "InfectedShare")
			}
			return n, nil
		}).Defaults("1").Sliding("Cases at the start", "", "1", command.FirstCases)
	command.Parsed(c, &r.Period, "Period", "DIST",
		"infectious period: exponential, fixed (Reed-Frost), gamma:mean=5,sd=2.5, lognormal:… or pmf:…",
		finalsize.ParsePeriod).Defaults("exponential").Suggest("exponential", "fixed").
		Menu(on, "Infectious period", "", "Exponential", "The same for all (Reed-Frost)")
	command.Parsed(c, &r.PairProbability, "PairProbability", "Q",
		"for Reed-Frost, in place of --r0: probability that a case infects a given person",
		func(text string) (*float64, error) {
			q, err := command.Share(text)
			if err != nil || q == 1 {
				return nil, errors.New("give a number of 0 or more and below 1")
			}
			return &q, nil
		})
	c.Int(&r.Major, "Major", "K",
		"count an outbreak as major if it infects K or more (default from the gap in the distribution)",
		1, finalSizeMaxPeople).Line(on, "Smallest major outbreak", "Leave it empty to take it from the distribution.")
	c.Show(&r.Show, finalSizeSummary, finalSizeDistribution, finalSizeGenerations, finalSizePaths, finalSizeRuns)
	c.Int(&r.Runs, "Runs", "N", "simulate so many runs (default exact, or else up to 10,000 runs; 10 for paths)",
		1, finalSizeMaxRuns).Line(on, "Simulated runs", "Leave it empty for the exact answer.")
	c.Level(&r.Level)
	c.Seed(&r.Seed)
	c.Parallel()
}
