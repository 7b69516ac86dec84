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
  if (!is.null(executor) && !inherits(executor, "cluster")) {
    fail("executor is ", describe(executor), "; give a cluster from parallel::makeCluster")
  }
}

# Is `run`, with the operation's replicates or tiles computed on a cluster.
spread <- function(executor, operation, options) {
  if (is.null(executor)) run(operation, options) else in_rounds(executor, operation, options)
}

# Returns an operation's result, after as many rounds of tasks as it asks for. Where the core has no tasks of
# its own, `data()` reads them, of `size` items if that is known. Only the first call gets the `opening` options.
in_rounds <- function(executor, operation, options, data = NULL, size = 0, opening = NULL) {
  check_cluster(executor)
  workers <- length(executor)
  progress <- progress_line()
  on.exit(progress$close())
  if (workers > 0) on.exit(try(parallel::clusterCall(executor, hold_request, NULL), silent = TRUE), add = TRUE)
  step <- run(operation, c(options, opening, list(work = list(workers = workers))))
  while (!is.object(step)) {
    request <- list(operation = operation, options = options, state = step$state)
    # What the tasks share goes to each node once.
    if (workers > 0) parallel::clusterCall(executor, hold_request, request)
    next_task <- if (length(step$tasks) > 0) item_reader(step$tasks) else data()
    total <- step$total
    while (length(turn <- Filter(length, lapply(seq_len(max(workers, 1)), function(node) next_task()))) > 0) {
      total <- if (workers == 0) {
        answer_task(turn[[1]], request, total)
      } else {
        answers <- parallel::clusterApply(executor, turn, answer_task)
        quietly(operation, list(work = list(total = total, answers = answers)))
      }
      progress$report(step$stage, total$done, max(step$size, size))
    }
    step <- run(operation, c(options, list(work = list(workers = workers, state = step$state, total = total))))
  }
  step
}

# What a node of a cluster is working on.
held <- new.env()

hold_request <- function(request) {
  held$request <- request
  NULL
}

answer_task <- function(task, request = held$request, total = NULL) {
  quietly(request$operation, c(request$options, list(work = list(state = request$state, task = task, total = total))))
}

# Returns a function that gives the next item of a list, or of a function of its number, and NULL after the last.
item_reader <- function(x) {
  taken <- 0
  function() {
    taken <<- taken + 1
    if (is.function(x)) x(taken) else if (taken <= length(x)) x[[taken]]
  }
}

# Returns a reader of tasks. One ends at so many patterns or chunks, or once it has so many points.
task_reader <- function(next_item, convert, most, most_points, first = 0) {
  ended <- FALSE
  function() {
    batch <- list()
    points <- 0
    while (!ended && length(batch) < most && points < most_points) {
      ended <<- is.null(item <- next_item())
      if (ended) break
      batch <- c(batch, list(convert(item)))
      points <- points + NROW(batch[[length(batch)]]$points)
    }
    first <<- first + length(batch)
    if (length(batch) > 0) list(first = first - length(batch), count = length(batch), data = batch)
  }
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
