package forecast

import (
	"cmp"
	"context"
	"fmt"

	"github.com/outbreak/outbreak/delay"
	"github.com/outbreak/outbreak/series"
)

// MaxHorizon is the most days that a forecast looks ahead.
const MaxHorizon = 28

// Months is how many months are forecast from monthly counts, whatever the horizon.
const Months = 3

// maxDraws keeps the paths of the longest forecast within a few hundred megabytes.
const maxDraws = 1_000_000

// Trend forecasts one series with a model that was trained on many diseases, and corrects that by its errors on the
// series' own past. The package's documentation has the equations, and [Pooled] forecasts many series.
// The zero value works.
type Trend struct {
	Horizon int    // days ahead, rounded up to whole weeks for weekly counts; at most MaxHorizon; 0 means 14
	Draws   int    // number of paths; 0 means 1000
	Seed    uint64 // the same seed gives the same paths

	// These are the settings of the renewal model of package rt, whose fit tells how daily counts were reported.
	GenTime, Delay delay.Law
}

// Forecast returns the forecast of the periods after the last one of s. A series that is too short is no error: its
// result has no paths, and a diagnostic that says why. If counts lack some parts, the forecast is of the whole sum.
func (t Trend) Forecast(s series.Series) (*Result, error) {
	group, err := Pooled{Trend: t, Threads: 1}.Fit(context.Background(), []series.Series{s}, nil)
	if err != nil {
		return nil, err
	}
	return group.Forecast(0)
}

// withDefaults checks the settings and fills in their defaults.
func (t Trend) withDefaults() (Trend, error) {
	t.Horizon, t.Draws = cmp.Or(t.Horizon, 14), cmp.Or(t.Draws, 1000)
	switch {
	case t.Horizon < 1 || t.Horizon > MaxHorizon:
		return t, fmt.Errorf("the horizon is %d days; it must be from 1 to %d", t.Horizon, MaxHorizon)
	case t.Draws < 1 || t.Draws > maxDraws:
		return t, fmt.Errorf("the number of draws is %d; it must be from 1 to %d", t.Draws, maxDraws)
	}
	_, badGenTime := t.GenTime.Generation()
	_, badDelay := t.Delay.Daily()
	return t, cmp.Or(badGenTime, badDelay)
}
