package ingest_test

import (
	"strings"
	"testing"

	"github.com/outbreak/outbreak/diagnostic"
	"github.com/outbreak/outbreak/ingest"
	"github.com/outbreak/outbreak/internal/testkit"
	"github.com/outbreak/outbreak/rt"
	"github.com/outbreak/outbreak/series"
)

func TestRatesAreCalledWhatTheyAreAndTheirGapsAreNoZeros(t *testing.T) {
	const rows = "\n2024-01-06,0.5\n2024-01-13,0.2\n2024-01-20,0.7\n2024-02-03,0.4\n2024-02-10,0.1\n"
	for title, want := range map[string]series.Unit{
		"value": series.Rate, "cases_per_100k": series.Rate, "positivity": series.Share, "ILI %": series.Percent,
	} {
		options := ingest.Options{Rates: true, Count: title}
		s := testkit.Must(ingest.Read(strings.NewReader("date,"+title+rows), "", options)).Series[0]
		if s.Unit != want || !s.Observations[3].Missing || s.Observations[2].Count != 0.7 {
			t.Errorf("%s: read %v as %s, want %s with a gap", title, s.Observations, s.Unit, want)
		}
		if _, err := (rt.Renewal{}).Fit(s); err == nil {
			t.Errorf("%s: R was estimated", title)
		}
	}
}

func TestRatesOfRegionsAreNotAddedUp(t *testing.T) {
	const text = "date,region,rate\n2024-01-06,a,1.5\n2024-01-06,b,2.5\n2024-01-13,a,1.2\n2024-01-13,b,2.1\n"
	_, err := ingest.Read(strings.NewReader(text), "", ingest.Options{Rates: true, Count: "rate"})
	if err == nil || diagnostic.FromError(err).Remedies[0].Value != "region" {
		t.Errorf("the error is %v, want one that offers the regions", err)
	}
}

func TestSignalsFollowTheirGroupsAndEditions(t *testing.T) {
	const text = `as_of,date,region,admissions,visits
2024-01-10,2024-01-06,a,5,0.1
2024-01-10,2024-01-06,b,7,
2024-01-17,2024-01-06,a,6,0.2
2024-01-17,2024-01-13,a,9,0.3
2024-01-17,2024-01-06,b,8,
2024-01-17,2024-01-13,b,4,
2024-01-24,2024-01-06,a,6,0.2
2024-01-24,2024-01-13,a,12,0.9
2024-01-24,2024-01-20,a,11,0.8
`
	options := ingest.Options{
		By: []string{"region"}, Count: "admissions", Signals: []string{"Visits"}, LastEdition: "2024-01-19", Period: "week",
	}
	all := testkit.Must(ingest.Read(strings.NewReader(text), "", options)).Series
	testkit.Close(t, "cases of a", all[0].Total(), 15, 0)
	testkit.Close(t, "its signal", all[0].Signals[0].Total(), 0.5, 1e-12)
	if signal := all[1].Signals[0]; signal.Name != "visits" || signal.Total() != 0 {
		t.Errorf("the signal of b is %v, want one without values", signal)
	}
}
