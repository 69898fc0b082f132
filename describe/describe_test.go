package describe_test

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/outbreak/outbreak/describe"
	"github.com/outbreak/outbreak/ingest"
	"github.com/outbreak/outbreak/internal/testkit"
	"github.com/outbreak/outbreak/severity"
)

// The limits are those of poisson.test in R.
func TestRatesHaveExactIntervals(t *testing.T) {
	for _, c := range [][3]float64{{0, 0, 3.688879}, {1, 0.02531781, 5.571643}, {10, 4.795389, 18.39036}} {
		rate, lower, upper := describe.Rate(c[0], 200_000, 0.95)
		testkit.Close(t, "rate", rate, c[0]/2, 1e-9)
		testkit.Close(t, "lower", lower, c[1]/2, 1e-5)
		testkit.Close(t, "upper", upper, c[2]/2, 1e-5)
	}
	if rate, _, _ := describe.Rate(3, 0, 0.95); !math.IsNaN(rate) {
		t.Errorf("the rate without people is %g", rate)
	}
}

func TestRateIntervalsCover(t *testing.T) {
	for _, mean := range []float64{0.3, 2, 7.5, 60} {
		covered := 0.0
		for k := range 200 {
			if _, lower, upper := describe.Rate(float64(k), describe.Per, 0.9); lower <= mean && mean <= upper {
				covered += distuv.Poisson{Lambda: mean}.Prob(float64(k))
			}
		}
		testkit.Between(t, "coverage", covered, 0.9, 1)
	}
}

const lineList = `onset,ward,outcome,outcome_date
2024-01-01,a,died,2024-01-09
2024-01-02,a,recovered,2024-01-19
2024-01-03,b,recovered,2024-01-19
2024-01-04,b,recovered,2024-01-19
,a,died,2024-01-20
,b,died,
2024-01-20,a,,
2024-01-21,b,died,2024-01-22
`

func read(by ...string) *ingest.Dataset {
	return testkit.Must(ingest.Read(strings.NewReader(lineList), "",
		ingest.Options{By: by, Deaths: "outcome", Undated: true}))
}

func TestCasesWithoutDatesCountWithTheirOutcomes(t *testing.T) {
	for _, row := range testkit.Must(describe.Settings{}.Table(t.Context(), read("ward").Series)) {
		if row.Cases != 4 || row.Share != 0.5 || row.Fatality.Deaths != 2 {
			t.Errorf("got %+v with %+v, want 4 cases, half of all, and 2 deaths", row, row.Fatality)
		}
	}
}

func TestRowsThatAreNoCasesDoNotCount(t *testing.T) {
	const text = "id,onset,age\n,,-\nA,2024-01-01,3\nB,,40\nC,2024-01-03,5\nTotal,,48\n"
	data := testkit.Must(ingest.Read(strings.NewReader(text), "", ingest.Options{LineList: true, Undated: true}))
	testkit.Close(t, "cases", data.Series[0].Total(), 3, 0)
}

func TestGroupsAddUpToTheWhole(t *testing.T) {
	whole := testkit.Must(severity.Fatality{}.Estimate(read().Series[0])).Last()
	sum := testkit.Must(severity.Fatality{}.Estimate(describe.Sum(read("ward").Series...))).Last()
	testkit.Close(t, "cases", sum.Cases, 8, 0)
	testkit.Close(t, "fatality", sum.Median(), whole.Median(), 1e-9)
}
