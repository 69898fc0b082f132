package command

import (
	"encoding/csv"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/outbreak/outbreak/diagnostic"
	"github.com/outbreak/outbreak/ingest"
)

// A Setting is a flag of the command line and, if it has a label, a control of the browser page.
type Setting struct {
	Name    diagnostic.Setting // as remedies name it; see [Flag]
	Kind    string             // stands for its value in help; it is empty if the bare flag means yes
	Help    string
	Default string   // as help gives it; it may be empty
	Choices []string // the values that are offered, which need not be all that are accepted
	IsRare  bool     // help leaves it out, since a diagnostic names it when it would help
	Control

	IsSwitch  bool // it is off unless it is given, so that "no" says nothing
	isInput   bool // it names a file that is read
	IsPassing bool // it would cut a later file short, so settings are saved without it
	set       func(string) error
}

// The kinds of value for which the page has a control of their own.
const (
	KindColumn = "COL"
	KindDate   = "DATE"
	KindFile   = "FILE"
)

// A Control says how the page offers a setting.
type Control struct {
	Section  Section
	Label    string
	Hint     string   // stands under the control
	Question string   // asks for its value where a file leaves that in doubt
	Labels   []string // of the Choices; without them, the values are shown
	Unset    string   // labels the entry of a menu that gives no value; by default it is "Automatic"
	Start    string   // the value that the page gives until the user changes it
	Slider   *Range
	Percent  bool // the slider shows a share in percent
	Several  bool // the line takes several values, with semicolons between them
}

// A Range is what a slider spans. A value beyond it can still be typed.
type Range struct {
	Min  float64 `json:"min"`
	Max  float64 `json:"max"`
	Step float64 `json:"step"`
}

// These are what the sliders of R and of the first cases span. Most outbreaks lie within them.
var (
	ReproductionNumbers = Range{Min: 0, Max: 6, Step: 0.05}
	FirstCases          = Range{Min: 1, Max: 50, Step: 1}
)

// A Section is a part of a form. All but the first two are folded away.
type Section int

// The sections, in their order.
const (
	OnFile Section = iota
	OnQuestion
	OnOtherFiles
	OnGroups
	OnOtherColumns
	OnCounts
	OnSpelling
	OnMethod
)

// Parsed adds a setting whose value parse reads into target. A setting that is repeated is read again each time.
func Parsed[T any](c *Call, target *T, name diagnostic.Setting, kind, help string, parse func(string) (T, error),
) *Setting {
	s := &Setting{Name: name, Kind: kind, Help: help, set: func(text string) (err error) {
		*target, err = parse(text)
		return err
	}}
	c.Settings = append(c.Settings, s)
	return s
}

// Choice adds a setting that takes one of a few words. The default is target's present value.
func Choice[T ~string](c *Call, target *T, name diagnostic.Setting, help string, choices ...T) *Setting {
	names := make([]string, len(choices))
	for i, choice := range choices {
		names[i] = string(choice)
	}
	list := strings.Join(names, ", ")
	return Parsed(c, target, name, "NAME", help+": "+list, func(text string) (T, error) {
		if !slices.Contains(names, text) {
			return "", fmt.Errorf("choose from %s", list)
		}
		return T(text), nil
	}).Suggest(names...).Defaults(string(*target))
}

// Defaults says what holds unless the setting is given.
func (s *Setting) Defaults(value string) *Setting {
	s.Default = value
	return s
}

// Suggest offers some values in a shell's completion and in a menu.
func (s *Setting) Suggest(values ...string) *Setting {
	s.Choices = values
	return s
}

// Rare leaves the setting out of the help.
func (s *Setting) Rare() *Setting {
	s.IsRare = true
	return s
}

// Menu offers the setting on the page as a menu of its choices, and of the file's columns if it names one.
func (s *Setting) Menu(section Section, label, question string, labels ...string) *Setting {
	s.Control = Control{Section: section, Label: label, Question: question, Labels: labels}
	return s
}

// Line offers the setting on the page as a line of text.
func (s *Setting) Line(section Section, label, hint string) *Setting {
	s.Control = Control{Section: section, Label: label, Hint: hint}
	return s
}

// Sliding offers the setting on the page as a slider.
func (s *Setting) Sliding(label, hint, start string, span Range) *Setting {
	s.Control = Control{Section: OnQuestion, Label: label, Hint: hint, Start: start, Slider: &span}
	return s
}

// Percentage offers a share on the page as a slider that starts at 0.
func (s *Setting) Percentage(label string) *Setting {
	s.Sliding(label+", %", "", "0", Range{Min: 0, Max: 100, Step: 1}).Percent = true
	return s
}

