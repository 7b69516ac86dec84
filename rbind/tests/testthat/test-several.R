# Means over several patterns, and results as data frames.

torus <- hl_box(c(0, 0), c(16, 16), periodic = TRUE)
replicates <- simulate(hl_gaussian_lattice(2, 0.3), 70, window = torus, seed = 1)

test_that("the mean of a list is that of its estimates", {
  each <- vapply(replicates, function(x) hl_k_function(x, c(0.5, 1, 2))$value, numeric(3))
  mean <- hl_k_function(replicates, c(0.5, 1, 2))
  expect_s3_class(mean, "fv")
  expect_equal(mean$value, rowMeans(each))
  expect_equal(mean$stderr, apply(each, 1, sd) / sqrt(70))
  expect_equal(mean$hi - mean$lo, 4 * mean$stderr)
  expect_equal(hl_k_function(lapply(replicates[1:2], coords), c(1, 2), window = torus)$value, rowMeans(each[2:3, 1:2]))
  expect_error(hl_k_function(list()), "no pattern to average")
})

test_that("each estimator takes several patterns, with the same result on a cluster", {
  cluster <- parallel::makeCluster(2)
  on.exit(parallel::stopCluster(cluster))
  estimators <- c(
    hl_k_function, hl_l_function, hl_g_function, hl_f_function, hl_pair_correlation, hl_number_variance, hl_fry,
    hl_neighbor_angles, hl_box_counts, hl_axis_counts, hl_tau_metric, hl_scattering_intensity, hl_structure_factor,
    function(...) hl_lambda_metric(..., rmax = 3)
  )
  for (estimator in estimators) {
    mean <- estimator(replicates[1:3])
    expect_gt(max(mean$stderr), 0)
    expect_identical(estimator(replicates[1:3], executor = cluster), mean)
    expect_gt(nrow(as.data.frame(mean)), 1)
  }
  radial <- hl_radial(hl_structure_factor(replicates))
  expect_equal(radial$hi, radial$value + 2 * radial$stderr)
})

test_that("polygons have pieces, and cells open axes", {
  square <- cbind(c(0, 4, 4, 0), c(0, 0, 4, 4))
  expect_equal(hl_window_info(hl_polygon(square, cbind(c(0, 1, 1), c(1, 1, 2)), pieces = square + 5))$volume, 31.5)
  expect_equal(hl_set_covariance(hl_cell(rbind(c(10, 0), c(5, 8)), periodic = c(TRUE, FALSE)), rbind(c(3, 2))), 60)
})

test_that("K between marks is Kcross", {
  amacrine <- spatstat.data::amacrine
  theirs <- spatstat.explore::Kcross(amacrine, "on", "off", correction = "translate")
  expect_equal(hl_k_function(amacrine, theirs$r, between = c("on", "off"))$value, theirs$trans, tolerance = 1e-10)
})

test_that("the window of nbfires has spatstat's area and overlaps", {
  province <- spatstat.geom::Window(spatstat.data::nbfires)
  overlap <- spatstat.geom::intersect.owin(province, spatstat.geom::shift(province, c(30, 11)))
  expected <- c(spatstat.geom::area(province), spatstat.geom::area(overlap))
  expect_equal(hl_set_covariance(province, rbind(c(0, 0), c(30, 11))), expected, tolerance = 1e-7)
})

test_that("the frames of a file are averaged", {
  path <- tempfile(fileext = ".csv")
  rows <- lapply(1:6, function(i) cbind(frame = i, coords(replicates[[i]])))
  utils::write.csv(do.call(rbind, rows), path, row.names = FALSE)
  mean <- hl_k_function(hl_read_frames(path, torus), c(0.9, 1.7))
  expect_equal(mean$value, hl_k_function(replicates[1:6], c(0.9, 1.7))$value)
})
