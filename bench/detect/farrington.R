# Runs farringtonFlexible with Noufaily's settings on the last 52 weeks of each series of a file.
suppressMessages(library(surveillance))
rows <- read.csv(commandArgs(trailingOnly = TRUE)[1])
for (one in split(rows, rows$series)) {
  n <- nrow(one)
  counts <- sts(matrix(one$cases), epoch = as.numeric(as.Date(one$date)), epochAsDate = TRUE, frequency = 52)
  suppressWarnings(farringtonFlexible(counts, list(
    range = (n - 51):n, b = min(5, (n - 56) %/% 53), w = 3, noPeriods = 10, pastWeeksNotIncluded = 26,
    weightsThreshold = 2.58, pThresholdTrend = 1, thresholdMethod = "nbPlugin", alpha = 0.01
  )))
}
