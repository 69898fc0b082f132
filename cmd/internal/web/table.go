package web

import (
	"cmp"
	"slices"
	"strings"

	"github.com/outbreak/outbreak/cmd/internal/command"
	"github.com/outbreak/outbreak/cmd/internal/output"
	"github.com/outbreak/outbreak/cmd/internal/report"
	"github.com/outbreak/outbreak/internal/words"
)

// plainTable words a table for a reader who has not seen the manual: with labels for names, and shares in percent.
func plainTable(table output.Table, d command.Declaration) (header []string, rows [][]string) {
	columns := table.ForPeople()
	for _, column := range columns {
		name := table.Columns[column]
		header = append(header, cmp.Or(d.Labels[name], strings.TrimSuffix(words.Sentence(name), ".")))
	}
	for _, row := range table.Rows {
		cells := make([]string, len(columns))
		quantity, isShare := "", false
		for i, column := range columns {
			name, cell := table.Columns[column], row.At(column)
			switch name {
			case "quantity":
				quantity = cell.String()
				cell = output.Text(cmp.Or(d.Labels[quantity], quantity))
			case "value":
				isShare = slices.Contains(d.Shares, quantity)
			case "lower", "upper": // They are of the kind of the column before them.
			default:
				isShare = slices.Contains(d.Shares, name)
			}
			cells[i] = plainCell(cell, name, isShare)
		}
		rows = append(rows, cells)
	}
	return header, rows
}

func plainCell(cell output.Cell, column string, isShare bool) string {
	switch x, isNumber := cell.Number(); {
	case !isNumber || column == "time" || column == "date":
		return cell.String()
	case isShare:
		return report.ExactChance(x)
	default:
		return report.BesideOne(x)
	}
}
