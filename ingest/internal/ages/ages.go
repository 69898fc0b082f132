// Package ages puts the cells of a column of ages into bands.
package ages

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/width"

	"github.com/outbreak/outbreak/ingest/internal/names"
)

// Unknown is the band of an age that is not given.
const Unknown = "unknown"

// Oldest bounds an age in years. A larger number, such as 999, is a code for an age that is not known.
const Oldest = 120

// Bands are the first ages of some bands, in whole years and rising. If there are none, single ages go into [usual]
// bands, and ranges stay as they are.
type Bands []int

// usual are the bands of single ages.
var usual = Bands{0, 5, 10, 15, 20, 30, 40, 50, 60, 70, 80}

// A span is the whole years from one age to another, both included.
type span struct{ from, to int }

func (s span) String() string {
	switch {
	case s.to >= Oldest:
		return fmt.Sprint(s.from, "+")
	case s.to == s.from:
		return fmt.Sprint(s.from)
	}
	return fmt.Sprint(s.from, "-", s.to)
}

const number, unit = `a?(\d+(?:[.,]\d+)?(?:e[+-]\d+)?)`, `\s*([a-zà-ÿ]*)\.?`

var (
	single = regexp.MustCompile(`^` + number + unit + `(?:\s*\d+\s*[md][a-z]*)?(?: old)?$`) // as in "2 y 6 m"
	both   = regexp.MustCompile(`^` + number + `\s*(?:[-–_]|\.\.|to|bis|à|a)\s*` + number + unit + `$`)
	under  = regexp.MustCompile(`^(?:<|under|unter|moins de|menos de)\s*` + number + unit + `$`)
	over   = regexp.MustCompile(`^(>=|≥|>|over|ab)?\s*` + number + `\s*(?:y[a-z]*)?\s*(\+|and over|and older|or older|plus)?` +
		unit + `$`)
)

// inYears returns an age in years, or NaN if the word after it is no unit of time.
func inYears(digits, word string) float64 {
	age, _ := strconv.ParseFloat(strings.Replace(digits, ",", ".", 1), 64)
	for perYear, units := range map[float64]string{
		1:      " y yr yrs year years j jahr jahre a an ans año años ano anos anni jaar  ",
		12:     " mo mos mon mth mths month months monat monate mois mes meses mesi m ",
		52.18:  " w wk wks week weeks woche wochen semaine semaines semana semanas ",
		365.25: " d day days tag tage jour jours dia dias día días ",
	} {
		if strings.Contains(units, " "+word+" ") {
			return age / perYear
		}
	}
	return math.NaN()
}

// parse reads an age such as "7", "18 months", "15-24", "<1" or "65+".
func parse(cell string) (s span, isRange, ok bool) {
	from, to := math.NaN(), 0.0
	if m := single.FindStringSubmatch(cell); m != nil && !math.IsNaN(inYears(m[1], m[2])) {
		from = inYears(m[1], m[2])
		to = from
	} else if m := both.FindStringSubmatch(cell); m != nil {
		from, to, isRange = inYears(m[1], m[3]), inYears(m[2], m[3]), true
	} else if m := under.FindStringSubmatch(cell); m != nil {
		from, to = 0, math.Ceil(inYears(m[1], m[2]))-1
		isRange = to > 0 // "Under 1" stands among single years.
	} else if m := over.FindStringSubmatch(cell); m != nil && m[1]+m[3] != "" {
		if from, to = inYears(m[2], m[4]), Oldest; m[1] == ">" {
			from++
		}
		isRange = from < float64(usual[len(usual)-1]) // So does "90+".
	}
	return span{int(min(from, Oldest+1)), int(min(to, Oldest+1))}, isRange, from <= to
}

// Of returns the band of a cell. The word for a total stays as it is. It fails for any other word, and for a range that
// lies in more than one band.
func (b Bands) Of(cell string) (string, error) {
	s, isRange, ok := parse(strings.ToLower(width.Narrow.String(cell)))
	switch {
	case ok && s.from > Oldest, names.IsUnknown(cell), strings.HasPrefix(cell, "-"):
		return Unknown, nil
	case !ok && names.IsTotal(cell), ok && s == span{0, Oldest}:
		return "total", nil
	case !ok:
		return "", fmt.Errorf("%s is no age; write years, as in 7, 0.5 or 15-24, or leave the cell empty", names.Quote(cell))
	case isRange && len(b) == 0:
		return s.String(), nil
	case len(b) == 0:
		b = usual
	}
	band := span{0, Oldest}
	next, _ := slices.BinarySearch(b, s.from+1)
	if next > 0 {
		band.from = b[next-1]
	}
	if next < len(b) {
		band.to = b[next] - 1
	}
	if min(s.to, Oldest) > band.to {
		return "", fmt.Errorf("the ages %s lie in more than one band; choose bands that begin where the file's do",
			names.Quote(cell))
	}
	return band.String(), nil
}
