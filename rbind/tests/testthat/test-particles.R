test_that("particles go where a field does", {
  centres <- hl_sample(hl_rsa(2, 0.4), hl_box(c(0, 0), c(40, 40), periodic = TRUE), seed = 1)
  equal <- hl_particles(centres, diameters = 0.6)
  chi <- hl_spectral_density(equal, kmax = 3, vectors = TRUE)
  k <- sqrt(rowSums(chi$vectors^2))
  s <- hl_scattering_intensity(centres, k = chi$vectors)$value
  expect_equal(chi$vector_value, (0.6 * pi * besselJ(0.3 * k, 1) / k)^2 * s, tolerance = 1e-6)
  b <- hl_particles_from_cells(centres)
  expect_identical(hl_hyperuniformity_verdict(b)$verdict, "consistent")
  expect_gt(hl_hyperuniformity_exponent(list(b))$alpha, 3)
  expect_length(hl_volume_fraction_variance(list(b, equal), r = 1:2)$length, 2)
  expect_identical(hl_centers(b)$x, centres$x)
  expect_true(file.exists(hl_save(hl_analyze(b), tempfile(fileext = ".html"))))
  expect_warning(hl_particles(centres, 0.6), "overlap")
})

test_that("a column holds the sizes", {
  path <- tempfile(fileext = ".csv")
  writeLines(c("x,y,d", "1,1,2", "3,1,1"), path)
  expect_equal(hl_read_particles(path, hl_box(c(0, 0), c(4, 2)), diameters = "d")$radii, c(1, 0.5))
})
