# The R side of bench/pairs.py:
#   Rscript peers.R POINTS ANSWER k|envelope DIM SIDE REACH [SIGMA RANGE]
# It is a Program of bench/sides.py.

arguments <- commandArgs(trailingOnly = TRUE)
job <- arguments[3]
numbers <- as.numeric(arguments[-(1:3)])
dimension <- numbers[1]
side <- numbers[2]
reach <- numbers[3]

for (package in c("spatstat.explore", if (job == "envelope") "RandomFields")) {
  if (!suppressMessages(requireNamespace(package, quietly = TRUE))) {
    cat("no R package", package)
    quit(status = 3)
  }
}

k_function <- function(points) {
  n <- nrow(points)
  limits <- c(0, side)
  if (dimension == 2) {
    pattern <- spatstat.geom::ppp(points[, 1], points[, 2], limits, limits, check = FALSE)
    r <- seq(0, reach, length.out = 151)
    return(spatstat.explore::Kest(pattern, r = r, correction = "translate")$trans)
  }
  pattern <- spatstat.geom::pp3(points[, 1], points[, 2], points[, 3], spatstat.geom::box3(limits))
  # K3est divides by N^2 where Kest divides by N(N - 1).
  spatstat.explore::K3est(pattern, rmax = reach, nrval = 151, correction = "translation")$trans * n / (n - 1)
}

simulate_lattice <- function(sigma, range) {
  axis <- seq(-2, ceiling(side) + 1)
  covariance <- RandomFields::RMgauss(var = sigma^2, scale = sqrt(range))
  field <- RandomFields::RFsimulate(covariance, axis, axis, axis, n = 3, spConform = FALSE, printlevel = 0)
  points <- sweep(as.matrix(expand.grid(axis, axis, axis)) + matrix(field, ncol = 3), 2, runif(3), "+")
  points[rowSums(points >= 0 & points <= side) == 3, ]
}

# The envelope test is timed on ten simulations a turn, and scaled to 999.
if (job == "envelope") {
  set.seed(1)
  run <- function() k_function(simulate_lattice(numbers[4], numbers[5]))
} else {
  values <- readBin(arguments[1], "double", file.size(arguments[1]) / 8)
  run <- function() k_function(matrix(values, ncol = dimension, byrow = TRUE))
}
turns <- file("stdin", "r")
answers <- NULL
while (length(readLines(turns, 1)) > 0) {
  seconds <- NULL
  for (i in seq_len(if (job == "envelope") 10 else 1)) {
    seconds <- c(seconds, system.time(answer <- run(), gcFirst = FALSE)[["elapsed"]])
    answers <- cbind(answers, answer)
  }
  cat("\nseconds", median(seconds) * if (job == "envelope") 999 else 1, "\n")
  flush(stdout())
}
writeBin(as.double(rowMeans(answers)), arguments[2])
