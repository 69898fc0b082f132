package words

import "testing"

func TestWords(t *testing.T) {
	for _, c := range [][2]string{
		{Number(0.012345), "0.0123"}, {Number(99.99), "100"}, {Number(-1234567.8), "-1,234,568"},
		{About(61445.8), "61,400"}, {About(2.6), "3"}, {About(0), "0"},
		{Percent(0.025), "2.5%"}, {Chance(0.9999), "over 99%"}, {Chance(0.874), "87%"},
		{Count(1, "day"), "1 day"}, {Count(1200.0, "case"), "1,200 cases"},
		{List([]string{"a", "b", "c"}, 3), "a, b and c"}, {List([]string{"a", "b", "c"}, 1), "a and 2 more"},
		{Percent(1.5e-7), "0.000015%"}, {Number(1.5e-12), "1.5×10^-12"}, {Number(1e15), "10^15"}, {Decimal(1e6, -1), "1000000"},
		{DaysRange(6.7, 13, 39665, 1), "6.7 or more"}, {DaysRange(14, 21, 70, 7), "2 to 10"},
		{DaysRange(900, 1200, 2000, 1), "900 to 2,000"},
		{Sentence("too few days"), "Too few days."},
	} {
		if c[0] != c[1] {
			t.Errorf("got %q, want %q", c[0], c[1])
		}
	}
}
