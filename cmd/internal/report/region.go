// Package report puts a situation into plain sentences, charts and one self-contained HTML page.
package report

import (
	"math"
	"slices"

	"github.com/outbreak/outbreak/delay"
	"github.com/outbreak/outbreak/diagnostic"
	"github.com/outbreak/outbreak/estimate"
	"github.com/outbreak/outbreak/series"
	"github.com/outbreak/outbreak/situation"
)

// A Region is one series and what was made of it.
type Region struct {
	Name    string // empty if the file has one series
	Role    Role
	Series  series.Series        // as reported; that of Now may go on with missing periods, up to today
	Now     *situation.Situation // nil if the analysis failed, and for the pool
	Failure error
	Ending  *situation.Ending // nil unless the cases have stopped; that of Now, if there is one
	Stopped bool              // the counts end long before today
	GenTime delay.Law
	Level   float64 // of the intervals shown
	Caveat  string  // what is known to limit the answer, beyond the data

	Period Period // of all series of the file

	FileDiagnostics diagnostic.List // what the region's page says of the file
}

// Latest returns the last count that is not missing, as reported. Its Count is NaN if there is none.
func (r Region) Latest() series.Observation {
	for _, o := range slices.Backward(r.Series.Observations) {
		if !o.Missing {
			return o
		}
	}
	return series.Observation{Count: math.NaN()}
}

// LastKnown returns the last day of the last count that could be used.
func (r Region) LastKnown() series.Day {
	if r.Now != nil {
		return r.Now.LastCount
	}
	return r.Latest().Day
}

func (r Region) hasImports() bool {
	return slices.ContainsFunc(r.Series.Observations, func(o series.Observation) bool { return o.Imported > 0 })
}

// LastWeek returns the cases reported for the last 7 days, or NaN if they are
// not all known or the periods do not add up to a week.
func (r Region) LastWeek() float64 {
	return weekEnding(r.Series.Observations)
}

// LastWeekNowcast returns what [Region.LastWeek] should come to once all reports are in. It is unknown without a
// nowcast.
func (r Region) LastWeekNowcast() estimate.Value {
	if r.Now != nil && r.Now.Nowcast != nil {
		if totals, err := r.Now.Nowcast.Totals(7); err == nil && len(totals) > 0 {
			return totals[len(totals)-1].Value
		}
	}
	return estimate.Value{}
}

func weekEnding(observations []series.Observation) float64 {
	total, days := 0.0, 0
	for _, o := range slices.Backward(observations) {
		if total, days = total+o.Count, days+o.Days; o.Missing || days > 7 {
			break
		}
		if days == 7 {
			return total
		}
	}
	return math.NaN()
}

// Weeks returns the forecast totals of the week after today and the one after that. They are unknown if there is no
// forecast, if the counts are out of date, or if the forecast expects more than a stray case of an outbreak that ended.
func (r Region) Weeks() (weeks [2]estimate.Point) {
	if r.Now == nil || r.Now.Forecast == nil || r.Now.Verdict == situation.VerdictOutOfDate {
		return weeks
	}
	for k := range weeks {
		total := r.Now.Forecast.Total(r.Now.Counts.Last()+series.Day(7*(k+1)), 7)
		if r.Ongoing() || total.Median() <= 1 {
			weeks[k] = total
		}
	}
	return weeks
}

// date names a day in a sentence.
func (r Region) date(day series.Day) string {
	if r.Series.Calendar == series.Dates {
		return day.Time().Format("2 January 2006")
	}
	return r.Series.Calendar.Describe(day)
}
