package main

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"math"
	"slices"
	"text/tabwriter"

	"github.com/outbreak/outbreak/forecast/internal/panel"
	"github.com/outbreak/outbreak/internal/testkit/corpus"
	"github.com/outbreak/outbreak/series"
)

// otherCredits are those of the files outside the subfolder corpus.
const otherCredits = `  COVID-19 by day: Johns Hopkins CSSE; ECDC; Japan's Ministry of Health, Labour and Welfare
  weekly editions: the FluSight (MIT), COVID-19 and RSV (Apache-2.0) hubs of the US CDC; ECDC's RespiCast
  influenza-like illness by state: US CDC
`

// manifest describes the weights and credits their data.
func manifest(
	last series.Day, weights []byte, sets []corpus.Set, rows [][]row, files []corpus.File, sources [][]string,
) []byte {
	var text bytes.Buffer
	w := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	fmt.Fprintf(w, "The data behind weights.bin. The program in ../train writes both files.\n\n")
	fmt.Fprintf(w, "cut-off: %s\nnetworks: %d\ninputs: %d\nSHA-256: %x\n", last, networks,
		len((&panel.Features{}).Inputs()), sha256.Sum256(weights))
	fmt.Fprintf(w, "\nTraining sets: area, name, rows and last day.\n")
	for i, set := range sets {
		fmt.Fprintf(w, "  %s\t%s\t%d\t%s\n", set.Area, set.Name, len(rows[i]), lastDayOf(set))
	}
	fmt.Fprintf(w, "\nPublishers, with the repository that the data were taken from and its licence.\n")
	for _, source := range sources {
		fmt.Fprintf(w, "  %s: %s; %s; %s\n", source[0], source[3], source[4], source[7])
	}
	fmt.Fprintf(w, "%s\nFiles that were read. Some serve only the sets that are held out.\n", otherCredits)
	for _, file := range files {
		fmt.Fprintf(w, "  %x  %s\n", file.SHA256, file.Name)
	}
	_ = w.Flush() // A buffer takes all that is written.
	return text.Bytes()
}

func lastDayOf(set corpus.Set) string {
	if set.Area == corpus.Simulated {
		return "none"
	}
	last := series.Day(math.MinInt32)
	for _, s := range slices.Concat(set.Diseases...) {
		last = max(last, s.Last())
	}
	for _, e := range set.Editions {
		last = max(last, e.Day)
	}
	return last.String()
}
