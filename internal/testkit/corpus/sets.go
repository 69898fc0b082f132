package corpus

import (
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/outbreak/outbreak/ingest"
	"github.com/outbreak/outbreak/internal/window"
	"github.com/outbreak/outbreak/series"
)

// A Set is the series of one source.
type Set struct {
	Area, Name string
	Weight     float64 // its share of the training, in about percent; 0 holds it out

	Diseases [][]series.Series // the regions of each disease
	Editions []Edition         // if not nil, forecasts start from these, and there are no Diseases
}

// The areas, by which whole countries are left out of a training. No country of one has weekly or monthly series in
// another, except for the countries of the worldwide dengue and mpox files, whose other diseases may.
const (
	Europe       = "Europe"
	NorthAmerica = "North America"
	AsiaPacific  = "Asia and Pacific"
	Tropics      = "tropics"
	World        = "world" // COVID-19 from 2020 on
	Simulated    = "simulated"
)

// surveillance lists the files of the subfolder corpus. Sources are weighted, not rows: Japan and Project Tycho hold
// most rows, and respiratory diseases are forecast most.
var surveillance = []Set{
	{Area: Europe, Name: "germany_survstat", Weight: 5},
	{Area: Europe, Name: "germany_influenza_states", Weight: 2},
	{Area: Europe, Name: "germany_rsv_pneumococcal", Weight: 2},
	{Area: Europe, Name: "erviss_rates", Weight: 4},
	{Area: Europe, Name: "erviss_sentinel_detections", Weight: 2.5},
	{Area: Europe, Name: "erviss_nonsentinel_detections", Weight: 2},
	{Area: Europe, Name: "flunet_europe", Weight: 3},
	{Area: Europe, Name: "italy_ili", Weight: 2.5},
	{Area: Europe, Name: "england_wales_measles", Weight: 1.5},
	{Area: Europe, Name: "copenhagen_pertussis", Weight: 0.3},
	{Area: Europe, Name: "ecdc_atlas_monthly", Weight: 2},
	{Area: NorthAmerica, Name: "us_admissions", Weight: 3},
	{Area: NorthAmerica, Name: "us_emergency_share", Weight: 4},
	{Area: NorthAmerica, Name: "canada_respiratory", Weight: 4},
	{Area: NorthAmerica, Name: "tycho_states", Weight: 4},
	{Area: AsiaPacific, Name: "japan_sentinel", Weight: 10},
	{Area: AsiaPacific, Name: "hongkong_influenza", Weight: 0.7},
	{Area: AsiaPacific, Name: "australia_influenza", Weight: 0.7},
	{Area: AsiaPacific, Name: "flunet_china", Weight: 0.2},
	{Area: AsiaPacific, Name: "australia_monthly", Weight: 1},
	{Area: AsiaPacific, Name: "china_monthly", Weight: 2},
	{Area: AsiaPacific, Name: "taiwan_monthly", Weight: 0.7},
	{Area: Tropics, Name: "dengue_national_weekly", Weight: 2},
	{Area: Tropics, Name: "dengue_provinces_weekly", Weight: 2},
	{Area: Tropics, Name: "dengue_srilanka", Weight: 1.5},
	{Area: Tropics, Name: "dengue_national_monthly", Weight: 0.5},
	{Area: Tropics, Name: "dengue_provinces_monthly", Weight: 2},
	{Area: Tropics, Name: "ebola_2014", Weight: 0.7},
	{Area: Tropics, Name: "ebola_2018", Weight: 0.2},
	{Area: Tropics, Name: "lassa_nigeria", Weight: 0.2},
	{Area: Tropics, Name: "mpox_2022", Weight: 0.7},
	{Area: Tropics, Name: "zika_chikungunya_antilles", Weight: 0.2},
}

// companions names, for some files and diseases, the file and disease that serve as their signal in the same region.
var companions = map[[2]string][2]string{
	{"us_admissions", "influenza"}:                                {"us_emergency_share", "influenza"},
	{"us_admissions", "COVID-19"}:                                 {"us_emergency_share", "COVID-19"},
	{"us_admissions", "RSV"}:                                      {"us_emergency_share", "RSV"},
	{"us_emergency_share", "influenza"}:                           {"us_admissions", "influenza"},
	{"erviss_rates", "ILI"}:                                       {"erviss_nonsentinel_detections", "Influenza (non-sentinel)"},
	{"erviss_rates", "ARI"}:                                       {"erviss_rates", "ILI"},
	{"erviss_rates", "SARI"}:                                      {"erviss_rates", "ARI"},
	{"erviss_sentinel_detections", "Influenza (SARI)"}:            {"erviss_rates", "ILI"},
	{"erviss_sentinel_detections", "RSV (SARI)"}:                  {"erviss_nonsentinel_detections", "RSV (non-sentinel)"},
	{"erviss_nonsentinel_detections", "Influenza (non-sentinel)"}: {"erviss_rates", "ILI"},
	{"australia_influenza", "ILI"}:                                {"australia_influenza", "Influenza A"},
}

