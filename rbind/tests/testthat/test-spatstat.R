test_that("K equals Kest in rectangles", {
  for (x in list(cells, pines, spatstat.data::redwood)) {
    peer <- Kest(x, correction = c("translation", "border", "isotropic"))
    for (correction in c("translation", "border", "isotropic")) {
      ours <- hl_k_function(x, peer$r, correction)
      # Kest leaves out pairs at exactly its last distance.
      expect_close(head(ours$value, -1), head(peer[[fvnames(ours, ".y")]], -1), 1e-10)
      expect_close(ours$theo, peer$theo, 1e-14)
    }
  }
})

test_that("K in a polygon is Kest's up to its pixel error", {
  x <- unmark(spatstat.data::ants)
  r <- seq(0, 150, length.out = 101) * (1 + 1e-7)
  ours <- hl_k_function(x, r)$trans
  pixel <- Kest(x, r = r, correction = "translation")$trans
  # spatstat's exact weights come from overlaps of polygons, and measure its pixel error.
  pairs <- closepairs(x, max(r), twice = FALSE)
  overlap <- mapply(function(dx, dy) overlap.owin(Window(x), shift(Window(x), c(dx, dy))), pairs$dx, pairs$dy)
  exact <- vapply(r, function(s) 2 * sum(1 / overlap[pairs$d <= s]), 0) * area(x)^2 / (x$n * (x$n - 1))
  expect_close(ours, exact, 1e-10)
  expect_close(ours, pixel, 0.02)
  expect_close(hl_k_function(x, r, "border")$border, Kest(x, r = r, correction = "border")$border, 1e-10)
})

test_that("K equals K3est times N/(N - 1)", {
  peer <- K3est(solid, rmax = 3, nrval = 64)
  factor <- npoints(solid) / (npoints(solid) - 1)
  expect_close(hl_k_function(solid, peer$r)$trans, peer$trans * factor, 1e-10)
  expect_close(hl_k_function(solid, peer$r, "isotropic")$iso, peer$iso * factor, 1e-10)
})

test_that("g is close to pcf at the same bandwidth", {
  r <- seq(0, 4, length.out = 513)
  # pcf's bw is the kernel's standard deviation. It divides by each pair's set covariance, not by their mean.
  peer <- pcf(planar, r = r, bw = 0.2 / sqrt(5), correction = "translate")
  ours <- hl_pair_correlation(planar, r, bandwidth = 0.2)
  valid <- r > 0.2 & r < 3.8
  expect_lt(max(abs(ours$value - peer$trans)[valid]), 0.02)
})

test_that("summaries are fv tables that spatstat can work with", {
  for (summary in list(hl_k_function, hl_l_function, hl_g_function, hl_pair_correlation, hl_number_variance)) {
    curve <- summary(planar)
    expect_s3_class(curve, "fv")
    expect_identical(curve$poisson, curve[["theo"]])
    expect_identical(unitname(curve), unitname(planar))
  }
  k <- hl_k_function(pines)
  expect_equal(eval.fv(sqrt(k / pi))$trans, hl_l_function(pines)$value)
  expect_equal(as.function(k)(k$r[40]), k$value[40])
  expect_identical(hl_pair_correlation(planar, bandwidth = 0.3)$bandwidth, 0.3)
  expect_identical(hl_k_function(cells, rmax = 0.25, correction = "iso")$r, Kest(cells)$r)
})

test_that("envelope() takes our summaries and our fitted models", {
  simulations <- simulate(planar_fit, 19, seed = 2)
  expect_s3_class(simulations, "solist")
  band <- envelope(planar, fun = hl_k_function, simulate = simulations, nsim = 19, verbose = FALSE)
  curves <- sapply(simulations, function(x) hl_k_function(x, band$r)$value)
  expect_identical(band$hi, apply(curves, 1, max))
  expect_identical(band$obs, hl_k_function(planar)$value)

  draw <- expression(hl_sample(planar_fit, planar))
  for (summary in list(hl_l_function, hl_g_function, hl_pair_correlation, hl_number_variance)) {
    expect_s3_class(envelope(planar, summary, simulate = draw, nsim = 3, verbose = FALSE), "envelope")
  }
  solids <- hl_sample(hl_poisson(3, 1), solid, nsim = 3)
  expect_s3_class(envelope(solid, hl_k_function, simulate = solids, nsim = 3, verbose = FALSE), "envelope")
})

test_that("a global envelope takes spatstat's saved functions", {
  set.seed(1)
  saved <- envelope(cells, Lest, nsim = 39, savefuns = TRUE, verbose = FALSE)
  test <- trusting(hl_global_envelope(saved))
  by_hand <- trusting(hl_global_envelope(saved$obs, t(as.matrix(attr(saved, "simfuns"))[, -1]), r = saved$r))
  expect_s3_class(test, "htest")
  expect_identical(test$p.value, by_hand$pvalue)
  expect_identical(as.fv(test)$lo, by_hand$lower)
  # pcf is infinite at r = 0.
  singular <- envelope(cells, pcf, nsim = 19, savefuns = TRUE, verbose = FALSE)
  expect_true(is.finite(trusting(hl_global_envelope(singular))$p.value))
  expect_refused(hl_global_envelope(envelope(cells, nsim = 3, verbose = FALSE)), "savefuns")
})
