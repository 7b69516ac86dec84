test_that("a verdict prints, plots and pools", {
  lattice <- hl_gaussian_lattice(2, 0.2)
  x <- hl_sample(lattice, owin(c(0, 40), c(0, 40)), seed = 1)
  verdict <- hl_hyperuniformity_verdict(x)
  expect_identical(verdict$verdict, "consistent")
  expect_equal(verdict$wavelength, 2 * 40 / sqrt(5))
  expect_identical(verdict$alpha, hl_hyperuniformity_exponent(x, method = "whittle")$alpha)
  expect_output(print(verdict), "consistent with hyperuniformity")
  pdf(NULL)
  on.exit(dev.off())
  expect_no_error(plot(verdict))
  expect_equal(hl_hyperuniformity_verdict(hl_sample(lattice, torus, seed = 1, nsim = 3))$n_samples, 3)
})

test_that("a small pattern is undecided, and still prints", {
  verdict <- hl_hyperuniformity_verdict(cells)
  expect_identical(verdict$verdict, "undecided")
  expect_output(print(verdict), "too small")
})

test_that("a study counts the verdicts", {
  study <- hl_power_study(hl_poisson(2, 1), torus, nsim = 10, seed = 1, method = "verdict")
  expect_equal(sum(unlist(study$verdicts)), 1)
  expect_output(print(study), "not hyperuniform")
})

test_that("a series, the spreadability and a verdict about a trend come back", {
  draw <- function(seed) hl_sample(hl_gaussian_lattice(2, 0.25), hl_box(c(0, 0), c(50, 50)), seed = seed)
  series <- hl_hyperuniformity_series(list("2" = list(draw(1), draw(2)), "1" = draw(3)))
  expect_equal(as.data.frame(series)$parameter, c(1, 2))
  expect_equal(series$verdicts[[2]]$n_samples, 2)
  # For S = 1 - exp(-k^2/16), some 200 modes give E(1) to 10%.
  expect_equal(hl_spreadability(draw(1), 1)$value / ((1 - 1 / 1.0625) / (4 * pi)), 1, tolerance = 0.4)
  graded <- draw(1)
  graded$x <- 50 * (graded$x / 50)^1.15
  expect_equal(hl_hyperuniformity_verdict(graded)$reason, "trend")
  expect_gte(hl_hyperuniformity_verdict(graded, trend = 2)$trend, 2)
  expect_equal(hl_hyperuniformity_exponent(list(draw(1), draw(2)), direction = c(1, 0))$method, "whittle")
})
