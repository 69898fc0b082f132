package web

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/outbreak/outbreak/diagnostic"
	"github.com/outbreak/outbreak/internal/modelfile"
	"github.com/outbreak/outbreak/internal/words"
)

// An adviser turns remedies into the terms of one form.
type adviser struct {
	fields fields
	// translate returns the changes of the form that follow a remedy, for the remedies whose setting is not simply the
	// key of a control, and otherwise nil. It may itself be nil.
	translate func(diagnostic.Remedy) Form
}

// changes returns what a remedy changes in the form, and the control that shows it. A remedy that leaves the value to
// the user changes it to "". The result is false if the form has no such control.
func (a adviser) changes(r diagnostic.Remedy) (Form, field, bool) {
	changes := Form{string(r.Setting): r.Value}
	if f := a.fields.of(r.Setting); f != nil {
		changes = Form{f.Key: r.Value}
	}
	if a.translate != nil {
		if translated := a.translate(r); translated != nil {
			changes = translated
		}
	}
	for _, f := range a.fields {
		if _, changed := changes[f.Key]; changed && !f.hidden {
			return changes, f, true
		}
	}
	return nil, field{}, false
}

// elsewhere is the advice for a remedy that the page has no control for.
const elsewhere = "use the command line, which has more settings"

// phrase is the page's [diagnostic.Phrase]: set “Weeks” to “ISO”. It names a few values at most.
func (a adviser) phrase(alternatives []diagnostic.Remedy) string {
	const mostValues = 4
	var labels []string
	values := map[string][]string{}
	for _, r := range alternatives {
		changes, f, ok := a.changes(r)
		if !ok {
			continue
		}
		if !slices.Contains(labels, f.Label) {
			labels = append(labels, f.Label)
		}
		if value := changes[f.Key]; value != "" {
			values[f.Label] = append(values[f.Label], "“"+f.labelOf(value)+"”")
		}
	}
	if labels == nil {
		return elsewhere
	}
	for i, label := range labels {
		if labels[i] = "“" + label + "”"; len(values[label]) > 0 && len(values[label]) <= mostValues {
			labels[i] += " to " + strings.Join(values[label], " or ")
		}
	}
	return "set " + strings.Join(labels, ", or ")
}

// question turns a diagnostic into a question with an answer for each remedy.
func (a adviser) question(d diagnostic.Diagnostic) Question {
	q := Question{Text: d.Text}
	if !strings.HasSuffix(q.Text, ".") && !strings.HasSuffix(q.Text, "?") {
		q.Text += "."
	}
	for _, r := range d.Remedies {
		changes, f, ok := a.changes(r)
		if !ok {
			continue
		}
		answer := Answer{Condition: strings.TrimSuffix(words.Sentence(r.Condition), ".")}
		if value := changes[f.Key]; value == "" {
			answer.Label, answer.Control = "Set “"+f.Label+"”…", f.Key
		} else {
			answer.Label, answer.Changes = a.describe(changes), changes
			q.Title = cmp.Or(q.Title, f.question)
		}
		isRepeat := func(b Answer) bool { return b.Condition == answer.Condition && b.Label == answer.Label }
		if !slices.ContainsFunc(q.Answers, isRepeat) {
			q.Answers = append(q.Answers, answer)
		}
	}
	if len(d.Remedies) > 0 && q.Answers == nil {
		q.Text += " " + words.Sentence(elsewhere)
	}
	return q
}

// describe says what the controls will show after some changes.
func (a adviser) describe(changes Form) string {
	var parts []string
	for _, f := range a.fields {
		if value := changes[f.Key]; value != "" {
			parts = append(parts, f.Label+": "+f.labelOf(value))
		}
	}
	return strings.Join(parts, "; ")
}

// failure returns the question that stands in place of a result.
func (a adviser) failure(err error) *Question {
	q := a.question(diagnostic.FromError(err))
	if fault, isInModel := errors.AsType[modelfile.Error](err); isInModel {
		q.Title, q.Line = "The model has a fault", fault.Line
	}
	q.Title = cmp.Or(q.Title, "There is no result")
	// Under the question of one control, its values need neither the control's name nor a condition that they share.
	for _, f := range a.fields {
		isOther := func(answer Answer) bool {
			return len(answer.Changes) != 1 || answer.Changes[f.Key] == "" || answer.Condition != q.Answers[0].Condition
		}
		if len(q.Answers) > 1 && f.question == q.Title && !slices.ContainsFunc(q.Answers, isOther) {
			for i, answer := range q.Answers {
				q.Answers[i] = Answer{Label: f.labelOf(answer.Changes[f.Key]), Changes: answer.Changes}
			}
		}
	}
	return &q
}

// questions returns a question for each diagnostic that is wanted. Many series can give hundreds that are alike, which
// the report lists under each series. So only the first is asked of those that share their code and first setting.
func (a adviser) questions(list diagnostic.List, wanted func(diagnostic.Diagnostic) bool) []Question {
	kindOf := func(d diagnostic.Diagnostic) string {
		if len(d.Remedies) == 0 {
			return string(d.Code)
		}
		return string(d.Code) + " " + string(d.Remedies[0].Setting)
	}
	var firsts diagnostic.List
	alike := map[string]int{}
	for _, d := range list {
		if wanted(d) {
			if alike[kindOf(d)]++; alike[kindOf(d)] == 1 {
				firsts.Add(d)
			}
		}
	}
	var all []Question
	for _, d := range firsts {
		q := a.question(d)
		if more := alike[kindOf(d)] - 1; more > 0 {
			q.Text += " (And " + words.Number(float64(more)) + " more of this kind.)"
		}
		all = append(all, q)
	}
	return all
}

func isMendableWarning(d diagnostic.Diagnostic) bool {
	return d.Severity == diagnostic.Warning && len(d.Remedies) > 0
}

func isMendableNote(d diagnostic.Diagnostic) bool {
	return d.Severity == diagnostic.Note && len(d.Remedies) > 0
}

// needsAnswer picks what to ask about a result other than the report: the warnings that a setting would mend, the
// notes that may decide it, and whether groups were rightly added together.
func (a adviser) needsAnswer(d diagnostic.Diagnostic) bool {
	return isMendableWarning(d) || slices.ContainsFunc(d.Remedies, func(r diagnostic.Remedy) bool {
		_, _, hasControl := a.changes(r)
		return hasControl && d.Code != "nowcast-first" && (d.Rank == diagnostic.Decisive || r.Setting == "By")
	})
}

func isWarning(d diagnostic.Diagnostic) bool { return d.Severity >= diagnostic.Warning }
