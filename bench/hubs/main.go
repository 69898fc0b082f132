// Command hubs scores the forecast on forecast hubs' tasks, against each hub's real-time ensemble.
//
//	go run ./bench/hubs -from 2025-09-01 FOLDER
//
// FOLDER is that of package corpus. Only tasks after the cut-off of the network's training say anything of its skill;
// bench/forecast/left-out trains it with earlier ones.
package main

import (
	"context"
	"flag"
	"fmt"
	"io"
	"log"
	"math"
	"os"
	"slices"
	"text/tabwriter"
	"time"

	"github.com/outbreak/outbreak/estimate"
	"github.com/outbreak/outbreak/forecast"
	"github.com/outbreak/outbreak/ingest"
	"github.com/outbreak/outbreak/internal/numeric"
	"github.com/outbreak/outbreak/internal/testkit/corpus"
	"github.com/outbreak/outbreak/series"
)

// A hub's forecasts may use what was public some days before their reference date.
type hub struct {
	title, name string
	closes      series.Day
	signal      string // the name of the editions that serve as a signal
	history     bool   // influenza-like illness by state is the history
}

var hubs = []hub{
	{"US influenza", "flu", 2, "", false},
	{"US influenza, with a history", "flu", 2, "", true},
	{"Europe's influenza-like illness", "europe_ili", 0, "", false},
	{"US COVID-19", "covid", 2, "", false},
	{"US COVID-19, with emergency visits", "covid", 2, "covid_emergency", false},
}

func main() {
	from := flag.String("from", "", "the first reference date")
	until := flag.String("until", "2100-01-01", "the last reference date")
	flag.Parse()
	first, badFirst := time.Parse(time.DateOnly, *from)
	last, badLast := time.Parse(time.DateOnly, *until)
	if badFirst != nil || badLast != nil || flag.NArg() != 1 {
		log.Fatal("give -from a date, and name the folder of the data")
	}
	if err := run(os.Stdout, flag.Arg(0), series.Date(first.Date()), series.Date(last.Date())); err != nil {
		log.Fatal(err)
	}
}

func run(w io.Writer, path string, first, last series.Day) error {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprint(table, "hub\ttasks\tin cases\ton logs\tin 50%\tin 95%\tabove the median\n")
	for _, h := range hubs {
		t, err := h.score(&corpus.Folder{Path: path}, first, last)
		if err != nil {
			return fmt.Errorf("%s: %w", h.title, err)
		} else if t.tasks > 0 {
			fmt.Fprintf(table, "%s\t%.0f\t%.3f\t%.3f\t%.2f\t%.2f\t%.2f\n", h.title, t.tasks,
				t.wis/t.ensembleWIS, t.logWIS/t.ensembleLogWIS, t.in50/t.tasks, t.in95/t.tasks, t.above/t.tasks)
		}
	}
	return table.Flush()
}

// A target is the week that ends on a day, in one location.
type target struct {
	location string
	day      series.Day
}

func (h hub) score(folder *corpus.Folder, first, last series.Day) (sum totals, err error) {
	editions, tasks := folder.Editions(h.name, last), folder.Tasks(h.name)
	method := forecast.Pooled{Trend: forecast.Trend{Horizon: forecast.MaxHorizon, Seed: 1}}
	if h.history {
		method.History = folder.Read("hubs/ili_states_2010-2023.csv", ingest.Options{By: []string{"state"}})
	}
	var signal []corpus.Edition
	if h.signal != "" {
		signal = folder.Editions(h.signal, last)
	}
	forecasts := map[series.Day]map[target]estimate.Value{}
	for _, t := range tasks {
		closing := t.Reference - h.closes
		if t.Reference < first || t.Reference > last || h.signal != "" && corpus.PublicOn(signal, closing) == nil {
			continue
		}
		if forecasts[t.Reference] == nil {
			known := slices.Clone(corpus.PublicOn(editions, closing))
			if h.signal != "" {
				corpus.AddSignal(known, corpus.PublicOn(signal, closing), h.signal)
			}
			if forecasts[t.Reference], err = forecastAll(method, known, t.Reference-7); err != nil {
				return sum, err
			}
		}
		value := forecasts[t.Reference][target{t.Location, t.Day}]
		if !value.Known() {
			return sum, fmt.Errorf("location %s has no forecast for %s from %s", t.Location, t.Day, t.Reference)
		}
		sum.add(t, value)
	}
	return sum, folder.Err
}

// forecastAll carries a late series forward to a day, as --reference-date does.
func forecastAll(method forecast.Pooled, all []series.Series, day series.Day) (map[target]estimate.Value, error) {
	for i, s := range all {
		all[i] = s.PaddedTo(day)
	}
	group, err := method.Fit(context.Background(), all, nil)
	if err != nil {
		return nil, err
	}
	values := map[target]estimate.Value{}
	for i, s := range all {
		result, err := group.Forecast(i)
		if err != nil {
			return nil, err
		}
		for _, p := range result.Points() {
			values[target{s.Group[0], p.Day}] = p.Value
		}
	}
	return values, nil
}

// totals are sums over tasks.
type totals struct {
	tasks, in50, in95, above                 float64
	wis, logWIS, ensembleWIS, ensembleLogWIS float64
}

func (s *totals) add(t corpus.Task, v estimate.Value) {
	logQuantile := func(p float64) float64 { return math.Log1p(v.Quantile(p)) }
	s.wis += numeric.QuantileScore(numeric.HubLevels(), v.Quantile, t.Truth)
	s.logWIS += numeric.QuantileScore(numeric.HubLevels(), logQuantile, math.Log1p(t.Truth))
	s.tasks, s.ensembleWIS, s.ensembleLogWIS = s.tasks+1, s.ensembleWIS+t.WIS, s.ensembleLogWIS+t.LogWIS
	for level, inside := range map[float64]*float64{0.5: &s.in50, 0.95: &s.in95} {
		if lower, upper := v.Interval(level); lower <= t.Truth && t.Truth <= upper {
			*inside++
		}
	}
	if t.Truth > v.Median() {
		s.above++
	}
}
