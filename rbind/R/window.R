# Windows: the regions in which points are observed.

new_window <- function(type, ...) run("window", list(window = list(type = type, ...)))

hl_box <- function(lower, upper, periodic = FALSE) {
  new_window("box", lower = lower, upper = upper, periodic = periodic)
}

hl_ball <- function(center, radius) new_window("ball", center = center, radius = radius)

hl_cylinder <- function(center, radius, height) {
  new_window("cylinder", center = center, radius = radius, height = height)
}

# Returns one ring, or a list of them, as a list of matrices.
ring_list <- function(rings, name) {
  if (is.matrix(rings) || !is.null(rings[["x", exact = TRUE]])) rings <- list(rings)
  lapply(unname(rings), coordinates, name)
}

hl_polygon <- function(vertices, holes = list(), pieces = list()) {
  new_window("polygon",
    vertices = coordinates(vertices, "vertices"),
    holes = ring_list(holes, "a hole"), pieces = ring_list(pieces, "a piece")
  )
}

hl_mask <- function(array, spacing, origin = NULL) {
  check_numbers(array, "the mask")
  if (anyNA(array)) fail("the mask has ", sum(is.na(array)), " NA values; make them TRUE or FALSE")
  new_window("mask", inside = as.array(array != 0), spacing = spacing, origin = origin)
}

hl_cell <- function(basis, origin = NULL, periodic = TRUE) {
  new_window("cell", basis = basis, origin = origin, periodic = periodic)
}

hl_window <- function(x) {
  window <- as_window(x)
  structure(run("window", list(window = window)), frame = attr(window, "frame"))
}

hl_window_info <- function(window) run("window_info", list(window = as_window(window)))

hl_contains <- function(window, points) {
  run("contains", list(window = as_window(window), points = coordinates(points, "points")))
}

hl_set_covariance <- function(window, lags) {
  run("set_covariance", list(window = as_window(window), lags = coordinates(lags, "lags")))
}

print.hl_window <- function(x, ...) {
  cat("Window: ", hl_window_info(x)$name, "\n", sep = "")
  invisible(x)
}

as.owin.hl_window <- function(W, ..., fatal = TRUE) { # nolint: object_name_linter. The generic names it.
  frame <- frame_of(W)
  if (is.owin(frame)) {
    frame
  } else if (fatal) {
    fail("only a window in two dimensions can be an owin")
  }
}
