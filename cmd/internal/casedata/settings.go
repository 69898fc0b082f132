package casedata

import (
	"github.com/outbreak/outbreak/cmd/internal/command"
	"github.com/outbreak/outbreak/delay"
	"github.com/outbreak/outbreak/diagnostic"
	"github.com/outbreak/outbreak/disease"
	"github.com/outbreak/outbreak/examples"
)

// These bound the settings that count days. They are far beyond any use, and only keep a slip from exhausting the
// memory.
const (
	oneYear  = 366
	tenYears = 10 * oneYear
	MostDays = 100_000
)

// DefineDay adds a setting for an ISO date or a day number.
func DefineDay(c *command.Call, day **GivenDay, name diagnostic.Setting, help string) *command.Setting {
	return command.Parsed(c, day, name, command.KindDate, help, ParseDay)
}

// DefineSum adds the days of each total.
func DefineSum(c *command.Call, days *int) *command.Setting {
	return c.Int(days, "Sum", "N", "give the totals of the N days that end on each date", 1, oneYear)
}

// DiseaseNames returns the names of the presets.
func DiseaseNames() (names []string) {
	for _, d := range disease.All() {
		names = append(names, d.Name)
	}
	return names
}

// DefineDisease adds the choice of a preset, and calls chosen with it.
func DefineDisease(c *command.Call, help string, chosen func(disease.Disease)) {
	help += " ('outbreak diseases' lists them)"
	s := command.Parsed(c, new(disease.Disease), "Disease", "NAME", help, func(name string) (disease.Disease, error) {
		d, err := disease.Find(name)
		chosen(d)
		return d, err
	}).Suggest(DiseaseNames()...).Menu(command.OnQuestion, "Disease", "")
	s.Unset, s.Hint = "Not given", "Sets the generation time, on which R depends."
}

// DefineGenTime adds the disease, and the generation time, which overrides the disease's wherever it stands. It returns
// where the disease will be; that stays zero unless one is named.
func DefineGenTime(c *command.Call, genTime *delay.Law) *disease.Disease {
	named := new(disease.Disease)
	DefineDisease(c, "take the published delays of this disease, with their uncertainty", func(d disease.Disease) {
		if *named = d; !c.Has("GenTime") {
			*genTime = d.GenTime.Delay
		}
	})
	const help = "generation time in days: its mean alone; gamma:mean=5,sd=2.5, lognormal:… or weibull:…, " +
		"with ,mean_se=0.5 if it is uncertain; fixed:4; pmf:0,0.5,0.5; without it, the interval of R spans all presets"
	command.Parsed(c, genTime, "GenTime", "DIST", help, parseGenTime).Defaults(delay.DefaultGeneration().String()).
		Line(command.OnMethod, "Generation time",
			"Its mean in days, such as 5, or gamma:mean=5,sd=2.5. It replaces the disease's.")
	return named
}

// DefineRenewal adds the settings of the renewal model. It returns what [DefineGenTime] does.
func DefineRenewal(c *command.Call, genTime, toReport *delay.Law) *disease.Disease {
	named := DefineGenTime(c, genTime)
	command.Parsed(c, toReport, "Delay", "DIST",
		"days from infection to the date of the count, written like --gen-time; dates R by infection", delay.Parse).
		Line(command.OnMethod, "Days from infection to report", "Such as gamma:mean=7,sd=3. R is then dated by infection.")
	return named
}

// Define adds the settings of a command that nowcasts before its own work.
func (n *NowcastSettings) Define(c *command.Call) {
	command.Choice(c, &n.Method, "Nowcast", "given report dates, how the latest counts are corrected first",
		NowcastWeekday, NowcastRKI).Menu(command.OnMethod, "Nowcast", "", "By weekday", "As the Robert Koch Institute does")
	n.DefineMaxDelay(c)
}

// DefineMaxDelay adds the longest delay alone.
func (n *NowcastSettings) DefineMaxDelay(c *command.Call) {
	c.Int(&n.MaxDelay, "MaxDelay", "DAYS",
		"longest delay from event to report (default: from the data; 30 for the rki nowcast)", 1, tenYears).
		Line(command.OnMethod, "Longest reporting delay", "In days.")
}

// Define adds the settings that say what a forecast learns from. [Pooling.Read] must follow.
func (p *Pooling) Define(c *command.Call) {
	c.Answer(&p.Pool, "Pool", "with --by, series that move alike learn from each other; =no forecasts each alone").
		Menu(command.OnMethod, "Forecasts of several series", "Should the series learn from each other?",
			"Learn from each other", "Each alone")
	c.File(&p.historyFile, "History",
		"earlier seasons of a related signal, on any scale: dates, counts and perhaps regions").
		Line(command.OnOtherFiles, "Earlier seasons", "Dates and counts of a related signal, for the forecast.")
}

// Read reads the history, if one is named.
func (p *Pooling) Read(env command.Env) error {
	if p.historyFile == "" {
		return nil
	}
	in, err := env.Open(p.historyFile, examples.Data)
	if err == nil {
		p.History, err = readHistory(in)
	}
	return err
}
