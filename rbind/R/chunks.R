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
  new_chunks(as_window(window), chunk = x)
}

hl_read_chunks <- function(path, window = NULL, columns = NULL, crop = FALSE, label = NULL, weight = NULL, skip = 0,
                           decimal = NULL, encoding = NULL) {
  read <- read_options(path, window, columns, label, weight, NULL, list(
    crop = crop, skip = skip, decimal = decimal, encoding = encoding
  ))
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

# Is `measure` for a pattern in chunks.
in_passes <- function(operation, x, window, executor, options) {
  refuse(list(window = window), "for chunks, which have their own")
  result <- if (is.null(x[["source"]])) {
    data <- function() task_reader(item_reader(x$chunk), chunk_part, call_chunks, call_points)
    in_rounds(executor, operation, c(options, list(chunks = list(window = x$window))), data)
  } else {
    spread(executor, operation, c(options, list(chunks = x$source)))
  }
  present(result, attr(x$window, "frame"))
}
