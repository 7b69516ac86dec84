suppressMessages(library(spatstat.explore))

cells <- spatstat.data::cells
pines <- spatstat.data::swedishpines
torus <- hl_box(c(0, 0), c(30, 30), periodic = TRUE)
planar <- hl_sample(hl_gaussian_lattice(2, 0.2), owin(c(0, 30), c(0, 20), unitname = "mm"), seed = 1)
solid <- hl_sample(hl_gaussian_lattice(3, 0.2), box3(c(0, 8), c(0, 9), c(0, 10), unitname = "micron"), seed = 1)
planar_fit <- hl_fit(planar, "gaussian", seed = 1)

# Every value must agree, where expect_equal compares their mean difference.
expect_close <- function(actual, expected, tolerance) {
  testthat::expect_identical(length(actual), length(expected))
  testthat::expect_lte(max(abs(actual - expected) / pmax(abs(expected), 1e-300)), tolerance)
}

# Hides the doubts that small test patterns deserve, and no other warning.
trusting <- function(code) suppressWarnings(code, classes = "hyperlat_warning")

expect_refused <- function(code, text, kind = "input") {
  testthat::expect_error(code, text, class = paste0("hyperlat_", kind, "_error"))
}
