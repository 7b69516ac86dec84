# Feeds an estimator several patterns, a batch at a time. The core takes the mean.

# The mean so far crosses to the core and back with each batch, so a batch should not be small.
# These bounds keep one at a few tens of megabytes.
batch_patterns <- 64
batch_points <- 2^20
# A worker returns an estimate for each pattern.
worker_patterns <- 4
# The most points that are held while none of the patterns has the labels asked for.
opening_points <- 2^24

label_pair <- function(between) {
  if (is.null(between)) {
    return(NULL)
  }
  if (length(between) != 2 || anyNA(between)) fail('between must be two labels, as in between = c("Na", "Cl")')
  vapply(seq_along(between), function(i) label_name(between[[i]]), "")
}

# A list of columns x and y is one pattern.
is_several <- function(x) {
  holds_points <- function(item) is.list(item) || is.matrix(item)
  listed <- is.list(x) && (!is.object(x) || inherits(x, c("anylist", "listof")))
  inherits(x, "hl_frames") || (listed && all(vapply(x, holds_points, NA)))
}

# Returns the patterns up to the first that surely has an estimate, since that fixes the plan.
opening_patterns <- function(next_item, convert, between) {
  patterns <- list()
  points <- 0
  while (points < opening_points && !is.null(item <- next_item())) {
    pattern <- convert(item)
    patterns[[length(patterns) + 1]] <- pattern
    counts <- vapply(between, function(name) sum(pattern$label_names[pattern$label_codes + 1] == name), 0)
    if (min(counts, NROW(pattern$points)) >= 2) break
    points <- points + NROW(pattern$points)
  }
  patterns
}

# Is `measure`, or for several patterns the mean of its results.
estimate <- function(operation, x, window, executor, options) {
  check_cluster(executor)
  if (!is_several(x)) {
    return(measure(operation, x, window, options))
  }
  streamed <- inherits(x, "hl_frames")
  next_item <- if (streamed) frame_iterator(x) else item_reader(x)
  convert <- function(item) as_pattern(item, window)
  first <- opening_patterns(next_item, convert, options[["between"]])
  most <- if (is.null(executor)) batch_patterns else worker_patterns
  data <- function() task_reader(next_item, convert, most, batch_points, first = length(first))
  mean <- in_rounds(executor, operation, options, data, if (streamed) 0 else length(x), list(pattern = first))
  present(mean, attr(first[[1]]$window, "frame"))
}

as.data.frame.hl_result <- function(x, ...) {
  columns <- quietly("table", list(result = x))
  values <- lapply(columns, function(column) unlist(column$values) %||% character())
  as.data.frame(stats::setNames(values, vapply(columns, `[[`, "", "name")), ...)
}
