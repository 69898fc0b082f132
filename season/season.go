package season

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/outbreak/outbreak/diagnostic"
	"github.com/outbreak/outbreak/internal/words"
	"github.com/outbreak/outbreak/series"
)

// Settings say how seasons are compared. The zero value works.
type Settings struct {
	Method   Method
	Weeks    Weeks    // of a season; the zero value is the whole year from its quietest week
	LeaveOut []string // the names of earlier seasons, such as "2020/21"; any year in a name stands for the first
}

// Weeks are the numbers of a season's first and last week. The last may lie in the next year.
type Weeks struct{ First, Last int }

// maxSeasons is the most earlier seasons that are used. Surveillance changes over longer times.
const maxSeasons = 10

// A Season is the periods of one, as far as the series has them.
type Season struct {
	Name    string // such as "2023/24", or "2023" if it lies mostly in one year
	Periods []Period
	LeftOut string // why it sets no threshold, or ""

	year int // in which it begins
}

// Peak returns the period with the highest count. Its count is NaN if all are missing.
func (s Season) Peak() Period {
	peak := Period{Count: math.NaN()}
	for _, p := range s.Periods {
		if p.Count > peak.Count || math.IsNaN(peak.Count) {
			peak = p
		}
	}
	return peak
}

// A Result is the latest season against the earlier ones.
type Result struct {
	Present Season
	Earlier []Season // oldest first, with those that were left out
	Monthly bool

	// Seasonal says that the counts have clearly followed the time of year.
	Seasonal bool

	Thresholds  Thresholds // NaN if there are under two earlier seasons
	Channel     []Band     // for each period of the present season, those still to come too
	Diagnostics diagnostic.List
}

// Began returns the first period of the present season that is above the onset's threshold, if there is one.
func (r *Result) Began() (Period, bool) {
	for _, p := range r.Present.Periods {
		if p.Count > r.Thresholds.Onset {
			return p, true
		}
	}
	return Period{}, false
}

// Assess divides a series into seasons, and sets thresholds for the last from those before it.
func (settings Settings) Assess(s series.Series) (*Result, error) {
	const lastWeek = 53
	weeks := settings.Weeks
	if weeks != (Weeks{}) && (min(weeks.First, weeks.Last) < 1 || max(weeks.First, weeks.Last) > lastWeek) {
		return nil, fmt.Errorf("a season cannot run from week %d to week %d; they are numbered from 1 to %d",
			weeks.First, weeks.Last, lastWeek)
	}
	g, err := gridOf(s)
	if err != nil {
		return nil, err
	}
	meanYear := g.meanYear()
	if weeks == (Weeks{}) {
		weeks.First = g.quietestWeek(meanYear)
		weeks.Last = (weeks.First+lastWeek-2)%lastWeek + 1
	}
	seasons := g.seasons(weeks)
	if len(seasons) == 0 {
		return nil, diagnostic.TooLittleDataf("no count lies in weeks %d to %d", weeks.First, weeks.Last)
	}
	r := &Result{
		Present: seasons[len(seasons)-1], Earlier: seasons[:len(seasons)-1], Monthly: g.monthly, Seasonal: g.isSeasonal(),
	}
	used := settings.choose(r, g, meanYear, weeks)
	r.Thresholds, r.Channel = settings.Method.thresholds(used, g.monthly), g.channel(r.Present, weeks, used)
	settings.diagnose(r, len(used))
	return r, nil
}

// seasonOf returns the year in which the season of a period begins, or false if it lies between two seasons.
func (g grid) seasonOf(p Period, weeks Weeks) (int, bool) {
	year, week := g.weekOf(p)
	switch wraps := weeks.Last < weeks.First; {
	case week >= weeks.First:
		return year, wraps || week <= weeks.Last
	default:
		return year - 1, wraps && week <= weeks.Last
	}
}

func (g grid) seasons(weeks Weeks) (all []Season) {
	const margin = 9 // weeks at either end of a season that do not count towards its name
	for _, p := range g.periods {
		year, inside := g.seasonOf(p, weeks)
		if !inside {
			continue
		}
		if len(all) == 0 || all[len(all)-1].year != year {
			name := fmt.Sprintf("%d/%02d", year, (year+1)%100)
			if weeks.First <= weeks.Last || weeks.Last <= margin {
				name = fmt.Sprint(year)
			} else if weeks.First > weeksInYear-margin {
				name = fmt.Sprint(year + 1)
			}
			all = append(all, Season{Name: name, year: year})
		}
		all[len(all)-1].Periods = append(all[len(all)-1].Periods, p)
	}
	return all
}

// sameName reports whether two names begin with the same year, so that "2020/2021" and "2020-21" are one season.
func sameName(a, b string) bool {
	year := func(name string) string { return strings.TrimSpace(name)[:min(4, len(strings.TrimSpace(name)))] }
	return year(a) == year(b)
}

