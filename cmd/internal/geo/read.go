// Package geo reads the outlines of regions from GeoJSON, and draws them as a map for a page.
package geo

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/paulmach/orb"

	"github.com/outbreak/outbreak/ingest"
)

// MaxBytes is the size of the largest file. Outlines for a page need far less, and this much takes some seconds.
const MaxBytes = 100 << 20

// An Atlas is the regions of a file, ready to be drawn.
type Atlas struct {
	regions []region
	insets  []orb.Bound // the frames of outlying regions, on the page
	height  float64
}

type region struct {
	properties map[string]string
	outline    orb.MultiPolygon // in degrees, until the atlas is laid out
	path       string           // as SVG
}

// Read reads a FeatureCollection of polygons in longitude and latitude. It passes over points and lines.
func Read(r io.Reader) (*Atlas, error) {
	text, err := io.ReadAll(io.LimitReader(r, MaxBytes+1))
	if err != nil {
		return nil, err
	} else if len(text) > MaxBytes {
		return nil, fmt.Errorf("the map is larger than the limit of %d MB; simplify its outlines first", MaxBytes>>20)
	}
	var file struct {
		Type     string
		Features []struct {
			ID         json.RawMessage
			Properties map[string]json.RawMessage
			Geometry   geometry
		}
	}
	if err := json.Unmarshal(bytes.TrimPrefix(text, []byte("\ufeff")), &file); err != nil {
		return nil, fmt.Errorf("the map is no GeoJSON (%w); save it as that, with longitude and latitude", err)
	} else if file.Type != "FeatureCollection" {
		return nil, fmt.Errorf("the map is of the type %q; save it as GeoJSON, with a feature for each region", file.Type)
	}
	a := &Atlas{}
	for i, f := range file.Features {
		r := region{properties: map[string]string{"id": plain(f.ID)}}
		for name, value := range f.Properties {
			r.properties[name] = plain(value)
		}
		if r.outline, err = f.Geometry.polygons(); err != nil {
			return nil, fmt.Errorf("feature %d of the map: %w", i+1, err)
		} else if len(r.outline) > 0 {
			a.regions = append(a.regions, r)
		}
	}
	if len(a.regions) == 0 {
		return nil, errors.New("the map has no outlines; it takes a polygon for each region, and not points or lines")
	}
	a.layOut()
	return a, nil
}

// plain returns a string or a number as text, and anything else as "".
func plain(value json.RawMessage) (text string) {
	var number json.Number
	if json.Unmarshal(value, &text) != nil && json.Unmarshal(value, &number) == nil {
		return number.String()
	}
	return text
}

type geometry struct {
	Type        string
	Coordinates json.RawMessage
	Geometries  []geometry
}

func (g geometry) polygons() (all orb.MultiPolygon, err error) {
	switch g.Type {
	case "Polygon":
		all = make(orb.MultiPolygon, 1)
		err = json.Unmarshal(g.Coordinates, &all[0])
	case "MultiPolygon":
		err = json.Unmarshal(g.Coordinates, &all)
	}
	for i := 0; i < len(g.Geometries) && err == nil; i++ {
		var more orb.MultiPolygon
		more, err = g.Geometries[i].polygons()
		all = append(all, more...)
	}
	all = slices.DeleteFunc(all, func(p orb.Polygon) bool { return len(p) == 0 || len(p[0]) < 3 })
	if b := all.Bound(); err == nil && len(all) > 0 &&
		(b.Min.Lon() < -360 || b.Max.Lon() > 360 || math.Max(-b.Min.Lat(), b.Max.Lat()) > 90.01) {
		err = fmt.Errorf("the point (%g, %g) is no longitude and latitude; save the map in those (WGS 84, EPSG:4326)",
			b.Max.Lon(), b.Max.Lat())
	}
	return all, err
}

// A Match says which regions of an atlas some names stand for.
type Match struct {
	atlas   *Atlas
	Regions map[string][]int // by [ingest.MatchKey]
	Found   int              // of the names
	titles  []string         // of the regions
}

// Match finds the property that holds most of the names.
func (a *Atlas) Match(names []string) Match {
	seen := map[string]bool{}
	for _, r := range a.regions {
		for name := range r.properties {
			seen[name] = true
		}
	}
	properties := slices.Sorted(maps.Keys(seen))
	columns := make([][]string, len(properties))
	for j, name := range properties {
		for _, r := range a.regions {
			columns[j] = append(columns[j], r.properties[name])
		}
	}
	best, found := ingest.BestMatch(names, columns)
	m := Match{a, map[string][]int{}, found, columns[best]}
	for i, value := range columns[best] {
		if key := ingest.MatchKey(value); key != "" && found > 0 {
			m.Regions[key] = append(m.Regions[key], i)
		}
	}
	// Where the names are codes, the regions are called by the property of names that tells most of them apart.
	most := 0
	for j, name := range properties {
		distinct := len(slices.Compact(slices.Sorted(slices.Values(columns[j]))))
		if isName(name) && !isName(properties[best]) && distinct > most {
			m.titles, most = columns[j], distinct
		}
	}
	return m
}

func isName(property string) bool {
	property = strings.ToLower(property)
	return strings.Contains(property, "name") || strings.HasPrefix(property, "nom") || property == "gen"
}

// Title returns what the map calls the region of a name, or "" if it has none.
func (m Match) Title(name string) string {
	if regions := m.Regions[ingest.MatchKey(name)]; regions != nil {
		return m.titles[regions[0]]
	}
	return ""
}
