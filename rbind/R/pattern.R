# Point patterns: as the core takes them, as R gets them, and their files.

# Returns a table of coordinates as numbers, with a row for each point.
coordinates <- function(x, name) {
  if (is.ppp(x) || is.pp3(x)) {
    return(if (is.ppp(x)) cbind(x$x, x$y) else unname(as.matrix(coords(x))))
  }
  if (inherits(x, "hl_pattern")) {
    return(x$points)
  }
  if (is.data.frame(x) || (is.list(x) && "x" %in% names(x))) x <- coordinate_columns(x, name)
  if (!is.numeric(x)) {
    fail(name, " is ", describe(x), "; give a ppp, a pp3, or a numeric matrix or data frame with a row for each point")
  }
  if (anyNA(x)) {
    rows <- which(rowSums(is.na(as.matrix(x))) > 0)
    fail(name, " has NA in ", length(rows), " of ", NROW(x), " rows, first in row ", rows[1], "; remove those rows")
  }
  x
}

# Takes the columns x, y and z if there are such, and otherwise all.
coordinate_columns <- function(table, name) {
  axes <- match(c("x", "y", "z"), tolower(names(table)))
  axes <- axes[cumsum(is.na(axes)) == 0]
  if (length(axes) < min(2, length(table))) axes <- seq_along(table)
  if (length(axes) < length(table)) {
    message("hyperlat takes ", toString(names(table)[axes]), ", and ignores ", toString(names(table)[-axes]))
  }
  columns <- as.list(table)[axes]
  if (!all(vapply(columns, is.numeric, NA)) || length(unique(lengths(columns))) != 1) {
    fail(name, " must have numeric columns of one length; choose them from ", toString(names(table)))
  }
  do.call(cbind, unname(columns))
}

# Returns anything that holds points as the core's pattern.
as_pattern <- function(x, window = NULL, crop = FALSE) {
  points <- coordinates(x, "x")
  spatial <- is.ppp(x) || is.pp3(x)
  if (spatial && is.marked(x, na.action = "ignore")) message("hyperlat ignores the marks")
  if (is.null(window) && inherits(x, "hl_pattern")) {
    return(x)
  }
  if (is.null(window) && spatial) {
    return(list(points = points, window = as_window(x), warnings = attr(x, "warnings")))
  }
  if (!is.null(window)) window <- with_units(as_window(window), if (spatial) unitname(x))
  pattern <- quietly("pattern", list(points = points, window = window, crop = crop))
  if (!is.null(window)) pattern$window <- window
  pattern
}

# Gives a window the units, unless it has some of its own.
with_units <- function(window, units) {
  frame <- if (has_units(units)) frame_of(window)
  if (!is.null(frame) && !has_units(frame$units)) {
    frame$units <- units
    attr(window, "frame") <- frame
  }
  window
}

has_units <- function(units) !is.null(units) && !identical(units, as.unitname(NULL))

units_of <- function(window) attr(window, "frame")$units

# Returns the core's pattern as a ppp or pp3, or as it is if spatstat has no such window.
spatial_pattern <- function(pattern, frame = frame_of(pattern$window)) {
  if (is.null(frame)) {
    return(structure(pattern, seed = pattern[["seed"]]))
  }
  xyz <- pattern$points
  x <- if (is.owin(frame)) {
    ppp(xyz[, 1], xyz[, 2], window = frame, check = FALSE)
  } else {
    pp3(xyz[, 1], xyz[, 2], xyz[, 3], frame)
  }
  structure(x, seed = pattern[["seed"]], warnings = if (length(pattern$warnings) > 0) pattern$warnings)
}

hl_pattern <- function(points, window = NULL, crop = FALSE) {
  pattern <- as_pattern(points, window %||% if (is.ppp(points) || is.pp3(points)) points, crop)
  warn(pattern$warnings)
  spatial_pattern(pattern)
}

# Runs an operation that makes one pattern from another, and raises only its new warnings.
derive <- function(operation, pattern, ...) {
  run(operation, list(pattern = pattern, ...), known = pattern$warnings)
}

# Is as_pattern, and raises the warnings of a pattern that is made on the way.
source_pattern <- function(x) {
  pattern <- as_pattern(x)
  if (!inherits(x, c("ppp", "pp3", "hl_pattern"))) warn(pattern$warnings)
  pattern
}

hl_crop <- function(x, window) {
  pattern <- source_pattern(x)
  window <- with_units(as_window(window), units_of(pattern$window))
  spatial_pattern(derive("crop", pattern, window = window), frame_of(window))
}

hl_thin <- function(x, keep, seed = NULL) {
  pattern <- source_pattern(x)
  spatial_pattern(derive("thin", pattern, keep = keep, seed = draw_seed(seed)), frame_of(pattern$window))
}

hl_rescale <- function(x, factor) {
  pattern <- source_pattern(x)
  scaled <- derive("rescale", pattern, factor = factor)
  units <- units_of(pattern$window)
  spatial_pattern(scaled, frame_of(scaled$window, if (has_units(units)) rescale(units, 1 / factor)))
}

hl_perturb_fractional <- function(x, hurst, sigma = NULL, seed = NULL, threads = NULL) {
  pattern <- source_pattern(x)
  moved <- derive("perturb_fractional", pattern,
    hurst = hurst, sigma = sigma, seed = draw_seed(seed), threads = threads
  )
  spatial_pattern(moved, frame_of(moved$window, units_of(pattern$window)))
}

as.matrix.hl_pattern <- function(x, ...) {
  structure(x$points, dimnames = list(NULL, c("x", "y", "z")[seq_len(x$dim)]))
}

as.data.frame.hl_pattern <- function(x, ...) as.data.frame(as.matrix(x), ...)

npoints.hl_pattern <- function(x) x$n # nolint: object_name_linter.
