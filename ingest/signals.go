package ingest

import (
	"bytes"
	"fmt"
	"io"
	"slices"

	"github.com/outbreak/outbreak/diagnostic"
	"github.com/outbreak/outbreak/ingest/internal/assemble"
	"github.com/outbreak/outbreak/ingest/internal/layout"
	"github.com/outbreak/outbreak/series"
)

// readWithSignals reads the counts, and then each signal as if it were the count.
func readWithSignals(r io.Reader, o Options) (*Dataset, error) {
	if len(o.Signals) == 0 || r == nil {
		data, _, err := read(r, o)
		return data, err
	}
	text, err := io.ReadAll(r)
	if err != nil {
		return nil, err
	}
	data, columns, err := read(bytes.NewReader(text), o)
	if err != nil {
		return nil, err
	}
	for _, column := range columns {
		signals, _, err := read(bytes.NewReader(text), o.forSignal(column))
		if err != nil && diagnostic.FromError(err).Code == assemble.CodeNoCounts {
			signals = &Dataset{}
		} else if err != nil {
			// The remedies are left out, as they would change how the counts are read.
			failure := diagnostic.FromError(err)
			return nil, diagnostic.Errorf(failure.Code, "the signal %s: %s", column, failure.Text).
				WithRemedy("to name another", "Signal")
		}
		for i := range data.Series {
			s, signal := &data.Series[i], series.Signal{Name: column.Title}
			byGroup := func(other series.Series, group []string) int { return slices.Compare(other.Group, group) }
			if k, found := slices.BinarySearchFunc(signals.Series, s.Group, byGroup); found {
				signal.Series = signals.Series[k]
			}
			s.Signals = append(s.Signals, signal)
		}
	}
	return data, nil
}

// forSignal returns the options that read a signal from the same rows as the counts. Only its changes matter, so it may
// be summed over parts whatever its unit.
func (o Options) forSignal(column *layout.Column) Options {
	o.Count, o.Signals, o.AsCounts = fmt.Sprintf("#%d", column.Index+1), nil, true
	o.Imports, o.Deaths, o.Outcome, o.OutcomeDate, o.Tests = "", "", "", "", layout.NoTests
	o.Cumulative, o.CumulativeDeaths, o.CumulativeTests, o.LocalCount = "", "", "", ""
	o.Gaps, o.Negatives = GapsMissing, ""
	return o
}
