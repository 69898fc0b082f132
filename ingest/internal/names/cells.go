package names

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/agnivade/levenshtein"
)

// IsTotal reports whether a cell names a row or a group that holds all the others, as "Total" and "All ages" do.
func IsTotal(cell string) bool {
	const maxWords = 3 // a longer text is a sentence that happens to hold such a word
	name := Split(cell)
	return len(name) <= maxWords && name.Has(Whole)
}

// IsPlainTotal is like [IsTotal], but takes no name that could be a place's, such as "National Capital Region".
func IsPlainTotal(cell string) bool {
	return IsTotal(cell) && Split(cell).Only(Whole, Filler, Cases, Age, words(`ages types groups sexes regions`))
}

// IsYes reads a cell that says whether cases were imported. An empty one is no.
func IsYes(cell string) (yes, known bool) {
	name := Split(strings.TrimSuffix(cell, ".0"))
	return name.Has(Yes) && !name.Has(No), name.Has(Yes, No) || IsMissing(cell)
}

// Quote shows a cell in a message, cut short if it is long.
func Quote(cell string) string {
	const maxRunes = 60
	if runes := []rune(cell); len(runes) > maxRunes {
		cell = string(runes[:maxRunes]) + "…"
	}
	return strconv.Quote(cell)
}

// Similar returns up to three of the choices that could be meant by what was typed, the nearest first. A choice is
// near if at most a third of the letters differ, if one text contains the other, or if they differ by leading zeros.
func Similar(typed string, choices []string) (near []string) {
	const (
		maxLength    = 100 // the edit distance takes quadratic time
		minContained = 3   // shorter texts are contained in others by chance
	)
	key := Split(typed).Key()
	distance := map[string]int{}
	for _, choice := range choices {
		other := Split(choice).Key()
		if _, known := distance[choice]; known || other == "" || max(len(other), len(key)) > maxLength {
			continue
		}
		d := levenshtein.ComputeDistance(key, other)
		contained := strings.Contains(other, key) || strings.Contains(key, other)
		if d <= (len(key)+1)/3 || contained && min(len(key), len(other)) >= minContained ||
			strings.TrimLeft(other, "0") == key {
			distance[choice], near = d, append(near, choice)
		}
	}
	slices.SortStableFunc(near, func(a, b string) int { return cmp.Compare(distance[a], distance[b]) })
	if len(near) > 0 && distance[near[0]] == 0 {
		return near[:1]
	}
	return near[:min(len(near), 3)]
}

// DidYouMean returns ` (did you mean "a" or "b"?)` for a message, or "" if nothing is near.
func DidYouMean(near []string) string {
	if len(near) == 0 {
		return ""
	}
	quoted := make([]string, len(near))
	for i, choice := range near {
		quoted[i] = Quote(choice)
	}
	return " (did you mean " + strings.Join(quoted, " or ") + "?)"
}

var unknownWords = words(`unknown unk unbekannt inconnu* desconocid* sconosciut* onbekend ignorado missing unspecified
	undetermined`)

// IsUnknown reports whether a cell is missing, or says that its value is not known.
func IsUnknown(cell string) bool {
	name := Split(cell)
	return IsMissing(cell) || len(name) == 0 && len(cell) <= 2 || len(name) <= 2 && name.Has(unknownWords)
}
