package series

import "slices"

// A Cell is the cases that share an event period, a report period and a stratum.
type Cell struct {
	Event   Day     // last day of the period of onset, admission or the like
	Report  Day     // last day of the period of the report; may precede Event in a faulty record
	Count   float64 // new cases; negative for a correction
	Undated bool    // the event date is not known, and Event means nothing
	Stratum int     // index into Triangle.Strata; 0 without strata
}

// A Triangle is a reporting triangle: cases by when they happened and when
// they were reported. A cell that is not listed is 0 if its report period ends
// on or before AsOf, and not yet known otherwise.
type Triangle struct {
	Step   int      // days in a period: 1 or 7
	AsOf   Day      // last day whose reports are in
	Cells  []Cell   // in any order; some may lie outside the series, as Within explains
	Strata []string // names of the strata (age, sex) within which event dates are imputed, or nil
}

// Within returns the triangle cut to the events from first to last. A triangle with undated cells is not cut. An
// undated case that was reported later may still belong to those days, and imputing its date needs the dated cases
// that were reported around the same time.
func (t *Triangle) Within(first, last Day) *Triangle {
	whole := slices.ContainsFunc(t.Cells, func(c Cell) bool { return c.Undated })
	return t.filter(func(c Cell) bool { return whole || first <= c.Event && c.Event <= last })
}

func (t *Triangle) filter(keep func(Cell) bool) *Triangle {
	kept := *t
	kept.Cells = make([]Cell, 0, len(t.Cells))
	for _, c := range t.Cells {
		if keep(c) {
			kept.Cells = append(kept.Cells, c)
		}
	}
	return &kept
}

// AsOf returns the series as it was known on a day. Later periods are dropped. If the series has report dates,
// later reports of earlier periods are dropped too.
func (s Series) AsOf(day Day) Series {
	s = s.Until(day).withSignals(func(signal Series) Series { return signal.AsOf(day) })
	if s.Reports == nil || day >= s.Reports.AsOf {
		return s
	}
	s.Observations = slices.Clone(s.Observations)
	byDay := func(o Observation, d Day) int { return int(o.Day - d) }
	for _, c := range s.Reports.Cells {
		if c.Report <= day || c.Undated {
			continue
		}
		if i, found := slices.BinarySearchFunc(s.Observations, c.Event, byDay); found {
			o := &s.Observations[i]
			o.Count -= c.Count
			o.Imported = min(o.Imported, max(o.Count, 0))
		}
	}
	s.Reports = s.Reports.filter(func(c Cell) bool { return c.Report <= day && (c.Undated || c.Event <= day) })
	s.Reports.AsOf = day
	return s
}
