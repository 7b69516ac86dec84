test_that("chunks, a file and tiles give the results of the whole pattern", {
  model <- hl_gaussian_lattice(2, 0.3)
  window <- hl_box(c(0, 0), c(200, 200))
  whole <- hl_sample(model, window, seed = 1)
  tiles <- hl_tiles(model, window, seed = 1, size = 1)
  parts <- lapply(seq_len(tiles$count), hl_tile, tiles = tiles)
  expect_length(parts, 2)
  expect_identical(unname(do.call(rbind, parts)), cbind(whole$x, whole$y))
  path <- tempfile(fileext = ".csv")
  hl_write(whole, path)
  verdict <- hl_hyperuniformity_verdict(whole)
  for (chunks in list(tiles, hl_chunks(parts, window), hl_read_chunks(path))) {
    expect_equal(unclass(hl_hyperuniformity_verdict(chunks)), unclass(verdict), tolerance = 1e-6, ignore_attr = TRUE)
  }
  cluster <- parallel::makeCluster(1)
  on.exit(parallel::stopCluster(cluster))
  expect_equal(hl_scattering_intensity(tiles, 1, executor = cluster)$value, hl_scattering_intensity(whole, 1)$value,
               tolerance = 1e-6)
})

test_that("faults of chunks are named", {
  window <- hl_box(c(0, 0), c(1, 1))
  random <- hl_chunks(function(i) if (i < 3) matrix(runif(200), ncol = 2), window)
  expect_error(hl_hyperuniformity_verdict(random), "changed while it was read")
  expect_error(hl_k_function(random), "whole pattern")
  expect_error(hl_hyperuniformity_verdict(hl_chunks(list(diag(2), 2 * diag(2)), window)), "chunk 2.*outside")
})
