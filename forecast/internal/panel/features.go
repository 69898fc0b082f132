package panel

import (
	"math"
	"slices"
)

const (
	// Horizons is how many periods ahead the network looks. That is four weeks beyond a count that is three weeks old.
	Horizons = 7
	// MinPeriods is the shortest history that shows a trend.
	MinPeriods = 2
)

// Features describe a series at one origin. The network predicts the change from Level, in units of Scale. The other
// fields are its inputs, by what they describe. Each is of the order of 1, and a group is all 0 if it does not apply.
type Features struct {
	Level float64 // of the last period
	Scale float64 // the recent mean size of growth

	Kind     [4]float64 // whether the counts are daily, monthly, rates and provisional
	Recent   [numRecent]float64
	Noise    [numNoise]float64
	Wave     [numWave]float64
	Years    [numYears]float64
	Days     [8]float64 // from daily.Trend, and how far evening out the reports moved the level
	Others   [numOthers]float64
	Season   [numSeason]float64
	Calendar [numCalendar]float64
	Signal   [numSignal]float64
}

// Inputs returns all the inputs in order.
func (f *Features) Inputs() []float64 {
	return slices.Concat(f.Kind[:], f.Recent[:], f.Noise[:], f.Wave[:], f.Years[:], f.Days[:], f.Others[:],
		f.Season[:], f.Calendar[:], f.Signal[:])
}

// AbovePeak returns the level over the highest of the last three years of weeks, from about -4 to 0.
func (f *Features) AbovePeak() float64 { return f.Wave[abovePeak] * usualHeight }

// AboveSignal returns how far the ratio of the counts to their signals lies above that of the three periods before.
func (f *Features) AboveSignal() float64 { return f.Signal[aboveSignal] }

// Final returns the features with the last counts taken as final.
func (f Features) Final() Features {
	f.Kind[3] = 0
	return f
}

// A scaler gives changes of level in units of a series' scale. A slow, smooth series and a fast, rough one then look
// alike, and what is learnt from one serves the other.
type scaler float64

// of returns a change in those units, within bounds that only a fault in reporting reaches.
func (s scaler) of(change float64) float64 {
	const limit, usual = 10, 1.5
	return softClip(change/float64(s), limit) / usual
}

// softClip is close to x for small x, and never beyond ±limit.
func softClip(x, limit float64) float64 { return x / math.Sqrt(1+x*x/(limit*limit)) }

// height returns a difference of levels as an input. It saturates at a factor of about 50, so that one extreme wave has
// limited leverage.
func height(difference float64) float64 {
	const limit = 4
	return softClip(difference, limit) / usualHeight
}

const usualHeight = 1.5

func flag(is bool) float64 {
	if is {
		return 1
	}
	return 0
}
