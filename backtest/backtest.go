package backtest

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/outbreak/outbreak/diagnostic"
	"github.com/outbreak/outbreak/estimate"
	"github.com/outbreak/outbreak/forecast"
	"github.com/outbreak/outbreak/nowcast"
	"github.com/outbreak/outbreak/series"
)

// A Method is one of the ways of predicting that a replay compares.
type Method string

// The methods. Naive is the baseline of Forecast, and Reported that of Nowcast.
const (
	Forecast Method = "forecast" // package forecast
	Naive    Method = "naive"    // the coming weeks are like the last one
	Nowcast  Method = "nowcast"  // package nowcast
	Reported Method = "reported" // no more reports will come
)

// Replay holds the settings of a backtest. Its zero value works.
//
// Given report dates, the forecast and its baseline both start from the nowcast, and only periods whose reports are
// complete are scored.
type Replay struct {
	// Forecast is the forecast to be scored. A Horizon of 0 means
	// forecast.MaxHorizon here.
	Forecast forecast.Trend
	// Nowcast is used if the series has report dates; nil means nowcast.Weekday.
	Nowcast nowcast.Method

	Sum     int // days in each total that is scored: 1 or a multiple of 7; 0 means 7
	Every   int // days between origins; 0 means 7, or 1 for a series of under 12 weeks
	Origins int // only the latest so many origins; 0 means all
}

// A Trial is one prediction of one total.
type Trial struct {
	Origin  series.Day // the last day that was known
	Horizon int        // days from the origin to the total's last day; 0 or less for a nowcast; see [Month]
	Truth   float64

	// Ours is by Forecast or Nowcast, and Baseline by Naive or Reported.
	Ours, Baseline estimate.Value
}

// A Result is the replay of one series.
type Result struct {
	Trials []Trial // by origin, then horizon; none if the series is too short
	// Diagnostics say what was left out. If no forecast could be scored, one of them has the code
	// [diagnostic.CodeTooLittleData].
	Diagnostics diagnostic.List
}

// Run replays the series.
func (r Replay) Run(s series.Series) (*Result, error) {
	outcomes, err := Pooled{Replay: r, Threads: 1}.Run(context.Background(), []series.Series{s})
	if err != nil {
		return nil, err
	}
	return outcomes[0].Result, outcomes[0].Err
}

// trend returns the forecast with its horizon filled in.
func (r Replay) trend() forecast.Trend {
	r.Forecast.Horizon = cmp.Or(r.Forecast.Horizon, forecast.MaxHorizon)
	return r.Forecast
}

// withDefaults checks the settings and fills in their defaults.
func (r Replay) withDefaults(s series.Series) (Replay, error) {
	if err := s.Validate(); err != nil {
		return r, err
	}
	r.Forecast, r.Sum = r.trend(), cmp.Or(r.Sum, 7)
	if r.Every == 0 {
		r.Every = 7
		if s.Len() < 12*7 {
			r.Every = 1
		}
	}
	if r.Nowcast == nil {
		r.Nowcast = nowcast.Weekday{Seed: r.Forecast.Seed}
	}
	switch {
	case r.Sum != 1 && (r.Sum < 0 || r.Sum%7 != 0):
		return r, fmt.Errorf("cannot score totals of %d days; use 1 or a multiple of 7", r.Sum)
	case r.Sum == 1 && !slices.ContainsFunc(s.Observations, func(o series.Observation) bool { return o.Days == 1 }):
		return r, fmt.Errorf("cannot score single days of counts that cover %d days each; use a multiple of 7",
			s.Observations[0].Days)
	case r.Forecast.Horizon < r.Sum || r.Forecast.Horizon > forecast.MaxHorizon:
		return r, fmt.Errorf("the horizon is %d days; it must be from %d, the days in a total, to %d",
			r.Forecast.Horizon, r.Sum, forecast.MaxHorizon)
	case r.Every < 0 || r.Origins < 0:
		return r, fmt.Errorf("%d origins, %d days apart, cannot be replayed; neither may be negative",
			r.Origins, r.Every)
	}
	return r, nil
}
