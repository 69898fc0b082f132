package web

import (
	"context"
	"errors"
	"fmt"
)

// A Session answers the calls of one worker, one at a time. It keeps the files, and the last result for saving.
type Session struct {
	Version  string                              // of the program
	Progress func(done, total int, items string) // is told of a long piece of work; it may be nil

	file   *caseFile
	others map[string][]byte // populations, maps and histories, by their names
	last   *caseRun
	shown  *shown // of the last call that gave a result
}

// A Call asks a session for one step of the work.
type Call struct {
	Step   Step   `json:"step"`
	Form   Form   `json:"form"`
	Name   string `json:"name"`   // of the file, the example, the what-if or the format
	Series *int   `json:"series"` // for StepPart; for StepSave, the one whose page is open
}

// A Step is a kind of call.
type Step string

// The steps of the first tab. It opens the files, and then reads, makes any parts and answers for each form.
const (
	StepOpen   Step = "open"   // takes the case file's bytes, or none for an example
	StepAttach Step = "attach" // takes the bytes of a second file, which a form can then name
	StepRead   Step = "read"   // gives the view without the result
	StepPart   Step = "part"   // gives bytes for one series of a report; any session with the same files can make them
	StepAnswer Step = "answer" // takes such bytes, makes the rest itself, and gives the whole view
)

// The steps of the second tab. The controls come first, so that work which takes too long can be changed.
const (
	StepControls Step = "controls"
	StepWhatIf   Step = "what-if"
)

// The steps that leave the last result as it is.
const (
	StepSave  Step = "save"  // gives that result as html, csv, xlsx, svg, settings or fitted
	StepModel Step = "model" // gives the form's model with the sliders' values; it needs no result
	StepLoad  Step = "load"  // takes the bytes of a model or of settings, and gives a view with their form
)

// Do carries out a call. What is wrong with the user's input is in the view, so an error is a fault of the caller.
func (s *Session) Do(ctx context.Context, call Call, data []byte) (view View, out []byte, err error) {
	switch call.Step {
	case StepSave:
		out, err = s.save(call.Name, call.Series)
	case StepModel:
		out = readModel(call.Form).withSliders(call.Form)
	case StepLoad:
		view = load(call.Name, data, call.Form)
	default:
		s.shown = nil
		view, out, err = s.work(ctx, call, data)
	}
	return view, out, err
}

func (s *Session) work(ctx context.Context, call Call, data []byte) (view View, out []byte, err error) {
	switch {
	case call.Step == StepOpen:
		s.last = nil
		s.file, err = openFile(call.Name, data)
	case call.Step == StepAttach:
		if s.last = nil; s.others == nil {
			s.others = map[string][]byte{}
		}
		s.others[call.Name] = data
	case call.Step == StepControls || call.Step == StepWhatIf:
		view, err = s.whatIf(ctx, call)
	case s.file == nil:
		err = errors.New("no file is open")
	case call.Step == StepRead:
		view = s.prepare(ctx, call.Form).view
	case call.Step == StepAnswer:
		view, err = s.answer(ctx, s.prepare(ctx, call.Form), data)
	case call.Step == StepPart && call.Series != nil:
		if report := s.prepare(ctx, call.Form).report; report != nil {
			out, _ = report.Part(ctx, *call.Series) // Without this part, StepAnswer meets the same error and words it.
		}
	default:
		err = fmt.Errorf("there is no step %q", call.Step)
	}
	return view, out, err
}
