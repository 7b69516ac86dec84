# Writes spatstat.json: simulated points, and spatstat's estimates for them.
suppressMessages(library(spatstat.explore))
set.seed(1)
numbers <- function(x) paste0("[", paste(sprintf("%.15g", x), collapse = ","), "]")
case <- function(name, window, coords, r, ...) {
  values <- list(...)
  sprintf('{"name":"%s","window":%s,\n"coords":%s,\n"r":%s,\n"values":{%s}}', name, window, numbers(t(coords)), numbers(r),
          paste0('"', names(values), '":', sapply(values, numbers), collapse = ",\n"))
}
box <- function(lower, upper) sprintf('{"type":"box","lower":%s,"upper":%s}', numbers(lower), numbers(upper))
uniform <- function(n, lower, upper, digits) round(mapply(function(a, b) runif(n, a, b), lower, upper), digits)
planar <- function(name, xy, lower, upper, r) {
  X <- ppp(xy[, 1], xy[, 2], c(lower[1], upper[1]), c(lower[2], upper[2]))
  # Kest leaves out the pairs at exactly its last r, so it is given one more.
  K <- Kest(X, r = c(r, max(r) + r[2]), correction = c("border", "isotropic", "translate"))[seq_along(r), ]
  case(name, box(lower, upper), xy, r, translation = K$trans, border = K$border, isotropic = K$iso)
}
xyz <- uniform(120, c(0, 1, -2), c(3, 5, 3), 6)
K3 <- K3est(pp3(xyz[, 1], xyz[, 2], xyz[, 3], box3(c(0, 3), c(1, 5), c(-2, 3))), rmax = 2, nrval = 21)
cases <- c(
  planar("uniform", uniform(120, c(-1, 2), c(3, 5), 6), c(-1, 2), c(3, 5), seq(0, 1.25, by = 0.0625)),
  planar("whole numbers", unique(uniform(90, c(0.6, 0.6), c(29.4, 23.4), 0)), c(0, 0), c(30, 24), 0:8),
  case("three dimensions", box(c(0, 1, -2), c(3, 5, 3)), xyz, K3$r, translation = K3$trans, isotropic = K3$iso))
cat(sprintf('{"source":"Kest and K3est of spatstat.explore %s, on simulated points",\n"cases":[\n%s]}\n',
            packageVersion("spatstat.explore"), paste(cases, collapse = ",\n")), file = "spatstat.json")
