//go:build !race

// These tests make hundreds of reports, one at a time, so the race detector would only slow them.

package web

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"

	"github.com/outbreak/outbreak/cmd/internal/command"
	"github.com/outbreak/outbreak/diagnostic"
	"github.com/outbreak/outbreak/internal/testkit"
)

// typedValues are good values for the controls that have no menu.
var typedValues = Form{
	"From": "2024-04-25", "To": "2024-05-09", "AsOf": "2024-05-10", "Encoding": "latin1", "Seed": "7", "Level": "80%",
	"GenTime": "gamma:mean=6,sd=2", "Delay": "fixed:2", "DeathDelay": "gamma:mean=5,sd=2", "Fatality": "1%,2%",
	"Detection": "10%", "Holidays": "2024-05-06..2024-05-07", "MaxDelay": "9", "PoolBelow": "3",
	"Outcome": "blank=alive", "Quantiles": "0.1,0.9",
	"R": "2.5", "K": "0.16", "Founders": "4", "Coverage": "30", "R0": "2", "Immune": "20%", "Susceptible": "60",
	"Infected": "3", "Major": "9", "Runs": "5", "Until": "30", "Set:beta": "0.25", "Set:gamma": "0.2",
	"Text": "[parameters]\nb = 0.1\n[initial]\nX = 5\n[[transition]]\nchange = 'X -> 2 X'\nrate = 'b*X'\n",
}

// eachChange calls try with each change of one control: a few entries of a long menu, and all of any other.
func eachChange(t *testing.T, controls []Control, try func(change Form)) {
	const longMenu, tried = 12, 3
	for _, c := range controls {
		if c.Kind == secondFile { // TestEachJob has them.
			continue
		}
		entries := c.Options
		if len(entries) > longMenu {
			entries = entries[:tried]
		} else if entries == nil {
			entries = []Option{{Value: typedValues[c.Key]}}
			if typedValues[c.Key] == "" {
				t.Errorf("this test has no value for %s", c.Key)
			}
		}
		for _, entry := range entries {
			if entry.Value != "" {
				try(Form{c.Key: entry.Value})
			}
		}
	}
}

func TestEachControlOfAReportGivesTheFiguresOfItsCommand(t *testing.T) {
	testkit.OnlyIfLong(t)
	weekly := testkit.Must(os.ReadFile("../../../ingest/testdata/season-week.csv"))
	t.Chdir(t.TempDir())
	table := simulatedTable("north", "south")
	write(t, "f.csv", table)
	results := 0
	check := func(s *Session, form Form) {
		view := reportOn(t, s, form)
		if checkAdvice(t, view); view.Command != "" {
			checkCommand(t, s, view)
		}
		if view.Failure == nil {
			results++
		}
	}
	s := opened(t, "f.csv", table)
	full := Form{"Deaths": "deaths", "Tests": "tests", "Imports": "imported", "Disease": "ebola"}
	for _, start := range []Form{nil, full} {
		controls := slices.DeleteFunc(slices.Clone(reportOn(t, s, start).Controls), func(c Control) bool {
			return start != nil && !slices.Contains([]string{"", folds[command.OnOtherColumns], folds[command.OnMethod]}, c.Fold)
		})
		eachChange(t, controls, func(change Form) { check(s, with(start, change)) })
	}
	check(s, Form{"Group:region": eachGroup, "Pool": "no", "Country": "DE", "Holidays": "2024-05-03"})
	for _, form := range []Form{{"Nowcast": "rki"}, {"MaxDelay": "9"}, {"ReportDate": "none"}} {
		check(opened(t, "hus-2011", nil), with(form, Form{"AsOf": "2011-06-02"}))
	}
	check(opened(t, "measles-1861", nil), Form{"To": "1861-12-10", "Deaths": "death", "Fatality": "5%"})
	write(t, "weeks.csv", weekly)
	for _, answer := range []string{"", "yes", "no"} {
		check(opened(t, "weeks.csv", weekly), Form{"Provisional": answer})
	}
	if results < 70 {
		t.Errorf("only %d forms gave a result", results)
	}
}

func TestEachControlOfAWhatIfGivesTheFiguresOfItsCommand(t *testing.T) {
	t.Chdir(t.TempDir())
	write(t, ownModel, []byte(typedValues["Text"]))
	for _, c := range []Call{
		{Name: "extinction"}, {Name: "final-size"},
		{Name: "final-size", Form: Form{"Susceptible": "40", "Immune": "5"}},
		{Name: "model"}, {Name: "model", Form: Form{"Engine": "exact", "Runs": "3"}},
	} {
		s := &Session{}
		first, _ := do(t, s, Call{Step: StepWhatIf, Name: c.Name, Form: c.Form}, nil)
		eachChange(t, first.Controls, func(change Form) {
			view, _ := do(t, s, Call{Step: StepWhatIf, Name: c.Name, Form: with(c.Form, change)}, nil)
			if view.Failure != nil || view.Headline == "" || saved(t, s, "svg") == "" {
				t.Errorf("%s with %v: %+v", c.Name, change, view.Failure)
			}
			checkAdvice(t, view)
			checkCommand(t, s, view)
		})
	}
}

