# The R side of bench/designed.py:
#   Rscript determinantal.R POINTS ANSWER SIDE SCALE
# It is a Program of bench/sides.py, and reads no points.

arguments <- commandArgs(trailingOnly = TRUE)
numbers <- as.numeric(arguments[3:4])
if (!suppressMessages(require("spatstat.model", quietly = TRUE))) {
  cat("no R package spatstat.model")
  quit(status = 3)
}

set.seed(1)
model <- dppGauss(lambda = 1, alpha = numbers[2], d = 2)
turns <- file("stdin", "r")
while (length(readLines(turns, 1)) > 0) {
  seconds <- system.time(pattern <- simulate(model, W = square(numbers[1])), gcFirst = FALSE)[["elapsed"]]
  cat("\nseconds", seconds, "\n")
  flush(stdout())
}
writeBin(Kest(pattern, r = c(0, 0.5), correction = "translate")$trans[2], arguments[2])