// Load returns all the sets, with nothing after a day.
func (f *Folder) Load(last series.Day) []Set {
	sets, diseases := slices.Clone(surveillance), map[[2]string][]series.Series{}
	options := ingest.Options{
		By: []string{"disease", "region"}, Count: "value", Rates: true, Cumulative: ingest.No, Gaps: ingest.GapsMissing,
	}
	for i, set := range sets {
		for _, s := range until(f.Read("corpus/"+set.Name+".csv.gz", options), last) {
			key, groups := [2]string{set.Name, s.Group[0]}, &sets[i].Diseases
			if diseases[key] == nil {
				*groups = append(*groups, nil)
			}
			diseases[key] = append(diseases[key], s)
			(*groups)[len(*groups)-1] = diseases[key]
		}
	}
	for key, signal := range companions {
		AddSignal(diseases[key], diseases[signal], "signal")
	}
	hub := func(area, name string, weight float64, signal []series.Series) Set {
		set := Set{Area: area, Name: name + " editions", Weight: weight, Editions: f.Editions(name, last)}
		for _, e := range set.Editions {
			AddSignal(e.Series, signal, "signal")
		}
		return set
	}
	emergency := func(disease string) []series.Series { return diseases[[2]string{"us_emergency_share", disease}] }
	states := f.Read("hubs/ili_states_2010-2023.csv", ingest.Options{By: []string{"state"}})
	return slices.Concat(sets, []Set{
		hub(NorthAmerica, "flu", 4, emergency("influenza")), hub(NorthAmerica, "covid", 2, emergency("COVID-19")),
		hub(NorthAmerica, "rsv", 1.5, emergency("RSV")), hub(Europe, "europe_ili", 1, nil),
		{NorthAmerica, "ili_states", 7, [][]series.Series{until(states, last)}, nil},
	}, f.covid(last), simulatedSets())
}

// AddSignal gives each series the signal whose last label is the same as its own, if there is one.
func AddSignal(all, signals []series.Series, name string) {
	region := func(s series.Series) string { return s.Group[len(s.Group)-1] }
	for i, s := range all {
		signal := series.Signal{Name: name}
		if k := slices.IndexFunc(signals, func(other series.Series) bool { return region(other) == region(s) }); k >= 0 {
			signal.Series = signals[k]
			signal.Signals = nil
		}
		all[i].Signals = append(all[i].Signals, signal)
	}
}

// covid returns the daily counts. Regions from A to J train, and those from K to Z are held out.
func (f *Folder) covid(last series.Day) []Set {
	country := []string{"countriesAndTerritories"}
	jhuAJ, jhuKZ := halves(f.Read("files/jhu_confirmed_global.csv",
		ingest.Options{By: []string{"Country/Region", "Province/State"}, Gaps: ingest.GapsZero}))
	deathsAJ, deathsKZ := halves(f.Read("files/ecdc_2020-11-15.csv",
		ingest.Options{By: country, Count: "deaths", Signals: []string{"cases"}}))
	_, casesKZ := halves(f.Read("files/ecdc_2020-11-15.csv", ingest.Options{By: country, Count: "cases"}))
	japanAJ, japanKZ := halves(f.Read("files/japan.csv", ingest.Options{EachColumn: true}))
	outbreaks := [][]series.Series{f.Read("files/sars_2003.csv", ingest.Options{}),
		f.Read("files/flu_2009_school.csv", ingest.Options{}), f.Read("files/hus_2011_linelist.csv", ingest.Options{})}
	set := func(name string, weight float64, all []series.Series) Set {
		return Set{World, name, weight, [][]series.Series{until(all, last)}, nil}
	}
	spring, y2022 := series.Date(2020, time.May, 1), series.Date(2022, time.April, 1)
	return []Set{
		set("COVID-19, JHU A-J, first weeks", 1.5, until(jhuAJ, spring)),
		set("COVID-19, JHU A-J", 11, until(jhuAJ, y2022)),
		set("COVID-19, JHU A-J, by week", 3, each(until(jhuAJ, y2022), weekly)),
		set("COVID-19 deaths, ECDC A-J", 3, deathsAJ),
		set("COVID-19 deaths, ECDC A-J, by week", 1, each(deathsAJ, weekly)),
		set("COVID-19, Japan A-J", 2.5, japanAJ),
		set("COVID-19, Japan A-J, by week", 1, each(japanAJ, weekly)),

		set("COVID-19, JHU K-Z", 0, until(jhuKZ, y2022)),
		set("COVID-19, JHU K-Z, by week", 0, each(until(jhuKZ, y2022), weekly)),
		set("COVID-19, ECDC K-Z, first weeks", 0, until(casesKZ, spring)),
		set("COVID-19 deaths, ECDC K-Z", 0, deathsKZ),
		set("COVID-19, Japan K-Z", 0, japanKZ),
		set("COVID-19, Austria", 0, f.Read("files/austria.csv", ingest.Options{By: []string{"Bundesland"}})),
		{World, "SARS, school influenza, HUS", 0, outbreaks, nil},
	}
}

func halves(all []series.Series) (aToJ, kToZ []series.Series) {
	for _, s := range all {
		if s.Group[0] < "K" {
			aToJ = append(aToJ, s)
		} else {
			kToZ = append(kToZ, s)
		}
	}
	return aToJ, kToZ
}

func each(all []series.Series, change func(series.Series) series.Series) []series.Series {
	changed := make([]series.Series, len(all))
	for i, s := range all {
		changed[i] = change(s)
	}
	return changed
}

func until(all []series.Series, last series.Day) []series.Series {
	cut := each(all, func(s series.Series) series.Series { return s.Until(last) })
	return slices.DeleteFunc(cut, func(s series.Series) bool { return len(s.Observations) == 0 })
}

// weekly returns the totals of whole weeks. The signals stay as they are.
func weekly(s series.Series) series.Series {
	var weeks []float64
	for week := range slices.Chunk(window.Spread(s.Observations), 7) {
		if len(week) == 7 {
			weeks = append(weeks, floats.Sum(week))
		}
	}
	s.Observations = series.Weekly(s.First()+6, weeks).Observations
	return s
}
