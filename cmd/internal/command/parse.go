package command

import (
	"errors"
	"regexp"
	"strings"

	"github.com/outbreak/outbreak/ingest"
)

var percentage = regexp.MustCompile(`([\d.])\s*%\s*(,|$)`)

// WithoutPercent rewrites each percentage in a list as a number: 90% as 90e-2.
func WithoutPercent(text string) string { return percentage.ReplaceAllString(text, "${1}e-2$2") }

// Share reads a fraction or a percentage from 0 to 1.
func Share(text string) (float64, error) {
	x, err := Float(WithoutPercent(text), 0, 1)
	if err != nil {
		return 0, errors.New("give a share from 0 to 1, such as 0.9 or 90%")
	}
	return x, nil
}

// PositiveShare is Share for a share that cannot be 0.
func PositiveShare(text string) (float64, error) {
	const leastShare = 1e-8 // callers divide by it
	x, err := Share(text)
	if err != nil || x < leastShare {
		return 0, errors.New("give a share above 0 and at most 1, such as 0.9 or 90%")
	}
	return x, nil
}

// probability reads a fraction or a percentage that is above 0 and below 1.
func probability(text string) (float64, error) {
	const margin = 1e-9 // keeps quantiles finite
	p, err := Float(WithoutPercent(text), margin, 1-margin)
	if err != nil {
		return 0, errors.New("give a number above 0 and below 1, such as 0.95")
	}
	return p, nil
}

// Answer reads yes or no.
func Answer(text string) (ingest.Answer, error) {
	given, known := map[string]ingest.Answer{
		"yes": ingest.Yes, "true": ingest.Yes, "1": ingest.Yes, "no": ingest.No, "false": ingest.No, "0": ingest.No,
		"auto": "",
	}[strings.ToLower(text)]
	if !known {
		return "", errors.New("give yes or no")
	}
	return given, nil
}

// Optional turns a parser into one for a value that is nil unless it is given.
func Optional[T any](parse func(string) (T, error)) func(string) (*T, error) {
	return func(text string) (*T, error) {
		x, err := parse(text)
		return &x, err
	}
}
