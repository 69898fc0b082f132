package casedata

import (
	"cmp"
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/outbreak/outbreak/cmd/internal/command"
	"github.com/outbreak/outbreak/ingest"
)

// Ages say how the cases are put into bands of age.
type Ages struct {
	Column string
	Bands  []int
}

// Define adds their settings.
func (a *Ages) Define(c *command.Call, help string) {
	c.Text(&a.Column, "Age", column, help).Menu(command.OnOtherColumns, "Ages", "")
	command.Parsed(c, &a.Bands, "AgeBands", "LIST",
		"the first age of each band, such as 0,5,15,65 (default by five years to 20, and by ten to 80)",
		func(text string) (bands []int, err error) {
			for item := range strings.SplitSeq(text, ",") {
				age, err := strconv.Atoi(strings.TrimSpace(item))
				if err != nil {
					return nil, errors.New("give whole years, as in 0,5,15,65")
				}
				bands = append(bands, age)
			}
			return bands, ingest.Options{AgeBands: bands}.Validate()
		}).Line(command.OnOtherColumns, "Bands of age", "The first age of each, such as 0,5,15,65.")
}

// CompareGroups orders groups by their values, with the numbers in them by size. Unknown values follow, and totals
// last.
func CompareGroups(a, b []string) int {
	rank := func(value string) (class int, number float64) {
		digits := value[:len(value)-len(strings.TrimLeft(value, "0123456789"))]
		number, err := strconv.ParseFloat(digits, 64)
		switch {
		case strings.EqualFold(value, "total"):
			return 3, 0
		case ingest.IsUnknown(value) || value == ingest.Pooled:
			return 2, 0
		case err != nil:
			return 1, 0
		}
		return 0, number
	}
	return slices.CompareFunc(a, b, func(x, y string) int {
		xClass, xNumber := rank(x)
		yClass, yNumber := rank(y)
		return cmp.Or(cmp.Compare(xClass, yClass), cmp.Compare(xNumber, yNumber), strings.Compare(x, y))
	})
}
