torus <- hl_box(c(0, 0), c(30, 30), periodic = TRUE)
closest <- function(x) min(spatstat.geom::nndist(x))

test_that("a prescribed spectrum is met, with its core", {
  x <- hl_sample(hl_prescribed_spectrum(2, c(0, 2, 4), c(0, 0, 1), core = 0.5), torus, seed = 1)
  expect_lt(max(hl_scattering_intensity(x, kmax = 2)$value), 1e-9)
  expect_gte(closest(x), 0.5)
  expect_error(hl_prescribed_spectrum(2, c(0, 10), c(0, 0)), "no pattern")
})

test_that("a reconstruction is plain data", {
  fitted <- suppressWarnings(hl_fit(hl_sample(hl_rsa(2, 0.45), torus, seed = 1), "reconstruction"))
  x <- hl_sample(fitted, torus, seed = 2)
  expect_gte(closest(x), fitted$model$core)
  stored <- unserialize(serialize(fitted$model, NULL))
  copy <- do.call(hl_reconstruction, unclass(stored)[names(formals(hl_reconstruction))])
  expect_identical(hl_sample(copy, torus, seed = 2)$x, x$x)
})

test_that("a multi-Strauss process may have one radius", {
  x <- hl_sample(hl_multi_strauss(2, 3, 0.6, 0), torus, seed = 1)
  expect_gt(closest(x), 0.6)
  expect_equal(hl_fit(x, "multi-strauss", radii = 0.6)$params[["gamma1"]], 0)
})

test_that("a spectrum is prescribed for each wave vector", {
  slit <- function(k) ifelse(abs(k[, 2]) < 1, k[, 1]^2 / 9, NA)
  model <- hl_spectrum_from_function(2, slit, 3, size = 61)
  expect_equal(hl_structure_factor(model, k = rbind(c(1.5, 0.2), c(0, 0.7))), c(0.25, 0), tolerance = 1e-9)
  small <- hl_spectrum_from_array(rbind(c(2, 2, 2), c(NA, 0, NA), c(2, 2, 2)), 1)
  expect_equal(hl_structure_factor(small, k = rbind(c(0.5, 0), c(0, 0.5))), c(1, 0))
  expect_error(hl_spectrum_from_function(1, function(k) exp(k[, 1]), 3), "symmetric")
})
