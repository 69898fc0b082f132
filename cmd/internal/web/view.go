// Package web is the Go side of the browser page. It derives a form from a command's declaration, makes a call of
// it, and turns the result into a [View] for the page's scripts to lay out.
//
// It knows nothing of JavaScript, so it also runs in ordinary tests.
//
// The folder wasm holds the program that offers a [Session] to a browser's worker, and the folder page holds the page.
// The types that pass between them are described again in page/assets/types.d.ts.
package web

import (
	"html/template"

	"github.com/outbreak/outbreak/cmd/internal/command"
)

// A Form holds what the user has set, by the keys of the controls. What is absent or empty has its default.
type Form map[string]string

// A View is all that the page shows of one form.
type View struct {
	Controls  []Control  `json:"controls,omitempty"`
	Failure   *Question  `json:"failure,omitempty"`   // why there is no result
	Questions []Question `json:"questions,omitempty"` // the warnings that a setting would mend
	Offer     *Question  `json:"offer,omitempty"`     // what else the result is good for
	Guesses   []Question `json:"guesses,omitempty"`   // what was assumed in reading the file

	Summary string        `json:"summary,omitempty"` // how the file was read, in a line
	Reading template.HTML `json:"reading,omitempty"` // its first rows and its curve
	Series  int           `json:"series,omitempty"`  // how many series it has
	Parts   int           `json:"parts,omitempty"`   // how many of them StepPart can make

	Headline string        `json:"headline,omitempty"` // the answer in a sentence, to be read aloud
	Result   template.HTML `json:"result,omitempty"`
	Command  string        `json:"command,omitempty"`  // gives the same result on the command line
	TooLarge bool          `json:"tooLarge,omitempty"` // the failure is the page's alone, and the command would work

	HasFittedModel bool `json:"hasFittedModel,omitempty"`

	// StepLoad gives one of these, or a failure.
	Model    Form `json:"model,omitempty"`    // the changes that choose a model
	Settings Form `json:"settings,omitempty"` // a whole form
}

// A Control describes one element of the form.
type Control struct {
	Key     string         `json:"key"`
	Kind    kind           `json:"kind"`
	Label   string         `json:"label"`
	Help    string         `json:"help,omitempty"`
	Fold    string         `json:"fold,omitempty"`    // the title under which it is folded away, if it is
	Options []Option       `json:"options,omitempty"` // of a menu; the first is the default
	Default string         `json:"default,omitempty"` // what it shows while the form has no value
	Range   *command.Range `json:"range,omitempty"`   // of a slider

	IsHalf bool `json:"isHalf,omitempty"` // it shares a row with its neighbour

	// Resets lists the starts of the keys whose values lose their meaning when this control changes.
	Resets []string `json:"resets,omitempty"`
}

type kind string

// The kinds of control.
const (
	menu        kind = "menu"
	countryMenu kind = "countries" // a menu whose options without a label are country codes, which the browser names
	line        kind = "line"
	calendarDay kind = "date"
	slider      kind = "slider"
	editor      kind = "editor"
	checks      kind = "checks" // its value lists the chosen options, with commas between them
	secondFile  kind = "file"   // its value is the name under which the file was attached
)

// An Option is an entry of a menu.
type Option struct {
	Value string `json:"value"`
	Label string `json:"label"`
}

// A Question is a diagnostic with its remedies as answers.
type Question struct {
	Title   string   `json:"title,omitempty"`
	Text    string   `json:"text"`
	Answers []Answer `json:"answers,omitempty"`
	Line    int      `json:"line,omitempty"` // of the fault in the model's text, counted from 1
}

// An Answer changes the form, or else leads to the control in which the user has to choose.
type Answer struct {
	Condition string `json:"condition,omitempty"` // when it applies, such as "If they are running totals"
	Label     string `json:"label"`
	Changes   Form   `json:"changes,omitempty"`
	Control   string `json:"control,omitempty"`
}
