package forecast

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/outbreak/outbreak/diagnostic"
	"github.com/outbreak/outbreak/estimate"
	"github.com/outbreak/outbreak/forecast/internal/hindcast"
	"github.com/outbreak/outbreak/forecast/internal/panel"
	"github.com/outbreak/outbreak/internal/parallel"
	"github.com/outbreak/outbreak/internal/window"
	"github.com/outbreak/outbreak/rt"
	"github.com/outbreak/outbreak/series"
)

// Pooled forecasts several series together. Those whose growth has moved together share that growth, their season and
// what is learnt from their past errors. Any other series gets the forecast that it has alone. So does one that
// [series.Series.IsTotal], since it would count its parts' cases as evidence twice. The zero value works.
type Pooled struct {
	Trend Trend // the horizon and the paths
	Apart bool  // forecast each series alone

	// History holds earlier seasons of a related signal, on any scale and in any regions. It counts as far as a series
	// has followed those seasons. What it holds after the last day of the series is not read.
	History []series.Series

	// Recent fits the renewal model to the last four months of each series, or to two years near a holiday, in place
	// of all of it. That changes the forecast little, and keeps the time of a replay linear in its origins. It holds
	// in any case if the series have over 100,000 days in all.
	Recent bool

	// Fitted is given each [rt.Renewal.FitCases] that is made of a whole series, so that a caller who needs it too
	// does not have to make it again. It is called concurrently, and may be nil.
	Fitted func(i int, fit *rt.Fit)

	Threads int // 0 means one for each processor; the result does not depend on it
}

// A Group is series that were fitted together. It is safe for concurrent use.
type Group struct {
	method  Pooled
	members []member
}

// A member is one series of a group, with its place among the series that it is related to.
type member struct {
	series   series.Series // in counts, whatever its unit
	unit     series.Unit
	perCount float64 // the rate for which one of those counts stands
	nowcast  estimate.Draws
	input
	failure error

	panel      *panel.Member // nil if there is no forecast
	correction hindcast.Correction
	common     int // names the random stream that the related series share
}

// Fit learns from all the series. The nowcasts are either nil, or hold for each series draws of its final counts, whose
// uncertainty the forecast then carries. The draws may begin on any period. Periods after their end, or whose draws are
// NaN, count as not yet known. Draws without paths mean that a series has no nowcast.
//
// A series that cannot be used does not stop the others: [Group.Forecast] returns its error.
func (p Pooled) Fit(ctx context.Context, all []series.Series, nowcasts []estimate.Draws) (*Group, error) {
	var err error
	if p.Trend, err = p.Trend.withDefaults(); err != nil {
		return nil, err
	}
	if nowcasts == nil {
		nowcasts = make([]estimate.Draws, len(all))
	} else if len(nowcasts) != len(all) {
		return nil, fmt.Errorf("there are %d nowcasts for %d series; give one for each, or none", len(nowcasts), len(all))
	}
	history, err := p.history(all)
	if err != nil {
		return nil, err
	}
	p.Recent = p.Recent || tooLong(all)
	g := &Group{p, make([]member, len(all))}
	err = parallel.Each(ctx, len(all), p.Threads, func(i int) error {
		m := &g.members[i]
		m.series, m.perCount = panel.InCounts(all[i])
		if m.unit, m.nowcast = all[i].Unit, nowcasts[i]; m.unit != series.Cases && len(m.nowcast.Paths) > 0 {
			m.failure = fmt.Errorf("a nowcast is of cases, and the series holds %s", m.unit)
		} else {
			m.input, m.failure = newInput(m.series, m.nowcast, func(known series.Series) account { return g.account(i, known) })
		}
		return ctx.Err()
	})
	if err != nil {
		return nil, err
	}
	sets := g.sets(p.Apart)
	err = parallel.Each(ctx, len(sets), p.Threads, func(k int) error { return sets[k].fit(ctx, history, p.Threads) })
	if err != nil {
		return nil, err
	}
	return g, nil
}

