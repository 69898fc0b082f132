// Command forecast scores builds of the program on the real series of package corpus.
//
//	go run ./bench/forecast -area Europe FOLDER PROGRAM [OTHER]
//
// It draws case files from each source of an area, and forecasts each with the default settings. The score is the
// weighted interval score of log totals, one to four weeks or one to three months ahead. Only an area that the network
// was trained without says anything of its skill; the script left-out trains such networks. Of the area "world", only
// the sets that are always held out are scored.
package main

import (
	"bytes"
	"context"
	"encoding/csv"
	"flag"
	"fmt"
	"log"
	"math"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"

	"github.com/outbreak/outbreak/internal/numeric"
	"github.com/outbreak/outbreak/internal/parallel"
	"github.com/outbreak/outbreak/internal/testkit/corpus"
)

func main() {
	area := flag.String("area", corpus.World, "the area whose sources are scored")
	forecasts := flag.Int("forecasts", 400, "about how many series of each source are forecast")
	flag.Parse()
	if flag.NArg() < 2 || flag.NArg() > 3 {
		log.Fatal("name the folder of the data, a program, and perhaps another to compare it with")
	}
	folder := corpus.Folder{Path: flag.Arg(0)}
	sets := folder.Load(math.MaxInt32)
	if folder.Err != nil {
		log.Fatal(folder.Err)
	}
	table := tabwriter.NewWriter(os.Stdout, 0, 0, 2, ' ', 0)
	fmt.Fprint(table, "source\ttotals\tover \"like the last\"\tover the other\tin 50%\tin 95%\n")
	for _, set := range sets {
		if set.Area != *area || set.Editions != nil || set.Area == corpus.World && set.Weight > 0 {
			continue
		}
		s, err := score(filesOf(set, *forecasts), flag.Args()[1:])
		if err != nil {
			log.Fatalf("%s: %v", set.Name, err)
		}
		fmt.Fprintf(table, "%s\t%.0f\t%.3f\t%.3f\t%.2f\t%.2f\n",
			set.Name, s.totals, s.ours/s.naive, s.paired/s.other, s.in50/s.totals, s.in95/s.totals)
	}
	if err := table.Flush(); err != nil {
		log.Fatal(err)
	}
}

// sums are over the totals that were forecast. Paired is our score on those that the other program forecast too.
type sums struct{ totals, ours, naive, paired, other, in50, in95 float64 }

func score(files []file, programs []string) (s sums, err error) {
	forecasts := make([][2]map[target][]float64, len(files))
	err = parallel.Each(context.Background(), len(files), 0, func(i int) (err error) {
		for k := 0; k < len(programs) && err == nil; k++ {
			forecasts[i][k], err = run(programs[k], files[i])
		}
		return err
	})
	for i, f := range files {
		for _, t := range f.tasks {
			ours, other := forecasts[i][0][t.target], forecasts[i][1][t.target]
			if ours == nil {
				continue
			}
			s.totals, s.ours, s.naive = s.totals+1, s.ours+t.score(ours), s.naive+t.score(t.naive)
			s.in50, s.in95 = s.in50+t.covered(ours, 0.25), s.in95+t.covered(ours, 0.025)
			if other != nil {
				s.paired, s.other = s.paired+t.score(ours), s.other+t.score(other)
			}
		}
	}
	return s, err
}

// run returns the quantiles at the hubs' levels.
func run(program string, f file) (map[target][]float64, error) {
	var levels []string
	for _, p := range numeric.HubLevels() {
		levels = append(levels, strconv.FormatFloat(p, 'g', 4, 64))
	}
	command := exec.Command(program, slices.Concat([]string{
		"forecast", "-", "--by", "region", "--horizon", "28", "--cumulative=no", "--gaps", "missing", "--threads", "1",
		"--quantiles", strings.Join(levels, ","),
	}, f.flags)...)
	var notes bytes.Buffer
	command.Stdin, command.Stderr = bytes.NewReader(f.text), &notes
	text, err := command.Output()
	if err != nil {
		log.Printf("%s refused a file: %s", program, notes.String())
		return nil, nil
	}
	rows, err := csv.NewReader(bytes.NewReader(text)).ReadAll()
	forecasts := map[target][]float64{}
	for _, row := range rows[min(len(rows), 1):] {
		for _, cell := range row[len(row)-len(levels):] {
			if quantile, err := strconv.ParseFloat(cell, 64); err == nil {
				forecasts[target{row[0], row[1]}] = append(forecasts[target{row[0], row[1]}], quantile)
			}
		}
	}
	return forecasts, err
}
