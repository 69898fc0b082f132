package web

import (
	"embed"
	"html/template"
	"slices"
	"strings"
	"sync"

	"github.com/outbreak/outbreak/cmd/internal/casedata"
	"github.com/outbreak/outbreak/cmd/internal/chart"
	"github.com/outbreak/outbreak/cmd/internal/command"
	"github.com/outbreak/outbreak/diagnostic"
	"github.com/outbreak/outbreak/ingest"
	"github.com/outbreak/outbreak/internal/words"
)

var (
	//go:embed *.tmpl
	templateFiles embed.FS

	templates = sync.OnceValue(func() *template.Template {
		return template.Must(template.ParseFS(templateFiles, "*.tmpl"))
	})
)

// render fills in one of the templates.
func render[T any](name string, data T) (template.HTML, error) {
	var text strings.Builder
	err := templates().ExecuteTemplate(&text, name, data)
	return template.HTML(text.String()), err
}

// roleLabels mark the columns that are used.
var roleLabels = map[diagnostic.Setting]string{
	"Date": "dates", "Count": "cases", "ReportDate": "reported", "Deaths": "deaths", "Tests": "tests",
	"Imports": "imported", "By": "groups", "Where": "filter", "Strata": "strata",
}

// A preview is the first rows of a file, and the curve that was read from it.
type preview struct {
	Columns []previewColumn
	Rows    [][]previewCell
	Omitted string // how many columns are not shown
	Curve   *chart.Panel
}

type previewColumn struct{ Title, Role string }

type previewCell struct{ Text, Role string }

// preview shows the file's first rows, and the curve of its largest series if it could be read. The
// columns' roles are those of counts over time, so a job that reads others leaves them unmarked.
func (f *caseFile) preview(asRead command.Result, withRoles bool) (template.HTML, error) {
	// A table with a column for each day has hundreds, and a cell may hold a page of text.
	const mostColumns, mostLetters = 40, 60
	if len(f.columns) == 0 {
		return "", nil
	}
	var p preview
	columns := slices.Clone(f.columns)
	for i := 0; i < len(columns) && !withRoles; i++ {
		columns[i].Role = ""
	}
	// The columns in use come first, or they would often be out of sight.
	unused := func(c ingest.Column) int { return map[bool]int{true: 1}[c.Role == ""] }
	slices.SortStableFunc(columns, func(a, b ingest.Column) int { return unused(a) - unused(b) })
	if len(columns) > mostColumns {
		columns, p.Omitted = columns[:mostColumns], words.Count(len(columns)-mostColumns, "more column")
	}
	p.Rows = make([][]previewCell, len(columns[0].First))
	for _, c := range columns {
		role := roleLabels[c.Role]
		p.Columns = append(p.Columns, previewColumn{c.Title, role})
		for i, cell := range c.First {
			if letters := []rune(cell); len(letters) > mostLetters {
				cell = string(letters[:mostLetters]) + "…"
			}
			p.Rows[i] = append(p.Rows[i], previewCell{cell, role})
		}
	}
	if asRead.Figure != nil {
		if panels := asRead.Figure().Panels; len(panels) > 0 {
			p.Curve = &panels[0]
		}
	}
	return render("preview", p)
}

// summary says in a line what was read. The dataset is zero if the file was refused.
func (f *caseFile) summary(data casedata.Dataset) string {
	if data.Dataset == nil {
		return ""
	}
	if len(data.Series) > 1 {
		return data.Census()
	}
	s := data.Series[0]
	if s.Len() == 0 {
		return "no counts"
	} else if data.Undated {
		return words.Count(s.Total(), "case")
	}
	return words.Count(s.Total(), "case") + " from " + s.Calendar.Describe(s.First()) + " to " +
		s.Calendar.Describe(s.Last())
}
