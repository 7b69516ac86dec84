# Labels and weights: as the core's fields, and as spatstat's marks.

# Returns labels as the core holds them: as text, in which 1.0 is 1.
label_name <- function(labels) {
  names <- if (is.numeric(labels)) sprintf("%.15g", as.double(labels)) else as.character(labels)
  replace(names, is.na(labels), "NA")
}

label_fields <- function(labels) {
  if (is.null(labels)) {
    return(NULL)
  }
  if (!is.atomic(labels) || !is.null(dim(labels))) fail("labels is ", describe(labels), "; give one for each point")
  if (anyNA(labels)) warn('some points have no label, and got the label "NA"')
  kinds <- if (is.factor(labels)) c(levels(labels), if (anyNA(labels)) NA) else sort(unique(labels), na.last = TRUE)
  names <- unique(label_name(kinds))
  list(label_names = names, label_codes = match(label_name(labels), names) - 1)
}

is_column_name <- function(mark, table) is.character(mark) && length(mark) == 1 && is.list(table)

# Returns a mark, which may be given as the name of a column.
mark_values <- function(mark, table) {
  if (!is_column_name(mark, table)) {
    return(mark)
  }
  if (!mark %in% names(table)) fail("there is no column ", mark, "; choose from ", toString(names(table)))
  table[[mark]]
}

without_columns <- function(x, ...) {
  named <- Filter(function(mark) is_column_name(mark, x), list(...))
  if (is.data.frame(x) && !inherits(x, "sf")) x[!names(x) %in% named] else x
}

# Returns the labels and weights among a pattern's marks. Numbers are weights only if this package made them so.
own_marks <- function(x, marks) {
  if (is.factor(marks) || is.character(marks) || is.logical(marks)) {
    list(label = marks)
  } else if (is.numeric(marks) && isTRUE(attr(x, "weighted"))) {
    list(weight = marks)
  } else if (identical(names(marks), c("label", "weight"))) {
    as.list(marks)
  }
}

# Returns the core's fields for the labels, weights and frame of x, or for those given in their place.
mark_fields <- function(x, labels = NULL, weights = NULL, frame = NULL) {
  table <- if (is.data.frame(x)) x
  own <- if (inherits(x, "hl_pattern")) mark_columns(x)
  if (is.ppp(x) || is.pp3(x)) {
    table <- spatstat.geom::marks(x)
    if (inherits(table, "hyperframe")) table <- as.data.frame(table, warn = FALSE)
    own <- own_marks(x, table)
    if (!is.null(table) && is.null(c(own, labels, weights))) {
      message("hyperlat ignores the marks; to use them, give hl_pattern the arguments labels or weights")
    }
  }
  weights <- mark_values(weights, table) %||% own$weight
  if (!is.null(weights) && !is.numeric(weights)) fail("weights is ", describe(weights), "; give numbers")
  fields <- label_fields(mark_values(labels, table) %||% own$label)
  fields$weights <- if (!is.null(weights)) as.double(weights)
  fields$frame <- frame_field(x, frame)
  fields
}

frame_field <- function(x, frame) {
  if (is.null(frame)) {
    return(if (inherits(x, "hl_pattern")) x[["frame"]] else attr(x, "trajectory"))
  }
  check_count(frame, "frame")
  list(index = frame - 1)
}

# Returns the labels and weights of the core's pattern, as far as it has them.
mark_columns <- function(pattern) {
  columns <- list()
  names <- pattern[["label_names"]]
  if (!is.null(names)) columns$label <- factor(names[pattern$label_codes + 1], levels = names)
  columns$weight <- pattern[["weights"]]
  columns
}

# Gives a ppp or pp3 the labels and weights of the core's pattern.
with_marks <- function(x, pattern) {
  columns <- mark_columns(pattern)
  if (length(columns) == 0) {
    return(x)
  }
  x <- spatstat.geom::`marks<-`(x, value = if (length(columns) == 1) columns[[1]] else as.data.frame(columns))
  structure(x, weighted = if (identical(names(columns), "weight")) TRUE)
}
