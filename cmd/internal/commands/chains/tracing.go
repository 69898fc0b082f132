package chains

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/outbreak/outbreak/branching"
	"github.com/outbreak/outbreak/cmd/internal/command"
	"github.com/outbreak/outbreak/diagnostic"
	"github.com/outbreak/outbreak/internal/table"
	"github.com/outbreak/outbreak/internal/words"
)

// The limits of a file of contact tracing data. Those of its numbers are those of package branching.
const (
	tracingMaxBytes = 16 << 20
	tracingMaxRows  = 2_000_000 // after each row is repeated by its frequency
	tracingMaxCount = 1_000_000 // of a case's offspring, and of a cluster's founders
	tracingMaxSize  = 10_000_000
)

// A tracingKind says what the numbers in a file of contact tracing data are. It is also their column's usual name.
type tracingKind string

// The kinds of contact tracing data.
const (
	tracingOffspring tracingKind = "offspring" // the number of people whom each case infected
	tracingClusters  tracingKind = "size"      // the number of cases in each cluster
)

// tracing is contact tracing data.
type tracing struct {
	Kind tracingKind

	name        string              // of the file
	rows        []branching.Cluster // a count of offspring is held as a cluster's Size
	diagnostics diagnostic.List
}

func (t tracing) sizes() []int {
	sizes := make([]int, len(t.rows))
	for i, c := range t.rows {
		sizes[i] = c.Size
	}
	return sizes
}

// tracingColumns holds the position of each column in a row, or −1 if it is absent.
type tracingColumns struct {
	kind                                tracingKind
	value, frequency, founders, ongoing int
}

// read reads a table of contact tracing data.
func (r fitRequest) read(in command.Input) (tracing, error) {
	data, err := r.readTable(in)
	if err != nil {
		return tracing{}, fmt.Errorf("%s: %w", in.Name, err)
	}
	return data, nil
}

func (r fitRequest) readTable(in command.Input) (tracing, error) {
	whole, err := table.ReadWhole(in.Reader, tracingMaxBytes)
	if errors.Is(err, table.ErrTooLarge) {
		return tracing{}, fmt.Errorf("%w; sum equal rows up in a column frequency", err)
	} else if err != nil {
		return tracing{}, err
	}
	header := whole.Rows[0].Cells
	columns, err := r.findColumns(header)
	if err != nil {
		return tracing{}, err
	}
	data := tracing{Kind: columns.kind, name: in.Name}
	data.diagnostics = slices.Concat(whole.Diagnostics, columns.unused(header))
	for i, row := range whole.Rows[1:] {
		place := func() string { return whole.Kind.Place(row.Line) }
		switch next := whole.Rows[i].Line + 1; {
		case len(header) == 1 && row.Line > next: // an empty cell, which the reader skips
			return data,
				fmt.Errorf("%s is empty; write its number, even if that is 0, or remove it", whole.Kind.Place(next))
		case len(row.Cells) > len(header):
			return data, fmt.Errorf("%s has %d cells, but the header has %d; give each column a name", place(),
				len(row.Cells), len(header))
		}
		padded := slices.Concat(row.Cells, make([]string, len(header)-len(row.Cells)))
		cluster, times, err := columns.parse(padded, r.Smallest)
		if err != nil {
			return data, fmt.Errorf("%s: %w", place(), err)
		}
		if len(data.rows)+times > tracingMaxRows {
			return data, fmt.Errorf("%s: there are more than %s observations, which is the most", place(),
				words.Number(tracingMaxRows))
		}
		data.rows = append(data.rows, slices.Repeat([]branching.Cluster{cluster}, times)...)
	}
	return data, nil
}

