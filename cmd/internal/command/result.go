package command

import (
	"io"

	"github.com/outbreak/outbreak/cmd/internal/chart"
	"github.com/outbreak/outbreak/cmd/internal/output"
	"github.com/outbreak/outbreak/diagnostic"
)

// A Result is what a call has to show.
type Result struct {
	Table       output.Table
	Diagnostics diagnostic.List
	Figure      func() chart.Figure // draws the result; a front end calls it only if a picture is wanted

	// A result with a page also has an Answer: a headline, and the findings that follow it.
	Page   Document
	Answer []string

	Members []Member        // its series in the order of their rows, if it has any
	Common  diagnostic.List // those of the Diagnostics that are about the file or the settings, and so about each member
	// Alone returns what the page shows of one of the Members, if it shows them one at a time. Otherwise it is nil.
	Alone func(i int) Result

	File  []byte // if it is not nil, it is the result in place of a table
	Model []byte // a fitted model, as a model file
}

// A Member is what a result holds of one series.
type Member struct {
	Group       output.Row      // the cells that name it
	Rows        int             // of the table's Rows
	Diagnostics diagnostic.List // about it alone
}

// A Document is a result as a page.
type Document interface {
	Write(io.Writer) error
	WriteContent(io.Writer) error // what its body holds
	InWords() bool                // the result's Answer says all that its table would
}

// A RequestError says that a call's settings are wrong, as opposed to input that cannot be used.
type RequestError struct{ error }

// Unwrap returns the reason.
func (e RequestError) Unwrap() error { return e.error }

// BadRequest marks an error as a [RequestError]. It returns nil for nil.
func BadRequest(err error) error {
	if err == nil {
		return nil
	}
	return RequestError{err}
}
