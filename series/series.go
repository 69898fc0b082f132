// Package series holds counts over time: what package ingest reads and every
// estimator takes.
package series

import (
	"fmt"
	"math"
	"slices"

	"github.com/outbreak/outbreak/diagnostic"
)

// An Observation is the count of one period.
type Observation struct {
	Day      Day     // last day of the period
	Days     int     // length of the period: 1 for a day, 7 for a week
	Count    float64 // new cases, imported ones included; negative for a correction
	Imported float64 // the part of Count that was infected elsewhere
	Missing  bool    // nothing is known of the period; Count is 0 and means nothing
	Note     string  // what was odd or adjusted here, if anything

	// Lacking is the share of the period's cases, from 0 to below 1, that is expected in parts of a sum that have not
	// reported, such as a region that is late. Count and Imported hold only the cases of the other parts.
	Lacking float64
}

// First returns the first day of the period.
func (o Observation) First() Day { return o.Day - Day(o.Days) + 1 }

// IsMonth reports whether the period is a calendar month.
func (o Observation) IsMonth() bool {
	return o.Day == o.Day.EndOfMonth(0) && o.Days == o.Day.Time().Day()
}

// Completeness says what is known of a series' last counts, apart from the counts themselves.
type Completeness uint8

// The kinds of completeness.
const (
	// Provisional counts are as first published. They are mostly complete, but the last ones may not be filled in yet.
	Provisional Completeness = iota
	// ByEventDate counts are provisional, and dated by an event before the report: onset, admission, sampling or death.
	// The last ones nearly always lack cases.
	ByEventDate
	// Final counts will not rise any more.
	Final
)

// A Unit says what the numbers of a series are. Only forecasts and seasons take other units than Cases.
type Unit uint8

// The units.
const (
	Cases   Unit = iota
	Rate         // any number that is no count and has no known bound, such as cases per 100,000 or an average
	Share        // from 0 to 1
	Percent      // from 0 to 100
)

// String returns the word for the numbers: "cases", "rates", "shares" or "percentages".
func (u Unit) String() string { return [...]string{"cases", "rates", "shares", "percentages"}[u] }

// A Signal is another measure of the same group, which may lead the counts or be revised less. Its scale is arbitrary.
type Signal struct {
	Name string
	Series
}

// A Series is the counts of one group over time.
type Series struct {
	Group    []string // the values that set this series apart from the others of its file
	IsTotal  bool     // the series is the sum of other groups of its file
	Calendar Calendar
	Unit     Unit

	Population float64 // the people of the group; 0 if that is not known

	// Completeness says whether the last counts may still rise. Report dates, if there are any, say that better.
	Completeness Completeness

	// Observations are in order, and each period begins on the day after the
	// one before it ends. A gap is an observation that is Missing.
	Observations []Observation

	// Earlier holds periods that lead up to the first one, if the series has deaths and was cut from a longer one. The
	// cases of those periods may die within the series.
	Earlier []Observation

	// Later is the days by which the file goes on after a series that has deaths and was cut at its end.
	Later int

	Outcomes    *Outcomes       // what became of the cases, or nil
	Deaths      *Series         // deaths of the same group, or nil
	Tests       *Series         // tests that were done in the same group, or nil
	Signals     []Signal        // for the forecast
	Holidays    Holidays        // when reporting may be depressed; nil means Christmas, New Year and Easter
	Reports     *Triangle       // when the cases were reported, or nil
	Diagnostics diagnostic.List // what was odd in the data, and what was adjusted
}

// Daily returns the series of one count a day from first on. NaN marks a missing day.
func Daily(first Day, counts []float64) Series { return regular(first, 1, counts) }

// Weekly returns the series of weekly totals whose first week ends on firstEnd.
// NaN marks a missing week.
func Weekly(firstEnd Day, counts []float64) Series { return regular(firstEnd, 7, counts) }

func regular(firstEnd Day, days int, counts []float64) Series {
	observations := make([]Observation, len(counts))
	for i, count := range counts {
		o := Observation{Day: firstEnd + Day(i*days), Days: days, Missing: math.IsNaN(count)}
		if !o.Missing {
			o.Count = count
		}
		observations[i] = o
	}
	return Series{Observations: observations}
}

// First returns the first day of the first period. The series must not be empty.
func (s Series) First() Day { return s.Observations[0].First() }

// Last returns the last day of the last period. The series must not be empty.
func (s Series) Last() Day { return s.Observations[len(s.Observations)-1].Day }

// Len returns the number of days that the series spans.
func (s Series) Len() int {
	if len(s.Observations) == 0 {
		return 0
	}
	return int(s.Last()-s.First()) + 1
}

// Total returns the sum of the counts as reported.
func (s Series) Total() float64 {
	total := 0.0
	for _, o := range s.Observations {
		if !o.Missing {
			total += o.Count
		}
	}
	return total
}

// Until returns the periods that end on or before last, with all that belongs to them cut likewise.
// The counts still include reports that came after that day; [Series.AsOf] leaves those out. The result shares its
// observations with s.
func (s Series) Until(last Day) Series {
	n := len(s.Observations)
	for n > 0 && s.Observations[n-1].Day > last {
		n--
	}
	if s.Deaths != nil && n > 0 {
		s.Later += int(s.Last() - s.Observations[n-1].Day)
	}
	s.Observations = s.Observations[:n:n]
	if s.Deaths != nil {
		deaths := s.Deaths.Until(last)
		s.Deaths = &deaths
	}
	if s.Outcomes != nil {
		outcomes := *s.Outcomes
		outcomes.Cut = min(outcomes.Cut, last)
		s.Outcomes = &outcomes
	}
	if s.Tests != nil {
		tests := s.Tests.Until(last)
		s.Tests = &tests
	}
	if s.Reports != nil {
		s.Reports = s.Reports.Within(math.MinInt, last)
	}
	return s.withSignals(func(signal Series) Series { return signal.Until(last) })
}

// withSignals returns the series with a change made to each of its signals.
func (s Series) withSignals(change func(Series) Series) Series {
	s.Signals = slices.Clone(s.Signals)
	for i := range s.Signals {
		s.Signals[i].Series = change(s.Signals[i].Series)
	}
	return s
}

// Validate returns an error if the series is empty, has a count that is not finite, or has periods that overlap or
// leave a gap. So it does if a lacking share is out of range, or if every count lacks more than [MostLacking].
func (s Series) Validate() error {
	if len(s.Observations) == 0 {
		return diagnostic.TooLittleDataf("the series has no observations")
	}
	for i, o := range s.Observations {
		switch {
		case o.Days < 1:
			return fmt.Errorf("the period ending on %s is %d days long; it must be at least 1",
				s.Calendar.Describe(o.Day), o.Days)
		case math.IsNaN(o.Count+o.Imported) || math.IsInf(o.Count+o.Imported, 0):
			return fmt.Errorf("the count of %s is not a finite number; mark the period as missing",
				s.Calendar.Describe(o.Day))
		case i > 0 && o.First() != s.Observations[i-1].Day+1:
			return fmt.Errorf("the period ending on %s does not follow the one ending on %s; "+
				"sort the periods and mark gaps as missing",
				s.Calendar.Describe(o.Day), s.Calendar.Describe(s.Observations[i-1].Day))
		}
	}
	return s.validateLacking()
}
