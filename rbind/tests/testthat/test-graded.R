# Directions and trends.

lambda <- function(x, y) 300 * exp(x - y^2)
model <- hl_graded(hl_poisson(2, 385), c(0, 0), c(1, 1), rbind(c(1, 0), c(0, 1), c(0, 2)), c(0.5, -0.5, -0.25))
graded <- hl_sample(model, hl_box(c(0, 0), c(1, 1)), seed = 1)
r <- seq(0, 0.2, length.out = 513)

test_that("the inhomogeneous K is Kinhom's", {
  image <- spatstat.geom::as.im(lambda, graded$window)
  for (given in list(lambda, image, lambda(graded$x, graded$y))) {
    theirs <- spatstat.explore::Kinhom(graded, given, r = r, correction = c("translate", "isotropic"))
    expect_equal(hl_k_function(graded, r, intensity = given)$trans, theirs$trans, tolerance = 1e-9)
    expect_equal(hl_k_function(graded, r, "isotropic", lambda = given)$iso, theirs$iso, tolerance = 1e-9)
  }
  extras <- list(list(lambda = lambda, renormalise = FALSE), list(lambda = lambda, normpower = 2), list(sigma = 0.2))
  for (extra in extras) {
    theirs <- do.call(spatstat.explore::Linhom, c(list(graded, r = r, correction = "translate"), extra))
    expect_equal(do.call(hl_l_function, c(list(graded, r), extra))$trans, theirs$trans, tolerance = 1e-9)
  }
  # spatstat rounds the distances to the border up to the next r.
  theirs <- spatstat.explore::Kinhom(graded, lambda, r = r, correction = "border")
  expect_equal(hl_k_function(graded, r, "border", intensity = lambda)$border, theirs$border, tolerance = 2e-3)
  expect_error(hl_k_function(graded, intensity = -lambda(graded$x, graded$y)), "above 0")
})

test_that("a graded model is fitted, sampled and tested", {
  fit <- hl_fit(graded, "poisson", trend = 2)
  expect_s3_class(simulate(fit, seed = 1, drop = TRUE), "ppp")
  expect_equal(hl_envelope_test(graded, fit, nsim = 19, seed = 1)$trend, 2)
  expect_warning(hl_fit(graded, "poisson"), "Give trend")
  model <- hl_graded(hl_poisson(2, 1000), c(0, 0), c(1, 1), c(1, 0), 1)
  expect_gt(mean(hl_sample(model, graded$window, seed = 1)$x), 0.6)
})

test_that("a lattice's directions are found", {
  x <- hl_sample(hl_gaussian_lattice(2, 0.15), hl_box(c(0, 0), c(30, 30)), seed = 1)
  expect_equal(hl_anisotropy(x, seed = 1)$symmetry, "square")
  cone <- function(direction) hl_radial(hl_structure_factor(x), edges = c(6, 6.6), direction = direction)$est
  expect_gt(cone(c(1, 0)), 5 * cone(c(1, 1)))
})
