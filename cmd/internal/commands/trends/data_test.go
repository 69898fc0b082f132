package trends

import (
	"fmt"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/outbreak/outbreak/cmd/internal/casedata"
	"github.com/outbreak/outbreak/cmd/internal/command"
	"github.com/outbreak/outbreak/diagnostic"
	"github.com/outbreak/outbreak/ingest"
	"github.com/outbreak/outbreak/internal/testkit"
	"github.com/outbreak/outbreak/series"
)

// regionsDataset reads 40 days of a region that doubles every 10 days and, if wanted, of one without a case.
func regionsDataset(withEmpty bool) casedata.Dataset {
	text := "region,date,cases\n"
	for day := range 40 {
		date := series.Date(2024, time.March, 1+day)
		text += fmt.Sprintf("north,%s,%.0f\n", date, 100*math.Exp2(float64(day)/10)*(1+0.02*float64(day%3-1)))
		if withEmpty {
			text += fmt.Sprintf("south,%s,0\n", date)
		}
	}
	in := command.Input{Name: "cases.csv", Reader: strings.NewReader(text)}
	options := ingest.Options{By: []string{"region"}, Cumulative: ingest.No}
	return testkit.Must(casedata.Read(in, options))
}

// The page reads a file once, and shows it as read beside each report.
func TestOneDatasetServesSeveralRequestsUnchanged(t *testing.T) {
	data := regionsDataset(true)
	testkit.Must(AsRead(t.Context(), data))
	reportAndPage(t, data)
	if fresh := regionsDataset(true); fmt.Sprint(data.Dataset) != fmt.Sprint(fresh.Dataset) {
		t.Error("a request changed the dataset")
	}
}

func TestAReportHasItsPageAndAnswerWithoutTheFrontEndsWords(t *testing.T) {
	env := command.Env{WithPage: true}
	env.Phrase = func(remedies []diagnostic.Remedy) string { return "fill in " + string(remedies[0].Setting) }
	request := reportRequest{Intervals: command.Intervals{Level: command.DefaultLevel}}
	r := testkit.Must(request.Run(t.Context(), env, regionsDataset(false)))
	var page strings.Builder
	if err := r.Page.Write(&page); err != nil || strings.Contains(page.String(), "fill in") ||
		!strings.Contains(page.String(), "No disease is named") {
		t.Errorf("the page lacks the assumption, or has the front end's remedy; error %v", err)
	}
	if r.Answer[0] != "The outbreak is growing." || len(r.Table.Rows) != 1 {
		t.Errorf("answer %q, with %d rows", r.Answer, len(r.Table.Rows))
	}
}

func TestAdviceThatIsSavedNamesNoCellOrSheet(t *testing.T) {
	env := command.Env{Phrase: func(remedies []diagnostic.Remedy) string { return fmt.Sprint(remedies) }}
	data := regionsDataset(true)
	advice := diagnostic.Notef("advice", "Advice.").
		WithRemedy("for others", "Where", "place=PRIVATE-1", "place=PRIVATE-2").
		WithRemedy("for others", "Sheet", "PRIVATE-3").WithRemedy("for others", "Weeks", "mmwr")
	data.Diagnostics.Add(advice)
	data.Series[0].Diagnostics.Add(advice)
	var page strings.Builder
	r := testkit.Must(reportRequest{Intervals: command.Intervals{Level: command.DefaultLevel}}.Run(t.Context(), env, data))
	if err := r.Page.Write(&page); err != nil {
		t.Fatal(err)
	}
	text := env.Sentence(advice)
	if strings.Contains(page.String()+text, "PRIVATE") || !strings.Contains(text, "place=…") || !strings.Contains(text, "mmwr") {
		t.Error(text, &page)
	}
}
