package command

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/outbreak/outbreak/diagnostic"
	"github.com/outbreak/outbreak/ingest"
)

// StandardInput names the file that a front end reads from a pipe.
const StandardInput = "-"

// A Call is one use of a command.
type Call struct {
	Env
	Operands []string
	Settings []*Setting // in the order of their help

	// Reading returns how the case file is to be read, once the settings are given. It is nil without such a file.
	Reading func() ingest.Options

	declaration Declaration
	run         Run
	conditions  []condition
	given       []Given
}

// Given is a value that a setting was given, as its flag takes it.
type Given struct {
	Name  diagnostic.Setting
	Value string
}

// A condition says when some settings apply.
type condition struct {
	text  string // follows the flag in the refusal
	holds func() bool
	names []diagnostic.Setting
}

const appliesOnly = "applies only with "

// NewCall returns a call whose settings have their defaults.
func (d Declaration) NewCall() *Call {
	c := &Call{declaration: d}
	c.run = d.Define(c)
	return c
}

// Setting returns the setting of that name, or nil.
func (c *Call) Setting(name diagnostic.Setting) *Setting {
	if i := slices.IndexFunc(c.Settings, func(s *Setting) bool { return s.Name == name }); i >= 0 {
		return c.Settings[i]
	}
	return nil
}

// Set gives one of the call's settings a value. The error says what would be right, and does not repeat the value.
func (c *Call) Set(name diagnostic.Setting, value string) error {
	c.given = append(c.given, Given{name, value})
	return c.Setting(name).set(value)
}

// Has reports whether a setting was given.
func (c *Call) Has(name diagnostic.Setting) bool {
	return slices.ContainsFunc(c.given, func(g Given) bool { return g.Name == name })
}

// Values returns those that a setting was given.
func (c *Call) Values(name diagnostic.Setting) (values []string) {
	for _, g := range c.given {
		if g.Name == name {
			values = append(values, g.Value)
		}
	}
	return values
}

// Only declares that some settings apply only while a condition holds, which the text names. Otherwise the command line
// refuses them and the page hides them, so that none is ignored in silence.
func (c *Call) Only(text string, holds func() bool, names ...diagnostic.Setting) {
	c.conditions = append(c.conditions, condition{appliesOnly + text, holds, names})
}

// OnlyWith is [Call.Only] for settings that apply beside another one.
func (c *Call) OnlyWith(other diagnostic.Setting, names ...diagnostic.Setting) {
	c.Only(Flag(other), func() bool { return c.Has(other) }, names...)
}

// Exclusive declares that at most one of some settings can be given.
func (c *Call) Exclusive(names ...diagnostic.Setting) {
	for i, name := range names {
		c.conditions = append(c.conditions,
			condition{"cannot be given with " + Flag(name), func() bool { return !c.Has(name) }, names[i+1:]})
	}
}

// Applies reports whether a setting's conditions hold.
func (c *Call) Applies(name diagnostic.Setting) bool {
	return !slices.ContainsFunc(c.conditions, func(k condition) bool {
		return slices.Contains(k.names, name) && !k.holds()
	})
}

// Require is [Call.Only] for a condition that is known only once the inputs are read. It returns the error itself.
func (c *Call) Require(text string, holds bool, names ...diagnostic.Setting) error {
	return c.check(condition{appliesOnly + text, func() bool { return holds }, names})
}

func (c *Call) check(k condition) error {
	if i := slices.IndexFunc(k.names, c.Has); i >= 0 && !k.holds() {
		return BadRequest(fmt.Errorf("%s %s", Flag(k.names[i]), k.text))
	}
	return nil
}

// Run checks the call, and answers it.
func (c *Call) Run(ctx context.Context) (Result, error) {
	if err := c.declaration.checkOperands(c.Operands); err != nil {
		return Result{}, BadRequest(err)
	}
	files := slices.Clone(c.Operands)
	for _, g := range c.given {
		if c.Setting(g.Name).isInput {
			files = append(files, g.Value)
		}
	}
	if i := slices.Index(files, StandardInput); i >= 0 && slices.Contains(files[i+1:], StandardInput) {
		return Result{}, BadRequest(errors.New("only one of the files can be standard input"))
	}
	for _, k := range c.conditions {
		if err := c.check(k); err != nil {
			return Result{}, err
		}
	}
	return c.run(ctx)
}

// Input opens operand i.
func (c *Call) Input(i int) (Input, error) {
	inputs := c.declaration.Inputs
	return c.Open(c.Operands[i], inputs[min(i, len(inputs)-1)].Kind)
}

// Flags returns the words that give the same settings on the command line.
func (c *Call) Flags() (words []string) {
	for _, g := range c.given {
		switch flag := Flag(g.Name); {
		case c.Setting(g.Name).Kind != "":
			words = append(words, flag, g.Value)
		case g.Value == string(ingest.Yes):
			words = append(words, flag)
		default:
			words = append(words, flag+"="+g.Value)
		}
	}
	return words
}

// Spell returns the command line that makes the same call, with some further words at its end.
func (c *Call) Spell(more ...string) string {
	words := slices.Concat([]string{"outbreak", c.declaration.Name}, c.Operands, c.Flags(), more)
	for i, word := range words {
		words[i] = ShellWord(word)
	}
	return strings.Join(words, " ")
}
