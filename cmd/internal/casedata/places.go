package casedata

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"slices"

	"github.com/outbreak/outbreak/cmd/internal/command"
	"github.com/outbreak/outbreak/cmd/internal/geo"
	"github.com/outbreak/outbreak/cmd/internal/report"
	"github.com/outbreak/outbreak/diagnostic"
	"github.com/outbreak/outbreak/examples"
	"github.com/outbreak/outbreak/ingest"
	"github.com/outbreak/outbreak/internal/words"
	"github.com/outbreak/outbreak/series"
)

// Places are the files that say how large the groups are, and where.
type Places struct {
	populationFile, populationColumn, mapFile string

	population []byte
	atlas      *geo.Atlas
}

// DefinePopulation adds the settings of the populations. [Places.Read] must follow.
func (p *Places) DefinePopulation(c *command.Call) {
	c.File(&p.populationFile, "Population", "a table of the groups and their sizes, for rates per 100,000").
		Line(command.OnOtherFiles, "Populations", "A table of the groups and their sizes, for rates per 100,000.")
	c.Text(&p.populationColumn, "PopulationColumn", "NAME", "its column of sizes (default: found by its name)").Rare().
		Line(command.OnOtherFiles, "Column of the sizes", "Leave it empty to have it found by its name.")
	c.OnlyWith("Population", "PopulationColumn")
}

// DefineMap adds the setting of the map.
func (p *Places) DefineMap(c *command.Call) {
	c.File(&p.mapFile, "Map", "GeoJSON with the outlines of the regions, for a map on the page").
		Line(command.OnOtherFiles, "Map", "GeoJSON with the outlines of the regions.")
	c.Only("a page; give -o", func() bool { return c.WithPage }, "Map")
}

// HasPopulation reports whether a table of populations was named.
func (p *Places) HasPopulation() bool { return p.populationFile != "" }

// HasMap reports whether a map was named.
func (p *Places) HasMap() bool { return p.mapFile != "" }

// Read reads the files that were named.
func (p *Places) Read(env command.Env) (err error) {
	read := func(name string, use func(io.Reader) error) {
		var in command.Input
		if name == "" || err != nil {
			return
		} else if in, err = env.Open(name, examples.Data); err != nil {
			return
		} else if err = use(in.Reader); err != nil {
			err = fmt.Errorf("%s: %w", in.Name, err)
		}
	}
	read(p.populationFile, func(r io.Reader) (err error) { p.population, err = io.ReadAll(r); return err })
	read(p.mapFile, func(r io.Reader) (err error) { p.atlas, err = geo.Read(r); return err })
	return err
}

// Populate returns the dataset with the population of each series, and the groups that have people but no series.
func (p *Places) Populate(ctx context.Context, data Dataset) (Dataset, []series.Series, error) {
	if !p.HasPopulation() {
		return data, nil, nil
	}
	read := *data.Dataset
	read.Series, data.Dataset = slices.Clone(read.Series), &read
	absent, err := read.AddPopulation(ctx, bytes.NewReader(p.population), p.populationFile, p.populationColumn,
		data.Options)
	return data, absent, err
}

// Locate matches the map with that one of the dataset's By of which it holds most values. It returns nil without a map.
// Its diagnostics name the places that the map lacks.
func (p *Places) Locate(data Dataset) (*report.Map, diagnostic.List, error) {
	if p.atlas == nil {
		return nil, nil, nil
	}
	var best report.Map
	for position := range data.By {
		m := report.Map{Places: make([]string, len(data.Series))}
		for i, s := range data.Series {
			if place := s.Group[position]; !s.IsTotal && place != ingest.Pooled && !ingest.IsUnknown(place) {
				m.Places[i] = place
			}
		}
		if m.Match = p.atlas.Match(m.Places); m.Found > best.Found {
			best = m
		}
	}
	if best.Found == 0 {
		return nil, nil, diagnostic.Errorf("map-unmatched", "%s: no property of the map holds the names of the groups",
			p.mapFile).WithRemedy("to group by the regions of the map", "By")
	}
	const mostNamed = 20
	var list diagnostic.List
	if lacking := best.Unmatched(); lacking != nil {
		list.Add(diagnostic.Warningf("map-lacking", "Not on the map, which has no region of their name: %s.",
			words.List(lacking, mostNamed)))
	}
	return &best, list, nil
}
