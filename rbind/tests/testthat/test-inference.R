test_that("the scattering intensity is the direct sum", {
  spectrum <- trusting(hl_scattering_intensity(planar, kmax = 1))
  direct <- Mod(colSums(exp(-1i * cbind(planar$x, planar$y) %*% t(spectrum$k))))^2 / planar$n
  expect_equal(spectrum$value, direct, tolerance = 1e-6)
  radial <- hl_radial(spectrum, edges = c(0, 2))
  expect_s3_class(radial, "fv")
  expect_equal(radial$value, mean(direct), tolerance = 1e-6)
})

test_that("images are im objects the right way round", {
  # Neighbours are 1 apart along x, and 2 along y.
  x <- hl_sample(hl_gaussian_lattice(2, 0.05, basis = diag(1:2)), owin(c(0, 30), c(0, 40)), seed = 1)
  g <- hl_pair_correlation(x, method = "fft")$image
  expect_s3_class(g, "im")
  expect_gt(g[list(x = 1, y = 0)], 5)
  expect_lt(g[list(x = 0, y = 1)], 0.5)
  expect_equal(g$xcol, -rev(g$xcol))
  spectrum <- trusting(hl_structure_factor(x, kmax = 7, method = "fft"))
  expect_equal(spectrum$image[list(x = spectrum$k[, 1], y = spectrum$k[, 2])], spectrum$value)
  expect_s3_class(hl_radial(spectrum), "fv")
})

test_that("the test of hyperuniformity is an htest", {
  # Thinning makes S(0) = 0.4, which some hundreds of modes show clearly.
  thinned <- hl_thin(hl_sample(hl_gaussian_lattice(2, 0.2), square(100), seed = 1), 0.6, seed = 1)
  test <- trusting(hl_hyperuniformity_test(thinned))
  expect_s3_class(test, "htest")
  expect_lt(test$p.value, 0.001)
  expect_identical(as.vector(test$conf.int), test$s_interval)
  expect_output(print(test), "data:  thinned")
  pooled <- trusting(hl_hyperuniformity_test(hl_sample(hl_poisson(2, 1), torus, nsim = 3)))
  expect_identical(pooled$n_samples, 3L)
})

test_that("fits have R's methods", {
  expect_named(coef(planar_fit), "sigma")
  intervals <- trusting(hl_intervals(planar_fit, nsim = 39, level = 0.1, seed = 1))
  expect_lt(abs(coef(planar_fit) - 0.2), 4 * intervals$stderr$sigma)
  ends <- trusting(confint(planar_fit, level = 0.9, nsim = 39, seed = 1))
  expect_identical(ends, matrix(intervals$intervals$sigma, 1, dimnames = list("sigma", c("5 %", "95 %"))))
  expect_identical(coef(summary(planar_fit, intervals = intervals))[, 3:4, drop = FALSE], ends)
  expect_output(print(summary(planar_fit)), "estimate")
  expect_identical(Window(simulate(planar_fit, drop = TRUE)), Window(planar))
  expect_identical(hl_k_function(planar_fit, planar_fit$r[9]), hl_k_function(planar_fit$model, planar_fit$r[9]))
})

test_that("set.seed decides whatever is random", {
  draws <- list(
    function() hl_sample(planar_fit, planar),
    function() hl_thin(planar, 0.5),
    function() hl_perturb_fractional(cells, 0.3),
    function() hl_wave(hl_berry_extrema(1), square(9)),
    function() hl_envelope_test(planar, planar_fit, nsim = 19)$upper,
    function() confint(planar_fit, nsim = 39),
    function() hl_power_study(hl_poisson(2, 1), torus, 3)$statistic
  )
  for (draw in draws) {
    set.seed(1)
    first <- trusting(draw())
    expect_false(identical(trusting(draw()), first))
    set.seed(1)
    expect_identical(trusting(draw()), first)
  }
})

test_that("every result prints and plots, also where fonts lack Greek", {
  report <- trusting(hl_analyze(hl_crop(planar, square(14)), seed = 1, nsim = 19))
  expect_s3_class(report$l_function, "fv")
  expect_s3_class(report$fits[[1]]$envelope, "htest")
  expect_named(coef(report$fits[[2]]), c("sigma", "range", "gamma"))
  expect_identical(unitname(simulate(report$fits[[1]], drop = TRUE)), unitname(planar))
  page <- hl_save(report, tempfile(fileext = ".html"))
  expect_match(readLines(page), "<svg", all = FALSE)

  expect_output(print(report$fits[[1]]$bootstrap), "sigma")

  results <- trusting(list(
    report, report$fits[[1]], report$fits[[1]]$envelope, report$hyperuniformity,
    report$spectrum, report$number_variance, hl_hyperuniformity_exponent(planar), hl_fry(solid),
    hl_neighbor_angles(solid), hl_box_counts(planar), hl_axis_counts(planar), hl_lambda_metric(planar),
    hl_tau_metric(planar), hl_structure_factor(planar, method = "fft"), hl_bragg_peaks(planar_fit, 10),
    hl_power_study(hl_poisson(2, 1), torus, 3, keep = c(1, 0.8, 0.5)), hl_sample(hl_poisson(1, 1), hl_box(0, 9))
  ))
  pdf(NULL)
  on.exit(dev.off())
  for (result in results) {
    expect_output(print(result))
    expect_silent(plot(result))
  }
})
