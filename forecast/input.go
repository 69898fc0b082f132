package forecast

import (
	"encoding/binary"
	"errors"
	"fmt"
	"hash/fnv"
	"math"
	"slices"

	"github.com/outbreak/outbreak/estimate"
	"github.com/outbreak/outbreak/forecast/internal/daily"
	"github.com/outbreak/outbreak/forecast/internal/panel"
	"github.com/outbreak/outbreak/internal/numeric"
	"github.com/outbreak/outbreak/internal/window"
	"github.com/outbreak/outbreak/series"
)

const (
	maxVariants = 100  // Each of this many draws of a nowcast gets its own prediction; more would only cost time.
	maxCount    = 1e15 // A float64 holds whole numbers up to about 9e15.

	// Variants differ only where the nowcast does, so each but the first is laid out from leadPeriods before that. The
	// first settlingDays of such a layout lack their neighbours, and are taken from the first variant.
	leadPeriods, settlingDays = 56, 28
)

// An input is a series laid out by day, from its first known day to its last. A missing day between them is NaN.
type input struct {
	variants [][]float64 // the counts or each of their draws, without the disturbances of reporting
	central  []float64   // a trimmed mean of those
	reported []float64   // the same with the disturbances
	observed [][]float64 // the variants with the disturbances, and with missing days filled in
	account  account

	uncompleted []float64 // as central, but with the last counts as they stand; nil unless they have dropped

	levelDoubt, completedDoubt float64 // from lackingDoubt

	calendar  series.Calendar
	last, end series.Day // the last known day, and the last day of the series
	skipped   bool       // weekdays that the series leaves out as a rule were set to 0
	length    int        // days in the latest periods
	period    panel.Period
}

// newInput lays out a series. If that needs an account of its known part, it gets it from the given function.
func newInput(s series.Series, nowcast estimate.Draws, judge func(series.Series) account) (input, error) {
	if err := s.Validate(); err != nil {
		return input{}, err
	}
	variants, err := variantsOf(s, nowcast)
	if err != nil {
		return input{}, err
	}
	for _, observations := range variants {
		for _, o := range observations {
			if !(math.Abs(o.Count) <= maxCount) {
				return input{}, fmt.Errorf("the count of %s is %g, which cannot be a number of cases",
					s.Calendar.Describe(o.Day), o.Count)
			}
		}
	}
	in := input{calendar: s.Calendar, end: s.Last(), length: latestPeriod(s.Completed().Observations)}
	in.levelDoubt, in.completedDoubt = lackingDoubt(series.Series{Observations: variants[0]})
	if in.period = panel.PeriodOf(min(in.length, 7)); isMonthly(s) {
		in.period = panel.Monthly
	}
	dropped := false
	if needsAccount(s, in.period, nowcast) && in.length <= 7 {
		if known := knownPart(s, variants); known.Len() >= daily.MinDays {
			in.account = judge(known)
		}
	} else if in.length == 7 && len(nowcast.Paths) == 0 {
		if known := knownPart(s, variants); known.Len() >= daily.MinDays && endsInDrop(known.Completed()) {
			if a := judge(known); a.leastShare() < clearlyIncomplete || !a.trueZeros {
				in.account = a
			}
			dropped = true
		}
	}
	for _, observations := range variants {
		observations = series.Series{Observations: observations}.Completed().Observations
		if completed := in.account.completed(observations); in.account.leastShare() < clearlyIncomplete {
			in.add(completed, completed)
		} else {
			in.add(observations, completed) // Totals that reach back keep the counts that the reader knows.
		}
	}
	if dropped || in.account.leastShare() < clearlyIncomplete {
		asTheyStand := input{account: in.account, end: in.end}
		observations := series.Series{Observations: variants[0]}.Completed().Observations
		asTheyStand.add(observations, observations)
		in.uncompleted = asTheyStand.variants[0]
	}
	in.central, in.reported = numeric.TrimmedMeans(in.variants), numeric.TrimmedMeans(in.observed)
	return in, nil
}

// knownPart returns the series up to its last known count, with a trimmed mean of the variants for its counts.
func knownPart(s series.Series, variants [][]series.Observation) series.Series {
	counts := make([][]float64, len(variants))
	shortest := len(variants[len(variants)-1]) // All variants end together.
	for v, observations := range variants {
		for _, o := range observations[len(observations)-shortest:] {
			counts[v] = append(counts[v], o.Count)
		}
	}
	s.Observations, s.Reports, s.Deaths, s.Signals = slices.Clone(variants[0]), nil, nil, nil
	last := s.First() - 1
	for i, count := range numeric.TrimmedMeans(counts) {
		s.Observations[len(s.Observations)-shortest+i].Count = count
	}
	for i := range s.Observations {
		// The forecast is of all cases, wherever they were infected.
		if o := &s.Observations[i]; !o.Missing && o.Lacking <= series.MostLacking {
			o.Imported, last = 0, o.Day
		}
	}
	return s.Until(last)
}

