package corpus

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/outbreak/outbreak/ingest"
	"github.com/outbreak/outbreak/series"
)

// An Edition is the series of a forecast hub as they stood on a day.
type Edition struct {
	Day    series.Day
	Series []series.Series
}

// Editions reads hubs/NAME_changes.csv up to a day. That file has a row for each value that an edition changed, in the
// order of the editions.
func (f *Folder) Editions(name string, last series.Day) (editions []Edition) {
	rows := f.rows("hubs/"+name+"_changes.csv", "as_of,date,location,value")
	values := map[string]string{} // as published, so that the product's reader judges them
	for i, r := range rows {
		day := f.day(r[0])
		if day > last || f.Err != nil {
			break
		}
		if values[r[1]+","+r[2]] = r[3]; i+1 < len(rows) && rows[i+1][0] == r[0] {
			continue
		}
		text := []byte("date,location,value\n")
		for _, key := range slices.Sorted(maps.Keys(values)) {
			text = fmt.Appendf(text, "%s,%s\n", key, values[key])
		}
		options := ingest.Options{By: []string{"location"}, Rates: true}
		editions = append(editions, Edition{day, f.parse(text, name+" as of "+r[0], options)})
	}
	return editions
}

// PublicOn returns the series of the last edition up to a day, or nil.
func PublicOn(editions []Edition, day series.Day) (all []series.Series) {
	for _, e := range editions {
		if e.Day <= day {
			all = e.Series
		}
	}
	return all
}

// A Task is a week that a hub asked for, with its final value and the scores of the hub's real-time ensemble.
type Task struct {
	Reference, Day     series.Day
	Location           string
	Truth, WIS, LogWIS float64
}

// Tasks reads hubs/NAME_tasks.csv.
func (f *Folder) Tasks(name string) (tasks []Task) {
	for _, r := range f.rows("hubs/"+name+"_tasks.csv",
		"reference_date,location,date,truth,ensemble_wis,ensemble_log_wis") {
		tasks = append(tasks, Task{f.day(r[0]), f.day(r[2]), r[1], f.number(r[3]), f.number(r[4]), f.number(r[5])})
	}
	return tasks
}

// rows returns the rows of a CSV file under the given header.
func (f *Folder) rows(name, header string) [][]string {
	records, err := csv.NewReader(bytes.NewReader(f.bytes(name))).ReadAll()
	if err == nil && (len(records) == 0 || strings.Join(records[0], ",") != header) {
		err = fmt.Errorf("%s must begin with the line %s", name, header)
	}
	if f.Err = cmp.Or(f.Err, err); f.Err != nil {
		return nil
	}
	return records[1:]
}

func (f *Folder) day(text string) series.Day {
	t, err := time.Parse(time.DateOnly, text)
	f.Err = cmp.Or(f.Err, err)
	return series.Date(t.Date())
}

func (f *Folder) number(text string) float64 {
	x, err := strconv.ParseFloat(text, 64)
	f.Err = cmp.Or(f.Err, err)
	return x
}
