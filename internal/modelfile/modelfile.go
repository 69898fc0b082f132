// Package modelfile decodes the TOML files that describe models. It is strict,
// because a mistyped key that is ignored gives a wrong result that looks right.
package modelfile

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/pelletier/go-toml/v2"
)

const (
	// Version is the latest format of model files, and that of a file without a version key.
	Version = 1
	// MaxSize is the length in bytes of the longest model file.
	MaxSize = 4 << 20
)

var errTooLarge = fmt.Errorf("larger than %d MB, which is too large for a model file", MaxSize>>20)

// A Formula is an expression in a model file. It is written in quotes, which a plain number does not need.
type Formula struct{ Text string }

// UnmarshalText keeps the value as it is written.
func (f *Formula) UnmarshalText(text []byte) error {
	f.Text = string(text)
	return nil
}

// Read returns the text of a model file, without reading far past MaxSize.
func Read(r io.Reader) ([]byte, error) {
	text, err := io.ReadAll(io.LimitReader(r, MaxSize+1))
	if len(text) > MaxSize {
		return nil, errTooLarge
	}
	return text, err
}

// Decode fills a struct whose fields have toml tags. An unknown key or a value
// of the wrong type is an error that names the line and the key. The key
// "version" is checked here and needs no field. TOML has the numbers nan and
// inf, which the caller must refuse where they make no sense.
func Decode[T any](text []byte, into *T) error {
	if len(text) > MaxSize {
		return errTooLarge
	}
	converted := UTF8(text)
	err := decode(converted, into)
	// Only UTF-16 has zero bytes, and they are gone if its byte-order mark told how to read it.
	if err != nil && (bytes.Contains(converted, []byte{0}) || !utf8.Valid(text) && !bytes.Contains(text, []byte{0})) {
		return fmt.Errorf("%w; the file is not UTF-8, so unless it is Windows-1252, save it as UTF-8", err)
	}
	return err
}

func decode[T any](text []byte, into *T) error {
	if err := checkVersion(text); err != nil {
		return err
	}
	err := toml.NewDecoder(bytes.NewReader(text)).DisallowUnknownFields().Decode(into)
	if unknown, ok := errors.AsType[*toml.StrictMissingError](err); ok {
		if err = unknownKey(unknown, reflect.TypeFor[T]()); err != nil {
			return err
		}
	}
	var written map[string]any
	if err := cmp.Or(err, toml.Unmarshal(text, &written)); err != nil {
		return explain(err, text)
	}
	return Locate(text, checkSpellings(written, reflect.ValueOf(into).Elem(), ""))
}

// CheckSyntax returns the first fault of a text as TOML, with its line.
func CheckSyntax(text []byte) error {
	text = UTF8(text)
	return explain(toml.Unmarshal(text, &struct{}{}), text)
}

// checkVersion runs before the other checks, so that a file of a later format is reported as such and not for its
// unknown keys.
func checkVersion(text []byte) error {
	head := struct {
		Version int64 `toml:"version"`
	}{Version}
	err := toml.Unmarshal(text, &head)
	switch {
	case err != nil:
		return explain(err, text)
	case head.Version > Version:
		err = fmt.Errorf("version = %d is a later format than this release reads (%d); use a newer release",
			head.Version, Version)
	case head.Version < 1:
		err = fmt.Errorf("version = %d is not a format; write version = %d or leave it out", head.Version, Version)
	default:
		return nil
	}
	return Locate(text, Under(err, "version"))
}

func unknownKey(unknown *toml.StrictMissingError, root reflect.Type) error {
	for _, e := range unknown.Errors {
		key := e.Key()
		if slices.Equal(key, toml.Key{"version"}) {
			continue
		}
		line, _ := e.Position()
		message := fmt.Sprintf("unknown key %q", strings.Join(key, "."))
		if known := keysBeside(root, key); len(known) > 0 {
			message += "; the keys here are " + strings.Join(known, ", ")
		}
		return Error{line, errors.New(message)}
	}
	return nil
}

// keysBeside follows a dotted key through t and returns the keys of the struct
// that lacks its next part. The keys of inner tables follow in brackets, since
// the decoder leaves the name of an inline table out of the dotted key.
func keysBeside(t reflect.Type, key toml.Key) []string {
	for t.Kind() == reflect.Slice || t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	if t.Kind() != reflect.Struct || len(key) == 0 {
		return nil
	}
	var names []string
	for field := range t.Fields() {
		name, _, _ := strings.Cut(field.Tag.Get("toml"), ",")
		if name == key[0] {
			return keysBeside(field.Type, key[1:])
		}
		if name == "" || name == "-" {
			continue
		}
		if inner := keysBeside(field.Type, toml.Key{"?"}); len(inner) > 0 {
			name += " (" + strings.Join(inner, ", ") + ")"
		}
		names = append(names, name)
	}
	return names
}

// mismatch matches the decoder's report of a wrong type, which is in Go's terms.
var mismatch = regexp.MustCompile(`^cannot decode TOML ([a-z ]+) into (?:.* of type )?\*?(.+)$`)

// explain restates an error of the decoder with its line and key.
func explain(err error, text []byte) error {
	e, ok := errors.AsType[*toml.DecodeError](err)
	if !ok {
		return err
	}
	line, _ := e.Position()
	message, key := strings.TrimPrefix(e.Error(), "toml: "), strings.Join(e.Key(), ".")
	if strings.HasPrefix(message, "cannot store a") {
		message = "wrong brackets: [name] opens a single table, and [[name]] one of a list"
	}
	switch parts := mismatch.FindStringSubmatch(message); {
	case oddCharacter(text, line) != "":
		message = oddCharacter(text, line)
	case parts != nil:
		message = fmt.Sprintf("%s must be %s, not of type %s", cmp.Or(key, "the value"), wanted(parts[2]), parts[1])
	case key != "":
		message = key + ": " + message
	case !strings.Contains(message, "already"): // A key that is given twice has no other fault.
		message = cmp.Or(plainCause(text, line), message)
	}
	return Error{line, errors.New(message)}
}

// wanted describes a Go type to the author of a model.
func wanted(goType string) string {
	switch {
	case goType == "string", goType == "modelfile.Formula":
		return "text in quotes"
	case goType == "bool":
		return "true or false"
	case strings.HasPrefix(goType, "float"):
		return "a number"
	case strings.HasPrefix(goType, "int"), strings.HasPrefix(goType, "uint"):
		return "a whole number"
	case strings.HasPrefix(goType, "[]"):
		return "a list"
	}
	return "a table"
}
