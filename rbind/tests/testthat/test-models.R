test_that("every model samples, and prints its name", {
  models <- list(
    hl_gaussian_lattice(2, 0.2, 1), hl_gaussian_lattice(2, covariance = diag(c(0.01, 0.04)), lattice = "hexagonal"),
    hl_uniform_lattice(2, 1), hl_stable_lattice(2, 1, 0.2), hl_pareto_lattice(2, 1.5, 0.2), hl_fejer_lattice(2),
    hl_fractional_lattice(2, 0.2, sigma = 0.3), hl_matched_lattice(2, 3), hl_poisson(2, 1), hl_thomas(2, 0.5, 2, 0.3),
    hl_matern_cluster(2, 0.5, 2, 0.5), hl_matern_ii(2, 1, 0.4), hl_rsa(2, 0.3), hl_stealthy(2, 0.1), hl_ginibre(),
    hl_berry_extrema(4.67), hl_thinned(hl_poisson(2, 2), 0.5), hl_perturbed(hl_rsa(2, 0.3), 0.1)
  )
  for (model in models) {
    info <- hl_model_info(model)
    expect_equal(info$intensity, 1, tolerance = 0.01)
    # The clustered counts have the largest variance, 3 times their mean.
    expect_lt(abs(npoints(trusting(hl_sample(model, square(10), seed = 1))) - 100), 4 * sqrt(300))
    expect_output(print(model), info$name, fixed = TRUE)
  }
})

test_that("theory has its closed forms", {
  k <- c(0.5, 1, 2)
  lattice <- hl_gaussian_lattice(2, 0.3)
  expect_equal(hl_structure_factor(lattice, k), 1 - exp(-0.09 * k^2))
  squeezed <- hl_gaussian_lattice(2, covariance = diag(c(0.01, 0.04)))
  expect_equal(hl_structure_factor(squeezed, k = cbind(k, 1)), 1 - exp(-0.01 * k^2 - 0.04))
  expect_equal(hl_k_function(hl_poisson(3, 2), k), 4 / 3 * pi * k^3)
  expect_equal(hl_pair_correlation(hl_ginibre(), k), 1 - exp(-pi * k^2))
  expect_equal(hl_number_variance(hl_poisson(1, 3), 2), 12)
  peaks <- hl_bragg_peaks(lattice, 7)
  expect_equal(peaks$weight, exp(-0.09 * rowSums(peaks$k^2)))
  expect_true(hl_is_cloaked(hl_uniform_lattice(2, 1)))
  expect_identical(hl_tau_metric(lattice), Inf)
  expect_identical(hl_lambda_metric(hl_poisson(2, 1)), Inf)
  cloaked <- hl_uniform_lattice(2, 1)
  lag <- rbind(c(0.3, 0.6))
  expect_equal(hl_n_point_correlation(cloaked, rbind(c(0, 0), lag)), 1 - 0.7 * 0.4)
  expect_equal(hl_pair_correlation(cloaked, lag), 1 - 0.7 * 0.4)
})

test_that("several samples are the seed's replicates", {
  model <- hl_poisson(3, 1)
  samples <- simulate(model, 3, seed = 5, window = box3(c(0, 3)))
  expect_s3_class(samples, "anylist")
  expect_identical(coords(samples[[3]]), coords(hl_sample(model, box3(c(0, 3)), seed = 5, replicate = 2)))
})

test_that("Berry's wave is extreme at the sample's points", {
  model <- hl_berry_extrema(2)
  frame <- owin(c(0, 20), c(5, 15))
  wave <- hl_wave(model, frame, seed = 1, spacing = 0.05)
  x <- hl_sample(model, frame, seed = 1)[erosion(frame, 0.5)]
  slope <- function(h) (wave[shift(x, h)] - wave[shift(x, -h)]) / 0.1
  # A typical slope is sqrt(2), and half a pixel from an extremum it is a tenth of that.
  expect_lt(mean(abs(c(slope(c(0.05, 0)), slope(c(0, 0.05))))), 0.1)
})
