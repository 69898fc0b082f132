package detect

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/outbreak/outbreak/detect/internal/baseline"
	"github.com/outbreak/outbreak/diagnostic"
	"github.com/outbreak/outbreak/series"
)

// Adaptive compares each count with a baseline that follows trend, season, holidays and lasting shifts. The package's
// documentation has the equations. The zero value works.
type Adaptive struct {
	Alpha    float64 // the share of ordinary periods that alarm; 0 means DefaultAlpha
	MinCases int     // that a period needs to alarm; 0 means 2
}

const (
	// leastPeriods and leastDays of counts come before the first that is judged.
	leastPeriods, leastDays = 6, 28
	// longestEpisode is the days after which an episode's counts are taken for the new ordinary level.
	longestEpisode = 26 * 7
	daysInYear     = 365
)

// Detect implements [Method].
func (a Adaptive) Detect(s series.Series, last int) (*Result, error) {
	alpha, err := check(s, last, a.Alpha, a.MinCases)
	if err != nil {
		return nil, err
	}
	m := &monitor{critical: -distuv.UnitNormal.Quantile(alpha), minCases: float64(cmp.Or(a.MinCases, 2))}
	first, result := max(len(s.Observations)-last, 0), &Result{Diagnostics: delayDiagnostics(s)}
	if s.Reports != nil {
		// Each period is judged again as its late reports come, so it has half the level each time.
		m.critical = -distuv.UnitNormal.Quantile(alpha / 2)
		result.Rows = m.replay(newTriangle(s), baseline.Periods(s), first)
		result.Diagnostics.Add(likeWithLike)
	} else {
		for t, p := range baseline.Periods(s) {
			if row := m.judge(s.Observations[t], p, t >= first); t >= first {
				result.Rows = append(result.Rows, row)
			}
		}
	}
	if s.Len() < daysInYear {
		result.Diagnostics.Add(diagnostic.Notef("detect-no-season",
			"With under a year of counts, the usual rise of a season cannot be told from an outbreak.").
			Ranked(diagnostic.Decisive))
	}
	return result, nil
}

// A monitor judges the periods of a series in turn. An assignment copies it.
type monitor struct {
	critical, minCases float64

	periods, days int           // of the counts so far
	learning      baseline.Bank // learns from every count
	held          baseline.Bank // from before the open episode, whose alarms teach it little
	holding       bool

	recent   float64 // the weighted sum of the earlier scores in (6)
	variance struct{ squares, weights float64 }
	episodes
}

// judge returns the row of the next period. The threshold takes time, and is found only if it is wanted.
func (m *monitor) judge(o series.Observation, p baseline.Period, withThreshold bool) Row {
	row, count := unjudged(o), math.Round(o.Count)
	isKnown := row.Note == "" && p.Exposure > 0
	if m.periods == 0 && !isKnown {
		return row
	} else if m.periods == 0 {
		m.learning = baseline.New((count + 0.5) / p.Exposure)
	}
	learnt := m.learning.Predict(p)
	law := learnt
	if m.holding {
		law = m.held.Predict(p)
	}
	rule := m.rule(o.Days)
	if m.periods < leastPeriods || m.days < leastDays {
		row.Note = cmp.Or(row.Note, "there are too few earlier counts")
	} else if row.Expected = law.Mean; isKnown {
		score := law.Score(count)
		row.P, row.Alarm = distuv.UnitNormal.Survival(rule.evidence(score)), rule.alarms(count, score)
		if withThreshold {
			row.Threshold = law.Last(func(count float64) bool { return !rule.alarms(count, law.Score(count)) })
		}
		m.remember(rule, score)
	}
	m.add(&row)
	if row.Status == Closed && !m.holding {
		row.Note = cmp.Or(row.Note, "the episode has lasted half a year, so its counts are now taken as ordinary")
	} else if row.Status == New {
		m.held = m.learning
	}
	m.holding = m.open && (m.holding || row.Status == New) && row.Day-m.current.Since < longestEpisode
	if isKnown {
		if m.learning.Update(p, learnt, count, false); m.holding {
			m.held.Update(p, law, count, row.Alarm && row.Status == Continuing)
		}
		m.periods, m.days = m.periods+1, m.days+o.Days
	}
	return row
}

// A rule is (6) and (7) for one period.
type rule struct {
	kept               float64 // the weight of each earlier score relative to the next
	recent             float64 // what those scores add
	sd, inflation      float64
	critical, minCases float64
}

func (m *monitor) rule(days int) rule {
	const priorPeriods = 50 // that the prior of κ² is worth
	// An outbreak lasts some weeks, so the weights span about three weeks, a week of days, or one more month.
	weight, kept, prior := 0.4, 0.6, 1.0
	if days < 7 {
		kept = 0.75
	} else if days > 7 {
		weight, kept, prior = 0.25, 0.3, 1.3 // Months are too few to tell the filters apart well.
	}
	return rule{
		kept: kept, recent: weight * m.recent, sd: math.Sqrt(1 + weight*weight/(1-kept*kept)),
		inflation: math.Sqrt(max((m.variance.squares+prior*priorPeriods)/(m.variance.weights+priorPeriods), 1)),
		critical:  m.critical, minCases: m.minCases,
	}
}

func (r rule) evidence(score float64) float64 { return (score + r.recent) / (r.sd * r.inflation) }

func (r rule) alarms(count, score float64) bool {
	const leastScore = 0.85 // An alarm needs a count in the top fifth, or it would linger after an outbreak.
	return count >= r.minCases && score > min(leastScore, r.critical) && r.evidence(score) > r.critical
}

// remember adds a score to those of the past, within bounds that keep an outbreak from dominating them.
func (m *monitor) remember(r rule, score float64) {
	const mostScore, mostEvidence, discount = 2, 2.5, 0.995
	evidence := min(math.Abs(score+r.recent)/r.sd, mostEvidence)
	m.recent = r.kept*m.recent + min(max(score, -mostScore), mostScore)
	m.variance.squares, m.variance.weights = discount*m.variance.squares+evidence*evidence, discount*m.variance.weights+1
}
