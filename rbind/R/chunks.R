# Patterns that are never held whole, and the passes that the core takes over them.

# Each call costs a transform of the whole grid, so it should bring many points.
call_points <- 2^22
call_chunks <- 1024

new_chunks <- function(window, ..., class = NULL) structure(list(window = window, ...), class = c(class, "hl_chunks"))

hl_chunks <- function(x, window) {
  if (is.character(x)) fail("x is a file's name; pass hl_read_chunks(x, window)")
  if (!is.function(x) && !is_several(x) || inherits(x, "hl_frames")) {
    fail("x is ", describe(x), "; give a list of chunks, or a function that returns chunk i and NULL after the last")
  }
  new_chunks(as_window(window), chunk = if (is.function(x)) x else function(i) if (i <= length(x)) x[[i]])
}

hl_read_chunks <- function(path, window = NULL, columns = NULL, crop = FALSE, label = NULL, weight = NULL, skip = 0,
                           decimal = NULL) {
  read <- read_options(path, window, columns, label, weight, NULL, list(crop = crop, skip = skip, decimal = decimal))
  source <- list(path = normalizePath(read$path, mustWork = FALSE), read = read[names(read) != "path"])
  info <- quietly("chunks_info", list(chunks = source))
  new_chunks(read[["window"]] %||% info$window, source = source)
}

hl_tiles <- function(model, window, seed = NULL, replicate = 0, size = NULL) {
  options <- list(seed = draw_seed(seed), replicate = replicate, size = size)
  source <- list(model = as_model(model), window = as_window(window), tiles = options)
  count <- run("chunks_info", list(chunks = source))$tiles
  new_chunks(source$window, source = source, count = count, seed = options$seed, class = "hl_tiles")
}

hl_tile <- function(tiles, i, threads = NULL) {
  if (!inherits(tiles, "hl_tiles")) fail("tiles is ", describe(tiles), "; give the result of hl_tiles")
  check_count(i, "i")
  if (i > tiles$count) fail("there is no tile ", i, "; the sample has ", tiles$count)
  quietly("tile", list(chunks = tiles$source, index = i - 1, threads = threads))$points
}

print.hl_chunks <- function(x, ...) {
  cat(if (inherits(x, "hl_tiles")) paste(x$count, "tiles of a simulated pattern") else "A pattern in chunks", "\n")
  print(x$window)
  invisible(x)
}

# Returns a chunk as the core takes it.
chunk_part <- function(x) {
  if (inherits(x, "hl_pattern")) {
    return(unclass(x)[intersect(c("points", "weights", "label_names", "label_codes", "warnings"), names(x))])
  }
  c(list(points = coordinates(x, "a chunk"), warnings = attr(x, "warnings")), mark_fields(x))
}

# Returns a function that gives the source for the next call of the core, or NULL after the last.
share_reader <- function(x) {
  taken <- 0
  ended <- FALSE
  next_tile <- function() {
    taken <<- taken + 1
    if (taken <= x$count) list(model = x$source$model, tiles = x$source$tiles, tile = taken - 1)
  }
  next_parts <- function() {
    parts <- list()
    points <- 0
    while (!ended && points < call_points && length(parts) < call_chunks) {
      chunk <- x$chunk(taken + length(parts) + 1)
      ended <<- is.null(chunk)
      if (ended) break
      parts <- c(parts, list(chunk_part(chunk)))
      points <- points + NROW(parts[[length(parts)]]$points)
    }
    taken <<- taken + length(parts)
    if (length(parts) > 0) list(parts = parts, before = taken - length(parts))
  }
  if (inherits(x, "hl_tiles")) next_tile else next_parts
}

share_sums <- function(share, operation, common, options) {
  quietly(operation, c(options, list(chunks = c(common, share))))$sums
}

add_sums <- function(total, sums) {
  Map(function(ours, theirs) {
    list(
      added = if (!is.null(ours$added)) ours$added + theirs$added,
      listed = c(ours$listed, theirs$listed), warnings = unique(c(ours$warnings, theirs$warnings))
    )
  }, total, sums)
}

# Adds to `total` the sums over all chunks, in their order.
one_pass <- function(total, x, executor, ...) {
  next_share <- share_reader(x)
  repeat {
    shares <- Filter(length, lapply(seq_len(max(length(executor), 1)), function(worker) next_share()))
    if (length(shares) == 0) {
      return(total)
    }
    sums <- if (is.null(executor)) {
      lapply(shares, share_sums, ...)
    } else {
      parallel::clusterApply(executor, shares, share_sums, ...)
    }
    total <- Reduce(add_sums, sums, total)
  }
}

# Is `measure` for a pattern in chunks.
in_passes <- function(operation, x, window, executor, options) {
  refuse(list(window = window), "for chunks, which have their own")
  frame <- attr(x$window, "frame")
  if (is.null(executor) && !is.null(x[["source"]])) {
    return(present(run(operation, c(options, list(chunks = x$source))), frame))
  }
  if (!is.null(executor)) check_cluster(executor)
  if (!is.null(x[["source"]]$path)) fail("a file is read from start to end, so a cluster cannot share it; leave it out")
  totals <- list()
  repeat {
    # Without points the core returns the result, or else the zeros from which the next pass starts.
    common <- list(window = x$window, relay = list(totals = totals))
    step <- run(operation, c(options, list(chunks = common)))
    if (inherits(step, "hl_result")) {
      return(present(step, frame))
    }
    totals <- c(totals, list(one_pass(step$sums, x, executor, operation, common, options)))
  }
}
