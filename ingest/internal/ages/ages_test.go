package ages

import "testing"

func TestAgesGoIntoBands(t *testing.T) {
	for cell, want := range map[string]string{
		"0": "0-4", "4.9": "0-4", "4,9": "0-4", "5": "5-9", "19": "15-19", "20": "20-29", "104": "80+", "90+": "80+",
		"18 months": "0-4", "72 mo": "5-9", "10 days": "0-4", "2 y 6 m": "0-4", "34 Jahre": "30-39", "<1": "0-4",
		"１２": "10-14", "3.4E+01": "30-39",
		"15-24": "15-24", "15 to 24": "15-24", "A15-A34": "15-34", "<5": "0-4", "65+": "65+", ">64": "65+",
		"": Unknown, "NA": Unknown, "unknown": Unknown, "999": Unknown, "-1": Unknown, "Total": "total", "00+": "total",
	} {
		if got, err := (Bands{}).Of(cell); got != want || err != nil {
			t.Errorf("%q is in %q (%v), want %q", cell, got, err, want)
		}
	}
}

func TestGivenBandsTakeOnlyRangesThatTheyHold(t *testing.T) {
	bands := Bands{5, 15, 65}
	for cell, want := range map[string]string{
		"2": "0-4", "5-9": "5-14", "64": "15-64", "80+": "65+",
		"10-19": "", "60+": "", "adult": "", "3 apples": "", "9-5": "",
	} {
		if got, err := bands.Of(cell); got != want || (err != nil) != (want == "") {
			t.Errorf("%q is in %q (%v), want %q", cell, got, err, want)
		}
	}
}
