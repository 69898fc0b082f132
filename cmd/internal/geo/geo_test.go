package geo

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/outbreak/outbreak/internal/testkit"
)

// square returns a feature of some degrees in each direction.
func square(name string, west, south, side float64) string {
	return fmt.Sprintf(`{"properties":{"code":%.0f,"name":%q},"geometry":{"type":"Polygon","coordinates":`+
		`[[[%[3]g,%[4]g],[%[5]g,%[4]g],[%[5]g,%[6]g],[%[3]g,%[6]g],[%[3]g,%[4]g]]]}}`,
		west+200, name, west, south, west+side, south+side)
}

func collection(features ...string) *strings.Reader {
	return strings.NewReader(`{"type":"FeatureCollection","features":[` + strings.Join(features, ",") + `]}`)
}

// left returns how far from the map's left edge a region's path starts.
func left(r region) float64 {
	return testkit.Must(strconv.ParseFloat(regexp.MustCompile(`^M(-?\d+)`).FindStringSubmatch(r.path)[1], 64))
}

func TestRegionsAcrossTheDateLineLieTogether(t *testing.T) {
	a := testkit.Must(Read(collection(square("west", 178, -1, 2), square("east", -180, -1, 2))))
	testkit.Between(t, "west's edge", left(a.regions[0]), 0, 0.05*width)
	testkit.Between(t, "east's edge", left(a.regions[1]), 0.48*width, 0.52*width)
}

func TestAnOutlyingIslandGetsAnInset(t *testing.T) {
	a := testkit.Must(Read(collection(square("a", 0, 0, 2), square("b", 2, 0, 2), square("c", 4, 0, 2),
		square("d", 6, 0, 2), square("island", -60, -20, 1))))
	if len(a.insets) != 1 {
		t.Fatalf("%d insets, want 1", len(a.insets))
	}
	testkit.Between(t, "the island's edge", left(a.regions[4]), a.insets[0].Min[0], a.insets[0].Max[0])
	testkit.Between(t, "the last region's edge", left(a.regions[3]), 0.7*width, 0.8*width)
}

func TestTheMatchingPropertyIsFoundAndNamesStayText(t *testing.T) {
	a := testkit.Must(Read(collection(square("Zürich", 0, 0, 2), square("<script>", 2, 0, 2))))
	if m := a.Match([]string{"ZURICH", "Bern"}); m.Found != 1 || m.Title("zurich") != "Zürich" || m.Title("Bern") != "" {
		t.Errorf("by name, got %+v", m)
	}
	m := a.Match([]string{"0200", "0202"})
	if m.Found != 2 || m.Title("0200") != "Zürich" {
		t.Errorf("by code, got %+v", m)
	}
	page := string(m.Draw("<b>", []Class{{"<u>", "#123"}}, []Mark{{Name: "0202", Text: "<em>", Link: "r1"}}, "none"))
	if regexp.MustCompile("<(script|b|u|em)>").MatchString(page) || !strings.Contains(page, `"#r1"`) {
		t.Errorf("the page is %s", page)
	}
}

func TestWhatIsNoMapIsRefused(t *testing.T) {
	for want, file := range map[string]*strings.Reader{
		"no longitude and latitude": collection(square("in metres", 500_000, 5_200_000, 9000)),
		"no outlines":               collection(`{"geometry":{"type":"Point","coordinates":[1,2]}}`, `{"geometry":null}`),
		"no GeoJSON":                strings.NewReader("district,cases"),
		`"Topology"`:                strings.NewReader(`{"type":"Topology"}`),
	} {
		if _, err := Read(file); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got the error %v, want one with %q", err, want)
		}
	}
}

func TestClassesHoldTheirRates(t *testing.T) {
	legend, classOf := RateClasses([]float64{0, 10, 20, 30, 40, 50})
	for rate, want := range map[float64]string{0: "under 10", 10: "10 to 20", 39: "30 to 40", 50: "40 or more"} {
		if got := legend[classOf(rate)].Name; got != want {
			t.Errorf("%g is in %q, want %q", rate, got, want)
		}
	}
	if _, classOf := RateClasses(append(make([]float64, 20), 3)); classOf(0) == classOf(3) {
		t.Error("the only region with cases looks like the others")
	}
}
