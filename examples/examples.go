// Package examples holds the data sets and models that are built into the program.
package examples

import (
	"embed"
	"fmt"
	"slices"
	"strings"
)

//go:embed *.csv *.toml
var files embed.FS

// A Kind says which commands an example is for.
type Kind string

// The kinds of example.
const (
	Data        Kind = "data"      // a case file
	Compartment Kind = "simulate"  // a compartment model
	Branching   Kind = "branching" // a branching process
)

// An Example is a built-in file.
type Example struct {
	Name    string
	Kind    Kind
	About   string
	Source  string // whom to credit for data
	GenTime string // the published generation time or serial interval, as delay.Parse reads it, if any
	Caveat  string // what anyone who analyses it must be told, if anything

	By         string // the column that names its series, if it has several
	Date       string // the column that dates its cases, if several hold dates
	Disease    string // the name of its preset in package disease, if it has one
	DeathDelay string // the delay from a case's date to the death in these data, as delay.Parse reads it, if any

	file string
}

var data = []Example{
	{
		Name: "sars-2003", Kind: Data, file: "sars_2003.csv",
		About:   "SARS in Hong Kong, 2003: cases by day number",
		Source:  "Cori et al. 2009, PLoS Comput Biol 5:e1000471",
		GenTime: "gamma:mean=8.4,sd=3.8",
		Disease: "sars",
	},
	{
		Name: "flu-2009", Kind: Data, file: "flu_2009_school.csv",
		About:   "Pandemic influenza in a school, 2009: cases by date",
		Source:  "Cauchemez et al. 2011, PNAS 108:2825",
		GenTime: "gamma:mean=2.6,sd=1.5",
		Disease: "influenza-2009",
	},
	{
		Name: "measles-1861", Kind: Data, file: "measles_1861_linelist.csv",
		About:   "Measles in Hagelloch, 1861: a row a case, with deaths and the onset of each infector",
		Source:  "Pfeilsticker 1863, Oesterle 1992; Neal and Roberts 2004, Biostatistics",
		Disease: "measles", Date: "onset",
		DeathDelay: "weibull:mean=10.7,sd=3.67,mean_se=1.2,sd_se=0.98", // fitted to its 12 deaths
	},
	{
		Name: "hus-2011", Kind: Data, file: "hus_2011_linelist.csv",
		About:  "Haemolytic uraemic syndrome in Germany, 2011: a row a case, with report dates",
		Source: "Robert Koch Institute; Höhle and an der Heiden 2014, Biometrics",
		Caveat: "This outbreak was food-borne: its cases did not infect each other, so R only restates the trend.",
	},
	{
		Name: "routine", Kind: Data, file: "routine.csv", By: "disease",
		About:  "Simulated routine surveillance: six diseases by week over six years, with some outbreaks",
		Source: "simulated",
	},
}

// All lists the examples.
func All() []Example { return slices.Concat(data, compartments, branchingModels) }

// Find returns the example of the given name.
func Find(name string) (Example, error) {
	var names []string
	for _, e := range All() {
		if e.Name == name {
			return e, nil
		}
		names = append(names, e.Name)
	}
	return Example{}, fmt.Errorf("there is no example %q; choose from %s", name, strings.Join(names, ", "))
}

// Text returns the file's content, and nil for an Example that was not made by this package.
func (e Example) Text() []byte {
	text, _ := files.ReadFile(e.file) // a test reads every listed file
	return text
}
