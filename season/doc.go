// Package season says whether the season of a disease has begun, and how intense it is against earlier ones.
//
// It takes weekly or monthly counts or rates. Daily counts are summed to weeks.
//
// # Seasons
//
// A season is a year long, and begins in the middle of the quietest half of the mean year. So it may lie in either
// hemisphere. An earlier season is left out if it has no case, or lacks over a fifth of the periods in which the mean
// year has its cases. Other gaps are bridged by straight lines.
//
// # The onset
//
// The moving epidemic method (Vega et al. 2013) finds each season's epidemic. Let P(r) be the largest percentage of the
// season's total in r successive weeks, smoothed by local linear regression with a normal kernel of one week. The
// epidemic is the best window of r weeks, where r + 1 is the first length that adds under 2.8 points. From each of the
// m seasons come its n = 30/m highest weeks before the epidemic. With their mean x̄ and deviation s, the threshold is
//
//	onset = x̄ + 1.645·s                                                                (1)
//
// For months, the 2.8 points are those of 4.3 weeks, and n is a quarter as large.
//
// # Intensity
//
// The levels medium, high and very high are meant to be passed in 60%, 10% and 2.5% of the seasons. The method [MEM]
// takes the n highest weeks of each epidemic. With the mean and the deviation of their logarithms (Vega et al. 2015),
//
//	threshold(p) = exp(x̄ + Φ⁻¹(p)·s)                                                   (2)
//
// Those weeks are lower than the peaks, and not independent, so seasons pass these thresholds too often (Bracher and
// Littek 2025). The method [Peaks] takes one peak a season, and the prediction interval of the next:
//
//	threshold(p) = exp(x̄ + t(p; m − 1)·s·√(1 + 1/m))                                   (3)
//
// It also leaves out a season that peaked during the pandemic of 2009 or of 2020 to 2022, if that peak is over twice as
// high or as low as all the others.
//
// # References
//
// Bracher and Littek (2025). An empirical assessment of influenza intensity thresholds obtained from the moving
// epidemic and WHO methods. Journal of the Royal Statistical Society, Series A.
//
// Vega et al. (2013). Influenza surveillance in Europe: establishing epidemic thresholds by the moving epidemic method.
// Influenza and Other Respiratory Viruses 7(4), 546–558.
//
// Vega et al. (2015). Influenza surveillance in Europe: comparing intensity levels calculated using the moving epidemic
// method. Influenza and Other Respiratory Viruses 9(5), 234–246.
package season
