test_that("what each release stored still prints, plots and serves as input", {
  paths <- list.files(test_path("stored"), full.names = TRUE)
  expect_gt(length(paths), 0)
  pdf(NULL)
  on.exit(dev.off())
  for (stored in lapply(paths, readRDS)) {
    for (object in stored) {
      expect_output(print(object))
      if (inherits(object, c("hl_result", "hl_fv"))) expect_no_error(plot(object))
    }
    expect_equal(hl_k_function(stored$ppp, stored$fit$r)$value, stored$fit$observed)
    expect_equal(hl_k_function(stored$fit, stored$fit$r), stored$fit$fitted)
    expect_equal(hl_intervals(stored$fit, nsim = 39, seed = 1)$samples, stored$intervals$samples, tolerance = 1e-4)
    expect_equal(hl_radial(stored$spectrum, edges = c(0, 99))$value, mean(stored$spectrum$value))
    expect_equal(hl_structure_factor(stored$model, 1), 1 - 0.9 * exp(-0.04))
    expect_equal(hl_window_info(stored$window)$volume, 40.5)
    expect_match(readLines(hl_save(stored$report, tempfile(fileext = ".html")), 1), "html")
  }
})

test_that("the classes of the second release serve as input", {
  stored <- readRDS(test_path("stored", "0.1.0-second.rds"))
  expect_equal(hl_spectral_density(stored$field)$value, stored$spectral_density$value)
  expect_equal(hl_two_point_function(stored$field)$value, stored$two_point_function$value)
  expect_equal(spatstat.geom::npoints(hl_centers(stored$cells)), stored$cells$n)
  expect_equal(hl_select(stored$marked_pattern, "Cl")$weights, c(2, 4, 6))
  expect_equal(hl_window_info(stored$pieces)$volume, 16)
  expect_true(hl_envelope_test(stored$ppp, stored$compared_fit, "G", nsim = 19, seed = 1)$refitted)
  for (name in c("multi_strauss", "perturbed_fractional", "prescribed_spectrum", "reconstruction")) {
    expect_equal(hl_model_info(stored[[name]])$dim, 2)
  }
})
