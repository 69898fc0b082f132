package output

import (
	"bufio"
	"bytes"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io"
	"iter"
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// A Format is a way of writing a table.
type Format string

// The formats.
const (
	Aligned Format = "table" // for people
	CSV     Format = "csv"
	JSON    Format = "json" // an array of records
	XLSX    Format = "xlsx" // a workbook with one sheet
)

const (
	machineDigits = 10
	humanDigits   = 4
)

// Write writes the table in the given format.
func (t Table) Write(w io.Writer, format Format) error {
	buffered := bufio.NewWriterSize(w, 1<<16)
	write := t.writeAligned
	switch format {
	case CSV:
		write = t.writeCSV
	case JSON:
		write = t.writeJSON
	case XLSX:
		write = func(w io.Writer) error { return WriteWorkbook(w, Sheet{"result", t}) }
	default:
	}
	if err := write(buffered); err != nil {
		return err
	}
	return buffered.Flush()
}

// formulaStart matches where a spreadsheet would begin to run a formula. In many locales it splits cells on semicolons
// and tabs, so each of those can start one too.
var formulaStart = regexp.MustCompile(`(^|[;\t])(\s*[=+\-@])`)

// csvText puts an apostrophe before whatever could be run as a formula.
func (c Cell) csvText() string {
	switch {
	case c.kind != text:
		return string(c.appendTo(nil, machineDigits))
	case strings.ContainsAny(c.text, "=+-@"):
		return formulaStart.ReplaceAllString(c.text, "$1'$2")
	}
	return c.text
}

func (t Table) writeCSV(w io.Writer) error {
	lines, record := csv.NewWriter(w), make([]string, len(t.Columns))
	for row := range t.withHeader {
		for column := range record {
			record[column] = row.At(column).csvText()
		}
		if err := lines.Write(record); err != nil {
			return err
		}
	}
	lines.Flush()
	return lines.Error()
}

// ForPeople returns the columns to show. It leaves out those that are empty throughout, and puts the note last, where
// its length pushes nothing aside.
func (t Table) ForPeople() (columns []int) {
	used, isEmpty := make([]bool, len(t.Columns)), true
	for row := range t.All {
		isEmpty = false
		for column := range used {
			used[column] = used[column] || row.At(column).kind != empty
		}
	}
	var notes []int
	for column, title := range t.Columns {
		switch {
		case !used[column] && !isEmpty:
		case title == "note":
			notes = append(notes, column)
		default:
			columns = append(columns, column)
		}
	}
	return append(columns, notes...)
}

// texts yields the header and then the rows as [Aligned] shows them.
func (t Table) texts() iter.Seq[[]string] {
	columns := t.ForPeople()
	return func(yield func([]string) bool) {
		for row := range t.withHeader {
			cells := make([]string, len(columns))
			for i, column := range columns {
				cells[i] = string(row.At(column).appendTo(nil, humanDigits))
			}
			if !yield(cells) {
				return
			}
		}
	}
}

// Texts returns the header and the rows as [Aligned] shows them, for a front end that lays them out itself.
func (t Table) Texts() (header []string, rows [][]string) {
	all := slices.Collect(t.texts())
	return all[0], all[1:]
}

// writeAligned goes through the rows twice, since text/tabwriter would hold them all.
func (t Table) writeAligned(w io.Writer) error {
	const gap = 2
	texts, widths := t.texts(), make([]int, len(t.Columns))
	for cells := range texts {
		for i, cell := range cells {
			widths[i] = max(widths[i], utf8.RuneCountInString(cell)+gap)
		}
	}
	for cells := range texts {
		var line []byte
		for i, cell := range cells {
			line = fmt.Appendf(line, "%-*s", widths[i], Printable(cell))
		}
		if _, err := w.Write(append(bytes.TrimRight(line, " "), '\n')); err != nil {
			return err
		}
	}
	return nil
}

// Printable replaces the control characters of s, which a terminal would obey, with spaces.
func Printable(s string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, s)
}

func (t Table) writeJSON(w io.Writer) error {
	keys := make([][]byte, len(t.Columns))
	for i, name := range t.Columns {
		keys[i] = append(quote(name), ':')
	}
	line, opening := []byte("["), "\n{"
	for row := range t.All {
		line, opening = append(line, opening...), ",\n{"
		for column, key := range keys {
			if column > 0 {
				line = append(line, ',')
			}
			line = append(line, key...)
			switch c := row.At(column); c.kind {
			case empty:
				line = append(line, "null"...)
			case number:
				line = c.appendTo(line, machineDigits)
			default:
				line = append(line, quote(string(c.appendTo(nil, 0)))...)
			}
		}
		if _, err := w.Write(append(line, '}')); err != nil {
			return err
		}
		line = line[:0]
	}
	_, err := w.Write(append(line, "\n]\n"...))
	return err
}

func quote(s string) []byte {
	quoted, _ := json.Marshal(s) // cannot fail for a string
	return quoted
}
