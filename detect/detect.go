package detect

import (
	"cmp"
	"fmt"
	"math"

	"github.com/outbreak/outbreak/diagnostic"
	"github.com/outbreak/outbreak/series"
)

// DefaultAlpha is the share of ordinary periods that alarm, unless a method is given another.
const DefaultAlpha = 0.01

// A Method judges the last so many periods of a series, each by what was known when it ended.
type Method interface {
	Detect(s series.Series, last int) (*Result, error)
}

// A Result is the judgement of a series' last periods.
type Result struct {
	Rows        []Row // oldest first
	Diagnostics diagnostic.List
}

// Latest returns the last row.
func (r *Result) Latest() Row { return r.Rows[len(r.Rows)-1] }

// A Row is the judgement of one period. What cannot be had is NaN, and the Note says why.
type Row struct {
	Day  series.Day // its last
	Days int

	Count     float64 // as known at its end
	Expected  float64
	Threshold float64 // a count above it alarms
	P         float64 // how often an ordinary period gives as much evidence
	Alarm     bool

	Status  Status
	Episode Episode // that is open or has just closed; zero if the Status is Quiet
	Note    string
}

// Judged reports whether the period could be compared with a baseline.
func (r Row) Judged() bool { return !math.IsNaN(r.P) }

// A Status says how a period stands to an episode.
type Status uint8

// The statuses.
const (
	Quiet      Status = iota
	New               // its alarm opens an episode
	Continuing        // an episode is open, whether or not this period alarms
	Closed            // an episode has gone without an alarm for long enough
)

// An Episode is a run of alarms with no more than short breaks.
type Episode struct {
	Since, Until series.Day // the last days of its first and its latest period with an alarm
	Excess       float64    // the cases over the expected ones, from the first to the latest
}

// episodes follows the alarms of a series.
type episodes struct {
	open    bool
	current Episode
	since   float64 // the excess of the periods after the latest alarm
}

// closingDays without an alarm close an episode: two weeks, or one month.
const closingDays = 14

// add sets the status and the episode of the next row.
func (e *episodes) add(r *Row) {
	if excess := r.Count - r.Expected; !math.IsNaN(excess) {
		e.since += excess
	}
	switch {
	case r.Alarm && !e.open:
		*e = episodes{open: true, current: Episode{r.Day, r.Day, r.Count - r.Expected}}
		r.Status = New
	case r.Alarm:
		e.current.Until, e.current.Excess, e.since = r.Day, e.current.Excess+e.since, 0
		r.Status = Continuing
	case !e.open:
		return
	case r.Day-e.current.Until < closingDays:
		r.Status = Continuing
	default:
		e.open, r.Status = false, Closed
	}
	r.Episode = e.current
}

// unjudged returns the row of a period before it is compared with anything.
func unjudged(o series.Observation) Row {
	nan := math.NaN()
	r := Row{Day: o.Day, Days: o.Days, Count: o.Count, Expected: nan, Threshold: nan, P: nan}
	if o.Missing {
		r.Count, r.Note = nan, "the count is missing"
	} else if o.Count < 0 {
		r.Note = "the count is a correction"
	}
	return r
}

// check returns the level of a call, or why the call cannot be answered.
func check(s series.Series, last int, alpha float64, minCases int) (float64, error) {
	const leastAlpha, mostAlpha, maxCount = 1e-6, 0.2, 1e12
	switch alpha = cmp.Or(alpha, DefaultAlpha); {
	case !(alpha >= leastAlpha && alpha <= mostAlpha):
		return 0, fmt.Errorf("alpha is %g; it must be from %g to %g", alpha, leastAlpha, mostAlpha)
	case last < 1 || minCases < 0:
		return 0, fmt.Errorf("cannot judge %d periods with at least %d cases; ask for one period or more", last, minCases)
	case s.Unit != series.Cases:
		return 0, diagnostic.Errorf("not-counts", "the numbers are %s, and alarms need counts", s.Unit)
	}
	for _, o := range s.Observations {
		if math.Abs(o.Count) > maxCount {
			return 0, fmt.Errorf("the count of %s is %g, which cannot be a number of cases", s.Calendar.Describe(o.Day), o.Count)
		}
	}
	return alpha, s.Validate()
}

// delayDiagnostics warn that late reports may hide an outbreak.
func delayDiagnostics(s series.Series) diagnostic.List {
	if s.Reports != nil || s.Completeness != series.ByEventDate {
		return nil
	}
	return diagnostic.List{diagnostic.Warningf("detect-late-reports",
		"The counts are by the date of an event, so the last ones lack late reports and may hide an outbreak.").
		WithRemedy("to compare like with like", "ReportDate").WithRemedy("to count by the date of report", "Date")}
}

// AnyCase is for diseases of which one case needs action. It takes the expected counts from another method.
type AnyCase struct{ Method Method }

// Detect alarms in each period that has a case.
func (a AnyCase) Detect(s series.Series, last int) (*Result, error) {
	// The rows go back to before the episode that is open at the first of them.
	first := max(len(s.Observations)-last, 0)
	for quiet := 0; first > 0 && quiet <= closingDays; first-- {
		if quiet += s.Observations[first-1].Days; s.Observations[first-1].Count >= 1 {
			quiet = 0
		}
	}
	result, err := a.Method.Detect(s, max(len(s.Observations)-first, last))
	if err != nil {
		return nil, err
	}
	var e episodes
	for i := range result.Rows {
		r := &result.Rows[i]
		r.Threshold, r.Alarm, r.Status, r.Episode = 0, r.Count >= 1 || r.Alarm, Quiet, Episode{}
		if r.Alarm && r.Note == "" {
			r.Note = "a single case alarms"
		}
		e.add(r)
	}
	result.Rows = result.Rows[max(len(result.Rows)-last, 0):]
	return result, nil
}
