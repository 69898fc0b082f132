package main

import (
	"fmt"
	"math"
	"slices"

	"github.com/outbreak/outbreak/internal/numeric"
	"github.com/outbreak/outbreak/internal/random"
	"github.com/outbreak/outbreak/internal/testkit/corpus"
	"github.com/outbreak/outbreak/series"
)

// A file is some regions up to a day, with what came afterwards.
type file struct {
	text  []byte
	flags []string
	tasks []task
}

// A target is the week or month of a region that ends on a day, as the program writes them.
type target struct{ region, day string }

type task struct {
	target
	truth float64
	naive []float64 // the quantiles of "like the last", spread by the recent changes over as many periods
}

func (t task) score(quantiles []float64) float64 {
	levels := numeric.HubLevels()
	logQuantile := func(p float64) float64 { return math.Log1p(quantiles[slices.Index(levels, p)]) }
	return numeric.QuantileScore(levels, logQuantile, math.Log1p(t.truth))
}

// covered returns 1 if the truth lies between the quantiles p and 1-p, ends included.
func (t task) covered(quantiles []float64, p float64) float64 {
	j, _ := slices.BinarySearch(numeric.HubLevels(), p-1e-9)
	if quantiles[j] <= t.truth && t.truth <= quantiles[len(quantiles)-1-j] {
		return 1
	}
	return 0
}

// filesOf draws files of up to eight neighbouring regions, until they hold so many series. A source of few series gets
// fewer.
func filesOf(set corpus.Set, wanted int) (files []file) {
	const mostRegions, mostFiles, mostDays = 8, 120, 8 * 365
	stream := random.New(1, 0)
	for tries := 0; wanted > 0 && len(files) < mostFiles && tries < 10*mostFiles; tries++ {
		all := set.Diseases[stream.IntN(len(set.Diseases))]
		first, f := stream.IntN(len(all)), file{text: []byte("region,date,value\n")}
		origin := all[first].Observations[stream.IntN(len(all[first].Observations))]
		if f.flags = []string{"--to", all[first].Calendar.Format(origin.Day)}; origin.Days == 1 {
			f.flags = append(f.flags, "--sum", "7")
		}
		for j := range min(len(all), mostRegions) {
			s := inThousands(all[(first+j)%len(all)])
			known := s.Until(origin.Day)
			known.Observations = known.Observations[len(known.Until(origin.Day-mostDays).Observations):]
			if known.Len() > 0 && known.Last() == origin.Day && f.add(fmt.Sprint("r", j), s, known) {
				wanted--
			}
		}
		if f.tasks != nil {
			files = append(files, f)
		}
	}
	return files
}

// inThousands scales a rate to a largest value of 1000, so that its logarithm is scored like that of a count.
func inThousands(s series.Series) series.Series {
	if s.Unit == series.Cases {
		return s
	}
	largest := math.SmallestNonzeroFloat32
	for _, o := range s.Observations {
		largest = max(largest, o.Count)
	}
	s.Observations = slices.Clone(s.Observations)
	for i := range s.Observations {
		s.Observations[i].Count *= 1000 / largest
	}
	return s
}

// add writes the known part of a series into the file, unless it has had no recent case or is too short for a baseline.
func (f *file) add(region string, s, known series.Series) bool {
	const recent, fewestChanges = 12, 4
	last, ahead := known.Observations[len(known.Observations)-1], 4
	end := func(k int) series.Day { return last.Day + series.Day(7*k) }
	if last.IsMonth() {
		ahead, end = 3, last.Day.EndOfMonth
	}
	level := func(k int) float64 {
		if end(k) > s.Last() || end(k-1) < s.First()-1 {
			return math.NaN()
		}
		return math.Log1p(s.TotalBetween(end(k-1)+1, end(k)))
	}
	before := len(f.tasks)
	for k := 1; k <= ahead && level(0) >= 0 && s.TotalBetween(end(-recent), end(0)) > 0; k++ {
		var changes []float64
		for j := 0; j-k > -recent; j-- {
			if change := level(j) - level(j-k); !math.IsNaN(change) && !math.IsInf(change, 0) {
				changes = append(changes, change, -change)
			}
		}
		if slices.Sort(changes); len(changes) >= fewestChanges && level(k) >= 0 {
			t := task{target: target{region, s.Calendar.Format(end(k))}, truth: s.TotalBetween(end(k-1)+1, end(k))}
			for _, p := range numeric.HubLevels() {
				t.naive = append(t.naive, max(math.Expm1(level(0)+numeric.Quantile(changes, p)), 0))
			}
			f.tasks = append(f.tasks, t)
		}
	}
	for _, o := range known.Observations {
		if len(f.tasks) > before && !o.Missing {
			f.text = fmt.Appendf(f.text, "%s,%s,%.8g\n", region, s.Calendar.Format(o.Day), o.Count)
		}
	}
	return len(f.tasks) > before
}
