package cli

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/schollz/progressbar/v3"
	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/outbreak/outbreak/cmd/internal/chart"
	"github.com/outbreak/outbreak/cmd/internal/command"
	"github.com/outbreak/outbreak/cmd/internal/output"
	"github.com/outbreak/outbreak/diagnostic"
)

// A destination says where the parts of a result go. An empty path or "-" is standard output.
type destination struct {
	format           output.Format
	path, plot, save string
	isPage           bool // the path is that of a page, unless its extension is that of a table
}

// define adds the settings for what a command gives.
func (d *destination) define(c *command.Call, gives command.Outputs) {
	command.Choice(c, &d.format, "Format", "output format (default a table on a terminal, CSV elsewhere)",
		output.Aligned, output.CSV, output.JSON)
	if d.isPage = gives.Has(command.Page); d.isPage {
		c.Text(&d.path, "Output", "PAGE.html", "write the result as a page; or its table, to a .csv, .json or .xlsx file")
		c.Only("a page that goes to a file", func() bool { return d.path != "-" }, "Format")
	} else if gives.Has(command.Picture) {
		c.Text(&d.path, "Output", "FILE", "write the result to a file, such as r.csv, r.json or r.xlsx")
	}
	if gives.Has(command.Picture) {
		command.Parsed(c, &d.plot, "Plot", "FILE", "draw the result in a .png, .svg or .pdf file",
			func(path string) (string, error) {
				_, err := chart.FormatOf(path)
				return path, err
			})
	}
	if gives.Has(command.Model) {
		c.Text(&d.save, "Save", "FILE", "write the fitted model to a file, for outbreak simulate")
		c.Only("the name of a file, such as fitted.toml", func() bool { return isFile(d.save) }, "Save")
	}
}

func isFile(path string) bool { return path != "" && path != "-" }

// paths returns where the page goes, if one is wanted, and where the table goes.
func (d *destination) paths() (page, table string) {
	if d.isPage && !hasExtension(d.path, ".csv", ".json", ".xlsx") { // These can hold the figures, but not the page.
		return d.path, ""
	}
	return "", d.path
}

// run answers a call, and writes its result. It calls load first, once the call can open files.
func (d *destination) run(c *cobra.Command, call *command.Call, load func() (diagnostic.List, error)) error {
	files := opener{stdin: c.InOrStdin(), stdout: behind(c.OutOrStdout()), outputs: d.files()}
	defer files.close()
	if err := files.checkOutputsDiffer(); err != nil {
		return command.BadRequest(err)
	}
	call.Version, call.Open, call.Phrase, call.WithModel = version(), files.open, flagPhrase, d.save != ""
	call.Progress = func(total int, items string) (func(int), func()) { return progress(c, total, items) }
	call.NoFigure, call.WithPage, call.Aligned = d.plot == "", d.isPage && d.path != "", d.formatFor(c) == output.Aligned
	notes, err := load()
	if err != nil {
		return err
	}
	result, err := call.Run(c.Context())
	result.Diagnostics = slices.Concat(notes, result.Diagnostics)
	if err == nil {
		if err = d.write(c, &result, &files); err != nil {
			return err
		}
	}
	if call.Setting("AllNotes") != nil && !call.AllNotes {
		result.Diagnostics = command.Brief(result.Diagnostics)
	}
	printDiagnostics(c.ErrOrStderr(), result.Diagnostics) // They come last, where a reader's eye is.
	if err != nil || d.save == "" {
		return err
	}
	return send(c, d.save, bytesOf(result.Model)) // A long fit is not lost if the model cannot be written.
}

// formatFor returns the format asked for, or else the one that suits the destination.
func (d *destination) formatFor(c *cobra.Command) output.Format {
	switch _, path := d.paths(); {
	case d.format != "":
		return d.format
	case hasExtension(path, ".json"):
		return output.JSON
	case hasExtension(path, ".xlsx"):
		return output.XLSX
	case !isFile(path) && isTerminal(c.OutOrStdout()):
		return output.Aligned
	}
	return output.CSV
}

// notWritten are the extensions of formats that a user may expect, and that are not written.
var notWritten = []string{".xls", ".ods", ".parquet", ".dbf", ".rds", ".dta", ".sav", ".gz", ".zip"}

func hasExtension(path string, extensions ...string) bool {
	return slices.Contains(extensions, strings.ToLower(filepath.Ext(path)))
}

// write writes the picture, the page and the table, and adds to the diagnostics what else is to be said.
func (d *destination) write(c *cobra.Command, r *command.Result, files *opener) error {
	page, table := d.paths()
	saved := *r
	saved.Diagnostics = files.warningsToSave(r.Diagnostics)
	format := d.formatFor(c)
	if d.plot != "" {
		kind, _ := chart.FormatOf(d.plot) // It was checked as it was read.
		if err := send(c, d.plot, func(w io.Writer) error { return saved.Picture().Write(w, kind) }); err != nil {
			return err
		}
	}
	if page != "" {
		if err := send(c, page, r.Page.Write); err != nil || !isFile(page) {
			return err
		}
	} else if r.Page != nil && format == output.Aligned {
		r.Answer = append(r.Answer, "For a page with charts, add -o "+c.Name()+".html.")
	}
	switch {
	case r.File != nil:
		return send(c, table, bytesOf(r.File))
	case r.Page != nil && format == output.Aligned && r.Page.InWords(): // The sentences are then the result.
		return send(c, table, bytesOf(fmt.Appendf(nil, "%s\n\n%s\n\n", r.Answer[0], strings.Join(r.Answer[1:], "\n"))))
	}
	write := func(w io.Writer) error { return r.Table.Write(w, format) }
	if format == output.XLSX {
		write = func(w io.Writer) error { return output.WriteWorkbook(w, saved.Sheets()...) }
	}
	if r.Page != nil {
		answer := diagnostic.Notef("answer", "%s", strings.Join(r.Answer, " ")).Ranked(diagnostic.Answer)
		r.Diagnostics = slices.Insert(r.Diagnostics, 0, answer)
	}
	if d.format == "" && hasExtension(table, notWritten...) {
		r.Diagnostics.Add(diagnostic.Warningf("written-as-csv",
			"the file %s holds CSV, despite its name; name it .csv, .json or .xlsx", table))
	}
	return send(c, table, write)
}

// send writes to a file, which it replaces at once, or to standard output.
func send(c *cobra.Command, path string, write func(io.Writer) error) error {
	if isFile(path) {
		return output.Replace(path, write)
	}
	return write(c.OutOrStdout())
}

func bytesOf(content []byte) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := w.Write(content)
		return err
	}
}

func isTerminal(w io.Writer) bool {
	file, ok := w.(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}

// progress shows a bar if standard error is a terminal. It returns a function
// that counts finished items, safe for concurrent use, and one that removes the bar.
func progress(c *cobra.Command, total int, what string) (advance func(int), done func()) {
	if total < 2 || !isTerminal(c.ErrOrStderr()) {
		return func(int) {}, func() {}
	}
	bar := progressbar.NewOptions(total,
		progressbar.OptionSetWriter(c.ErrOrStderr()),
		progressbar.OptionSetDescription(what),
		progressbar.OptionShowCount(),
		progressbar.OptionThrottle(100*time.Millisecond),
		progressbar.OptionClearOnFinish())
	// A bar that cannot be drawn is no reason to stop the work.
	return func(n int) { _ = bar.Add(n) }, func() { _ = bar.Finish() }
}
