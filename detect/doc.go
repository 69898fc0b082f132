// Package detect says which counts of routine surveillance are unusually high.
//
// A [Method] gives each period its expected count, a threshold and an alarm, from what was known when the period ended.
// Successive alarms make an [Episode]. [Adaptive] is the method to use, and [Farrington] is the one to compare with.
//
// # The adaptive baseline
//
// The count y of a period is negative binomial, with the mean μ and the variance φ·μ. The period lasts Δ weeks, lies at
// the angle ω in the year, and has the intensities h of Christmas, of the week after it, and of other holidays:
//
//	log μ = log Δ + level + swell + Σ (a(k)·sin kω + b(k)·cos kω) + βᵀh,  k = 1, 2         (1)
//
// A single day also has the effect of its weekday, which is its cases over the expected ones in about the last year.
// The level follows a random walk with a damped slope, and the swell passes:
//
//	level ← level + Δ·slope + ε,  slope ← δ^Δ·slope + ε′,  swell ← 0.9^Δ·swell + ε″        (2)
//
// This is a dynamic generalised linear model (West, Harrison and Migon 1985). If log μ has the prior mean f and
// variance q, and the count has the weight w, a conjugate gamma prior gives the posterior mean
//
//	f* = f + log((1 + q·w·y/φ)/(1 + q·w·exp(f)/φ))                                         (3)
//
// and the whole state moves with it as in a Kalman filter. Nine such filters differ in how large the steps of (2) are,
// and each is scored with ten values of φ. A count may hold an outbreak, with the prior chance π and a log-logistic
// density g of its excess. So the weight of a filter and a φ, whose predictive probability is p, is multiplied by
//
//	(1 − π)·p(y) + π·g(y)                                                                  (4)
//
// and w is the posterior chance that the count is ordinary. A little weight passes between the filters each week. Their
// mixture gives one negative binomial law. Each filter also keeps Page's cumulative sums of its residuals r,
//
//	S± ← max(S± ± r − 0.7, 0)                                                              (5)
//
// and frees its level when one passes a limit. So it follows a lasting shift. The level also moves faster from March
// 2020 to June 2023, so that the years of the pandemic distort neither the trend nor the season.
//
// # Alarms
//
// Let z be the normal score of the count's mid-p value, and z(j) those of the periods before, within ±2. For weeks, the
// evidence is
//
//	E = (z + 0.4·Σ 0.6^(j−1)·z(j)) / (1.118·κ)                                             (6)
//
// where κ² is the mean square that this statistic has had without κ, if that is over 1. The period alarms if
//
//	E > Φ⁻¹(1 − α), z > 0.85, and the count is at least the least number of cases          (7)
//
// The first alarm of an episode takes a copy of the filters, by which the episode is judged. That copy takes π = 0.6
// for each further alarm, and learns from it only as far as it is likely to be ordinary. After half a year the
// episode's counts are the new level.
//
// # Dates of report
//
// A case counts if it is reported within eight weeks. A period that is younger is judged with Δ in (1) multiplied by
// the share s of the cases that earlier periods on the same weekday had at that age:
//
//	s = (Σ cases by that age + ½)/(Σ cases within eight weeks + 1)                         (8)
//
// The scatter of those shares widens its law. The young periods are judged again at the end of each later one, with
// α/2. If late reports make one alarm that did not before, the latest row takes that alarm.
//
// # Farrington's method
//
// The baseline is the last five years, without the last 26 weeks. The seven weeks around the present time of each year
// make one block, and the rest of the year makes nine. A quasi-Poisson regression on n counts with p parameters has
//
//	log μ = level(block) + slope·t,  φ = max(Σ w·(y − μ)²/μ / (n − p), 1)                  (9)
//
// It is fitted again with the weights 1/r² for the counts whose Anscombe residual r is over 2.58. With the leverage h,
//
//	r = 1.5·(y^⅔·μ^(−⅙) − μ^½)/√(φ·(1 − h))                                                (10)
//
// The slope is dropped if there are under three years, or if it predicts more than any count of the baseline. Then
//
//	threshold = the 1 − α quantile of the negative binomial law with μ and φ·μ             (11)
//
// For days and months, the windows are as long as for weeks. Given dates of report, it counts only the cases that were
// reported within their own period.
//
// # From the equations to the code
//
//	equation     function
//	(1)          baseline.Periods, with weekdays.effect
//	(2), (3)     filter.advance, filter.update
//	(4)          Bank.Update
//	(5)          filter.monitor
//	(6), (7)     rule.evidence, rule.alarms
//	(8)          triangle.share, with monitor.replay
//	(9) to (11)  regression.fit, regression.predict
//
// # References
//
// Farrington, Andrews, Beale and Catchpole (1996). A statistical algorithm for the early detection of outbreaks of
// infectious disease. Journal of the Royal Statistical Society, Series A 159(3), 547–563.
//
// Noufaily et al. (2013). An improved algorithm for outbreak detection in multiple surveillance systems. Statistics in
// Medicine 32(7), 1206–1222.
//
// West, Harrison and Migon (1985). Dynamic generalized linear models and Bayesian forecasting. Journal of the American
// Statistical Association 80(389), 73–83.
package detect