// oddFiles returns the files of the readers' and the command line's tests, most of which are odd in some way.
func oddFiles() []txtar.File {
	var files []txtar.File
	for _, folder := range []string{"ingest", "internal/table", "cmd/internal/commands/trends", "cmd/internal/cli"} {
		for _, pattern := range []string{"*.*", "script/*"} {
			for _, path := range testkit.Must(filepath.Glob(filepath.Join("../../..", folder, "testdata", pattern))) {
				if content := testkit.Must(os.ReadFile(path)); pattern == "*.*" {
					files = append(files, txtar.File{Name: filepath.Base(path), Data: content})
				} else {
					files = append(files, txtar.Parse(content).Files...)
				}
			}
		}
	}
	for i, text := range []string{
		"", "\x00\x00\x00\x01", "<html></html>", "date,cases\n", "PK\x03\x04", `[{"a":`,
		"date,cases\n2024-01-01,many\n",
		"date,a,b\n2024-01-01,1,2\n2024-01-02,3,4\n",
		"year,week,cases\n2021,1,4\n2021,2,5\n2021,3,9\n",
		"date;cases\n2024-01-01;1.234\n2024-01-02;2.345\n", "date,cases\n2024-01-01,3\n2024-01-02,-9\n2024-01-05,1\n",
	} {
		files = append(files, txtar.File{Name: fmt.Sprint("odd", i), Data: append([]byte{}, text...)})
	}
	return files
}

func TestOddFilesGetQuestionsWhoseAnswersCanBeUsed(t *testing.T) {
	const mostAnswers, mostSeries = 4, 3 // of one question, and in one report; more would only take time
	codes := map[diagnostic.Code]bool{}
	for _, file := range oddFiles() {
		s := opened(t, file.Name, append([]byte{}, file.Data...))
		show := func(form Form) View {
			view, _ := do(t, s, Call{Step: StepRead, Form: form}, nil)
			if view.Series > mostSeries && view.Failure == nil {
				view.Result = "not made"
			} else if view = reportOn(t, s, form); s.shown != nil {
				for _, d := range s.shown.Diagnostics {
					codes[d.Code] = true
				}
			}
			if err := s.file.last.err; err != nil {
				codes[diagnostic.FromError(err).Code] = true
			}
			checkAdvice(t, view)
			return view
		}
		for _, q := range questionsOf(show(nil)) {
			for _, a := range q.Answers[:min(len(q.Answers), mostAnswers)] {
				if a.Changes == nil {
					continue
				}
				next := show(a.Changes)
				if again := cmp.Or(next.Failure, &Question{}); again.Text == q.Text || next.Command == "" {
					t.Errorf("%s: the answer %+v to %q gives %q", file.Name, a, q.Text, again.Text)
				}
			}
		}
	}
	if t.Logf("%d kinds of diagnostic", len(codes)); len(codes) < 60 {
		t.Errorf("only %d kinds of diagnostic were met", len(codes))
	}
}

func TestBadValuesAreRefusedInTheTermsOfThePage(t *testing.T) {
	s := opened(t, "f.csv", simulatedTable("north"))
	for _, c := range []Call{
		{Step: StepAnswer, Form: Form{"Deaths": "deaths"}}, {Step: StepWhatIf, Name: "extinction"},
		{Step: StepWhatIf, Name: "final-size"}, {Step: StepWhatIf, Name: "final-size", Form: Form{"Susceptible": "9"}},
		{Step: StepWhatIf, Name: "model", Form: Form{"Engine": "leap", "Runs": "2"}},
	} {
		first, _ := do(t, s, c, nil)
		for _, control := range first.Controls {
			if control.Options != nil {
				continue
			}
			for _, bad := range []string{"x", "NaN", "1e999", "1,5,"} {
				view, _ := do(t, s, Call{Step: c.Step, Name: c.Name, Form: with(c.Form, Form{control.Key: bad})}, nil)
				if checkAdvice(t, view); view.Failure == nil || len(view.Controls) == 0 {
					t.Errorf("%s = %q was accepted", control.Key, bad)
				}
			}
		}
	}
}
