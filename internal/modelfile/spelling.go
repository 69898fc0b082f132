package modelfile

import (
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"
)

// checkSpellings refuses keys that differ only in case where one has overridden the other. The decoder matches keys to
// fields regardless of case, so it takes rate and Rate for one key and keeps the last. The table is the same text
// decoded without a struct, which keeps both.
func checkSpellings(table map[string]any, decoded reflect.Value, place string) error {
	keys := slices.Sorted(maps.Keys(table))
	for field, value := range decoded.Fields() {
		name, _, _ := strings.Cut(field.Tag.Get("toml"), ",")
		spellings := slices.DeleteFunc(slices.Clone(keys), func(key string) bool {
			return !strings.EqualFold(key, name)
		})
		if name == "" || len(spellings) == 0 {
			continue
		}
		if len(spellings) > 1 && !allKept(table, spellings, reflect.Indirect(value)) {
			return Under(fmt.Errorf("%s%q and %q are the same key, given twice; write it once, as %s",
				place, spellings[0], spellings[1], name), spellings[0])
		}
		if err := checkWithin(table[spellings[0]], reflect.Indirect(value), place+name); err != nil {
			return Under(err, spellings[0])
		}
	}
	return nil
}

func checkWithin(written any, decoded reflect.Value, place string) error {
	switch written := written.(type) {
	case map[string]any:
		if decoded.Kind() == reflect.Struct {
			return checkSpellings(written, decoded, place+": ")
		}
	case []any:
		for i := 0; decoded.Kind() == reflect.Slice && i < min(len(written), decoded.Len()); i++ {
			err := checkWithin(written[i], reflect.Indirect(decoded.Index(i)), fmt.Sprint(place, " ", i+1))
			if err != nil {
				return Under(err, fmt.Sprint(i+1))
			}
		}
	}
	return nil
}

// allKept reports whether the spellings of a key lose nothing: they repeat one value, or their tables or lists were
// joined.
func allKept(table map[string]any, spellings []string, decoded reflect.Value) bool {
	isCollection := func(v reflect.Value) bool { return v.Kind() == reflect.Map || v.Kind() == reflect.Slice }
	entries, same := 0, true
	for _, key := range spellings {
		if written := reflect.ValueOf(table[key]); isCollection(written) {
			entries += written.Len()
		}
		same = same && reflect.DeepEqual(table[key], table[spellings[0]])
	}
	if isCollection(decoded) {
		return entries == decoded.Len()
	}
	return same
}
