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
