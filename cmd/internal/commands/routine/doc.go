// Package routine declares the commands of weekly surveillance: which series is unusually high, and how far the season
// has come.
package routine
