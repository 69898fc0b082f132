package modelfile

import (
	"errors"
	"slices"
	"strings"
	"testing"
)

type sample struct {
	Values map[string]float64 `toml:"values"`
	Steps  []struct {
		Name  string   `toml:"name"`
		At    *float64 `toml:"at"`
		Parts []struct {
			P float64 `toml:"p"`
		} `toml:"parts"`
	} `toml:"step"`
}

func TestDecodeAcceptsAMarkAVersionAndWholeNumbers(t *testing.T) {
	var got sample
	if err := Decode([]byte("\uFEFFversion = 1\r\n[values]\r\na = 2\r\n[[step]]\r\nname = 'x'\r\n"), &got); err != nil {
		t.Fatal(err)
	}
	if got.Values["a"] != 2 || got.Steps[0].Name != "x" {
		t.Errorf("got %+v", got)
	}
}

func TestSpellingsThatLoseNothingAreAccepted(t *testing.T) {
	var got sample
	err := Decode([]byte("[values]\nb = 1\nB = 2\n[Values]\nc = 3\n[[Step]]\nNAME = 'x'"), &got)
	if err != nil || len(got.Values) != 3 || got.Steps[0].Name != "x" {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestListsInTwoSpellingsAreKeptWholeOrRefused(t *testing.T) {
	var got sample
	err := Decode([]byte("[[step]]\nname = 'x'\n[[Step]]\nname = 'y'\n[[step]]\nname = 'z'"), &got)
	if err == nil && len(got.Steps) != 3 {
		t.Errorf("got %+v", got)
	}
}

func TestDecodeReadsTheEncodingsOfWindows(t *testing.T) {
	const text = "[values]\r\n'\xe9' = 2" // in Latin-1, whose bytes are the characters' numbers
	var little, big string
	for _, b := range []byte(text) {
		little, big = little+string([]byte{b, 0}), big+string([]byte{0, b})
	}
	for _, file := range []string{text, strings.ReplaceAll(text, "\n", ""), "\xff\xfe" + little,
		"\xfe\xff" + big, "\ufeff[values]\n'é' = 2"} {
		var got sample
		err := Decode([]byte(file), &got)
		if err != nil || got.Values["é"] != 2 || !slices.Equal(Keys([]byte(file), "values"), []string{"é"}) {
			t.Errorf("%q: got %+v, %v", file, got, err)
		}
	}
	for _, unmarked := range []string{little, big} {
		if err := Decode([]byte(unmarked), new(sample)); err == nil || !strings.Contains(err.Error(), "save it as UTF-8") {
			t.Errorf("%q: the error is %v", unmarked, err)
		}
	}
}

func TestDecodeSaysWhatIsWrongAndWhere(t *testing.T) {
	for text, want := range map[string]string{
		"[[step]]\nnmae = 'x'":         `line 2: unknown key "step.nmae"; the keys here are name, at, parts`,
		"version = 1\n[valeus]\na = 1": `line 2: unknown key "valeus"; the keys here are values, step`,
		"[[step]]\nparts = [{q = 1}]":  `line 2: unknown key "step.q"; the keys here are name, at, parts (p)`,
		"[values]\n\na = '1'":          "line 3: values.a must be a number, not of type string",
		"[[step]]\nname = 3":           "line 2: step.name must be text in quotes, not of type integer",
		"[[step]]\nat = true":          "line 2: step.at must be a number, not of type boolean",
		"[[step]]\nname = \"\x95\\\"":  "save it as UTF-8", // In Shift JIS, this character ends in a backslash.
		"values = 3":                   "line 1: values must be a table",
		"step = 3":                     "line 1: step must be a list",
		"[[values]]\na = 1":            "line 1: values: wrong brackets",
		"[values]\na = 1\na = 2":       "line 3",
		"[values\n":                    "line 1",
		"version = 2\nnew = 1":         "version = 2 is a later format",
		"version = 0":                  "version = 0 is not a format",
		"version = '1'":                "line 1: version must be a whole number",
		"[values]\na\u00a0= 1":         "line 2: character 2 is a no-break space",
		"[values]\na =\xa01":           "line 2: character 4 is a no-break space",
		"[values]\na = \u22121":        "a typographic dash",
		"[[step]]\nname = “x”":         "a curly quotation mark",
		"[[step]]\nat = 1\nAt = 2":     `step 1: "At" and "at" are the same key`,
		"version = 1\n[[step]]\n[[step]]\nparts = [{p = 1, P = 2}]": `step 2: parts 1: "P" and "p"`,
		"[values]\na = 1\n[Values]\na = 2":                          `"Values" and "values"`,
		strings.Repeat("\n", MaxSize+1):                             "too large",
	} {
		if err := Decode([]byte(text), new(sample)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40q: got %v, want %s", text, err, want)
		}
	}
}

func TestReadStopsAtTheLimit(t *testing.T) {
	if text, err := Read(strings.NewReader("a = 1")); string(text) != "a = 1" || err != nil {
		t.Errorf("got %q, %v", text, err)
	}
	if _, err := Read(strings.NewReader(strings.Repeat(" ", MaxSize+1))); err == nil {
		t.Error("a file past the limit was read")
	}
}

func TestKeysKeepTheirOrder(t *testing.T) {
	for _, text := range []string{
		"[other]\nx = 1\n[values]\nz = 1 # last\n'a' = 2\nm = 3\n[[step]]\nname = 'x'",
		"\uFEFFvalues = {z = 1, a = 2, m = 3}",
		"values.z = 1\nvalues.a = 2\nvalues.m = 3",
	} {
		if got := Keys([]byte(text), "values"); !slices.Equal(got, []string{"z", "a", "m"}) {
			t.Errorf("%q: got %v", text, got)
		}
	}
}

func TestAMarkedErrorFindsItsLineInEveryWayOfWritingAList(t *testing.T) {
	fault := InList(InList(errors.New("wrong"), "parts", 1, "p"), "step", 1)
	for text, want := range map[string]string{
		"[[step]]\n[[step]]\nparts = [\n{p = 1},\n{p = 2},\n]":                      "line 5: wrong",
		"[[step]]\n[[step.parts]]\n[[step]]\n[[step.parts]]\n[[step.parts]]\np = 2": "line 6: wrong",
		"step = [{},\n{parts = [{}, {}]}]":                                          "line 2: wrong",
		"[values]":                                                                  "wrong",
	} {
		if got := Locate([]byte(text), fault).Error(); got != want {
			t.Errorf("%q: got %q, want %q", text, got, want)
		}
	}
}

func TestRewriteKeepsAllElse(t *testing.T) {
	const text = "a = 1\n[values]\na = 1_000 # a = 1\nb=2.5\nc = 3\n[[step]]\nset = {a = 1}\n"
	got := string(Rewrite([]byte(text), "values", map[string]string{"a": "0.25", "b": "7"}))
	if want := "a = 1\n[values]\na = 0.25 # a = 1\nb=7\nc = 3\n[[step]]\nset = {a = 1}\n"; got != want {
		t.Errorf("got %q", got)
	}
}
