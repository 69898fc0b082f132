package chains

import (
	"context"
	"math"
	"slices"

	"github.com/outbreak/outbreak/branching"
	"github.com/outbreak/outbreak/cmd/internal/chart"
	"github.com/outbreak/outbreak/cmd/internal/command"
	"github.com/outbreak/outbreak/cmd/internal/output"
	"github.com/outbreak/outbreak/diagnostic"
)

// Branching declares the command branching.
var Branching = command.Declaration{
	Name:     "branching",
	Question: "Will it die out?",
	About: `Gives exact answers for the start of an outbreak, while nearly everyone is still
susceptible: the growth factor, the chance of extinction, the mean total size,
the coverage that stops it, and the constants of the limit distributions.

Name an offspring distribution with --offspring, or a MODEL with several types:
a TOML file, - or example:NAME. 'outbreak examples hospital' prints one to edit.`,
	Example: `  outbreak branching --offspring negbin:mean=2.5,k=0.16 --founders 5
  outbreak branching example:hospital --coverage hospital=0.5 --plot extinction.png`,
	Inputs: []command.Operand{modelOperand},
	Gives:  command.Picture,
	Subcommands: []command.Declaration{
		generationsCommand, sizeCommand, limitCommand, controlCommand, simulateCommand, casesCommand, fitCommand,
	},
	Labels: map[string]string{
		"lambda": "Growth a generation", "class": "Kind of process", "r": "R", "extinction": "Chance that it dies out",
		"survival": "Chance that it goes on", "extinction_per_case": "Chance that one case's chain dies out",
		"survival_per_case": "Chance that one case's chain goes on", "critical_coverage": "Immune share that stops growth",
		"total_mean": "Mean total size", "total_variance": "Variance of the total size",
		"lambda_uncontrolled":     "Growth a generation without vaccination",
		"extinction_uncontrolled": "Chance that it dies out without vaccination",
		"share_causing_80":        "Cases that cause 80% of the spread",
		"survival_constant":       "Constant of the chance to last",
		"subcritical_mean":        "Mean size of a generation while it lasts",
		"critical_shape":          "Shape of the limit distribution",
		"critical_mean":           "Mean rise a generation while it lasts", "w_mean": "Mean of the limit of size over growth",
		"w_variance": "Variance of that limit", "reducible": "Reducible (1 for yes)", "periodic": "Periodic (1 for yes)",
		"period": "Period", "singular": "Each case has one successor (1 for yes)",
	},
	Shares: []string{
		"extinction", "survival", "extinction_per_case", "survival_per_case", "extinction_uncontrolled",
		"critical_coverage", "share_causing_80",
	},
	Define: defineBranching,
}

func defineBranching(c *command.Call) command.Run { return defineProcess(c, summaryRequest{}) }

// A summaryRequest asks whether an outbreak will die out, and for the other long-run quantities of a process.
type summaryRequest struct{}

// Run returns the quantities, and draws the first generations.
func (summaryRequest) Run(_ context.Context, _ command.Env, s scenario) (command.Result, error) {
	a := s.Analyse()
	unvaccinated, uncontrolled := a, a
	if s.settings.Coverage != nil {
		unvaccinated = s.unvaccinated.Analyse()
	}
	if s.uncontrolled != nil {
		uncontrolled = s.uncontrolled.Analyse()
	}
	growth, extinction := s.growthSentence(a), s.extinctionSentence(a)
	notes := diagnostic.List{
		diagnostic.Notef(codeBranchingGrowth, "%s", growth),
		diagnostic.Notef(codeBranchingExtinction, "%s", extinction),
	}
	if s.uncontrolled != nil {
		notes.Add(diagnostic.Notef(codeBranchingControl, "%s", s.controlSentence(uncontrolled, a)))
	}
	notes.Add(s.coverageNotes(unvaccinated)...)
	if a.Reducible {
		notes.Add(diagnostic.Notef(codeBranchingReducible, "The process is reducible: "+
			"some types never descend from others, so what happens depends on the type it starts from."))
	}
	return command.Result{
		Table:       s.summaryTable(a, unvaccinated, uncontrolled),
		Diagnostics: slices.Concat(notes, a.Diagnostics, s.stayWarning(a)),
		Figure: func() chart.Figure {
			return s.generationsFigure(s.affordableGenerations(),
				growth+" "+extinction)
		},
	}, nil
}

