package web

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"maps"
	"math"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/outbreak/outbreak/cmd/internal/cli"
	"github.com/outbreak/outbreak/internal/testkit"
)

// opened returns a session with a file, or with the example of that name if content is nil.
func opened(t *testing.T, name string, content []byte) *Session {
	t.Helper()
	s := &Session{}
	do(t, s, Call{Step: StepOpen, Name: name}, content)
	return s
}

func do(t *testing.T, s *Session, call Call, data []byte) (View, []byte) {
	t.Helper()
	view, out, err := s.Do(t.Context(), call, data)
	if err != nil {
		t.Fatalf("%+v: %v", call, err)
	}
	return view, out
}

func reportOn(t *testing.T, s *Session, form Form) View {
	t.Helper()
	view, _ := do(t, s, Call{Step: StepAnswer, Form: form}, nil)
	return view
}

func saved(t *testing.T, s *Session, format string) string {
	t.Helper()
	_, out := do(t, s, Call{Step: StepSave, Name: format}, nil)
	return string(out)
}

func with(form, changes Form) Form {
	both := Form{}
	maps.Copy(both, form)
	maps.Copy(both, changes)
	return both
}

// simulatedTable returns three weeks of simulated cases, deaths, tests and imports for each of some regions.
func simulatedTable(regions ...string) []byte {
	var text bytes.Buffer
	w := csv.NewWriter(&text)
	rows := [][]string{{"date", "region", "cases", "deaths", "tests", "imported"}}
	for k, region := range regions {
		for day := range 21 {
			cases := int(20*math.Exp((0.06-0.05*float64(k))*float64(day))) + day*7%5
			date := time.Date(2024, time.April, 22+day, 0, 0, 0, 0, time.UTC).Format(time.DateOnly)
			rows = append(rows, []string{date, region, fmt.Sprint(cases), fmt.Sprint(day % 3),
				fmt.Sprint(900 + day*37%90), fmt.Sprint(day % 2)})
		}
	}
	_ = w.WriteAll(rows) // It writes to memory.
	return text.Bytes()
}

func write(t *testing.T, name string, content []byte) {
	t.Helper()
	if err := os.WriteFile(name, content, 0o644); err != nil {
		t.Fatal(err)
	}
}

// checkCommand has a shell split a view's first command, and runs that on the command line. It must refuse the input
// if the view has a failure, and otherwise give the figures that the session saves.
func checkCommand(t *testing.T, s *Session, view View) {
	t.Helper()
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip("there is no shell")
	}
	first, _, _ := strings.Cut(view.Command, "\n")
	split := exec.CommandContext(t.Context(), "sh", "-c", `printf '%s\0' `+first)
	args := strings.Split(strings.TrimSuffix(string(testkit.Must(split.Output())), "\x00"), "\x00")
	if args[0] != "outbreak" {
		t.Fatalf("the command is %q", view.Command)
	}
	checkCall(t, s, view, args[1:]...)
}

func checkCall(t *testing.T, s *Session, view View, args ...string) {
	t.Helper()
	var stdout, stderr bytes.Buffer
	if code := cli.Run(args, nil, &stdout, &stderr); (code != 0) != (view.Failure != nil) {
		t.Errorf("%q\nexits with %d: %s\nbut the page has the failure %+v", args, code, &stderr, view.Failure)
	} else if code == 0 {
		if diff := cmp.Diff(figures(stdout.String()), figures(saved(t, s, "csv"))); diff != "" {
			t.Errorf("%q gives other figures:\n%s", args, diff)
		}
	}
}

// figures parses a table. It cuts each note before any advice, which the page and the command line word differently.
// It leaves out the warnings, which the command line prints apart.
func figures(table string) [][]string {
	rows := testkit.Must(csv.NewReader(strings.NewReader(table)).ReadAll())
	if last := len(rows[0]) - 1; rows[0][last] == "warnings" {
		for i := range rows {
			rows[i] = rows[i][:last]
		}
	}
	if note := slices.Index(rows[0], "note"); note >= 0 {
		for _, row := range rows {
			row[note], _, _ = strings.Cut(row[note], ";")
		}
	}
	return rows
}

// foreignAdvice matches a flag, the wording of the Go API, and the advice for a remedy that has no control.
var foreignAdvice = regexp.MustCompile(`(^|[^\w-])--?[a-z][a-z-]*\b[^"']|\bset [A-Z]|(?i:` + elsewhere + `)`)

// markup matches what is no text of the page.
var markup = regexp.MustCompile(`<[^>]*>`)

func questionsOf(view View) []Question {
	all := slices.Concat(view.Questions, view.Guesses)
	if view.Failure != nil {
		all = append(all, *view.Failure)
	}
	return all
}

// checkAdvice checks that a view speaks only of its own controls.
func checkAdvice(t *testing.T, view View) {
	t.Helper()
	text := markup.ReplaceAllString(string(view.Result), " ") + fmt.Sprintf("%+v", questionsOf(view))
	if at := foreignAdvice.FindStringIndex(text); at != nil {
		t.Errorf("%s: the page says %q", view.Command, text[max(at[0]-200, 0):min(at[1]+60, len(text))])
	}
	if (view.Failure == nil) == (view.Result == "") {
		t.Errorf("%s: the page has both a result and a failure, or neither", view.Command)
	}
	for _, q := range questionsOf(view) {
		for _, a := range q.Answers {
			leads := func(c Control) bool { return c.Key == a.Control || a.Changes[c.Key] != "" }
			if !slices.ContainsFunc(view.Controls, leads) {
				t.Errorf("%s: the answer %+v leads to no control", view.Command, a)
			}
		}
	}
}
