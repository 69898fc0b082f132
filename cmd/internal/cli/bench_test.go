package cli

import (
	"bytes"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"
	"time"
)

// writeDistricts writes a simulated line list of a million cases in 3,000 districts, their populations, and a map with
// 400 points in each outline.
func writeDistricts(b *testing.B) (cases, population, outlines string) {
	b.Helper()
	const rows, districts, across, points = 1_000_000, 3000, 60, 400
	random, start := rand.New(rand.NewPCG(1, 2)), time.Date(2024, 1, 1, 0, 0, 0, 0, time.UTC)
	list := []byte("id,onset,age,sex,district,outcome,outcome_date\n")
	for i := range rows {
		onset, outcome := random.IntN(365), "recovered"
		if random.Float64() < 0.1 {
			outcome = "died"
		}
		end := onset + 5 + random.IntN(15)
		if outcome += "," + start.AddDate(0, 0, end).Format(time.DateOnly); end >= 365 {
			outcome = ","
		}
		list = fmt.Appendf(list, "C%d,%s,%d,%c,D%d,%s\n", i, start.AddDate(0, 0, onset).Format(time.DateOnly),
			random.IntN(90), "FM"[i%2], random.IntN(districts), outcome)
	}
	sizes, features := []byte("district,population\n"), []byte(`{"type":"FeatureCollection","features":[`)
	for d := range districts {
		sizes = fmt.Appendf(sizes, "D%d,%d\n", d, 10_000+random.IntN(90_000))
		features = fmt.Appendf(features,
			`{"properties":{"name":"D%d"},"geometry":{"type":"Polygon","coordinates":[[`, d)
		for p := range points {
			sin, cos := math.Sincos(2 * math.Pi * float64(p) / points)
			radius := 0.1 - 0.01*random.Float64()
			features = fmt.Appendf(features, "[%.5f,%.5f],", 0.2*float64(d%across)+radius*cos,
				40+0.2*float64(d/across)+radius*sin)
		}
		features = append(bytes.TrimSuffix(features, []byte(",")), "]]}},"...)
	}
	write := func(name string, text []byte) string {
		name = filepath.Join(b.TempDir(), name)
		if err := os.WriteFile(name, text, 0o600); err != nil {
			b.Fatal(err)
		}
		return name
	}
	return write("cases.csv", list), write("population.csv", sizes),
		write("map.json", append(bytes.TrimSuffix(features, []byte(",")), "]}"...))
}

func BenchmarkDistricts(b *testing.B) {
	cases, population, outlines := writeDistricts(b)
	page := filepath.Join(b.TempDir(), "page.html")
	for _, job := range []struct {
		name string
		args []string
	}{
		{"rates", []string{"describe", cases, "--by", "district", "--population", population}},
		{"fatality by age", []string{"describe", cases, "--age", "age", "--deaths", "outcome"}},
		{"fatality by district", []string{"describe", cases, "--by", "district", "--deaths", "outcome"}},
		{"page", []string{"report", cases, "--population", population, "--map", outlines, "-o", page}},
	} {
		b.Run(job.name, func(b *testing.B) {
			for b.Loop() {
				var messages bytes.Buffer
				if Run(job.args, nil, io.Discard, &messages) != 0 {
					b.Fatal(&messages)
				}
			}
		})
	}
}
