package outlook

import (
	"cmp"
	"fmt"
	"iter"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/outbreak/outbreak/cmd/internal/casedata"
	"github.com/outbreak/outbreak/cmd/internal/output"
	"github.com/outbreak/outbreak/diagnostic"
	"github.com/outbreak/outbreak/estimate"
	"github.com/outbreak/outbreak/forecast"
	"github.com/outbreak/outbreak/ingest"
	"github.com/outbreak/outbreak/internal/numeric"
	"github.com/outbreak/outbreak/nowcast"
	"github.com/outbreak/outbreak/series"
)

// hubverse asks for a forecast as a hubverse model-output table.
type hubverse struct {
	Wanted  bool
	Target  string // the name in the target column; empty for one that suits the totals
	Samples int    // whole paths to add to the quantiles

	// ReferenceDate asks for the layout of the US hubs. It is the last day of horizon 0.
	ReferenceDate *casedata.GivenDay

	saidProvisional bool // the user said so of the last counts
}

func (h hubverse) columns() []string {
	first := "origin_date"
	if h.ReferenceDate != nil {
		first = "reference_date"
	}
	return []string{first, "target", "horizon", "target_end_date", "output_type", "output_type_id", "value"}
}

// placeTitle matches the titles of columns that name a location.
var placeTitle = regexp.MustCompile(`(?i)location|region|state|countr|county|district|province|geo|fips`)

// prepare changes how the file is read. Editions from the reference date on are left out. A location that a filter has
// chosen still gets its column, and a target that one has chosen keeps its name.
func (h *hubverse) prepare(options *ingest.Options) {
	if h.ReferenceDate != nil && h.ReferenceDate.Calendar == series.Dates {
		options.LastEdition = (h.ReferenceDate.Day - 1).String()
	}
	for _, filter := range options.Where {
		isColumn := func(title string) bool { return strings.EqualFold(title, filter.Column) }
		isOther := func(f ingest.Filter) bool { return isColumn(f.Column) && f.Value != filter.Value }
		switch {
		case !h.Wanted || slices.ContainsFunc(options.Where, isOther) || slices.ContainsFunc(options.By, isColumn):
		case isColumn("target"):
			h.Target = cmp.Or(h.Target, filter.Value)
		case placeTitle.MatchString(filter.Column):
			options.By = append(options.By, filter.Column)
		}
	}
}

// before nowcasts a series. Given a reference date, it first cuts off what a hub could not have known by then, and
// afterwards carries a late series forward to the start of horizon 0, whose total has the given days.
func (h hubverse) before(
	s series.Series, days int, correct func(series.Series) (nowcast.Correction, error),
) (nowcast.Correction, error) {
	if h.ReferenceDate == nil || s.Len() == 0 {
		return correct(s)
	}
	if err := h.ReferenceDate.Check(s, "ReferenceDate"); err != nil {
		return nowcast.Correction{}, err
	}
	const longestGap = 366 // days
	reference, known := h.ReferenceDate.Day, s.Until(h.ReferenceDate.Day-1)
	if known.Len() == 0 || reference > s.Last()+longestGap {
		return nowcast.Correction{}, diagnostic.Errorf("reference-date-outside",
			"the counts run from %s to %s, and cannot be forecast from the reference date", s.Calendar.Describe(s.First()),
			s.Calendar.Describe(s.Last())).WithRemedy("to name another day", "ReferenceDate")
	}
	last := known.Observations[len(known.Observations)-1]
	if last.Days > 7 {
		return nowcast.Correction{}, diagnostic.Errorf("reference-date-needs-weeks",
			"the layout of the US hubs is by week, and the counts cover %d days each", last.Days)
	}
	if last.Days == 7 && (reference-last.Day)%7 != 0 && !listsDays(s) {
		return nowcast.Correction{}, diagnostic.Errorf("reference-date-mid-week",
			"the reference date is not the last day of one of the file's weeks, as %s is", s.Calendar.Describe(last.Day)).
			WithRemedy("to name another day", "ReferenceDate")
	}
	if known.Reports != nil && known.Reports.AsOf >= reference {
		known = known.AsOf(reference - 1 - (reference-1-last.Day)%series.Day(known.Reports.Step))
	} else if known.Last() < s.Last() && known.Completeness == series.Provisional && !h.saidProvisional {
		known.Completeness = series.Final // The file went on, so these counts have had time to be filled in.
	}
	counts, err := correct(known)
	if err != nil {
		return counts, err
	}
	if known.Last() < s.Last() {
		counts.Diagnostics.Add(diagnostic.Notef("after-reference-date", "Counts from the reference date on are not used."))
	}
	counts.Series = counts.Series.PaddedTo(reference - series.Day(days))
	return counts, nil
}

