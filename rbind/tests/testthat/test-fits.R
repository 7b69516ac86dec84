test_that("a fit is refitted, and its bare model is warned of", {
  expect_true(hl_envelope_test(planar, planar_fit, nsim = 19, seed = 1)$refitted)
  expect_warning(hl_envelope_test(planar, planar_fit$model, nsim = 19, seed = 1), "looks fitted")
})

test_that("any family has coefficients and intervals", {
  thinned <- hl_fit(planar, "uniform", thinned = TRUE, lattice = "best")
  expect_named(coef(thinned), c("a", "keep", "spacing"))
  expect_identical(rownames(trusting(confint(thinned, nsim = 19, seed = 1))), c("a", "keep", "spacing"))
  expect_equal(coef(hl_fit(planar, "poisson")), c(intensity = npoints(planar) / 600))
})

test_that("a compared fit is a fit", {
  comparison <- hl_compare_models(planar, seed = 1, families = c("poisson", "gaussian"), nsim = 8)
  expect_identical(vapply(comparison$fits, `[[`, "", "family"), c("gaussian", "poisson"))
  expect_output(print(comparison), "1. gaussian")
  expect_true(hl_envelope_test(planar, comparison$best, nsim = 19, seed = 1)$refitted)
  expect_s3_class(simulate(comparison$best, seed = 1, drop = TRUE), "ppp")
  expect_length(trusting(hl_compare_models(planar, seed = 1, families = "poisson", nsim = 8))$fits, 1)
})
