package report

import (
	"fmt"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"github.com/outbreak/outbreak/ingest"
	"github.com/outbreak/outbreak/internal/testkit"
)

// simulatedWho returns the tables of a simulated line list, and its cases and deaths.
func simulatedWho(seed uint64) (w *Who, cases, deaths float64) {
	random, text := rand.New(rand.NewPCG(seed, 1)), "onset,age,sex,place,outcome\n"
	for range 8 + random.IntN(200) {
		age, sex, outcome := strconv.Itoa(int(random.ExpFloat64()*20)%100), "FM"[random.IntN(2):][:1], "recovered"
		if random.IntN(30) == 0 {
			age = ""
		} else if random.IntN(30) == 0 {
			sex = ""
		}
		if cases++; random.IntN(4) == 0 {
			outcome, deaths = "died", deaths+1
		}
		text += fmt.Sprintf("2024-01-%02d,%s,%s,p%.0f,%s\n", 1+random.IntN(28), age, sex, random.ExpFloat64()*3, outcome)
	}
	read := func(o ingest.Options) *ingest.Dataset {
		o.LineList, o.Undated = true, true
		return testkit.Must(ingest.Read(strings.NewReader(text), "", o))
	}
	w = &Who{Least: 5}
	ages := read(ingest.Options{By: []string{"sex"}, Age: "age", Deaths: "outcome"}).Series
	w.SetAges(ages)
	w.SetPlaces(read(ingest.Options{By: []string{"place"}}).Series, nil, false)
	return w, cases, deaths
}

func TestNoCellOrDifferenceIsSmall(t *testing.T) {
	number := func(e Entry) float64 { return testkit.Must(strconv.ParseFloat(e.Text, 64)) }
	fatalityTables := 0
	for seed := range uint64(150) {
		w, cases, deaths := simulatedWho(seed)
		check := func(what string, n float64) {
			if w.isSmall(n) || n < 0 {
				t.Errorf("seed %d: %s are %g", seed, what, n)
			}
		}
		seen := map[string]bool{}
		for _, row := range w.Pyramid {
			check("the women of "+row.Age, number(row.Left))
			check("the men of "+row.Age, number(row.Right))
			if from, _, _ := strings.Cut(row.Age, "-"); seen[from] {
				t.Errorf("seed %d: the band %s is repeated", seed, row.Age)
			} else {
				seen[from] = true
			}
		}
		if w.Fatality != nil {
			fatalityTables++
			for _, row := range w.Fatality.Rows {
				check("the deaths of "+row.Name, number(row.Cells[1]))
				check("the survivors of "+row.Name, number(row.Cells[0])-number(row.Cells[1]))
				deaths -= number(row.Cells[1])
			}
			testkit.Close(t, "the deaths that are not shown", deaths, 0, 0)
		}
		if w.Places != nil {
			for _, row := range w.Places.Rows {
				check("the cases of "+row.Name, number(row.Cells[0]))
				cases -= number(row.Cells[0])
			}
			testkit.Close(t, "the cases that are not shown", cases, 0, 0)
		}
	}
	testkit.Between(t, "lists with fatality by age", float64(fatalityTables), 75, 150)
}
