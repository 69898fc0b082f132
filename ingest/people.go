package ingest

import (
	"io"
	"slices"

	"github.com/outbreak/outbreak/ingest/internal/ages"
	"github.com/outbreak/outbreak/ingest/internal/layout"
	"github.com/outbreak/outbreak/ingest/internal/names"
)

// Unknown is the band of ages that are not given.
const Unknown = ages.Unknown

// IsUnknown reports whether a value of a group is empty, or says that it is not known.
func IsUnknown(value string) bool { return names.IsUnknown(value) }

// Traits are the columns that say who the cases of a line list are. Each is as a field of [Options] would name it, or
// "".
type Traits struct{ Age, Sex, Place, Outcome string }

// FindTraits looks for them by their titles, in a file's first rows.
func FindTraits(r io.Reader, options Options) (Traits, error) {
	_, l, _, err := openHead(r, options)
	if err != nil {
		return Traits{}, err
	}
	find := func(holds func(*layout.Column) bool, kind names.Vocabulary, beside ...names.Vocabulary) string {
		for _, word := range kind { // Earlier words go first.
			for _, c := range l.Columns {
				if c.Name.Has(names.Vocabulary{word}) && c.Name.Only(append(beside, kind, names.Filler, names.Person)...) &&
					!slices.Contains(l.Date, c) && holds(c) {
					return l.Name(c)
				}
			}
		}
		return ""
	}
	always := func(*layout.Column) bool { return true }
	return Traits{
		Age:     find(always, names.Age, names.Vocabulary{"years", "year", "yrs", "y", "group", "band", "at", "onset"}),
		Sex:     find(always, names.Sex),
		Place:   find(l.CouldGroup, names.Locality, names.Naming, names.Vocabulary{"residence", "res", "health"}),
		Outcome: find(always, slices.Concat(names.Outcome, names.Death), names.Date),
	}, nil
}

// SexOf returns "female" or "male" for the usual ways of writing them, and otherwise "". Numbers are not read, as their
// codes differ.
func SexOf(value string) string {
	switch name := names.Split(value); {
	case name.Only(names.Female):
		return "female"
	case name.Only(names.Male):
		return "male"
	}
	return ""
}
