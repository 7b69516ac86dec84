# Cells, bond order and Lloyd's iteration.

test_that("Voronoi cells are spatstat's", {
  found <- suppressWarnings(hl_cells(cells))
  # deldir rounds its vertices to six decimals.
  expect_equal(found$volume, unname(spatstat.geom::tile.areas(spatstat.geom::dirichlet(cells))), tolerance = 1e-5)
  nearest <- spatstat.geom::nnwhich(cells)
  expect_true(all(mapply(`%in%`, nearest, found$neighbors)))
  expect_identical(nrow(as.data.frame(found)), npoints(cells))
  expect_output(print(found), "Voronoi cells")
  expect_equal(hl_centers(found), hl_lloyd(cells, 1))
})

test_that("Laguerre cells in space lead to weighted centroids", {
  x <- hl_sample(hl_gaussian_lattice(3, 0.1), hl_box(c(0, 0, 0), c(4, 4, 4), periodic = TRUE), seed = 1)
  found <- hl_cells(x, c(1.5, rep(0, 63)))
  expect_identical(lengths(found$neighbors), as.integer(found$faces))
  expect_warning(centers <- hl_centers(found, weighted = TRUE), "empty")
  expect_equal(sum(spatstat.geom::marks(centers)), 64)
  expect_gt(hl_bond_order(x, 4, by_area = TRUE)$value, 0.4)
  expect_error(hl_cells(x, 1:3), "3 radii for 64 points")
})

test_that("cells have given volumes, and are written", {
  x <- hl_pattern(cbind(c(1, 2), 0.5, 0.5), hl_box(c(0, 0, 0), c(4, 1, 1)))
  found <- suppressWarnings(hl_cells(x, volumes = c(3.5, 0.5), tolerance = 1e-9))
  expect_equal(found$radii, c(2, 0))
  expect_equal(found$face_areas, list(1, 1))
  second <- hl_polyhedra(found)[[2]]
  expect_identical(second$neighbors, c(1L, rep(NA, 5)))
  expect_equal(second$vertices[second$faces[[1]], 1], rep(3.5, 4))
  expect_equal(as.array(hl_to_field(found, 0.5))[, 1, 1], rep(1:2, c(7, 1)))
  path <- hl_write(found, tempfile(fileext = ".tif"), voxel = 0.5)
  expect_equal(sum(as.array(hl_read_field(path, phase = 2))), 4)
})
