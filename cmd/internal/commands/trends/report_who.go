package trends

import (
	"cmp"
	"context"

	"github.com/outbreak/outbreak/cmd/internal/casedata"
	"github.com/outbreak/outbreak/cmd/internal/command"
	"github.com/outbreak/outbreak/cmd/internal/report"
	"github.com/outbreak/outbreak/describe"
	"github.com/outbreak/outbreak/diagnostic"
	"github.com/outbreak/outbreak/ingest"
	"github.com/outbreak/outbreak/severity"
)

// whoSettings name the columns that say who the cases of a line list are. Each is found by its title unless it is
// given.
type whoSettings struct {
	ages       casedata.Ages
	sex, place string
}

const noColumn = "none"

func (w *whoSettings) define(c *command.Call) {
	const found = " for the page, or none (default: found by its name)"
	w.ages.Define(c, "a line list's column of ages"+found)
	c.Text(&w.sex, "Sex", command.KindColumn, "its column of sexes"+found)
	c.Text(&w.place, "Place", command.KindColumn, "its column of places"+found)
	c.Setting("Age").Suggest(noColumn).Menu(command.OnOtherColumns, "Ages", "", "Not used")
	c.Setting("Sex").Suggest(noColumn).Menu(command.OnOtherColumns, "Sexes", "", "Not used")
	c.Setting("Place").Suggest(noColumn).Menu(command.OnOtherColumns, "Places", "", "Not used")
	c.Only("a page; give -o", func() bool { return c.WithPage }, "Age", "AgeBands", "Sex", "Place")
}

// who reads a line list again, by person and by place. A column that was only guessed is left out if it cannot be read.
// The map is drawn by place unless the overview has it.
func (r reportRequest) who(
	ctx context.Context, env command.Env, data casedata.Dataset, withMap bool,
) (who *report.Who, list diagnostic.List, err error) {
	given := r.Who
	if !data.LineList && given.ages.Column+given.sex+given.place != "" {
		return nil, nil, diagnostic.Errorf("not-a-line-list",
			"%s has counts, and the report's tables by person and place need a row for each case; 'outbreak describe' "+
				"tabulates counts", data.Name)
	} else if !data.LineList || !env.WithPage {
		return nil, nil, nil
	}
	found, err := ingest.FindTraits(data.Again(), data.Options)
	if err != nil {
		return nil, nil, err
	}
	column := func(given, found string) string {
		if given == noColumn {
			return ""
		}
		return cmp.Or(given, found)
	}
	plain := data.Options
	plain.By, plain.Strata, plain.PoolBelow, plain.Undated, plain.LineList = nil, nil, 0, true, true
	if plain.AsOf == "" {
		plain.ReportDate = noColumn
	}
	who = &report.Who{Least: float64(data.Options.PoolBelow), Settings: describe.Settings{
		Level: r.Intervals.Level, Fatality: data.Fatality(severity.Fatality{DeathDelay: r.DeathDelay}),
	}}
	leaveOut := func(what string, setting diagnostic.Setting) {
		// The error is not passed on, since it quotes a cell.
		list.Add(diagnostic.Notef("who-left-out", "The page leaves out the %s, as their column cannot be read.", what).
			WithRemedy("to name it, and see why", setting))
	}
	if options := plain; column(given.ages.Column, found.Age) != "" {
		options.Age, options.AgeBands = column(given.ages.Column, found.Age), given.ages.Bands
		if sex := column(given.sex, found.Sex); sex != "" {
			options.By = []string{sex}
		}
		options.Deaths = cmp.Or(plain.Deaths, found.Outcome)
		ages, err := data.Reread(options)
		if options.Deaths = plain.Deaths; err != nil && plain.Deaths == "" && found.Outcome != "" {
			if ages, err = data.Reread(options); err == nil {
				leaveOut("outcomes", "Deaths")
			}
		}
		switch {
		case err == nil:
			who.SetAges(ages.Series)
		case given.ages.Column+given.sex != "":
			return nil, nil, err
		default:
			leaveOut("ages", "Age")
		}
		if who.Fatality != nil && plain.Deaths == "" { // Otherwise the report has said them.
			list.Add(ages.FatalityAssumptions(who.Settings.Fatality)...)
		}
	}
	if options, place := plain, column(given.place, found.Place); place != "" {
		options.By, options.Deaths, options.Outcome, options.OutcomeDate = []string{place}, "", "", ""
		places, err := data.Reread(options)
		if err == nil {
			err = r.addPlaces(ctx, who, places, withMap, &list)
		} else if given.place == "" {
			err = nil
			leaveOut("places", "Place")
		}
		if err != nil {
			return nil, nil, err
		}
	} else if withMap && r.Places.HasMap() {
		return nil, nil, diagnostic.Errorf("map-unmatched", "a map needs the places of the cases").
			WithRemedy("to name their column", "Place")
	}
	return who, list, nil
}

// addPlaces adds the table by place, with its rates and its map.
func (r reportRequest) addPlaces(
	ctx context.Context, who *report.Who, places casedata.Dataset, withMap bool, list *diagnostic.List,
) (err error) {
	// No note may name a place of few cases.
	for i, s := range places.Series {
		if s.Total() < who.Least {
			places.Series[i].Group = []string{ingest.Pooled}
		}
	}
	places.Diagnostics = nil
	peopled, _, err := r.Places.Populate(ctx, places)
	withRates := r.Places.HasPopulation() && err == nil // The populations may be those of the report's own groups.
	if withRates {
		places = peopled
		list.Add(peopled.Diagnostics...)
	}
	var m *report.Map
	if withMap {
		var lacking diagnostic.List
		if m, lacking, err = r.Places.Locate(places); err != nil {
			return err
		}
		list.Add(lacking...)
	}
	who.SetPlaces(places.Series, m, withRates)
	return nil
}
