package daily

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

const (
	// trendDays is the days that a Trend is read from. They hold each weekday eight times.
	trendDays = 56
	// dayDiscount is the weight of a day, relative to the next, among "the last few days".
	dayDiscount = 0.6
	// pseudocount is added to a weekly total, so that a step from 0 cases to 2 is not read as explosive growth.
	pseudocount = 2
)

// A Trend is what single days hold beyond their weekly totals. A turn shows in them about half a week sooner. A level
// is the logarithm of a week's total, and growth is the change of level in a week.
type Trend struct {
	// Halves are the growth of the last day, the last three and the four before those, over the same days a week earlier.
	Halves [3]float64

	Slope      float64 // growth on the last day, by a Kalman filter
	Momentum   float64 // level of the last few days minus that of the last week
	CV         float64 // relative error of a day's count, beyond growth and weekday effects
	Innovation float64 // mean size of the filter's last few prediction errors
}

// TrendOf takes at least [MinDays] adjusted counts.
func TrendOf(days []float64) (t Trend) {
	days = tail(days, trendDays)
	n, means := len(days), centredMeans(days)
	t.CV = dailyCV(days)
	effects := weekdayEffects(days, means, t.CV)
	for j, span := range [3][2]int{{n - 1, n}, {n - 3, n}, {n - 7, n - 3}} {
		now, before := floats.Sum(days[span[0]:span[1]]), floats.Sum(days[span[0]-7:span[1]-7])
		t.Halves[j] = math.Log((now + pseudocount) / (before + pseudocount))
	}

	cases, exposure, weight := 0.0, 0.0, 1.0
	for i := n - 1; i >= n-7; i-- {
		cases += weight * days[i]
		exposure += weight * effects[i%7]
		weight *= dayDiscount
	}
	t.Momentum = math.Log((7*cases/exposure + pseudocount) / (WeekTotal(days, 0) + pseudocount))

	const shrinkage = 0.3                        // cases; it draws a weekday with few reports toward the week's mean
	const varianceRatio, minVariance = 1.5, 1e-3 // the filter errs toward smoothing, and takes no day as exact
	var filter localLinearTrend
	innovations, weights := 0.0, 0.0
	for i, count := range days {
		effect := effects[i%7]
		level := math.Log((count + pseudocount*effect/7 + shrinkage) / (effect + shrinkage/(means[i]+shrinkage)))
		if i == 0 {
			filter = localLinearTrend{level: level, levelVar: 1, slopeVar: 0.01} // a vague prior: ±10% a day
			continue
		}
		innovation := filter.update(level, (varianceRatio*t.CV*t.CV+minVariance)/effect)
		innovations = dayDiscount*innovations + effect*min(math.Abs(innovation), 1)
		weights = dayDiscount*weights + effect
	}
	t.Slope, t.Innovation = 7*filter.slope, innovations/weights
	return t
}

// centredMeans returns the mean of the seven days around each day. Near an end, it takes the first or last seven.
func centredMeans(days []float64) []float64 {
	means := make([]float64, len(days))
	for i := range means {
		first := min(max(i-3, 0), len(days)-7)
		means[i] = floats.Sum(days[first:first+7]) / 7
	}
	return means
}

// weekdayEffects returns the ratio of each weekday to the moving average, with that of day i at index i%7. The ratios
// are positive and average 1. Recent weeks count most, and the noisier the days, the more the ratios shrink toward 1.
func weekdayEffects(days, means []float64, cv float64) [7]float64 {
	const discount = 0.96 // a day, which halves the weight in 17 days
	const fewCases = 3    // a day with this mean counts half
	var seen, expected, effects [7]float64
	recency := 1.0
	for i := len(days) - 4; i >= 3; i-- {
		recency *= discount
		weight := recency / (means[i] + fewCases)
		seen[i%7] += weight * days[i]
		expected[i%7] += weight * means[i]
	}
	priorWeeks := 0.01 + 10*cv*cv // as for effects with a prior variance of 1/10
	for j := range effects {
		effects[j] = (seen[j] + priorWeeks) / (expected[j] + priorWeeks)
	}
	floats.Scale(7/floats.Sum(effects[:]), effects[:])
	return effects
}

// dailyCV returns the mean relative error of a day's count. It compares each step from one day to the next with the
// same step a week earlier, which cancels both growth and weekday effects.
func dailyCV(days []float64) float64 {
	const discount = 0.95 // a day, which halves the weight in two weeks
	total, weights, weight := 0.0, 0.0, 1.0
	for i := len(days) - 1; i >= 8; i-- {
		step := (days[i] + 1) / (days[i-1] + 1) * (days[i-8] + 1) / (days[i-7] + 1)
		total += weight * min(math.Abs(math.Log(step))/2, 1) // Four counts have twice the error of one.
		weights += weight
		weight *= discount
	}
	return total / weights
}

// A localLinearTrend is a Kalman filter in which the log count and its daily slope both follow random walks.
type localLinearTrend struct {
	level, slope                   float64
	levelVar, covariance, slopeVar float64
}

// update moves on by a day, observes its log count with the given variance, and returns the innovation.
func (k *localLinearTrend) update(observed, variance float64) float64 {
	const levelSD, slopeSD = 0.02, 0.01 // of the daily steps; the slope can turn within a week or two
	const huber = 2                     // an innovation of more standard deviations than this gets less weight
	k.level += k.slope
	k.levelVar += 2*k.covariance + k.slopeVar + levelSD*levelSD
	k.covariance += k.slopeVar
	k.slopeVar += slopeSD * slopeSD

	innovation, total := observed-k.level, k.levelVar+variance
	total *= max(math.Abs(innovation)/(huber*math.Sqrt(total)), 1)
	levelGain, slopeGain := k.levelVar/total, k.covariance/total
	k.level += levelGain * innovation
	k.slope += slopeGain * innovation
	k.slopeVar -= slopeGain * k.covariance
	k.covariance *= 1 - levelGain
	k.levelVar *= 1 - levelGain
	return innovation
}
