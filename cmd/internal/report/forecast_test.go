package report

import (
	"strings"
	"testing"

	"github.com/outbreak/outbreak/forecast"
	"github.com/outbreak/outbreak/series"
	"github.com/outbreak/outbreak/situation"
)

func TestAForecastAgainstTheVerdictNamesItsReason(t *testing.T) {
	s := series.Weekly(series.Date(2024, 6, 2), []float64{900, 700, 540, 410, 320, 240})
	s.Completeness = series.Final
	now, err := situation.Settings{}.Analyse(s)
	if err != nil {
		t.Fatal(err)
	}
	r := Region{Series: s, Now: now, Level: 0.95}
	if got := r.aboutContraryForecast(); got != "" {
		t.Errorf("a fall that is forecast to go on has the sentence %q", got)
	}
	now.Verdict = situation.VerdictGrowing
	for want, influences := range map[string]forecast.Influences{
		"earlier years": {Season: -0.2, Others: -0.1}, "other series": {Season: 0.3, Others: -0.2},
		"in other epidemics": {Signals: -0.01},
	} {
		now.Forecast.Influences = influences
		if got := r.aboutContraryForecast(); !strings.HasPrefix(got, "The forecast falls") || !strings.Contains(got, want) {
			t.Errorf("the sentence is %q, want one with %q", got, want)
		}
	}
}
