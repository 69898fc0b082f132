package ingest_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/outbreak/outbreak/ingest"
	"github.com/outbreak/outbreak/internal/testkit"
)

const placedCases = `date,district,sex,age,cases
2024-03-01,São Paulo,F,3,4
2024-03-01,North,M,41,2
2024-03-02,São Paulo,F,3,1
2024-03-02,North,M,41,6
`

// populated returns each group with its population, and then those that have no cases.
func populated(t *testing.T, options ingest.Options, table string) (string, error) {
	t.Helper()
	options.Count = "cases"
	data := testkit.Must(ingest.Read(strings.NewReader(placedCases), "cases.csv", options))
	absent, err := data.AddPopulation(t.Context(), strings.NewReader(table), "people.csv", "", options)
	var groups []string
	for _, s := range append(data.Series, absent...) {
		groups = append(groups, fmt.Sprint(strings.Join(s.Group, "/"), "=", s.Population))
	}
	return strings.Join(groups, " "), err
}

func TestPopulationsAreReadAsTheyAreSaved(t *testing.T) {
	const want = "North=2500 São Paulo=12000 South=700"
	for name, table := range map[string]string{
		"plain":      "district,population\nSão Paulo,12000\nNorth,2500\nSouth,700\n",
		"respelled":  "Code;Name;Einwohner\n1;SAO PAULO;12.000\n2;north ;2.500\n3;South;700\n",
		"titled":     "Census\n\nname,size\nSão Paulo,\"12,000\"\n\nNorth,\"2,500\"\nSouth,700\nSource: the census\n",
		"with total": "name,population\nSão Paulo,12000\nNorth,2500\nSouth,700\nAtlantis,15200\n",
		"by year":    "name,year,pop\nSão Paulo,2020,9\nSão Paulo,2023,12000\nNorth,2023,2500\nNorth,2020,8\nSouth,2023,700\n",
		"by sex": "name,sex,population\nSão Paulo,f,7000\nSão Paulo,m,5000\nNorth,f,1000\nNorth,m,1500\nNorth,total,2500\n" +
			"South,f,700\n",
	} {
		if got, err := populated(t, ingest.Options{By: []string{"district"}}, table); got != want || err != nil {
			t.Errorf("%s: got %s (%v), want %s", name, got, err, want)
		}
	}
}

func TestPopulationsFollowAgesSexesAndFilters(t *testing.T) {
	const table = "place,sex,age,population\nNorth,male,0,10\nNorth,male,4,20\nNorth,female,41,300\nNorth,male,49,4000\n" +
		"São Paulo,female,2,50000\n"
	for want, options := range map[string]ingest.Options{
		"0-4=50030 40-49=4300": {Age: "age"},
		"F=50300 M=4030":       {By: []string{"sex"}},
		"=4330":                {Where: []ingest.Filter{{Column: "district", Value: "North"}}},
	} {
		if got, err := populated(t, options, table); got != want || err != nil {
			t.Errorf("got %s (%v), want %s", got, err, want)
		}
	}
}

func TestUnclearPopulationsAreRefused(t *testing.T) {
	for want, table := range map[string]string{
		"no column holds the values of": "name,population\nEast,5\nWest,6\n",
		"line 2 and line 3":             "name,population\nNorth,5\nNorth,6\n",
		`"many" is no number of people`: "name,population\nNorth,5\nSão Paulo,many\n",
		"which column holds":            "name,pop_2020,pop_2023\nNorth,5,6\nSão Paulo,7,8\n",
	} {
		_, err := populated(t, ingest.Options{By: []string{"district"}}, table)
		if err == nil || !strings.Contains(err.Error(), want) || !strings.HasPrefix(err.Error(), "people.csv: ") {
			t.Errorf("got the error %v, want one with %q", err, want)
		}
	}
}
