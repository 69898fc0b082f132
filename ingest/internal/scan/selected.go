package scan

import (
	"context"
	"errors"
	"io"
	"slices"

	"github.com/outbreak/outbreak/diagnostic"
	"github.com/outbreak/outbreak/ingest/internal/layout"
	"github.com/outbreak/outbreak/internal/table"
)

// Selected calls visit with each row, and with whether the filters keep it. The row has a cell for every column, and is
// valid only during the call.
func Selected(ctx context.Context, s layout.Selection, visit func(row table.Row, kept bool) error) error {
	filters, cells, kept := newFilters(s.Filters), make([]string, len(s.Columns)), false
	for ctx.Err() == nil {
		row, err := s.Rows.Next()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return err
		}
		if len(row.Cells) > len(cells) && s.Kind == table.Text {
			return diagnostic.Errorf("row-too-long", "%s has %d cells, but the header has %d; "+
				"put quotation marks around a cell that holds the separator",
				s.Place(row.Line), len(row.Cells), len(cells))
		}
		clear(cells[copy(cells, row.Cells):])
		used := true
		for i := range filters {
			used = filters[i].keeps(cells) && used
		}
		row.Cells, kept = slices.Clip(cells), kept || used
		if err := visit(row, used); err != nil {
			return err
		}
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	for _, f := range filters {
		if err := f.checkMatched(s.Layout); err != nil {
			return err
		}
	}
	if !kept {
		return diagnostic.Errorf(codeNoMatch, "each filter matches some rows, but no row matches them all").
			WithRemedy("to filter by fewer columns", "Where")
	}
	return nil
}