func (r fitRequest) findColumns(header []string) (tracingColumns, error) {
	at := func(name string) int {
		return slices.IndexFunc(header, func(h string) bool { return strings.EqualFold(h, name) })
	}
	have := fmt.Sprintf("the columns are %.200s", words.List(header, 12))
	if _, err := strconv.ParseFloat(header[0], 64); err == nil {
		return tracingColumns{}, errors.New("line 1 holds a number; put a header above it, offspring or size")
	}
	c := tracingColumns{kind: r.Kind, frequency: at(cmp.Or(r.Frequency, "frequency")), founders: -1, ongoing: -1}
	if c.kind == "" {
		if c.kind = tracingOffspring; at(string(tracingClusters)) >= 0 {
			c.kind = tracingClusters
		}
		if (at(string(tracingOffspring)) >= 0) == (c.kind == tracingClusters) {
			return c,
				diagnostic.Errorf(codeBranchingColumn, "there must be one column named offspring or size; %s", have).
					WithRemedy("to say what the numbers are", "Kind", string(tracingOffspring), string(tracingClusters)).
					WithRemedy("to name their column", "Column")
		}
	}
	name := cmp.Or(r.Column, string(c.kind))
	if c.value = at(name); r.Column == "" && len(header) == 1 {
		c.value = 0
	}
	switch {
	case c.value < 0:
		return c, diagnostic.Errorf(codeBranchingColumn, "there is no column %q; %s", name, have).
			WithRemedy("to choose one", "Column")
	case r.Frequency != "" && c.frequency < 0:
		return c, fmt.Errorf("there is no column %q; %s", r.Frequency, have)
	case c.value == c.frequency:
		return c, fmt.Errorf("the column %q cannot hold both the numbers and their frequencies", header[c.value])
	case c.kind == tracingClusters:
		c.founders, c.ongoing = at("founders"), at("ongoing")
	}
	return c, nil
}

// unused names the other columns, one of which may hold frequencies under another name.
func (c tracingColumns) unused(header []string) diagnostic.List {
	var names []string
	for i, name := range header {
		if !slices.Contains([]int{c.value, c.frequency, c.founders, c.ongoing}, i) {
			names = append(names, name)
		}
	}
	if names == nil {
		return nil
	}
	const mostOffered = 8
	text := "The fit leaves out " + words.Count(len(names), "column") + "."
	if c.frequency >= 0 {
		return diagnostic.List{diagnostic.Notef(codeBranchingUnused, "%s", text)}
	}
	return diagnostic.List{diagnostic.Warningf(codeBranchingUnused, "%s Each row counts once.", text).
		WithRemedy("if a column says how often it occurred", "Frequency", names[:min(len(names), mostOffered)]...)}
}

// parse returns the observation in a row, and how often it occurred.
func (c tracingColumns) parse(record []string, smallest int) (cluster branching.Cluster, times int, err error) {
	whole := func(what, text string, low, high int) int {
		x, bad := strconv.ParseFloat(text, 64)
		switch {
		case err != nil: // the first fault is the one reported
		case strings.HasSuffix(text, ".000"):
			err = fmt.Errorf("%s is %.40q; the point may mark thousands or decimals, so leave it out", what, text)
		case bad != nil || x != math.Trunc(x) || x < float64(low) || x > float64(high):
			err = fmt.Errorf("%s is %.40q; give a whole number from %s to %s",
				what, text, words.Number(float64(low)), words.Number(float64(high)))
		}
		return int(x)
	}
	cluster.Founders, times = 1, 1
	if c.frequency >= 0 {
		times = whole("the frequency", record[c.frequency], 0, tracingMaxRows)
	}
	if c.kind == tracingOffspring {
		cluster.Size = whole("the number of offspring", record[c.value], 0, tracingMaxCount)
		return cluster, times, err
	}
	if c.founders >= 0 {
		cluster.Founders = whole("the number of founders", record[c.founders], 1, tracingMaxCount)
	}
	text, plus := strings.CutSuffix(record[c.value], "+")
	cluster.Size = whole("the size, founders included,", text, max(cluster.Founders, smallest), tracingMaxSize)
	cluster.Ongoing = plus
	if c.ongoing >= 0 {
		switch strings.ToLower(record[c.ongoing]) {
		case "yes", "true", "1":
			cluster.Ongoing = true
		case "no", "false", "0", "":
		default:
			return cluster, times, fmt.Errorf("ongoing is %.40q; write yes or no", record[c.ongoing])
		}
	}
	return cluster, times, err
}
