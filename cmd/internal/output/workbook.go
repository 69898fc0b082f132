package output

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/xuri/excelize/v2"
)

// The most that a spreadsheet opens.
const maxSheetRows, maxSheetColumns = excelize.TotalRows, excelize.MaxColumns

// A Sheet is a table with its name in a workbook.
type Sheet struct {
	Name  string
	Table Table
}

// sheetStyles are the numbers under which a workbook knows its styles.
type sheetStyles struct{ date, text, title int }

// WriteWorkbook writes the sheets, which must have different names.
func WriteWorkbook(w io.Writer, sheets ...Sheet) error {
	for _, s := range sheets {
		rows := 0
		for range s.Table.All {
			rows++
		}
		if columns := len(s.Table.Columns); rows >= maxSheetRows || columns > maxSheetColumns {
			return fmt.Errorf("the result has %d rows and %d columns, which is more than a sheet holds; write it as CSV",
				rows, columns)
		}
	}
	// Without a folder for temporary files, a long sheet stays in memory, and an interrupted run leaves nothing behind.
	book := excelize.NewFile(excelize.Options{TmpDir: os.DevNull})
	const asText = 49 // the built-in format "@"
	date, dateErr := book.NewStyle(&excelize.Style{CustomNumFmt: new(`yyyy\-mm\-dd`)})
	text, textErr := book.NewStyle(&excelize.Style{NumFmt: asText})
	title, titleErr := book.NewStyle(&excelize.Style{NumFmt: asText, Font: &excelize.Font{Bold: true}})
	nameErr := book.SetSheetName(book.GetSheetName(0), sheets[0].Name)
	if err := errors.Join(dateErr, textErr, titleErr, nameErr); err != nil {
		return err
	}
	for _, s := range sheets {
		_, newErr := book.NewSheet(s.Name) // The first is there already, and stays.
		sheet, err := book.NewStreamWriter(s.Name)
		if err = errors.Join(newErr, err); err == nil {
			err = s.Table.writeSheet(sheet, sheetStyles{date, text, title})
		}
		if err != nil {
			return err
		}
	}
	archive, err := book.WriteToBuffer()
	if err = errors.Join(err, book.Close()); err != nil {
		return err
	}
	return writeSorted(w, archive.Bytes())
}

// writeSorted copies an archive with its parts in the order of their names. The library writes several sheets in an
// order that differs from run to run, and the same result must give the same bytes.
func writeSorted(w io.Writer, archive []byte) error {
	from, err := zip.NewReader(bytes.NewReader(archive), int64(len(archive)))
	if err != nil {
		return err
	}
	to := zip.NewWriter(w)
	slices.SortFunc(from.File, func(a, b *zip.File) int { return strings.Compare(a.Name, b.Name) })
	for _, part := range from.File {
		if err := to.Copy(part); err != nil {
			return err
		}
	}
	return to.Close()
}

// writeSheet keeps the header in view, and makes each column wide enough to show a date, a number and its title.
func (t Table) writeSheet(sheet *excelize.StreamWriter, styles sheetStyles) error {
	const minWidth, margin = 12, 2 // in characters
	err := sheet.SetPanes(&excelize.Panes{Freeze: true, YSplit: 1, TopLeftCell: "A2", ActivePane: "bottomLeft"})
	cells := make([]any, len(t.Columns)) // The library takes no narrower type.
	for i, title := range t.Columns {
		width := min(max(utf8.RuneCountInString(title), minWidth)+margin, excelize.MaxColumnWidth)
		err = errors.Join(err, sheet.SetColWidth(i+1, i+1, float64(width)))
		cells[i] = excelize.Cell{StyleID: styles.title, Value: title}
	}
	err = errors.Join(err, sheet.SetRow("A1", cells))
	line := 1
	for row := range t.All {
		if line++; err != nil {
			break
		}
		for i := range cells {
			cells[i] = row.At(i).inSheet(styles)
		}
		err = sheet.SetRow(fmt.Sprint("A", line), cells)
	}
	return errors.Join(err, sheet.Flush())
}

func (c Cell) inSheet(styles sheetStyles) excelize.Cell {
	// Spreadsheets count days from 30 December 1899, and agree on that only from 1 March 1900.
	const serialOf1970, firstSerial = 25_569, 61
	switch serial := c.number + serialOf1970; {
	case c.kind == empty:
		return excelize.Cell{}
	case c.kind == number:
		rounded, _ := strconv.ParseFloat(c.csvText(), 64) // It has the digits of CSV, and is always a number.
		return excelize.Cell{Value: rounded}
	case c.kind == date && serial >= firstSerial:
		return excelize.Cell{StyleID: styles.date, Value: serial}
	}
	return excelize.Cell{StyleID: styles.text, Value: string(c.appendTo(nil, 0))}
}