// leaveOut accounts for a series without a forecast, since a hubverse table has no column for the reason. With a
// reference date that is a failure, so that a submission without any rows is never written.
func (h hubverse) leaveOut(p casedata.Part, reason string) (casedata.Part, error) {
	const code = "not-in-hubverse-table"
	if h.ReferenceDate != nil {
		return casedata.Part{}, diagnostic.Errorf(code, "there is no forecast to submit, as %s", reason)
	}
	p.Diagnostics.Add(diagnostic.Warningf(code, "Left out of the hubverse table, as %s.", reason))
	return p, nil
}

// rows gives the totals of successive stretches of days. The horizon counts them from 1, or from 0 for the stretch that
// ends on the reference date. They are made while they are written, since samples run to millions of rows.
func (h hubverse) rows(
	s series.Series, result *forecast.Result, days int, quantiles []float64,
) (iter.Seq[output.Row], error) {
	draws := result.Draws
	last := s.Last()
	if !draws.Months {
		last = draws.First - series.Day(draws.Step)
	}
	points, err := result.Totals(days)
	if drawn := len(draws.Paths); err != nil {
		return nil, err
	} else if h.Samples > drawn {
		return nil, fmt.Errorf("%d samples are more than the %d paths drawn", h.Samples, drawn)
	}
	if quantiles = slices.Sorted(slices.Values(quantiles)); quantiles == nil {
		quantiles = numeric.HubLevels()
	}
	origin, firstHorizon, round := last, 1, func(x float64) float64 { return x }
	if h.ReferenceDate != nil {
		if origin, firstHorizon = h.ReferenceDate.Day, 0; s.Unit == series.Cases {
			round = math.Round
		}
	}
	type stretch struct {
		task               output.Row
		quantiles, samples []float64
	}
	stretches := make([]stretch, draws.Len()*max(draws.Step, 1)/max(days, 1))
	for i := range stretches {
		at, horizon := &stretches[i], firstHorizon+i
		day := origin + series.Day(horizon*days)
		if draws.Months {
			day = draws.Day(i)
		}
		total := points[slices.IndexFunc(points, func(p estimate.Point) bool { return p.Day == day })]
		at.task = output.Row{
			output.Day(s.Calendar, origin), output.Text(cmp.Or(h.Target, hubTarget(s.Unit, days))),
			output.Number(float64(horizon)), output.Day(s.Calendar, day),
		}
		for _, p := range quantiles {
			at.quantiles = append(at.quantiles, total.Quantile(p))
		}
		totals := result.PathTotals(day, days)
		at.samples = slices.Clone(totals[:min(h.Samples, len(totals))])
	}
	// Rows that share an id are one path, so no two series may share one.
	idPrefix := strings.Join(append(slices.Clip(s.Group), ""), "-")
	return func(yield func(output.Row) bool) {
		for _, at := range stretches {
			for k, value := range slices.Concat(at.quantiles, at.samples) {
				kind, id := "sample", output.Text(idPrefix+strconv.Itoa(k+1-len(quantiles)))
				if k < len(quantiles) {
					kind, id = "quantile", output.Number(quantiles[k])
				}
				if !yield(slices.Concat(at.task, output.Row{output.Text(kind), id, output.Number(round(value))})) {
					return
				}
			}
		}
	}, nil
}

// hubTarget names totals of so many days, or of months for 0.
func hubTarget(unit series.Unit, days int) string {
	period := cmp.Or(map[int]string{0: "month", 1: "day", 7: "wk"}[days], fmt.Sprintf("%d day", days))
	what := [...]string{series.Cases: "case", series.Rate: "rate", series.Share: "prop", series.Percent: "percent"}[unit]
	return period + " inc " + what
}
