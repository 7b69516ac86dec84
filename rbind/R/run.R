# Runs a named operation of the core: here, in a helper, or on a cluster.

installed <- new.env()

# There is no .onUnload: a Go runtime cannot be unloaded.
.onLoad <- function(libname, pkgname) {
  folder <- file.path(normalizePath(libname), pkgname, "lib")
  installed$library <- list.files(folder, "^libhyperlat", full.names = TRUE)[1]
  installed$helper <- file.path(folder, "hyperlat-helper")
}

# Returns an operation's result without raising its warnings.
quietly <- function(operation, options) {
  request <- encode(options)
  progress <- progress_line()
  job <- .Call(C_job_start, operation, request$json, request$arrays, installed$library, installed$helper)
  on.exit({
    .Call(C_job_free, job)
    progress$close()
  })
  while ((state <- .Call(C_job_wait, job))$status < 0) {
    progress$report(state$stage, state$done, state$total)
  }
  if (state$status > 0) fail(state$error, kind = error_kinds[min(state$status, length(error_kinds))])
  decode(state$value, state$arrays)
}

# Returns an operation's result, and raises those of its warnings that are not `known`.
run <- function(operation, options, known = NULL) {
  result <- quietly(operation, options)
  if (is.list(result)) warn(setdiff(result[["warnings"]], known))
  result
}

# Runs an operation on a pattern, and returns the result in its form for R.
measure <- function(operation, x, window, options, name = NULL) {
  pattern <- as_pattern(x, window)
  present(run(operation, c(list(pattern = pattern), options)), attr(pattern$window, "frame"), name)
}

# An omitted seed comes from R's generator, so that set.seed decides it.
draw_seed <- function(seed) seed %||% sample.int(.Machine$integer.max, 1)

check_cluster <- function(executor) {
  if (!inherits(executor, "cluster")) {
    fail("executor is ", describe(executor), "; give a cluster from parallel::makeCluster")
  }
}

# Is `run`, with the operation's replicates computed in batches on a cluster.
spread <- function(executor, operation, options) {
  if (is.null(executor)) {
    return(run(operation, options))
  }
  check_cluster(executor)
  # An empty share checks the options here, and settles the number of replicates.
  total <- run_share(0, 0, operation, options)$total
  # Each batch prepares its sampler anew, so there are only enough to show progress.
  size <- max(8, ceiling(total / (8 * length(executor))))
  firsts <- seq(0, total - 1, by = size)
  progress <- progress_line()
  on.exit(progress$close())
  # The pattern goes to each node once, and not with each batch.
  parallel::clusterCall(executor, hold_request, list(operation = operation, options = options))
  on.exit(try(parallel::clusterCall(executor, hold_request, NULL), silent = TRUE), add = TRUE)
  rows <- lapply(split(firsts, (seq_along(firsts) - 1) %/% length(executor)), function(turn) {
    progress$report("simulating on the cluster", turn[1], total)
    lapply(parallel::clusterApply(executor, turn, run_held_share, size), `[[`, "rows")
  })
  run(operation, c(options, list(share = list(rows = unlist(rows, use.names = FALSE)))))
}

# What a node of a cluster is working on.
held <- new.env()

hold_request <- function(request) {
  held$request <- request
  NULL
}

run_held_share <- function(first, count) run_share(first, count, held$request$operation, held$request$options)

run_share <- function(first, count, operation, options) {
  quietly(operation, c(options, list(share = list(first = first, count = count))))
}

# Returns functions that draw and erase a line of progress, once work has taken a second.
progress_line <- function() {
  started <- proc.time()[["elapsed"]]
  width <- 0
  draw <- function(text) {
    width <<- max(width, nchar(text))
    message("\r", formatC(text, width = -width), "\r", appendLF = FALSE)
  }
  list(
    report = function(stage, done, total) {
      wanted <- isTRUE(getOption("hyperlat.progress", interactive()))
      if (wanted && total > 0 && proc.time()[["elapsed"]] - started > 1) {
        share <- min(done / total, 1)
        draw(sprintf("%s [%-20s] %3.0f%%", stage, strrep("=", 20 * share), 100 * share))
      }
    },
    close = function() if (width > 0) draw("")
  )
}