func (s scenario) summaryTable(a, unvaccinated, uncontrolled branching.Analysis) output.Table {
	q := branchingRows{scenario: s}
	q.Add("lambda", "", a.Lambda)
	q.AddCells("class", "", output.Text(string(a.Class)))
	q.Add("r", "", a.R)
	q.addFromStart("extinction", a.Extinction)
	q.addFromStart("survival", a.Survival)
	if !math.IsInf(slices.Min(a.TotalMean.Each), 1) {
		q.addFromStart("total_mean", a.TotalMean)
		q.addFromStart("total_variance", a.TotalVariance)
	}
	q.Add("critical_coverage", "", unvaccinated.CriticalCoverage(s.settings.Efficacy))
	if s.uncontrolled != nil {
		q.Add("lambda_uncontrolled", "", uncontrolled.Lambda)
		q.Add("extinction_uncontrolled", "", uncontrolled.Extinction.Whole)
	} else if s.settings.Offspring != nil {
		q.Add("share_causing_80", "", s.settings.Offspring.ShareCausing(0.8))
	}
	if a.Immigration != nil {
		q.Add("arrivals_takeoff", "", a.Immigration.Takeoff)
		q.addByType("stationary_mean", a.Immigration.Level)
	}
	q.addLimit(a.Limit)
	q.addStructure(a)
	return q.Table()
}

// branchingRows builds the quantities of a process.
type branchingRows struct {
	command.Quantities
	scenario
}

// addByType adds the value of the whole and of each type, if the quantity applies.
func (q *branchingRows) addByType(name string, x branching.ByType) {
	if x.Each != nil {
		q.Add(name, "", x.Whole)
		q.addEach(name, x.Each)
	}
}

// addFromStart is addByType for a quantity that depends on the founders. A model of one type has no
// groups, so the value for a single case gets a name of its own.
func (q *branchingRows) addFromStart(name string, x branching.ByType) {
	q.addByType(name, x)
	if len(x.Each) == 1 && (q.founderCount() != 1 || q.immigrates()) {
		q.Add(name+"_per_case", "", x.Each[0])
	}
}

func (q *branchingRows) addEach(name string, values []float64) {
	for i, group := range q.groups() {
		if values != nil {
			q.Add(name, group, values[i])
		}
	}
}

func (q *branchingRows) addLimit(l branching.Limit) {
	known := func(name string, x float64) {
		if !math.IsNaN(x) {
			q.Add(name, "", x)
		}
	}
	q.addFromStart("survival_constant", l.SurvivalConstant)
	known("subcritical_mean", l.SubcriticalMean)
	known("critical_mean", l.CriticalMean)
	known("critical_shape", l.CriticalShape)
	q.addByType("w_mean", l.WMean)
	q.addByType("w_variance", l.WVariance)
}

func (q *branchingRows) addStructure(a branching.Analysis) {
	indicator := map[bool]float64{true: 1}
	q.Add("reducible", "", indicator[a.Reducible])
	q.Add("periodic", "", indicator[a.Period > 1])
	q.Add("period", "", float64(a.Period))
	q.Add("singular", "", indicator[a.Singular])
	q.addEach("right_vector", a.Right)
	q.addEach("left_vector", a.Left)
	types := q.groups()
	for i, parent := range types {
		for j, mean := range a.Mean[i] {
			if mean > 0 {
				q.Add("mean_matrix", parent+" -> "+types[j], mean)
			}
		}
	}
}