// choose marks the earlier seasons that are left out, and returns the latest of the others.
func (settings Settings) choose(r *Result, g grid, meanYear []float64, weeks Weeks) (used []Season) {
	const leastKnown = 0.8
	usual := 0.0
	for _, p := range g.wholeSeason(r.Present, weeks) {
		usual += meanYear[g.slot(p)]
	}
	for i := range r.Earlier {
		s, known := &r.Earlier[i], 0.0
		for _, p := range s.Periods {
			if !math.IsNaN(p.Count) {
				known += meanYear[g.slot(p)]
			}
		}
		switch {
		case slices.ContainsFunc(settings.LeaveOut, func(name string) bool { return sameName(name, s.Name) }):
			s.LeftOut = leftOutByUser
		case known < leastKnown*usual || math.IsNaN(s.Peak().Count):
			s.LeftOut = "too many counts are missing"
		case s.Peak().Count == 0:
			s.LeftOut = "it has no case"
		}
	}
	for _, i := range pandemicSeasons(r.Earlier) {
		if settings.Method == Peaks {
			r.Earlier[i].LeftOut = "a pandemic made it unlike the others"
		}
	}
	for _, s := range r.Earlier {
		if s.LeftOut == "" {
			used = append(used, s)
		}
	}
	return used[max(len(used)-maxSeasons, 0):]
}

const leftOutByUser = "it was asked to be"

// inPandemic reports whether a day lies in the influenza pandemic of 2009, or under the measures against COVID-19.
func inPandemic(day series.Day) bool {
	return day >= series.Date(2009, time.May, 1) && day < series.Date(2010, time.April, 1) ||
		day >= series.Date(2020, time.April, 1) && day < series.Date(2022, time.July, 1)
}

// pandemicSeasons returns the indices of the seasons in use that lie mostly in a pandemic or peaked in one, and whose
// peak is far outside those of the others.
func pandemicSeasons(seasons []Season) (odd []int) {
	const far = 2
	var suspects []int
	lowest, highest := math.Inf(1), 0.0
	for i, s := range seasons {
		switch peak := s.Peak(); {
		case s.LeftOut != "":
		case inPandemic(s.Periods[len(s.Periods)/2].Day) || inPandemic(peak.Day):
			suspects = append(suspects, i)
		default:
			lowest, highest = min(lowest, peak.Count), max(highest, peak.Count)
		}
	}
	return slices.DeleteFunc(suspects, func(i int) bool {
		peak := seasons[i].Peak().Count
		return highest == 0 || peak >= lowest/far && peak <= highest*far
	})
}

func (settings Settings) diagnose(r *Result, used int) {
	const fewSeasons = 5 // with fewer, the upper thresholds are very high or very unsure
	reasons, names := []string(nil), map[string][]string{}
	for _, s := range r.Earlier[max(len(r.Earlier)-maxSeasons-2, 0):] {
		if s.LeftOut != "" && s.LeftOut != leftOutByUser {
			if names[s.LeftOut] = append(names[s.LeftOut], s.Name); !slices.Contains(reasons, s.LeftOut) {
				reasons = append(reasons, s.LeftOut)
			}
		}
	}
	for _, reason := range reasons {
		r.Diagnostics.Add(diagnostic.Notef("season-left-out", "Left out, as %s: %s.", reason,
			words.List(names[reason], maxSeasons)).Ranked(diagnostic.Decisive))
	}
	for _, name := range settings.LeaveOut {
		if !slices.ContainsFunc(r.Earlier, func(s Season) bool { return sameName(name, s.Name) }) {
			r.Diagnostics.Add(diagnostic.Warningf("season-not-found",
				"There is no earlier season %q to leave out; the latest season is called %q.", name, r.Present.Name))
		}
	}
	if odd := pandemicSeasons(r.Earlier); len(odd) > 0 && settings.Method == MEM {
		r.Diagnostics.Add(diagnostic.Warningf("season-pandemic-kept",
			"A pandemic made %s unlike the other seasons, and this method keeps it.", r.Earlier[odd[0]].Name).
			WithRemedy("to leave it out", "LeaveOut", r.Earlier[odd[0]].Name))
	}
	switch {
	case used < 2:
		r.Diagnostics.Add(diagnostic.Warningf(diagnostic.CodeTooLittleData,
			"There are no thresholds, since they take two earlier seasons."))
	case !r.Seasonal:
		r.Diagnostics.Add(diagnostic.Notef("season-unclear",
			"The counts have not clearly followed the time of year, so the start of the season says little."))
	case used < fewSeasons:
		r.Diagnostics.Add(diagnostic.Notef("season-few", "With %s to compare with, the thresholds are rough.",
			words.Count(used, "season")))
	}
}
