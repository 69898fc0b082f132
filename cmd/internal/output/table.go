// Package output writes one description of a result as a table, CSV, JSON or a workbook.
package output

import (
	"encoding/binary"
	"io"
	"iter"
	"math"
	"strconv"

	"github.com/outbreak/outbreak/series"
)

// A Table is a result. A row shorter than Columns ends in empty cells.
type Table struct {
	Columns []string
	Rows    []Row
	// More makes further rows while they are written, for a result that is too long to hold. It may be nil, and it may
	// be ranged over more than once.
	More iter.Seq[Row]
}

// All yields Rows and then More.
func (t Table) All(yield func(Row) bool) {
	for _, row := range t.Rows {
		if !yield(row) {
			return
		}
	}
	if t.More != nil {
		t.More(yield)
	}
}

// withHeader yields the titles and then all rows.
func (t Table) withHeader(yield func(Row) bool) {
	header := make(Row, len(t.Columns))
	for i, title := range t.Columns {
		header[i] = Text(title)
	}
	if yield(header) {
		t.All(yield)
	}
}

// A Row is the cells of one line.
type Row []Cell

// At returns a cell, which is empty beyond the row's end.
func (r Row) At(column int) Cell {
	if column < len(r) {
		return r[column]
	}
	return Cell{}
}

type kind uint8

const (
	empty kind = iota
	number
	date
	text
)

// A Cell is one value. The zero Cell is empty.
type Cell struct {
	kind   kind
	number float64
	text   string
}

// Number returns a numeric cell, which is empty if x is NaN or infinite.
func Number(x float64) Cell {
	if math.IsNaN(x) || math.IsInf(x, 0) {
		return Cell{}
	}
	return Cell{kind: number, number: x}
}

// Text returns a cell that stays text whatever it holds, and is empty for "".
func Text(s string) Cell {
	if s == "" {
		return Cell{}
	}
	return Cell{kind: text, text: s}
}

// Day returns an ISO date or a day number.
func Day(calendar series.Calendar, day series.Day) Cell {
	if calendar == series.DayNumbers {
		return Number(float64(day))
	}
	return Cell{kind: date, number: float64(day)}
}

// Number returns the cell's number, if it holds one.
func (c Cell) Number() (float64, bool) { return c.number, c.kind == number }

// String returns the cell as CSV has it, but without any guard against formulas.
func (c Cell) String() string { return string(c.appendTo(nil, machineDigits)) }

// appendTo appends the cell with numbers to the given significant digits.
// Whole numbers are written in full, since they are counts.
func (c Cell) appendTo(b []byte, digits int) []byte {
	switch {
	case c.kind == date:
		return series.Day(c.number).Time().AppendFormat(b, "2006-01-02")
	case c.kind != number:
		return append(b, c.text...)
	}
	const exactBelow, nearOne = 1e15, 1e-3 // a float64 holds every whole number below the first
	if size := math.Abs(c.number); size < exactBelow && (size == math.Trunc(size) || size >= math.Pow10(digits-1)) {
		return strconv.AppendInt(b, int64(math.Round(c.number)), 10)
	}
	if math.Abs(c.number-1) < nearOne { // it gets more digits, since its side of 1 is often the whole answer
		digits = min(digits-int(math.Log10(math.Abs(c.number-1)))-1, machineDigits)
	}
	return strconv.AppendFloat(b, c.number, 'g', digits, 64)
}

// GobEncode lets a cell pass between processes with all its digits.
func (c Cell) GobEncode() ([]byte, error) {
	return append(binary.BigEndian.AppendUint64([]byte{byte(c.kind)}, math.Float64bits(c.number)), c.text...), nil
}

// GobDecode reads what [Cell.GobEncode] wrote.
func (c *Cell) GobDecode(b []byte) error {
	const textStart = 1 + 8 // after the kind and the number
	if len(b) < textStart {
		return io.ErrUnexpectedEOF
	}
	*c = Cell{kind(b[0]), math.Float64frombits(binary.BigEndian.Uint64(b[1:])), string(b[textStart:])}
	return nil
}
