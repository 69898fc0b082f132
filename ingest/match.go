package ingest

import (
	"strings"

	"github.com/outbreak/outbreak/ingest/internal/names"
)

// MatchKey is the same for the spellings of one name in different files. Those may differ in letter case, accents,
// punctuation and the leading zeros of a code.
func MatchKey(name string) string {
	name = strings.TrimSuffix(name, ".0")
	key := names.Split(name).Key()
	if trimmed := strings.TrimLeft(key, "0"); trimmed != "" {
		return trimmed
	}
	return key
}

// BestMatch returns the index of the column that holds most of some names, and how many of them it holds. Of columns
// that hold as many, it takes the one with the fewest other values.
func BestMatch(wanted []string, columns [][]string) (best, found int) {
	keys, fewest := map[string]bool{}, 0
	for _, name := range wanted {
		keys[MatchKey(name)] = true
	}
	delete(keys, "")
	for i, column := range columns {
		seen, held := map[string]bool{}, 0
		for _, cell := range column {
			if key := MatchKey(cell); !seen[key] {
				if seen[key] = true; keys[key] {
					held++
				}
			}
		}
		if held > found || held == found && len(seen) < fewest {
			best, found, fewest = i, held, len(seen)
		}
	}
	return best, found
}
