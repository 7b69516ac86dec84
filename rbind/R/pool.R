# Feeds an estimator several patterns, a batch at a time. The core takes the mean.

# The mean so far crosses to the core and back with each batch, so a batch should not be small.
# These bounds keep one at a few tens of megabytes.
batch_patterns <- 64
batch_points <- 2^20
# A worker returns an estimate for each pattern.
worker_patterns <- 8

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

# Returns a function that gives the next patterns of x, up to `size`, as the core takes them.
batch_reader <- function(x, window) {
  taken <- 0
  next_item <- function() {
    taken <<- taken + 1
    if (taken <= length(x)) x[[taken]]
  }
  following <- if (inherits(x, "hl_frames")) frame_iterator(x) else next_item
  function(size) {
    batch <- list()
    points <- 0
    while (length(batch) < size && points < batch_points) {
      item <- following()
      if (is.null(item)) break
      batch <- c(batch, list(as_pattern(item, window)))
      points <- points + NROW(batch[[length(batch)]]$points)
    }
    batch
  }
}

# Is `measure`, or for several patterns the mean of its results.
estimate <- function(operation, x, window, executor, options) {
  if (!is.null(executor)) check_cluster(executor)
  if (!is_several(x)) {
    return(measure(operation, x, window, options))
  }
  read_batch <- batch_reader(x, window)
  first <- read_batch(1)
  state <- pool_step(operation, options, list(more = TRUE), first)
  progress <- progress_line()
  on.exit(progress$close())
  repeat {
    step <- if (is.null(executor)) {
      list(patterns = read_batch(batch_patterns))
    } else {
      list(entries = cluster_entries(executor, operation, options, state, read_batch))
    }
    if (length(step[[1]]) == 0) break
    state <- pool_step(operation, options, list(state = state, entries = step$entries, more = TRUE), step$patterns)
    progress$report("patterns", state$tally$patterns, if (inherits(x, "hl_frames")) 0 else length(x))
  }
  present(run(operation, c(options, list(pool = list(state = state)))), attr(first[[1]]$window, "frame"))
}

pool_step <- function(operation, options, pool, patterns) {
  quietly(operation, c(options, list(pool = pool, pattern = patterns)))
}

# Gives each worker a batch, and returns what they make of the patterns, in order.
cluster_entries <- function(executor, operation, options, state, read_batch) {
  batches <- Filter(length, lapply(seq_along(executor), function(worker) read_batch(worker_patterns)))
  before <- state$tally$patterns + cumsum(lengths(batches)) - lengths(batches)
  shares <- Map(function(batch, before) list(patterns = batch, before = before), batches, before)
  entries <- parallel::clusterApply(executor, shares, worker_entries, operation, options, state$plan)
  unlist(entries, recursive = FALSE)
}

worker_entries <- function(share, operation, options, plan) {
  pool_step(operation, options, list(plan = plan, before = share$before), share$patterns)
}

as.data.frame.hl_result <- function(x, ...) {
  columns <- quietly("table", list(result = x))
  values <- lapply(columns, function(column) unlist(column$values) %||% character())
  as.data.frame(stats::setNames(values, vapply(columns, `[[`, "", "name")), ...)
}
