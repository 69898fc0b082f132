package cli

import (
	"errors"

	"github.com/spf13/cobra"

	"github.com/outbreak/outbreak/cmd/internal/command"
	"github.com/outbreak/outbreak/diagnostic"
	"github.com/outbreak/outbreak/ingest"
)

// newCommand derives a command's help and flags from its declaration.
func newCommand(d command.Declaration) *cobra.Command {
	call, out := d.NewCall(), &destination{}
	out.define(call, d.Gives)
	var settings string
	if call.Reading != nil {
		call.File(&settings, "Settings", "a file of settings, as the browser page saves it; a flag replaces its own")
	}
	load := func() (diagnostic.List, error) {
		if settings == "" {
			return nil, nil
		}
		return loadSettings(call, d, settings)
	}
	// A script may pass these to every command. One that has no use for them gives the same result whatever they are.
	if call.Setting("Seed") == nil {
		call.Seed(new(uint64)).Rare()
	}
	if call.Setting("Threads") == nil {
		call.Parallel().Rare()
	}
	c := &cobra.Command{
		Use: d.Usage(), Short: d.Question, Long: d.Question + "\n\n" + d.About, Example: d.Example,
		Args: cobra.ArbitraryArgs, // The call checks them.
		RunE: func(c *cobra.Command, args []string) error {
			call.Operands = args
			return out.run(c, call, load)
		},
	}
	if len(d.Inputs) > 0 {
		c.ValidArgs = d.Inputs[0].Choices
	}
	c.Flags().SortFlags = false
	for _, s := range call.Settings {
		addFlag(c, call, s)
	}
	for _, sub := range d.Subcommands {
		c.AddCommand(newCommand(sub))
	}
	return c
}

func addFlag(c *cobra.Command, call *command.Call, s *command.Setting) {
	name, letter := command.FlagName(s.Name), ""
	if s.Name == "Output" {
		letter = "o"
	}
	flag := c.Flags().VarPF(flagValue{call, s}, name, letter, s.Help)
	switch flag.Hidden = s.IsRare; {
	case s.IsSwitch:
		flag.NoOptDefVal = "true" // Help then shows the bare flag.
	case s.Kind == "":
		flag.NoOptDefVal = string(ingest.Yes)
	case s.Choices != nil:
		// This fails only for a flag that does not exist, and it was just added.
		_ = c.RegisterFlagCompletionFunc(name, cobra.FixedCompletions(s.Choices, cobra.ShellCompDirectiveNoFileComp))
	}
}

// A flagValue is a setting as the library of flags sees it.
type flagValue struct {
	call    *command.Call
	setting *command.Setting
}

func (v flagValue) String() string { return v.setting.Default }

func (v flagValue) Type() string {
	if v.setting.IsSwitch {
		return "bool"
	}
	return v.setting.Kind
}

func (v flagValue) Set(text string) error {
	if err := v.call.Set(v.setting.Name, text); err != nil {
		return errors.New(errorText(err)) // The library keeps only the text.
	}
	return nil
}
