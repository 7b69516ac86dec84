test_that("a model of grains is fitted, and its sample is its cells' centroids", {
  torus <- hl_box(c(0, 0), c(20, 20), periodic = TRUE)
  specimen <- hl_sample(hl_sized(hl_poisson(2, 1), spread = 0.7), torus, seed = 1)
  model <- suppressWarnings(hl_fit(specimen, "grains"))$model
  found <- hl_sample_cells(model, torus, seed = 2)
  expect_equal(sum(found$volume), 400)
  expect_equal(sd(found$volume) / mean(found$volume), 0.7, tolerance = 0.05)
  expect_identical(hl_sample(model, torus, seed = 2)$x, found$centroid[, 1])
  expect_identical(with(model, hl_grains(model, levels, sizes, faces_sd, sphericity, correlation)), model)
})
