package command

import (
	"math"
	"testing"
)

func TestNumbersAreReadAsTheyAreTyped(t *testing.T) {
	for text, want := range map[string]float64{
		"2,5": 2.5, " -0,125": -0.125, "10,000": 1e4, "1,234,567.5": 1234567.5, "10 000": 1e4, "1234,567": 1234.567,
		"1.250": 1.25, "1e6": 1e6,
	} {
		if got, err := Float(text, math.Inf(-1), math.Inf(1)); got != want || err != nil {
			t.Errorf("%q is %g, %v", text, got, err)
		}
	}
	for _, text := range []string{"1,250", "2,500", "1,2,3", ",5", "1,"} {
		if got, err := Float(text, math.Inf(-1), math.Inf(1)); err == nil {
			t.Errorf("%q is %g", text, got)
		}
	}
	for text, want := range map[string]int{"1,250": 1250, "10.000": 1e4, "1e3": 1000, "2,5": 0, "2.50": 0} {
		if got, err := Int(text, 1, 1e6); got != want || (err != nil) != (want == 0) {
			t.Errorf("%q is %d, %v", text, got, err)
		}
	}
	if got, err := Share("2,5 %"); got != 0.025 || err != nil {
		t.Errorf("the share is %g, %v", got, err)
	}
}
