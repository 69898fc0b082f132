package compartment

import (
	"fmt"
	"math"
	"regexp"
	"slices"

	"github.com/outbreak/outbreak/internal/compartment/engine"
)

// starredPower matches a power of two names that is written with **, unless it is subtracted, as in 1 - q**I.
var starredPower = regexp.MustCompile(`(?:^|[*/+(])\s*(\pL[\pL\d_]*)\s*\*\*\s*(\pL[\pL\d_]*)`)

// checkStars refuses a ** that can only be a * typed twice. In "S -> R" the rate nu**S is a valid power, but so small
// that the transition never happens. A power is taken for such a slip if its exponent is a compartment that the
// transition uses up, if it joins two compartments, or if it starts far outside the range of any rate.
func (m *Model) checkStars(rate string, needs []engine.Term) error {
	const mostDigits = 100 // on either side of the point
	start := func(name string) float64 { return m.file.Initial[name] + m.file.Parameters[name] }
	for _, match := range starredPower.FindAllStringSubmatch(rate, -1) {
		base, exponent := match[1], match[2]
		isNeeded := slices.ContainsFunc(needs, func(t engine.Term) bool {
			return m.file.compartments[t.Compartment] == exponent
		})
		isExtreme := start(base) > 0 && math.Abs(start(exponent)*math.Log10(start(base))) > mostDigits
		if isNeeded || isExtreme || m.isCompartment(base) && m.isCompartment(exponent) {
			return fmt.Errorf("%s**%s is %[1]s to the power of %[2]s; write %[1]s*%[2]s for their product, "+
				"or %[1]s^%[2]s if you mean the power", base, exponent)
		}
	}
	return nil
}
