package casedata

import (
	"strconv"
	"strings"
	"testing"

	"github.com/outbreak/outbreak/cmd/internal/command"
	"github.com/outbreak/outbreak/diagnostic"
	"github.com/outbreak/outbreak/ingest"
	"github.com/outbreak/outbreak/series"
)

func TestABriefListKeepsTheWarningsTheAnswerAndTheNotesOfHighestRank(t *testing.T) {
	const n = 24
	data, parts := Dataset{Dataset: &ingest.Dataset{}}, make([]command.Member, n)
	for i := range parts {
		data.Series = append(data.Series, series.Series{Group: []string{strconv.Itoa(i)}})
		parts[i].Diagnostics.Add(diagnostic.Notef("common", "Common."), diagnostic.Notef("own", "Note %d.", i))
	}
	parts[n-1].Diagnostics.Add(diagnostic.Warningf("late", "Take care."))
	all := seriesDiagnostics(command.Env{}, data, parts)
	if len(all) != n+2 {
		t.Errorf("full list %q", all.Notes())
	}
	all.Add(diagnostic.Notef("guess", "Guess.").WithRemedy("", "Date"),
		diagnostic.Notef("answer", "Answer.").Ranked(diagnostic.Answer),
		diagnostic.Notef("usual", "Usual.").Ranked(diagnostic.Background).WithRemedy("", "Date"),
		diagnostic.Notef("assumed", "Generation time.").Ranked(diagnostic.Assumed),
		diagnostic.Notef("decisive", "Count left out.").Ranked(diagnostic.Decisive))
	var got []string
	for _, d := range command.Brief(all) {
		got = append(got, d.Text)
	}
	const want = "23: Take care. Answer. Count left out. Generation time. Guess. Not shown: 26 more notes."
	if strings.Join(got, " ") != want {
		t.Errorf("brief list %q", got)
	}
}
