# Gives the core's results the classes that R and spatstat have for them.

# `frame` is the spatstat window of the data, and `name` what the user called them.
present <- function(x, frame = NULL, name = NULL) {
  if (!inherits(x, "hl_result")) {
    return(x)
  }
  units <- frame$units
  if (!is.null(x[["image"]])) x$image <- as_image(x, units)
  switch(class(x)[1],
    hl_curve = curve_fv(x, units),
    hl_radial_spectrum = radial_fv(x, units),
    hl_hyperuniformity_test = hyperuniformity_htest(x, name),
    hl_envelope = structure(envelope_htest(x, name), units = units),
    hl_fit = ,
    hl_reported_fit = present_fit(x, frame, name),
    hl_comparison = present_comparison(x, frame, name),
    hl_report = present_report(x, frame, name),
    structure(x, units = units)
  )
}

present_fit <- function(fit, frame, name) {
  # A report fits a large pattern in a part of its window.
  if (!is.null(frame) && identical(fit$window, run("window", list(window = as_window(frame))))) {
    attr(fit$window, "frame") <- frame
  }
  fit$window <- with_units(fit$window, frame$units)
  if (!is.null(fit[["envelope"]])) fit$envelope <- present(fit$envelope, frame, name)
  fit
}

present_report <- function(report, frame, name) {
  report[] <- lapply(report, present, frame, name)
  report$fits <- lapply(report$fits, present, frame, name)
  report
}

# Is what the user wrote for an argument, in one line.
data_name <- function(expression) deparse(expression, nlines = 1)

# A wave number's unit is the inverse of the data's.
inverse_units <- function(units) {
  if (has_units(units)) {
    length <- if (units$multiplier == 1) units$singular else paste(format(units$multiplier), units$plural)
    as.unitname(paste(c("radian", "radians"), "per", length))
  }
}

# Returns an image with the origin at its centre as an im, if it is flat and has upright pixels.
as_image <- function(x, units) {
  steps <- do.call(rbind, as.list(x$steps))
  if (!is.matrix(x$image) || steps[1, 2] != 0 || steps[2, 1] != 0 || any(diag(steps) < 0)) {
    return(x$image)
  }
  centres <- lapply(1:2, function(axis) (seq_len(x$shape[axis]) - 1 - x$shape[axis] %/% 2) * steps[axis, axis])
  pixel_image(x$image, centres[[1]], centres[[2]], if (inherits(x, "hl_spectrum")) inverse_units(units) else units)
}

# The core indexes an image by [x, y], and spatstat by [y, x].
pixel_image <- function(values, x, y, units) im(t(values), xcol = x, yrow = y, unitname = units)
