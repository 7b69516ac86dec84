letter <- spatstat.data::letterR

test_that("polygons with holes and masks hold the points that spatstat's do", {
  set.seed(1)
  xy <- cbind(runif(500, 2, 4), runif(500, 0.6, 3.4))
  for (frame in list(letter, as.mask(letter, dimyx = c(31, 17)), Frame(letter))) {
    inside <- inside.owin(xy[, 1], xy[, 2], frame)
    expect_identical(hl_contains(frame, xy), inside)
    expect_equal(hl_window_info(frame)$volume, area(frame))
    expect_identical(Window(hl_sample(hl_poisson(2, 20), frame)), frame)
    rebuilt <- as.owin(structure(hl_window(frame), frame = NULL))
    expect_identical(inside.owin(xy[, 1], xy[, 2], rebuilt), inside)
  }
})

test_that("rings may have either sense, and a mask is indexed by x first", {
  outline <- cbind(c(0, 0, 4, 4, 0), c(0, 4, 4, 0, 0))
  hole <- data.frame(x = c(1, 2, 1), y = c(1, 1, 2))
  expect_equal(area(as.owin(hl_polygon(outline, list(hole)))), 15.5)
  expect_identical(hl_polygon(outline, hole), hl_polygon(outline, list(as.matrix(hole))))
  voxels <- array(0, 2:4)
  voxels[2, 1, 3] <- 1
  points <- rbind(c(1.5, 0.5, 2.5), c(0.5, 1.5, 2.5))
  expect_identical(hl_contains(hl_mask(voxels, 1), points), c(TRUE, FALSE))
  expect_identical(hl_set_covariance(hl_box(c(0, 0), c(4, 2)), rbind(c(1, 0), c(0, 1))), c(6, 4))
})

test_that("matrices, data frames and integers give what a ppp gives", {
  expected <- hl_k_function(pines)$value
  xy <- cbind(as.integer(pines$x), as.integer(pines$y))
  expect_identical(hl_k_function(xy, window = hl_box(c(0L, 0L), c(96L, 100L)))$value, expected)
  table <- data.frame(id = "a", Y = xy[, 2], X = xy[, 1])
  expect_message(k <- hl_k_function(table, window = Window(pines)), "ignores id")
  expect_identical(k$value, expected)
  expect_identical(hl_k_function(pines, 1:5)$value, hl_k_function(pines, c(1, 2, 3, 4, 5))$value)
  expect_warning(hl_k_function(xy), "bounding box", class = "hyperlat_warning")
  expect_message(hl_k_function(spatstat.data::longleaf), "marks")
})

test_that("a torus or a disc stays one inside a ppp", {
  x <- hl_sample(hl_poisson(2, 1), torus, seed = 1)
  expect_s3_class(x, "ppp")
  expect_identical(hl_k_function(x[1:100])$correction, "periodic")
  pairs <- sum(pairdist(x, periodic = TRUE) <= 2) - x$n
  expect_equal(hl_k_function(x, 2)$value, 900 * pairs / (x$n * (x$n - 1)))
  expect_identical(hl_k_function(x[square(10)])$correction, "translation")
  expect_warning(hl_k_function(shift(x, c(1, 1))), "not periodic")

  round <- hl_sample(hl_poisson(2, 5), hl_ball(c(1, 2), 5), seed = 1)
  expect_equal(hl_window_info(round)$volume, 25 * pi)
  expect_true(all(inside.owin(round$x, round$y, Window(round))))
  sheared <- hl_sample(hl_poisson(2, 1), hl_cell(rbind(c(10, 0), c(5, 8))), seed = 1)
  expect_true(all(inside.owin(sheared$x, sheared$y, Window(sheared))))
  expect_identical(hl_window(sheared)$type, "cell")
})

test_that("windows that spatstat lacks give our own patterns", {
  for (window in list(hl_box(0, 200), hl_cylinder(c(0, 0, 0), 4, 6), hl_ball(c(0, 0, 0), 4))) {
    x <- hl_sample(hl_poisson(hl_window_info(window)$dim, 1), window, seed = 1)
    expect_s3_class(x, "hl_pattern")
    expect_identical(nrow(as.data.frame(x)), npoints(x))
    expect_identical(hl_k_function(x)$value, hl_k_function(as.matrix(x), window = window)$value)
  }
})

test_that("derived patterns keep their units", {
  part <- hl_crop(pines, hl_box(c(0.5, 0.5), c(50.5, 50.5)))
  expect_equal(coords(part), coords(pines[square(c(0.5, 50.5))]))
  for (x in list(part, hl_thin(pines, 0.5), trusting(hl_perturb_fractional(pines, 0.3)), hl_pattern(pines))) {
    expect_identical(unitname(x), unitname(pines))
  }
  metres <- hl_rescale(pines, 0.1)
  expect_equal(metres$x, rescale(pines)$x)
  expect_equal(unitname(metres), unitname(rescale(pines)))
  expect_identical(unitname(hl_thin(solid, 0.5)), unitname(solid))
})

test_that("files give back exactly what was written", {
  path <- tempfile("a \"quoted\" \\ \u00e9\t", fileext = ".csv")
  hl_write(solid, path, comments = c("one", "two"))
  expect_identical(coords(hl_read(path)), coords(solid))
  expect_identical(hl_read(path, columns = c(3, 1), window = square(10))$x, coords(solid)$z)
  expect_identical(hl_read(path, columns = c("y", "x"), window = square(10))$x, coords(solid)$y)
})
