package web

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/outbreak/outbreak/internal/testkit"
)

const hostile = `<img src=x onerror="alert('$HOME')">, =1+1`

func TestAnAmbiguousFileAsksAndItsAnswersDiffer(t *testing.T) {
	s := opened(t, "f.csv", []byte("date,cases\n01/02/2024,5\n01/03/2024,7\n01/04/2024,9\n01/05/2024,12\n"))
	view := reportOn(t, s, nil)
	want := []Answer{
		{Label: "Day first", Changes: Form{"DateFormat": "dmy"}},
		{Label: "Month first", Changes: Form{"DateFormat": "mdy"}},
	}
	if view.Failure == nil || view.Failure.Title != "How are the dates written?" || view.Result != "" {
		t.Fatalf("got %+v", view)
	}
	if diff := cmp.Diff(want, view.Failure.Answers); diff != "" {
		t.Error(diff)
	}
	for _, mark := range []string{"<mark>dates</mark> date", "<mark>cases</mark> cases", ">01/03/2024"} {
		if !strings.Contains(string(view.Reading), mark) {
			t.Errorf("%q is not in %s", mark, view.Reading)
		}
	}
	for i, last := range []string{"2024-05-31", "2024-01-05"} {
		if got := reportOn(t, s, want[i].Changes).Summary; !strings.HasSuffix(got, last) {
			t.Errorf("%s gives %q", want[i].Label, got)
		}
	}
}

func TestPartsFromOtherSessionsMakeTheSameReport(t *testing.T) {
	table := append(simulatedTable("north", "south", "east"), "2024-05-12,west,0,0,0,0\n"...) // The last has no result.
	form := Form{"Group:region": eachGroup, "Deaths": "deaths", "Disease": "ebola"}
	alone, joiner, helper := opened(t, "f.csv", table), opened(t, "f.csv", table), opened(t, "f.csv", table)
	var parts []byte
	for _, i := range []int{3, 0, 2} { // One is left out.
		_, part := do(t, helper, Call{Step: StepPart, Form: form, Series: &i}, nil)
		if parts = append(parts, part...); len(part) == 0 {
			t.Fatalf("part %d is empty", i)
		}
	}
	got, _ := do(t, joiner, Call{Step: StepAnswer, Form: form}, parts)
	if diff := cmp.Diff(reportOn(t, alone, form), got); diff != "" || got.Series != 4 {
		t.Errorf("%d series:\n%s", got.Series, diff)
	}
	for _, format := range []string{"html", "csv", "xlsx", "svg"} {
		if saved(t, alone, format) != saved(t, joiner, format) {
			t.Errorf("the %s files differ", format)
		}
	}
	if view, _ := do(t, joiner, Call{Step: StepAnswer, Form: form}, parts[:len(parts)-1]); view.Failure == nil {
		t.Error("a damaged part was accepted")
	}
}

func TestAwkwardNamesStayTextAndSurviveTheShell(t *testing.T) {
	t.Chdir(t.TempDir())
	const name = "-it's <b> a file.csv"
	table := []byte(strings.Replace(string(simulatedTable(hostile, "=2+2", "yes")), "region", `"a=b, <i>"`, 1))
	write(t, name, table)
	s := opened(t, name, table)
	for _, value := range []string{eachGroup, onlyPrefix + hostile, onlyPrefix + "yes"} {
		view := reportOn(t, s, Form{"Group:#2": value})
		if view.Failure != nil {
			t.Fatal(view.Failure)
		}
		checkCommand(t, s, view)
		markup := string(view.Reading+view.Result) + saved(t, s, "html") + saved(t, s, "svg")
		for _, raw := range []string{"<img", "<b> a file", ", <i>"} {
			if strings.Contains(markup, raw) {
				t.Errorf("%s became markup", raw)
			}
		}
		if value == eachGroup && !strings.Contains(saved(t, s, "csv"), "\n'=2+2,") {
			t.Errorf("a formula is in\n%s", saved(t, s, "csv"))
		}
	}
}

func TestSmallGroupsArePooledAsTheCommandPoolsThem(t *testing.T) {
	t.Chdir(t.TempDir())
	list := []byte("onset,place\n2024-03-05,hamlet\n")
	for day := range 20 {
		list = fmt.Appendf(list, "2024-03-%02d,north\n2024-03-%02[1]d,south\n", day+1)
	}
	write(t, "f.csv", list)
	s := opened(t, "f.csv", list)
	for value, isNamed := range map[string]bool{"": false, "0": true, "1": true, "2": false} {
		view := reportOn(t, s, Form{"Group:place": eachGroup, "PoolBelow": value})
		checkCommand(t, s, view)
		for name, text := range map[string]string{
			"the view": string(view.Result), "the page": saved(t, s, "html"), "the figures": saved(t, s, "csv"),
			"the picture": saved(t, s, "svg"), "the command's page": string(testkit.Must(os.ReadFile("report.html"))),
		} {
			if strings.Contains(text, "hamlet") != isNamed {
				t.Errorf("with %q, %s is wrong about the hamlet", value, name)
			}
		}
	}
}

func TestAFailureLeavesNothingToSave(t *testing.T) {
	s := opened(t, "flu-2009", nil)
	if view := reportOn(t, s, nil); view.Result == "" || saved(t, s, "csv") == "" {
		t.Fatalf("got %+v", view)
	}
	view := reportOn(t, s, Form{"GenTime": "soon"})
	if view.Failure == nil || view.Result != "" || view.Command != "" || view.Reading == "" ||
		!strings.Contains(view.Failure.Text, `"soon" cannot be used for “Generation time”`) {
		t.Errorf("got %+v", view.Failure)
	}
	if _, out, err := s.Do(t.Context(), Call{Step: StepSave, Name: "csv"}, nil); err == nil {
		t.Errorf("saved %q", out)
	}
}

func TestTooManySeriesPointToTheCommandLine(t *testing.T) {
	table := []byte("date,place,cases\n")
	for i := range mostSeries + 1 {
		table = fmt.Appendf(table, "2024-03-01,p%d,1\n2024-03-02,p%[1]d,2\n", i)
	}
	view := reportOn(t, opened(t, "f.csv", table), Form{"Group:place": eachGroup})
	if view.Failure == nil || !strings.Contains(view.Failure.Text, "1,001 series") ||
		view.Command != "outbreak report f.csv --by place -o report.html" || !view.TooLarge {
		t.Errorf("got %+v and %q", view.Failure, view.Command)
	}
}

func TestRegionsAreOfferedAndRemediesChooseThem(t *testing.T) {
	view := reportOn(t, opened(t, "f.csv", simulatedTable("south", "north")), nil)
	i := slices.IndexFunc(view.Controls, func(c Control) bool { return c.Key == "Group:region" && c.Fold == "" })
	want := options("", "All together", "each", "Each separately", "=north", "north", "=south", "south")
	if i < 0 || !slices.Equal(view.Controls[i].Options, want) {
		t.Errorf("got %+v", view.Controls)
	}
	answers := []Answer{
		{Condition: "To keep them apart", Label: "Rows by region: Each separately",
			Changes: Form{"Group:region": "each"}},
		{Condition: "To choose among them", Label: "Set “Rows by region”…", Control: "Group:region"},
	}
	if len(view.Guesses) == 0 || !cmp.Equal(view.Guesses[0].Answers, answers) {
		t.Errorf("got %+v", view.Guesses)
	}
}
