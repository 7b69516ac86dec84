# Labels, weights, frames and sf points.

square <- hl_box(c(0, 0), c(1, 1))
set.seed(1)
trees <- data.frame(x = runif(60), y = runif(60), kind = c("oak", "ash", "elm"), girth = runif(60))
marks <- spatstat.geom::marks

test_that("marks are labels, and stay through crop, thin, select and files", {
  x <- spatstat.data::amacrine
  part <- spatstat.geom::owin(c(0, 0.5), c(0, 1))
  expect_identical(marks(hl_crop(x, part)), marks(x[part]))
  thinned <- hl_thin(x, 0.5, seed = 1)
  expect_identical(marks(thinned), marks(x)[match(paste(thinned$x, thinned$y), paste(x$x, x$y))])
  expect_identical(hl_select(x, "on")$x, x$x[marks(x) == "on"])
  expect_identical(marks(hl_read(hl_write(x, tempfile(fileext = ".csv")))), marks(x))
  expect_error(hl_select(x, "dim"), "off \\(142\\)", class = "hyperlat_input_error")
})

test_that("numbers are weights only if they are given as such", {
  path <- tempfile(fileext = ".csv")
  x <- spatstat.data::longleaf
  expect_message(hl_write(x, path), "ignores the marks")
  expect_null(marks(hl_read(path)))
  hl_write(hl_rescale(hl_pattern(x, weights = marks(x)), 2), path)
  expect_identical(marks(hl_read(path)), marks(x))
  both <- hl_pattern(trees, square, labels = "kind", weights = "girth")
  expect_identical(marks(hl_select(both[1:6], "oak"))$weight, trees$girth[c(1, 4)])
  write.csv(trees, path)
  expect_equal(marks(hl_read(path, square, label = "kind", weight = 5)), marks(both))
})

test_that("marks come back in three dimensions, in the oldest format that holds them", {
  xyz <- cbind(trees$x, trees$y, trees$girth)
  cube <- hl_pattern(xyz, hl_box(c(0, 0, 0), c(1, 1, 1)), labels = rep(c(10, 9), 30), weights = 1:60)
  expect_equal(as.data.frame(marks(hl_select(cube, 9)))$weight, seq(2, 60, 2))
  ball <- hl_ball(c(0, 0, 0), 2)
  x <- hl_pattern(cube, ball)
  expect_identical(levels(as.data.frame(x)$label), c("9", "10"))
  expect_identical(c(attr(x, "format"), attr(hl_pattern(xyz, ball), "format")), c(2L, 1L))
  expect_identical(as.data.frame(hl_pattern(x, hl_ball(c(0, 0, 0), 3))), as.data.frame(x))
})

test_that("frames are read in order, from 1", {
  path <- tempfile(fileext = ".xyz")
  writeLines(sprintf('2\nLattice="999 0 0 0 9 0 0 0 9"\nNa %d 1 1\nCl 1 2 3', 1:600), path)
  following <- frame_iterator(hl_read_frames(path, step = 2))
  expect_equal(replicate(300, following()$points[1, 1]), seq(1, 600, 2))
  expect_null(following())
  firsts <- function(...) unlist(hl_map_frames(hl_read_frames(path, ...), function(x) x$data$x[1]))
  expect_equal(firsts(start = 2, stop = 4), 2:4)
  expect_equal(firsts(start = -3, stop = -2), 598:599)
  expect_equal(as_pattern(hl_read(path, frame = 3))$frame$index, 2)
  expect_error(firsts(start = 601), "the file has 600")
})

test_that("sf points are taken without sf", {
  point <- function(x, y) structure(c(x, y), class = c("XY", "POINT", "sfg"))
  as_sf <- function(wkt) {
    table <- trees["kind"]
    table$shape <- structure(Map(point, trees$x, trees$y), class = c("sfc_POINT", "sfc"), crs = list(wkt = wkt))
    structure(table, class = c("sf", "data.frame"), sf_column = "shape")
  }
  expected <- hl_pattern(trees[1:3], square, labels = "kind")
  expect_identical(hl_pattern(as_sf("PROJCRS[]"), square, labels = "kind"), expected)
  expect_warning(hl_k_function(as_sf("GEOGCRS[]"), window = square), "longitude")
  bound <- 'BOUNDCRS[SOURCECRS[GEOGCRS["a"]],TARGETCRS[GEOGCRS["b"]]]'
  for (wkt in c(bound, 'COMPOUNDCRS["a",GEOGCRS["b"],VERTCRS["c"]]')) {
    expect_warning(hl_pattern(as_sf(wkt), square), "longitude")
    expect_no_warning(hl_pattern(as_sf(sub("GEOGCRS", 'PROJCRS["p",BASEGEOGCRS', wkt)), square))
  }
  expect_no_warning(hl_pattern(as_sf(NA_character_), square))
  expect_error(hl_pattern(trees$x, trees$y), "cbind(x, y)", fixed = TRUE)
})

test_that("spatstat's envelope keeps a torus, or warns", {
  x <- hl_sample(hl_poisson(2, 1), hl_box(c(0, 0), c(9, 9), periodic = TRUE), seed = 1)
  seen <- new.env()
  corrections <- function(...) {
    seen$all <- NULL
    k <- function(x, ...) {
      seen$all <- c(seen$all, hl_k_function(x)$correction)
      hl_k_function(x)
    }
    spatstat.explore::envelope(x, k, nsim = 3, verbose = FALSE, ...)
    unique(seen$all)
  }
  expect_identical(corrections(), "periodic")
  expect_identical(corrections(fix.n = TRUE), "periodic")
  periodic <- function(x) hl_sample(hl_poisson(2, 1), hl_window(x))
  expect_identical(corrections(simulate = periodic), "periodic")
  plain <- expression(spatstat.random::runifpoint(80, spatstat.geom::square(9)))
  expect_match(capture_warnings(corrections(simulate = plain)), "periodic")
})

test_that("a window may have several pieces", {
  frame <- spatstat.geom::Window(spatstat.data::nbfires)
  window <- run("window", list(window = as_window(frame)))
  expect_equal(run("window_info", list(window = window))$volume, spatstat.geom::area(frame))
  expect_equal(spatstat.geom::area(frame_of(window)), spatstat.geom::area(frame))
  expect_identical(attr(window, "format"), 2L)
})

test_that("text is read in the encoding that is named", {
  path <- tempfile(fileext = ".csv")
  writeBin(c(charToRaw("x,y,kind\n1,1,"), as.raw(c(0xe4, 0xf3, 0xe1)), charToRaw("\n0.2,0.3,a\n")), path)
  expect_warning(hl_read(path, square, label = "kind"), "encoding = ")
  oak <- "\u0434\u0443\u0431"
  expect_equal(as_pattern(hl_read(path, square, label = "kind", encoding = "CP1251"))$label_names, c("a", oak))
  frames <- as.list(hl_read_frames(path, square, label = "kind", encoding = "CP1251"))
  expect_equal(as_pattern(frames[[1]])$label_names, c("a", oak))
})

test_that("a mean leaves out patterns that lack the points", {
  whole <- hl_pattern(trees[1:3], square, labels = "kind")
  kinds <- as.character(unique(trees$kind))[1:2]
  lacking <- hl_select(whole, kinds[1])
  expect_warning(mean <- hl_k_function(list(lacking, whole, whole), between = kinds), "1 of the 3 patterns lack")
  expect_equal(as.data.frame(mean)$r, as.data.frame(hl_k_function(whole, between = kinds))$r)
})
