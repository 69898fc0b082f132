package modelfile

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// An Error is a fault on a line of a model file.
type Error struct {
	Line int
	Err  error
}

func (e Error) Error() string { return fmt.Sprintf("line %d: %v", e.Line, e.Err) }

// Unwrap returns the fault without its line.
func (e Error) Unwrap() error { return e.Err }

// A placed error knows the keys under which its fault lies.
type placed struct {
	error
	keys []string
}

func (p placed) Unwrap() error { return p.error }

// Under marks an error as lying under some keys, for [Locate]. Its text stays the same, and nil stays nil. The marks
// of the errors that it wraps continue the path.
func Under(err error, keys ...string) error {
	if err == nil {
		return nil
	}
	return placed{err, keys}
}

// InList is [Under] for the table with index i of a list.
func InList(err error, list string, i int, keys ...string) error {
	return Under(err, append([]string{list, strconv.Itoa(i + 1)}, keys...)...)
}

// Locate gives a marked error the line of its place in a text. Any other is returned as it is.
func Locate(text []byte, err error) error {
	if err == nil {
		return nil
	}
	var path []string
	for rest := err; ; {
		p, isPlaced := errors.AsType[placed](rest)
		if !isPlaced {
			break
		}
		path, rest = append(path, p.keys...), p.error
	}
	if line := lineOf(Entries(text), path); line > 0 {
		return Error{line, err}
	}
	return err
}

// lineOf returns the line of the first entry that shares most of a path, or 0. So a key that is missing gets the line
// of its table. Keys match in any case, but two names that differ by case alone are told apart.
func lineOf(entries []Entry, path []string) (line int) {
	best := 0
	for _, e := range entries {
		shared := 0
		for shared < min(len(path), len(e.Path)) && strings.EqualFold(e.Path[shared], path[shared]) {
			shared++
		}
		score := 2 * shared
		if shared > 0 && slices.Equal(e.Path[:shared], path[:shared]) {
			score++
		}
		if score > best {
			best, line = score, e.Line
		}
	}
	return line
}
