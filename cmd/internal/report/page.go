package report

import (
	"embed"
	"html/template"
	"io"
	"sync"

	"github.com/outbreak/outbreak/cmd/internal/chart"
	"github.com/outbreak/outbreak/internal/words"
)

var (
	//go:embed *.tmpl
	templateFiles embed.FS
	//go:embed page.css
	style template.CSS
	//go:embed sort.js
	script template.JS

	templates = sync.OnceValue(func() *template.Template {
		return template.Must(template.New("").Funcs(template.FuncMap{"style": Style, "script": Script}).
			ParseFS(templateFiles, "*.tmpl"))
	})
)

// A Page is the report on one file. With several sections it opens on an overview.
type Page struct {
	Subject     string // what the data are
	Source      string // whom to credit for them, if known
	Version     string // of the program
	Level       float64
	Unnamed     bool     // no generation time was given, so the sections give the growth rate in place of R
	Assumptions []string // for the overview
	Warnings    []string // about the file, for the top of the overview
	Notes       []string // about the file, for its foot
	Period      Period
	Sections    []Section

	HasRates bool // the overview gives rates in place of the last week's cases
	Map      *Map // of the sections' places, or nil
	Who      *Who // nil unless the file is a line list that says who or where its cases are
}

// Write writes the page, which needs no network and no JavaScript.
func (p Page) Write(w io.Writer) error { return p.write(w, "page") }

// WriteContent writes what the page's body holds, for another page that has [Style] and [Script].
func (p Page) WriteContent(w io.Writer) error { return p.write(w, "content") }

// Style returns the style sheet of the page and its charts.
func Style() template.CSS { return style + chart.Style }

// Script returns the script of the page and its charts. Content that arrives later announces itself to the script with
// the event "report" on the document.
func Script() template.JS { return script + chart.Script }

func (p Page) write(w io.Writer, name string) error {
	return templates().ExecuteTemplate(w, name, struct {
		Page
		Bands             []band
		Summary, Interval string
		Measure, Recent   string
		Counts            [2]string
		Meanings          []string
		Maps              []template.HTML
		RateLabel         string
	}{
		p, p.bands(), p.summary(), words.Percent(p.Level), p.measure(), p.Period.sparkSpan(), p.Period.countLabels(),
		verdictMeanings(), p.maps(), p.rateLabel(),
	})
}

// measure is the heading of the overview's first figure.
func (p Page) measure() string {
	if p.Unnamed {
		return p.Period.growthLabel()
	}
	return "R"
}

// InWords reports whether the page's answer says all that its table would, as it does for one series.
func (p Page) InWords() bool { return len(p.Sections) == 1 }

// Answer returns the sentences of a page's one series, or else the count of its series by verdict.
func (p Page) Answer() []string {
	if len(p.Sections) == 1 {
		return p.Sections[0].Answer()
	}
	return []string{p.summary()}
}
