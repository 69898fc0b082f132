package season

import (
	"math"
	"slices"

	"github.com/outbreak/outbreak/internal/numeric"
	"github.com/outbreak/outbreak/series"
)

// A Band is where the counts of earlier years lay at the time of year of one period.
type Band struct {
	Day                  series.Day
	Lower, Median, Upper float64 // NaN without counts
}

func bandOf(day series.Day, counts []float64, lower float64) Band {
	if len(counts) == 0 {
		return Band{day, math.NaN(), math.NaN(), math.NaN()}
	}
	slices.Sort(counts)
	return Band{day, numeric.Quantile(counts, lower), numeric.Quantile(counts, 0.5), numeric.Quantile(counts, 1-lower)}
}

// after returns the period that lies so many after one, without a count.
func (g grid) after(p Period, periods int) Period {
	if g.monthly {
		return Period{p.Day.EndOfMonth(periods), math.NaN()}
	}
	return Period{p.Day + series.Day(7*periods), math.NaN()}
}

// wholeSeason returns all the periods of a season, whether or not the series has them.
func (g grid) wholeSeason(s Season, weeks Weeks) (periods []Period) {
	for k := -g.inYear() - 1; k <= g.inYear()+1; k++ {
		p := g.after(s.Periods[0], k)
		if year, inside := g.seasonOf(p, weeks); inside && year == s.year {
			periods = append(periods, p)
		}
	}
	return periods
}

// channel returns the endemic channel: the quartiles of each week or month in the latest earlier seasons.
func (g grid) channel(present Season, weeks Weeks, earlier []Season) (bands []Band) {
	const mostYears = 7
	bySlot := make([][]float64, g.inYear())
	for _, s := range earlier[max(len(earlier)-mostYears, 0):] {
		for _, p := range s.Periods {
			if !math.IsNaN(p.Count) {
				bySlot[g.slot(p)] = append(bySlot[g.slot(p)], p.Count)
			}
		}
	}
	for _, p := range g.wholeSeason(present, weeks) {
		bands = append(bands, bandOf(p.Day, bySlot[g.slot(p)], 0.25))
	}
	return bands
}

// A Usual is the last week or month of a series beside the same time of earlier years.
type Usual struct {
	Count float64
	Band      // holds nine tenths of those years' counts
	Years int // that it rests on
	Month bool
}

// UsualAt compares the last week with the three weeks around it in up to five earlier years, or the last month with the
// same month. Years of a pandemic are passed over. It reports false unless that leaves two years for weeks, or four for
// months.
func UsualAt(s series.Series) (Usual, bool) {
	const mostYears, reach = 5, 10
	g, err := gridOf(s)
	if err != nil {
		return Usual{}, false
	}
	last, near, fewest, year := len(g.periods)-1, 1, 2, 365.25/7
	if g.monthly {
		near, fewest, year = 0, 4, monthsInYear
	}
	u, same := Usual{Count: g.periods[last].Count, Month: g.monthly}, []float64(nil)
	for back := 1; back <= reach && u.Years < mostYears; back++ {
		if i := last - int(math.Round(float64(back)*year)); i >= near && !inPandemic(g.periods[i].Day) {
			known := slices.DeleteFunc(counts(g.periods[i-near:i+near+1]), math.IsNaN)
			same, u.Years = append(same, known...), u.Years+min(len(known), 1)
		}
	}
	u.Band = bandOf(g.periods[last].Day, same, 0.05)
	return u, u.Years >= fewest && !math.IsNaN(u.Count)
}
