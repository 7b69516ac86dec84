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

as_pattern <- function(points) {
  limits <- c(0, side)
  if (dimension == 2) {
    return(spatstat.geom::ppp(points[, 1], points[, 2], limits, limits, check = FALSE))
  }
  spatstat.geom::pp3(points[, 1], points[, 2], points[, 3], spatstat.geom::box3(limits))
}

k_function <- function(pattern) {
  if (dimension == 2) {
    r <- seq(0, reach, length.out = 151)
    return(spatstat.explore::Kest(pattern, r = r, correction = "translate")$trans)
  }
  # K3est divides by N^2 where Kest divides by N(N - 1).
  n <- spatstat.geom::npoints(pattern)
  spatstat.explore::K3est(pattern, rmax = reach, nrval = 151, correction = "translation")$trans * n / (n - 1)
}

# Returns the mean K of so many simulated lattices, whose fields come from one call.
simulated_k <- function(count, sigma, range) {
  axis <- seq(-2, ceiling(side) + 1)
  sites <- as.matrix(expand.grid(axis, axis, axis))
  covariance <- RandomFields::RMgauss(var = sigma^2, scale = sqrt(range))
  fields <- RandomFields::RFsimulate(covariance, axis, axis, axis, n = 3 * count, spConform = FALSE, printlevel = 0)
  fields <- matrix(fields, ncol = count)
  rowMeans(apply(fields, 2, function(field) {
    points <- sweep(sites + matrix(field, ncol = 3), 2, runif(3), "+")
    k_function(as_pattern(points[rowSums(points >= 0 & points <= side) == 3, ]))
  }))
}

# The envelope test is timed on 40 simulations a turn, and scaled to 999. The
# pattern for K is made beforehand, as hyperlat's is.
batch <- 40
if (job == "envelope") {
  set.seed(1)
  run <- function() simulated_k(batch, numbers[4], numbers[5])
} else {
  values <- readBin(arguments[1], "double", file.size(arguments[1]) / 8)
  pattern <- as_pattern(matrix(values, ncol = dimension, byrow = TRUE))
  run <- function() k_function(pattern)
}
turns <- file("stdin", "r")
answers <- NULL
while (length(readLines(turns, 1)) > 0) {
  seconds <- system.time(answer <- run(), gcFirst = FALSE)[["elapsed"]]
  answers <- cbind(answers, answer)
  cat("\nseconds", seconds * if (job == "envelope") 999 / batch else 1, "\n")
  flush(stdout())
}
writeBin(as.double(rowMeans(answers)), arguments[2])
