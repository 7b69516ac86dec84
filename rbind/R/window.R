# Windows: the regions in which points are observed.

new_window <- function(type, ...) run("window", list(window = list(type = type, ...)))

hl_box <- function(lower, upper, periodic = FALSE) {
  new_window("box", lower = lower, upper = upper, periodic = periodic)
}

hl_ball <- function(center, radius) new_window("ball", center = center, radius = radius)

hl_cylinder <- function(center, radius, height) {
  new_window("cylinder", center = center, radius = radius, height = height)
}

hl_polygon <- function(vertices, holes = list()) {
  if (is.matrix(holes) || !is.null(holes[["x", exact = TRUE]])) holes <- list(holes)
  rings <- lapply(unname(holes), coordinates, "a hole")
  new_window("polygon", vertices = coordinates(vertices, "vertices"), holes = rings)
}

hl_mask <- function(array, spacing, origin = NULL) {
  check_numbers(array, "the mask")
  if (anyNA(array)) fail("the mask has ", sum(is.na(array)), " NA values; make them TRUE or FALSE")
  new_window("mask", inside = as.array(array != 0), spacing = spacing, origin = origin)
}

hl_cell <- function(basis, origin = NULL) new_window("cell", basis = basis, origin = origin)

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
