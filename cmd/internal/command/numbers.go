package command

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/outbreak/outbreak/internal/words"
)

var (
	thousands    = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}([, \x{a0}\x{202f}']\d{3})+(\.\d+)?$`)
	dotted       = regexp.MustCompile(`^[1-9]\d{0,2}(\.\d{3})+$`)
	decimalComma = regexp.MustCompile(`^[-+]?\d+,\d+(e-2)?$`) // The exponent is that of [WithoutPercent].
	eitherComma  = regexp.MustCompile(`^[-+]?[1-9]\d{0,2},\d{3}$`)
	notOfNumber  = regexp.MustCompile(`[^-+.\d]`)
)

// withoutComma rewrites a number that is typed with one, such as 2,5 or 10,000. It returns any other text as it is.
// A number such as 1,250 can be read in two ways, and is an error. That does not hold for 10,000, since nobody types
// three decimals that are all 0.
func withoutComma(text string) (string, error) {
	switch text = strings.TrimSpace(text); {
	case eitherComma.MatchString(text) && !strings.HasSuffix(text, ",000"):
		return "", fmt.Errorf("the comma can be read in two ways; write %s or %s",
			strings.ReplaceAll(text, ",", ""), strings.ReplaceAll(text, ",", "."))
	case thousands.MatchString(text):
		return notOfNumber.ReplaceAllString(text, ""), nil
	case decimalComma.MatchString(text):
		return strings.ReplaceAll(text, ",", "."), nil
	}
	return text, nil
}

// Int reads a whole number from low to high. In that, a comma or a point before three digits can only mark thousands.
func Int(text string, low, high int) (int, error) {
	if text = strings.TrimSpace(text); dotted.MatchString(text) {
		text = strings.ReplaceAll(text, ".", "")
	} else if thousands.MatchString(text) {
		text = notOfNumber.ReplaceAllString(text, "")
	}
	x, err := strconv.ParseFloat(text, 64) // so that 1e6 works
	if err != nil || x != math.Trunc(x) || x < float64(low) || x > float64(high) {
		return 0, fmt.Errorf("give a whole number from %s to %s",
			words.Number(float64(low)), words.Number(float64(high)))
	}
	return int(x), nil
}

// Float reads a finite number from low to high, either of which may be infinite.
func Float(text string, low, high float64) (float64, error) {
	text, err := withoutComma(text)
	if err != nil {
		return 0, err
	}
	x, err := strconv.ParseFloat(text, 64)
	switch {
	case err == nil && !math.IsInf(x, 0) && low <= x && x <= high:
		return x, nil
	case math.IsInf(low, 0):
		return 0, errors.New("give a finite number")
	case math.IsInf(high, 0):
		return 0, fmt.Errorf("give a number of %s or more", words.Number(low))
	}
	return 0, fmt.Errorf("give a number from %s to %s", words.Number(low), words.Number(high))
}
