package modelfile

import (
	"bytes"
	"fmt"
	"regexp"
	"strings"
)

var (
	keyAndValue  = regexp.MustCompile(`^\s*([\pL\d_.-]+)\s*=\s*([^#]*?)\s*(#.*)?$`)
	decimalComma = regexp.MustCompile(`^-?\d+,\d+$`)
	bareDecimal  = regexp.MustCompile(`^-?(\.\d+|\d+\.)$`)
	arithmetic   = regexp.MustCompile(`^[\d.\s()]+([-+*/^%][\d.\s()]*)+$`)
)

// textKeys take text in model files. Nearly all others take numbers.
var textKeys = regexp.MustCompile(`(?i)^(rate|change|name|step|observed|becomes)$`)

// plainCause names the usual slips behind a fault of syntax on a line, or returns "". The parser's own words are about
// the character at which it stopped, such as that "nu" is not "nan".
func plainCause(text []byte, line int) string {
	lines := bytes.SplitN(text, []byte("\n"), line+1)
	if line < 1 || line > len(lines) {
		return ""
	}
	written := strings.TrimSpace(string(lines[line-1]))
	parts := keyAndValue.FindStringSubmatch(written)
	if parts == nil {
		switch code, _, _ := strings.Cut(written, "#"); {
		case strings.HasPrefix(code, "```"):
			return "``` only marks the text on the page that it was copied from; delete those lines"
		case strings.HasPrefix(code, "[") && strings.Count(code, "[") != strings.Count(code, "]"):
			return "the brackets do not match; write a title as [name] or [[name]]"
		case code != "" && !strings.ContainsAny(code, "=[]{}"):
			return "write a name, an equals sign and a value, such as beta = 0.3; a remark begins with #"
		}
		return ""
	}
	key, value := parts[1], parts[2]
	switch {
	case value == "":
		return key + " has no value after its equals sign"
	case strings.Count(written, `"`)%2 == 1 && !strings.ContainsAny(written, `'\`):
		return "a quotation mark is missing; the text needs one at each end"
	case strings.ContainsAny(value, `"'[{`):
		return ""
	case decimalComma.MatchString(value):
		return fmt.Sprintf("%s = %s has a comma; write decimals with a point, and thousands without a mark", key, value)
	case bareDecimal.MatchString(value):
		return fmt.Sprintf("%s = %s needs a digit on each side of the point", key, value)
	case textKeys.MatchString(key):
		return fmt.Sprintf("text needs quotation marks; write %s = %q", key, value)
	case arithmetic.MatchString(value):
		return fmt.Sprintf("%s = %s must be one number; work it out, or do the sum in a rate", key, value)
	}
	return fmt.Sprintf("%s = %s is not a number; a formula belongs in a rate, and text needs quotation marks", key, value)
}
