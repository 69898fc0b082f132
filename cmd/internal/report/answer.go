package report

import (
	"io"

	"github.com/outbreak/outbreak/cmd/internal/chart"
)

// An Answer is the page of a result that has none of its own: its sentences, its charts and its table.
type Answer struct {
	Title   string // names the question and the data
	Version string // of the program
	Parts   []AnswerPart
	Notes   []string
}

// An AnswerPart is the result of one command.
type AnswerPart struct {
	Headline           string
	Findings, Warnings []string
	Panels             []chart.Panel
	Header             []string
	Rows               [][]string
	Omitted            string // says what the table leaves out
	IsFolded           bool   // the table is
}

// Write writes the page, which needs no network and no JavaScript.
func (a Answer) Write(w io.Writer) error { return templates().ExecuteTemplate(w, "answer", a) }

// WriteContent is like [Page.WriteContent].
func (a Answer) WriteContent(w io.Writer) error {
	return templates().ExecuteTemplate(w, "answer content", a)
}

// InWords is false, since the table says more than the sentences.
func (Answer) InWords() bool { return false }
