package web

import (
	"cmp"
	"context"
	"fmt"
	"html/template"
	"regexp"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/outbreak/outbreak/cmd/internal/chart"
	"github.com/outbreak/outbreak/cmd/internal/command"
	"github.com/outbreak/outbreak/cmd/internal/output"
	"github.com/outbreak/outbreak/cmd/internal/report"
	"github.com/outbreak/outbreak/diagnostic"
	"github.com/outbreak/outbreak/internal/words"
)

// An outcome is what a command gave, with what the page needs to word it.
type outcome struct {
	command.Result
	command      command.Declaration
	answer       diagnostic.Code // of the note that answers the question, unless that is ranked as the answer
	showLatest   bool
	mostUnfolded int // rows of the table; a longer one is folded away
}

// A shown result is all that is on the page, and so all that can be saved.
type shown struct {
	command.Result                // with a Page
	sheets         []output.Sheet // the tables of further commands
	calls          []*command.Call
}

// present makes one page of outcomes that have none. The settings name themselves on it and in its picture, since both
// are passed on without the form.
func (s *Session) present(settings string, outcomes ...outcome) shown {
	page, all := report.Answer{Version: s.Version}, shown{Result: outcomes[0].Result}
	all.Diagnostics = nil
	var picture chart.Figure
	var captions []string
	for i, o := range outcomes {
		figure := o.Figure()
		part, rest := o.part(figure)
		if i == 0 {
			page.Title, picture.Title = figure.Title, figure.Title
		} else {
			all.sheets = append(all.sheets, output.Sheet{Name: o.command.Name, Table: o.Table})
			earlier := command.Warnings(all.Diagnostics)
			part.Warnings = slices.DeleteFunc(part.Warnings, func(text string) bool { return slices.Contains(earlier, text) })
			if title, _, _ := strings.Cut(figure.Title, ":"); part.Headline != figure.Title {
				part.Headline, part.Findings = title, slices.Insert(part.Findings, 0, part.Headline)
			}
		}
		if part.Headline != page.Title && i == 0 {
			all.Answer = append(all.Answer, part.Headline)
		}
		all.Answer, all.Diagnostics = append(all.Answer, part.Findings...), report.Distinct(append(all.Diagnostics, rest...))
		caption := without(figure.Caption, all.Answer) // Some captions repeat the answer, or a note.
		if own := without(caption, report.Sentences(rest)); own != "" {
			part.Findings = append(part.Findings, own)
		}
		captions = append(captions, caption)
		page.Parts, picture.Panels = append(page.Parts, part), append(picture.Panels, figure.Panels...)
	}
	if settings != "" {
		all.Diagnostics.Add(diagnostic.Notef("settings", "%s", settings))
	}
	page.Notes = report.Sentences(slices.DeleteFunc(slices.Clone(all.Diagnostics), isWarning))
	const mostAnswers = 12 // as many as the picture has series
	answers := all.Answer[:min(len(all.Answer), mostAnswers)]
	picture.Caption = strings.Join(slices.Concat(answers, captions, []string{settings}), " ")
	all.Page, all.Figure = page, func() chart.Figure { return picture }
	return all
}

// without returns a text with some sentences taken out.
func without(text string, sentences []string) string {
	for _, sentence := range sentences {
		text = strings.Replace(text, sentence, "", 1)
	}
	return strings.TrimSpace(text)
}

// sentenceEnd matches the end of a sentence up to the first letter of the next. It passes over "St. Louis".
var sentenceEnd = regexp.MustCompile(`([a-z]{3}|[)%\d])\. [A-Z]`)

// part words an outcome. It also returns the diagnostics other than the answer.
func (o outcome) part(figure chart.Figure) (p report.AnswerPart, rest diagnostic.List) {
	p = report.AnswerPart{Headline: figure.Title, Panels: figure.Panels, Warnings: command.Warnings(o.Diagnostics)}
	for _, d := range o.Diagnostics {
		isOfOne := len(o.Members) > 1 && d.Rank == diagnostic.Answer && // One series of several makes no headline.
			slices.ContainsFunc(o.Members, func(m command.Member) bool { return m.Diagnostics.Has(d.Code) })
		switch text := words.Ended(d.Text); {
		case isWarning(d) || d.Rank != diagnostic.Answer && d.Code != o.answer:
			rest.Add(d)
		case p.Headline == figure.Title && !isOfOne && (o.answer == "" || d.Code == o.answer):
			p.Headline = text
			if end := sentenceEnd.FindStringIndex(text); end != nil && o.answer == "" {
				p.Headline, p.Findings = text[:end[1]-2], slices.Insert(p.Findings, 0, text[end[1]-1:])
			}
		default:
			p.Findings = append(p.Findings, text)
		}
	}
	const mostRows = 300 // Whoever wants more will want them in a spreadsheet.
	table := output.Table{Columns: o.Table.Columns, Rows: slices.Collect(o.Table.All)}
	all := len(table.Rows)
	if o.showLatest {
		table.Rows = lastRows(table.Rows, o.Members)
	}
	if table.Rows = table.Rows[:min(len(table.Rows), mostRows)]; len(table.Rows) < all {
		p.Omitted = fmt.Sprintf("The figures that this page saves have %s.", words.Count(all-len(table.Rows), "more row"))
	}
	p.Header, p.Rows = plainTable(table, o.command)
	p.IsFolded = len(p.Rows) > o.mostUnfolded
	return p, rest
}

func lastRows(rows []output.Row, members []command.Member) (last []output.Row) {
	end := 0
	for _, m := range members {
		if end += m.Rows; m.Rows > 0 {
			last = append(last, rows[end-1])
		}
	}
	return last
}

// show puts a result into a view, and keeps it for saving.
func (s *Session) show(view *View, result shown) error {
	var content strings.Builder
	if err := result.Page.WriteContent(&content); err != nil {
		return err
	}
	view.Result, view.HasFittedModel, s.shown = template.HTML(content.String()), result.Model != nil, &result
	view.Headline = cmp.Or(append(slices.Clip(result.Answer), "The result is ready.")...)
	return nil
}

// run answers a call, and reports its progress.
func (s *Session) run(ctx context.Context, call *command.Call) (command.Result, error) {
	call.Progress = func(total int, items string) (advance func(int), done func()) {
		var finished atomic.Int64
		advance = func(n int) {
			if s.Progress != nil && total > 1 {
				s.Progress(int(finished.Add(int64(n))), total, items)
			}
		}
		advance(0)
		return advance, func() {}
	}
	return call.Run(ctx)
}
