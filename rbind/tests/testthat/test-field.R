# Fields, from arrays and from spatstat's images.

set.seed(1)
voxels <- matrix(runif(30 * 20), 30, 20)

test_that("the spectral density is that of fft, with x as the first index", {
  s <- hl_spectral_density(hl_field(voxels, spacing = c(1, 2)), vectors = TRUE)
  modes <- round(sweep(s$vectors, 2, c(30, 40) / (2 * pi), "*"))
  power <- Mod(fft(voxels - mean(voxels)))^2 * 2 / 600
  expect_equal(s$vector_value, power[cbind(modes[, 1] %% 30, modes[, 2] %% 20) + 1])
  expect_s3_class(s, "fv")
})

test_that("an im brings its pixels, its window and its units", {
  image <- spatstat.geom::im(t(voxels), xrange = c(5, 35), yrange = c(0, 40), unitname = "mm")
  image$v[1, 2] <- NA
  x <- hl_field(image, threshold = 0.5)
  expect_equal(c(x$n, x$spacing, x$origin), c(599, 1, 2, 5, 0))
  expect_equal(as.array(x)[-2], voxels[-2] > 0.5)
  expect_equal(hl_two_point_function(x, 0:2)$value[1], x$mean)
  expect_equal(hl_volume_fraction_variance(image, 0:1)$value[1], mean((voxels[-2] - mean(voxels[-2]))^2))
  expect_identical(unitname(suppressWarnings(hl_centers(x))), unitname(image))
})

test_that("centres carry their areas", {
  labels <- matrix(0, 6, 8)
  labels[2:3, 2:4] <- 1
  labels[5, 6] <- 2
  centres <- as.data.frame(hl_centers(hl_field(labels)))
  expect_equal(unname(unlist(centres[c("x", "y", "weight")])), c(2, 4.5, 2.5, 5.5, 6, 1))
})

test_that("the verdict, the exponent and the report take fields", {
  x <- hl_field(matrix(runif(120^2) < 0.3, 120))
  verdict <- hl_hyperuniformity_verdict(x)
  expect_equal(verdict$voxels, 120^2)
  expect_equal(hl_hyperuniformity_exponent(list(x))$alpha, verdict$alpha)
  report <- hl_analyze(x)
  expect_s3_class(report$two_point_function, "fv")
  expect_match(paste(readLines(hl_save(report, tempfile(fileext = ".html"))), collapse = ""), "Spectral density")
  expect_output(print(x), "volume fraction")
})

test_that("bad fields are refused", {
  expect_error(hl_field(matrix(1, 4, 4)), "constant", class = "hyperlat_input_error")
  expect_error(hl_field(array(runif(300), c(10, 10, 3))), "colour")
  expect_error(hl_spectral_density(voxels), "hl_field")
  expect_error(hl_analyze(hl_field(voxels), nsim = 19), "nsim")
  expect_error(hl_read_field(tempfile()), class = "hyperlat_file_error")
})