// add lays out one variant of the counts: as they are shown, and as the forecast starts from them.
func (in *input) add(shown, completed []series.Observation) {
	reported, days := window.Spread(shown), window.Spread(in.account.undisturbed(completed))
	in.skipped = zeroSkippedWeekdays(reported)
	first, end := 0, len(days)
	for i, count := range reported {
		if count == 0 && math.IsNaN(days[i]) && in.account.unreportedOn(in.end-series.Day(len(days)-1-i)) == nil {
			days[i] = 0 // a skipped weekday
		}
	}
	for end > 0 && math.IsNaN(days[end-1]) {
		end--
	}
	for first < end && math.IsNaN(days[first]) {
		first++
	}
	if len(in.variants) == 0 {
		in.last = in.end - series.Day(len(days)-end)
	}
	in.variants = appendVariant(in.variants, days[first:end])
	in.observed = appendVariant(in.observed, fillMissing(reported[first:end]))
}

// appendVariant appends days that end where the first variant does. If they begin later, it supplies the earlier ones.
func appendVariant(variants [][]float64, days []float64) [][]float64 {
	if len(variants) > 0 && len(days) < len(variants[0]) {
		own := days[min(settlingDays, len(days)):]
		days = slices.Concat(variants[0][:len(variants[0])-len(own)], own)
	}
	return append(variants, days)
}

// unknown returns the days from the last known one to the end of the series.
func (in input) unknown() int { return int(in.end - in.last) }

// key names the series' own random stream. It depends on the counts alone, so a series has the same paths in any file,
// and different series have independent ones.
func (in input) key() int {
	hash := fnv.New32a()
	for _, count := range in.reported {
		hash.Write(binary.LittleEndian.AppendUint64(nil, uint64(int64(math.Round(7*count)))))
	}
	return int(hash.Sum32() >> 1)
}

// variantsOf returns the observations, or a copy of them for each of the nowcast's draws. Only the first copy is sure
// to begin with the series.
func variantsOf(s series.Series, nowcast estimate.Draws) ([][]series.Observation, error) {
	if len(nowcast.Paths) == 0 {
		return [][]series.Observation{s.Observations}, nil
	}
	first, err := align(s, nowcast)
	if err != nil {
		return nil, err
	}
	variants := make([][]series.Observation, min(len(nowcast.Paths), maxVariants))
	for v := range variants {
		path := nowcast.Paths[v*len(nowcast.Paths)/len(variants)]
		if len(path) != nowcast.Len() {
			return nil, errors.New("the paths of the nowcast differ in length")
		}
		from := 0
		if v > 0 {
			from = max(first-leadPeriods, 0)
		}
		variants[v] = slices.Clone(s.Observations[from:])
		for i := range s.Observations[first:] {
			if o := &variants[v][first-from+i]; i >= len(path) || math.IsNaN(nowcast.Paths[0][i]) {
				o.Missing = true
			} else if !o.Missing {
				o.Count, o.Lacking = path[i], 0
			}
		}
	}
	return variants, nil
}

// align returns the index of the observation that the nowcast begins with.
func align(s series.Series, nowcast estimate.Draws) (int, error) {
	first := slices.IndexFunc(s.Observations, func(o series.Observation) bool { return o.Day == nowcast.First })
	for i := range max(nowcast.Len(), 1) {
		if first < 0 || first+i >= len(s.Observations) || s.Observations[first+i].Day != nowcast.Day(i) {
			return 0, fmt.Errorf(
				"the nowcast has a period ending on %s and the series has not; give the nowcast of this series",
				s.Calendar.Describe(nowcast.Day(i)))
		}
	}
	return first, nil
}

// latestPeriod returns the median length of the last three known periods, so
// that one late report does not make a series weekly.
func latestPeriod(observations []series.Observation) int {
	var lengths []int
	for _, o := range slices.Backward(observations) {
		if !o.Missing {
			lengths = append(lengths, o.Days)
		}
		if len(lengths) == 3 {
			break
		}
	}
	if len(lengths) == 0 {
		return observations[len(observations)-1].Days
	}
	slices.Sort(lengths)
	return lengths[len(lengths)/2]
}

// zeroSkippedWeekdays sets to 0 each gap of under a week that recurs a week
// earlier or later, as in a file without rows for weekends: no count will come
// for such days. It reports whether the last two weeks have one.
func zeroSkippedWeekdays(days []float64) (recently bool) {
	short := make([]bool, len(days))
	for first := 0; first < len(days); first++ {
		end := first
		for end < len(days) && math.IsNaN(days[end]) {
			end++
		}
		for i := first; i < end; i++ {
			short[i] = end-first < 7
		}
		first = end
	}
	for i := range days {
		if short[i] && (i >= 7 && short[i-7] || i+7 < len(days) && short[i+7]) {
			days[i], recently = 0, i >= len(days)-14
		}
	}
	return recently
}

// fillMissing returns the days with the missing ones filled in. Negative counts stay as they are.
func fillMissing(days []float64) []float64 {
	filled := daily.Fill(days)
	for i, count := range days {
		if count < 0 {
			filled[i] = count
		}
	}
	return filled
}

// isMonthly reports whether a series ends in calendar months.
func isMonthly(s series.Series) bool {
	last := s.Observations[max(len(s.Observations)-panel.MinPeriods, 0):]
	return !slices.ContainsFunc(last, func(o series.Observation) bool { return !o.IsMonth() })
}

// step returns the days in a period of the forecast, or 0 for months.
func (in input) step() int {
	return [...]int{panel.Daily: 1, panel.Weekly: 7, panel.Monthly: 0}[in.period]
}

// periodsIn returns the periods of the forecast that it takes to cover the days.
func (in input) periodsIn(days int) int {
	if in.period == panel.Monthly {
		return int(math.Round(float64(days) / panel.MeanMonth))
	}
	return (days + in.step() - 1) / in.step()
}
