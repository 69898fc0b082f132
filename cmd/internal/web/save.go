package web

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/outbreak/outbreak/cmd/internal/chart"
	"github.com/outbreak/outbreak/cmd/internal/command"
	"github.com/outbreak/outbreak/cmd/internal/output"
	"github.com/outbreak/outbreak/series"
)

// save returns what is shown as a file. The figures and the charts are those of one series if its page is open.
func (s *Session) save(format string, open *int) ([]byte, error) {
	if s.shown == nil {
		return nil, errors.New("there is no result to save")
	}
	result, isAlone := s.shown.Result, s.shown.Alone != nil && (open != nil || len(s.shown.Members) == 1)
	if i := *cmp.Or(open, new(0)); isAlone && (i < 0 || i >= len(result.Members)) {
		return nil, fmt.Errorf("there is no series %d", i)
	} else if isAlone {
		result = result.Alone(i)
	}
	result.Table = withWarnings(result)
	var file bytes.Buffer
	var err error
	switch format {
	case "html":
		err = s.shown.Page.Write(&file)
	case "csv":
		err = result.Table.Write(&file, output.CSV)
	case "xlsx":
		sheets := slices.Insert(result.Sheets(), 1, s.shown.sheets...)
		if isAlone { // Its table is one row, and its charts have much more.
			sheets = append(sheets, chartSheets(result.Figure())...)
		}
		err = output.WriteWorkbook(&file, sheets...)
	case "svg":
		return result.Picture().SVG(), nil
	case "settings":
		return command.WriteSettings(s.shown.calls...)
	case "fitted":
		return s.shown.Model, nil
	default:
		err = fmt.Errorf("this result cannot be saved as %q", format)
	}
	return file.Bytes(), err
}

// withWarnings returns a result's table with a last column of its warnings, if it has any. Those of a series stand in
// its first row.
func withWarnings(r command.Result) output.Table {
	if command.Warnings(r.Diagnostics) == nil {
		return r.Table
	}
	width := len(r.Table.Columns)
	table := output.Table{Columns: append(slices.Clip(r.Table.Columns), "warnings"), Rows: slices.Collect(r.Table.All)}
	members, common := r.Members, r.Common
	if len(members) <= 1 {
		members, common = []command.Member{{Rows: len(table.Rows)}}, r.Diagnostics
	}
	var rowless []output.Row // say why a series has no row
	first := 0
	for _, m := range members {
		cell := output.Text(strings.Join(command.Warnings(slices.Concat(common, m.Diagnostics)), " "))
		if m.Rows > 0 {
			row := table.Rows[first]
			table.Rows[first] = slices.Concat(row, make(output.Row, width-len(row)), output.Row{cell})
		} else if cell.String() != "" {
			rowless = append(rowless, slices.Concat(m.Group, make(output.Row, width-len(m.Group)), output.Row{cell}))
		}
		first += m.Rows
	}
	table.Rows = append(table.Rows, rowless...)
	return table
}

// chartSheets returns the values of each chart.
func chartSheets(figure chart.Figure) (sheets []output.Sheet) {
	for _, p := range figure.Panels {
		titles, rows := p.Values()
		if titles == nil {
			continue
		}
		table := output.Table{Columns: []string{cmp.Or(p.XLabel, "date")}}
		for _, title := range titles {
			table.Columns = append(table.Columns, title+strings.TrimSuffix(" ("+p.YLabel+")", " ()"))
		}
		for _, values := range rows {
			row := command.NumberRow(values...)
			if p.Dates {
				row[0] = output.Day(series.Dates, series.Day(values[0]))
			}
			table.Rows = append(table.Rows, row)
		}
		sheets = append(sheets, output.Sheet{Name: sheetName(p.Title), Table: table})
	}
	return sheets
}

// sheetName returns the first words of a chart's title, as many as the name of a sheet can have.
func sheetName(title string) string {
	const longest = 31
	name, _, _ := strings.Cut(title, ":")
	for len(name) > longest {
		name = name[:strings.LastIndex(name, " ")]
	}
	return name
}
