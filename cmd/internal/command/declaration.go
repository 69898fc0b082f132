package command

import (
	"context"
	"fmt"
	"math"
	"strings"

	"github.com/outbreak/outbreak/examples"
	"github.com/outbreak/outbreak/internal/words"
)

// A Declaration is all that the front ends know of a command.
type Declaration struct {
	Name     string
	Question string // that it answers
	About    string // follows the question in its help
	Example  string // calls that a test runs

	Inputs []Operand
	Needs  string  // the flags without which it cannot run, for the line of its usage
	Gives  Outputs // beside a table

	// Labels put the table's columns and quantities into plain words for the browser page. Shares lists those of them
	// that it shows in percent.
	Labels map[string]string
	Shares []string

	// Define adds the command's settings to a call, and returns the function that runs it with their values.
	Define func(*Call) Run

	Subcommands []Declaration
}

// A Run answers a call. Beside an error, the result may hold the diagnostics that explain it.
type Run func(context.Context) (Result, error)

// An Operand is something that a call names without a setting, mostly a file.
type Operand struct {
	Name               string        // such as FILE
	Kind               examples.Kind // of the built-in files that it can be
	Optional, Repeated bool
	Choices            []string // to complete it with, if it is no file
}

// CaseFile is the operand of a command on case data.
var CaseFile = Operand{Name: "FILE", Kind: examples.Data}

// Outputs is a set of the things that a command can give beside its table.
type Outputs int

// The outputs. A command with a picture can also write its table to a file.
const (
	Picture Outputs = 1 << iota
	Page
	Model
)

// Has reports whether the set holds an output.
func (o Outputs) Has(output Outputs) bool { return o&output != 0 }

// Usage returns the command's name with its operands and the flags that it needs.
func (d Declaration) Usage() string {
	words := []string{d.Name}
	for _, in := range d.Inputs {
		switch {
		case in.Optional:
			words = append(words, "["+in.Name+"]")
		case in.Repeated:
			words = append(words, in.Name+"...")
		default:
			words = append(words, in.Name)
		}
	}
	return strings.TrimSpace(strings.Join(append(words, d.Needs), " "))
}

// checkOperands returns an error unless there is one for each input.
func (d Declaration) checkOperands(given []string) error {
	least, most, names := 0, len(d.Inputs), []string(nil)
	for _, in := range d.Inputs {
		if names = append(names, "one "+in.Name); !in.Optional {
			least++
		}
		if in.Repeated {
			most = math.MaxInt
		}
	}
	switch n := len(given); {
	case least <= n && n <= most:
		return nil
	case most == math.MaxInt:
		return fmt.Errorf("name at least %s", words.List(names, len(names)))
	case d.Subcommands != nil:
		return fmt.Errorf("%q is not a subcommand, and only %s can be named", given[0], words.List(names, len(names)))
	case most == 0:
		return fmt.Errorf("%q is no flag, and this command reads no FILE", given[0])
	case d.Inputs[0].Kind == "":
		return fmt.Errorf("name %s, not %d", words.List(names, len(names)), n)
	default:
		return fmt.Errorf("name %s, not %d: a path, - for standard input, or example:NAME",
			words.List(names, len(names)), n)
	}
}