// history returns the mean growth of the history up to the last day of the series, or nil if that is under a year.
func (p Pooled) history(all []series.Series) (*panel.History, error) {
	if len(p.History) == 0 {
		return nil, nil
	}
	last := series.Day(math.MinInt32)
	for _, s := range all {
		if s.Len() > 0 {
			last = max(last, s.Last())
		}
	}
	var whole, public []panel.Series
	for _, s := range p.History {
		if err := s.Validate(); err != nil {
			return nil, fmt.Errorf("in the history: %w", err)
		}
		if slices.ContainsFunc(all, func(c series.Series) bool { return c.Len() > 0 && c.Calendar != s.Calendar }) {
			return nil, diagnostic.Errorf("history-of-other-calendar",
				"the history and the counts must both have dates, or both have day numbers").
				WithRemedy("to name another file", "History")
		}
		s = s.Completed()
		whole = append(whole, panel.Series{Days: window.Spread(s.Observations), Last: s.Last()})
		if s = s.Until(last); s.Len() > 0 {
			public = append(public, panel.Series{Days: window.Spread(s.Observations), Last: s.Last()})
		}
	}
	history := panel.NewHistory(public)
	if history == nil && panel.NewHistory(whole) == nil {
		return nil, diagnostic.TooLittleDataf("the history shows no season, as it has under a year of counts").
			WithRemedy("to name another file", "History")
	}
	return history, nil
}

// A set is members that are forecast together, and their series as the network reads them.
type set struct {
	members []*member
	series  []panel.Series
}

func (s *set) add(m *member, laidOut panel.Series) {
	s.members, s.series = append(s.members, m), append(s.series, laidOut)
}

// sets divides the members that can be forecast.
func (g *Group) sets(apart bool) (sets []set) {
	var pooled set
	for i := range g.members {
		m := &g.members[i]
		if m.failure != nil {
			continue
		}
		switch code, _ := m.refusal(); {
		case code != "":
		case apart || m.series.IsTotal:
			sets = append(sets, set{[]*member{m}, []panel.Series{m.laidOut()}})
		default:
			pooled.add(m, m.laidOut())
		}
	}
	for _, indices := range panel.Related(pooled.series) {
		var related set
		for _, i := range indices {
			related.add(pooled.members[i], pooled.series[i])
		}
		sets = append(sets, related)
	}
	return sets
}

// fit makes the hindcasts of a set, and learns from them.
func (s set) fit(ctx context.Context, history *panel.History, threads int) error {
	p, records, common := panel.New(s.series, history), make([]hindcast.Record, len(s.members)), 1
	err := parallel.Each(ctx, len(s.members), threads, func(i int) error {
		s.members[i].panel = p.Member(i)
		records[i] = hindcast.Of(s.members[i].panel)
		return ctx.Err()
	})
	if err != nil {
		return err
	}
	for _, m := range s.members {
		common += m.key()
	}
	for i, correction := range hindcast.Learn(records) {
		s.members[i].correction, s.members[i].common = correction, common
	}
	return nil
}

// Forecast returns the forecast of series i. Path k of one series belongs with path k of every other, so the sum over
// those that are no total is a path of their total. A series that is too short is no error: its result has no paths,
// and a diagnostic with the code [diagnostic.CodeTooLittleData].
func (g *Group) Forecast(i int) (*Result, error) {
	if i < 0 || i >= len(g.members) {
		return nil, fmt.Errorf("there is no series %d in a group of %d", i, len(g.members))
	}
	m := &g.members[i]
	if m.failure != nil {
		return nil, m.failure
	}
	r := &Result{
		Draws: estimate.Draws{First: m.end + series.Day(m.step()), Step: m.step()}, Unit: m.unit,
		periods: m.periodsIn(g.method.Trend.Horizon),
	}
	if m.period == panel.Monthly {
		r.Draws, r.periods = estimate.Draws{First: m.end.EndOfMonth(1), Months: true}, Months
	}
	if code, reason := m.refusal(); code != "" {
		r.Diagnostics.Add(diagnostic.Notef(code, "No forecast: %s.", reason).Ranked(diagnostic.Decisive))
		r.refusal = reason
		return r, nil
	}
	lead := m.periodsIn(m.unknown()) // The paths first have to cross the unknown days at the end of the series.
	r.observed, r.paths = m.observedDraws(), m.sample(g.method.Trend, lead+r.periods, m.predictions())
	for _, path := range r.paths {
		r.Draws.Paths = append(r.Draws.Paths, path[lead:])
	}
	r.Influences = m.influences()
	r.Diagnostics = slices.Concat(m.diagnostics(r.Influences), g.learningDiagnostics(m))
	return r, nil
}
