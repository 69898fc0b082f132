// Package forecast says what counts to expect in the next four weeks, or in the next three months.
//
// A forecast is a set of equally likely paths, so the total of any stretch of days has its own correct interval.
// [Trend] forecasts one series. [Pooled] forecasts many, which learn from each other and whose paths may be added up.
// Package backtest shows how well either would have done.
//
// # Model
//
// The model is a quantile regression neural network (Taylor 2000), trained on many diseases and countries. It predicts
// the level x(k) = log(y(k) + 1), where y(k) is the total of the k-th week or month to come. Counts were jittered for
// the training (Machado and Santos Silva 2005), so a path's count is exp(x) − 1, rounded. A rate is first divided by
// its least positive value, which then stands for one case, and it is not rounded.
//
// With the last level ℓ, the scale σ of the series' recent growth, and the features u, the quantiles are
//
//	Q(k, p) = ℓ + σ·f(k, p; u)                                                         (1)
//
// for k from 1 to 7 and nine probabilities p. Between those, Q is linear in the normal score z = Φ⁻¹(p). The function f
// is the mean of four networks, each with two hidden layers. Most features are changes of level over σ, so a slow,
// smooth series and a fast, rough one look alike. Each network minimises the pinball loss over its training rows i,
//
//	Σ w(i)·(1[x < Q] − p)·(Q − x)/σ(i),  w(i) = √σ(i)·(y(i)/peak(i))^¼                 (2)
//
// A row is a forecast from a case file that was drawn from real or simulated series. The program in internal/train
// draws those files, and writes the weights with a manifest of their data.
//
// # Related series, seasons and signals
//
// Three groups of features come from outside the series' recent past: the mean growth of related series, the mean
// growth of the same weeks in other years, and the growth of a signal. Each has a loading from 0 to 1. That is the
// posterior mean of the slope of the series' past growth on theirs, so the past decides how much they count. A
// history's mean year, stretched to the series, is the prior mean of the season.
//
// # Learning from the file
//
// The network hindcasts one to four periods ahead from each week of the last year. What came has the normal score
//
//	z(i) = Φ⁻¹(the p at which Q is the level that came)                                (3)
//
// Related series share a ridge regression of these scores on a constant, the predicted change and the level against the
// signals. With those terms t, weights v that fall with age and allow for correlated errors, and a prior weight λ,
//
//	β̂ = (λ·I + Σ v·t·tᵀ)⁻¹·Σ v·t·z                                                     (4)
//	β = β̂·max(1 − χ²₀/(β̂ᵀ·Σ v·t·z), 0)                                                 (5)
//
// So only a clear bias is corrected. The median moves by βᵀt standard deviations, and the distances of the quantiles
// from it are multiplied by τ, whose square is a mean of z² that is shrunk toward the value τ₀² of the set, and that
// toward 1:
//
//	τ² = (Σ v·z² + n₀·τ₀²)/(Σ v + n₀)                                                  (6)
//
// # Paths
//
// The paths' normal scores are evenly spaced quantiles. They are given to the paths in the order of a latent normal
// variable Z, as in ensemble copula coupling (Schefzik et al. 2013). Related series share the standard normal ξ, and
// each has its own ε. The correlations ρ and c are estimated from the scores (3).
//
//	Z(k) = ρ(k)·Z(k−1) + √(1 − ρ(k)²)·(c·ξ + √(1 − c²)·ε)                              (7)
//
// A week's count is shared among its days by a Dirichlet-multinomial law. The means are the weekday effects, tilted by
// the path's own growth, and the dispersion is resampled from past weeks.
//
// # Growth that nothing has checked
//
// Real epidemics have nearly always been checked within weeks, and the network expects that. If a series grows fast
// and stands far above any wave that has ended, the upper 95% limit is raised to include its present growth.
//
// # Reporting
//
// In weekly counts, the depth of Christmas and Easter is estimated from earlier years and taken out, and the network
// allows for the usual revisions of provisional counts.
//
// Daily counts are first divided by the factors of [rt.Fit.Reporting] and the shares of [rt.Fit.Completeness], so the
// forecast and R read holidays and the last days alike. Their pauses and backlogs are undone too. Weekly counts are
// divided likewise if they have tests, holidays of their own or the dates of an event, or if their last week has
// dropped and the renewal model finds it incomplete.
//
// The forecast then starts before any count whose share c is under a half. With ū the mean of 1 − c over the last week
// that is used, the last level has an error with the standard deviation
//
//	min(ū, 0.2)                                                                        (8)
//
// If some c is under 0.85, the drop may still be real. The lower quantiles then reach the counts as they stand, unless
// those are dated by an event before the report. After an abrupt step, the quantiles reach both of its readings.
//
// Let n be how often the series has met a holiday, where once in daily counts is worth three times in weekly ones. A
// coming day j has the factor f(j) from the renewal model, and the intensity i(j): 1 on a holiday, and less on a day
// that bridges two. In a path whose latent error in (7) is Z, and which has a random power a near 1, its factor is
//
//	log h(j) = a·min(n, 1)·log f(j) + i(j)·min(Z, 0)·σₕ/(1 + n)                        (9)
//
// So a holiday that the counts have never shown leaves the median of its week alone, and extends the lower tail. Days
// that the user has named have h = f^a.
//
// # Parts that have not reported
//
// A count y that lacks the share s is completed to ŷ = y/(1 − s), so the forecast is of the whole sum. The error of the
// last log level then has the variance (δ·Σ s)² + 2·Σ ŷ·s/(1 − s) / (Σ ŷ)². The first sum is over the last 28 days,
// of the share that has lacked ever since, and δ = 0.17/7 is the daily drift between parts. The others are over the
// last week. That error widens the forecast as (8) does.
//
// # From the equations to the code
//
//	equation     function
//	(1)          network.Predict, with panel.Features for ℓ, σ and u
//	(2)          internal/train/fit.py, with sampler.row for w
//	(3)          hindcast.Of
//	(4), (5)     hindcast.biasOf
//	(6)          hindcast.spreadsOf
//	(7)          copula.next, with hindcast.sharedCorrelations and successiveCorrelations
//	(8)          input.completionDoubt, with member.otherReadings and lackingDoubt
//	(9)          account.setComingHolidays and account.coming; σₕ is christmasDoubt or holidayDoubt
//
// # References
//
// Machado and Santos Silva (2005). Quantiles for counts. Journal of the American Statistical Association 100(472),
// 1226–1237.
//
// Schefzik, Thorarinsdottir and Gneiting (2013). Uncertainty quantification in complex simulation models using
// ensemble copula coupling. Statistical Science 28(4), 616–640.
//
// Taylor (2000). A quantile regression neural network approach to estimating the conditional density of multiperiod
// returns. Journal of Forecasting 19(4), 299–311.
package forecast
