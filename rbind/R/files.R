# Files of points, masks and reports.

file_name <- function(path) {
  if (!is.character(path) || length(path) != 1) fail("path is ", describe(path), "; it must be one file name")
  path.expand(path)
}

hl_read <- function(path, window = NULL, columns = NULL, crop = FALSE, decimal = NULL, frame = NULL, sheet = NULL,
                    threads = NULL) {
  if (!is.null(window)) window <- as_window(window)
  if (anyNA(columns)) fail("columns holds NA; give names, or numbers from 1")
  # The core takes digits for a number, and anything in quotes for a name.
  spell <- function(column) if (is.numeric(column)) as.character(column) else paste0('"', column, '"')
  pattern <- run("read", list(
    path = file_name(path), window = window, columns = unlist(lapply(columns, spell)), crop = crop,
    decimal = decimal, frame = frame, sheet = sheet, syntax = "r", threads = threads
  ))
  spatial_pattern(pattern, frame_of(window %||% pattern$window))
}

hl_read_mask <- function(path, spacing, origin = NULL) {
  run("read_mask", list(path = file_name(path), spacing = spacing, origin = origin))
}

hl_write <- function(x, path, comments = NULL) {
  run("write", list(pattern = source_pattern(x), path = file_name(path), comments = comments))
  invisible(path)
}

hl_save <- function(report, path) {
  if (!inherits(report, "hl_report")) fail("report is ", describe(report), "; give the result of hl_analyze")
  run("save_report", list(report = report, path = file_name(path)))
  invisible(path)
}
