package modelfile

import (
	"bytes"
	"slices"
	"strconv"
	"strings"

	"github.com/pelletier/go-toml/v2/unstable"
)

// An Entry is a table or a key of a TOML text. A decoder forgets their order and their lines.
type Entry struct {
	Path    []string // the keys that lead to it; a table of a list has its number among them, counted from 1
	Line    int
	IsTable bool
	Values  []string // the text of its value, or of each in its list

	written unstable.Range // of a single value
}

// Entries lists those of a text in the order in which they are written, up to any fault of syntax.
func Entries(text []byte) []Entry {
	l := lister{text: UTF8(text), line: 1}
	var header []string
	tables := map[string]int{} // so far, of each list
	var parser unstable.Parser
	for parser.Reset(l.text); parser.NextExpression(); {
		node := parser.Expression()
		if node.Kind == unstable.KeyValue {
			l.pair(header, node)
			continue
		}
		keys := l.keys(node)
		header = nil
		for i, key := range keys {
			header = append(header, key)
			list := strings.ToLower(strings.Join(header, "\n"))
			if i == len(keys)-1 && node.Kind == unstable.ArrayTable {
				tables[list]++
			}
			if n := tables[list]; n > 0 {
				header = append(header, strconv.Itoa(n))
			}
		}
		l.entries = append(l.entries, Entry{Path: header, Line: l.line, IsTable: true})
	}
	return l.entries
}

// A lister counts the lines as it goes, so that a long file is not searched from its start for each entry.
type lister struct {
	text         []byte
	offset, line int
	entries      []Entry
}

func (l *lister) moveTo(node *unstable.Node) {
	if to := int(node.Raw.Offset); to > l.offset {
		l.line, l.offset = l.line+bytes.Count(l.text[l.offset:to], []byte("\n")), to
	}
}

func (l *lister) keys(node *unstable.Node) (keys []string) {
	for part := node.Key(); part.Next(); {
		l.moveTo(part.Node())
		keys = append(keys, string(part.Node().Data))
	}
	return keys
}

func (l *lister) pair(prefix []string, pair *unstable.Node) {
	l.value(slices.Concat(prefix, l.keys(pair)), pair.Value())
}

func (l *lister) value(path []string, node *unstable.Node) {
	own := len(l.entries)
	l.entries = append(l.entries, Entry{Path: path, Line: l.line, IsTable: node.Kind == unstable.InlineTable})
	switch node.Kind {
	case unstable.InlineTable:
		for inner := node.Children(); inner.Next(); {
			l.pair(path, inner.Node())
		}
	case unstable.Array:
		for n, items := 1, node.Children(); items.Next(); n++ {
			if item := items.Node(); item.Kind == unstable.InlineTable || item.Kind == unstable.Array {
				l.moveTo(item)
				l.value(append(slices.Clip(path), strconv.Itoa(n)), item)
			} else {
				l.entries[own].Values = append(l.entries[own].Values, string(item.Data))
			}
		}
	default:
		l.entries[own].Values, l.entries[own].written = []string{string(node.Data)}, node.Raw
	}
}

// isKeyOf reports whether the entry is a key of a top-level table, whose name may have any case, as in the decoder.
func (e Entry) isKeyOf(table string) bool {
	return len(e.Path) == 2 && strings.EqualFold(e.Path[0], table)
}

// Keys returns the keys of a top-level table in the order in which they are written.
func Keys(text []byte, table string) (keys []string) {
	for _, e := range Entries(text) {
		if e.isKeyOf(table) {
			keys = append(keys, e.Path[1])
		}
	}
	return keys
}

// Rewrite returns the text with other values for some keys of a top-level table. All else stays as it is written.
func Rewrite(text []byte, table string, values map[string]string) []byte {
	text = UTF8(text)
	for _, e := range slices.Backward(Entries(text)) {
		if value, isNew := values[e.Path[len(e.Path)-1]]; isNew && e.isKeyOf(table) && e.written.Length > 0 {
			text = slices.Concat(text[:e.written.Offset], []byte(value), text[e.written.Offset+e.written.Length:])
		}
	}
	return text
}