// Text adds a setting whose value is kept as it is.
func (c *Call) Text(target *string, name diagnostic.Setting, kind, help string) *Setting {
	return Parsed(c, target, name, kind, help, func(text string) (string, error) { return text, nil })
}

// File adds a setting that names a file to be read.
func (c *Call) File(target *string, name diagnostic.Setting, help string) *Setting {
	s := Parsed(c, target, name, KindFile, help, func(path string) (string, error) {
		if path == "" {
			return "", errors.New("name a file, or - for standard input")
		}
		return path, nil
	})
	s.isInput = true
	return s
}

// Columns adds a repeatable setting for a list of columns, which is written like a row of CSV.
func (c *Call) Columns(target *[]string, name diagnostic.Setting, help string) *Setting {
	return Parsed(c, target, name, KindColumn, help, func(text string) ([]string, error) {
		if text == "" {
			return *target, nil
		}
		names, err := csv.NewReader(strings.NewReader(text)).Read()
		return append(*target, names...), err
	})
}

// Answer adds a setting that is yes or no, and otherwise left to the program.
func (c *Call) Answer(target *ingest.Answer, name diagnostic.Setting, help string) *Setting {
	return Parsed(c, target, name, "", help, Answer).Suggest(string(ingest.Yes), string(ingest.No))
}

// Switch adds a setting that is off unless it is given.
func (c *Call) Switch(target *bool, name diagnostic.Setting, help string) *Setting {
	s := Parsed(c, target, name, "", help, func(text string) (bool, error) {
		given, err := Answer(text)
		return given == ingest.Yes, err
	})
	s.IsSwitch = true
	return s.Suggest(string(ingest.Yes))
}

// Int adds a setting for a whole number from low to high. The default is target's present value.
func (c *Call) Int(target *int, name diagnostic.Setting, kind, help string, low, high int) *Setting {
	return Parsed(c, target, name, kind, help, func(text string) (int, error) { return Int(text, low, high) }).
		Defaults(shownDefault(float64(*target)))
}

// Float adds a setting for a finite number from low to high, either of which may be infinite. The default is target's
// present value.
func (c *Call) Float(target *float64, name diagnostic.Setting, kind, help string, low, high float64) *Setting {
	return Parsed(c, target, name, kind, help, func(text string) (float64, error) { return Float(text, low, high) }).
		Defaults(shownDefault(*target))
}

func shownDefault(x float64) string {
	if x == 0 {
		return ""
	}
	return strconv.FormatFloat(x, 'f', -1, 64)
}

// Show adds the setting that chooses among a command's tables. The first is the default.
func (c *Call) Show(target *string, tables ...string) *Setting {
	*target = tables[0]
	return Choice(c, target, "Show", "table to print", tables...)
}

// Seed adds the seed of the random numbers.
func (c *Call) Seed(target *uint64) *Setting {
	*target = 1
	return Parsed(c, target, "Seed", "N", "seed of the random numbers", func(text string) (uint64, error) {
		n, err := strconv.ParseUint(text, 10, 64)
		if err != nil {
			return 0, errors.New("give a whole number of 0 or more")
		}
		return n, nil
	}).Defaults("1").Line(OnMethod, "Seed of the random numbers", "")
}

// Parallel adds the setting of a command that shares its work among processors.
func (c *Call) Parallel() *Setting {
	const mostThreads = 4096
	return c.Int(&c.Threads, "Threads", "N", "processors to use; results do not depend on it (default all)", 0,
		mostThreads)
}

// Level adds the level of the intervals.
func (c *Call) Level(target *float64) {
	*target = DefaultLevel
	Parsed(c, target, "Level", "P", "level of the interval from lower to upper", probability).
		Defaults(shownDefault(*target)).Line(OnMethod, "Level of the intervals", "95% unless given.")
}

// Intervals adds the level and the quantiles.
func (c *Call) Intervals(in *Intervals) {
	c.Level(&in.Level)
	const help = "add a column for each of these quantiles, such as 0.1,0.5"
	Parsed(c, &in.Quantiles, "Quantiles", "LIST", help, func(text string) ([]float64, error) {
		quantiles := in.Quantiles
		for field := range strings.SplitSeq(text, ",") {
			p, err := probability(field)
			if err != nil {
				return nil, err
			}
			if !slices.Contains(quantiles, p) {
				quantiles = append(quantiles, p)
			}
		}
		return quantiles, nil
	}).Line(OnMethod, "Further quantiles", "Such as 0.1,0.9. Each adds a column to the figures.")
}
