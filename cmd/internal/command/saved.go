package command

import (
	"github.com/outbreak/outbreak/cmd/internal/chart"
	"github.com/outbreak/outbreak/cmd/internal/output"
	"github.com/outbreak/outbreak/diagnostic"
	"github.com/outbreak/outbreak/internal/words"
)

// What is saved is passed on without the terminal or the page that showed its warnings, so it must carry them itself.
// It does not carry their remedies, which are of no use to its reader.

// Warnings returns the texts of a list's warnings.
func Warnings(list diagnostic.List) (texts []string) {
	seen := map[string]bool{} // Each of many series may have a warning of its own.
	for _, d := range list {
		if text := words.Ended(d.Text); d.Severity >= diagnostic.Warning && !seen[text] {
			seen[text], texts = true, append(texts, text)
		}
	}
	return texts
}

// Picture returns the figure with the warnings.
func (r Result) Picture() chart.Figure {
	const most = 6 // Only many series give more, and those would crowd out the charts.
	figure := r.Figure()
	if figure.Warnings = Warnings(r.Diagnostics); len(figure.Warnings) > most {
		more := words.Count(len(figure.Warnings)-most, "more warning")
		figure.Warnings = append(figure.Warnings[:most], "A workbook of the figures has "+more+".")
	}
	return figure
}

// Sheets returns a workbook's sheets: the table, and all that is said about it.
func (r Result) Sheets() []output.Sheet {
	notes := output.Table{Columns: []string{"kind", "text"}}
	add := func(kind, text string) {
		notes.Rows = append(notes.Rows, output.Row{output.Text(kind), output.Text(words.Ended(text))})
	}
	for _, text := range r.Answer {
		add("answer", text)
	}
	for _, d := range r.Diagnostics.BySeverity() {
		add(min(d.Severity, diagnostic.Warning).String(), d.Text)
	}
	sheets := []output.Sheet{{Name: "result", Table: r.Table}}
	if notes.Rows != nil {
		sheets = append(sheets, output.Sheet{Name: "notes", Table: notes})
	}
	return sheets
}
