# Converts between R's values and the C API's JSON and named arrays.

# The newest version of the objects' layout. Each object has the oldest that holds it, which saveRDS stores.
object_format <- 2L

# The fields that hold text, so that an empty one is character(0).
text_fields <- c("warnings", "notes", "on_bound", "summary", "reductions", "label_names")

# Returns options as `json` and `arrays`. NULL stands for the core's default.
encode <- function(options) {
  arrays <- list()
  convert <- function(x, name) {
    if (is.object(x)) x <- core_form(x, name)
    if (is.null(x)) {
      "null"
    } else if (is.list(x)) {
      encode_list(x, name, convert)
    } else if (is.character(x)) {
      encode_text(x, name)
    } else if (length(x) == 1 && is.null(dim(x))) {
      encode_scalar(x, name)
    } else {
      key <- as.character(length(arrays) + 1)
      arrays[[key]] <<- row_major(x, name)
      paste0('{"$array":"', key, '"}')
    }
  }
  json <- convert(options, "options")
  list(json = json, arrays = arrays)
}

encode_list <- function(x, name, convert) {
  keys <- names(x)
  items <- vapply(seq_along(x), function(i) convert(x[[i]], keys[i] %||% name), "")
  if (is.null(keys)) {
    return(paste0("[", paste(items, collapse = ","), "]"))
  }
  paste0("{", paste0(quoted(keys), ":", items, collapse = ",", recycle0 = TRUE), "}")
}

encode_text <- function(x, name) {
  if (anyNA(x)) fail(name, " is NA; give a value, or leave it out")
  if (length(x) != 1) {
    return(paste0("[", paste(quoted(x), collapse = ","), "]"))
  }
  # A file's name is the bytes that the system knows, in whatever encoding.
  if (name == "path") {
    bytes <- charToRaw(if (Encoding(x) == "unknown" || !l10n_info()$`UTF-8`) x else enc2utf8(x))
    return(paste0('{"$bytes":"', paste(bytes, collapse = ""), '"}'))
  }
  # A seed of 2^53 or more is held as its digits.
  if (name == "seed" && grepl("^[1-9][0-9]*$", x)) x else quoted(x)
}

quoted <- function(x) {
  # The C locale says nothing of bytes beyond ASCII, and enc2utf8 would spell them out.
  if (Sys.getlocale("LC_CTYPE") %in% c("C", "POSIX")) Encoding(x)[Encoding(x) == "unknown" & validUTF8(x)] <- "UTF-8"
  x <- gsub('(["\\\\])', "\\\\\\1", enc2utf8(x))
  if (any(grepl("[\001-\037]", x))) {
    for (code in 1:31) x <- gsub(intToUtf8(code), sprintf("\\u%04x", code), x, fixed = TRUE)
  }
  paste0('"', x, '"', recycle0 = TRUE)
}

check_numbers <- function(x, name) {
  if (!is.numeric(x) && !is.logical(x)) fail(name, " is ", describe(x), "; it must hold real numbers")
  if (is.logical(x) && anyNA(x)) fail(name, " holds NA; replace it, or leave it out")
}

encode_scalar <- function(x, name) {
  check_numbers(x, name)
  if (is.logical(x)) {
    if (x) "true" else "false"
  } else if (is.finite(x)) {
    sprintf("%.17g", as.double(x))
  } else {
    sprintf('{"$float":"%s"}', if (is.na(x)) "nan" else tolower(x))
  }
}

# R's first index runs fastest, and C's last.
reverse_axes <- function(x) {
  if (length(dim(x)) < 2) x else if (is.matrix(x)) t(x) else aperm(x)
}

row_major <- function(x, name) {
  check_numbers(x, name)
  if (length(dim(x)) > 4) fail(name, " has ", length(dim(x)), " axes, which is too many")
  x <- reverse_axes(x)
  storage.mode(x) <- if (is.logical(x)) "raw" else "double"
  x
}

# Undoes `present`: returns an object as the core gave it.
core_form <- function(x, name) {
  if (inherits(x, "hl_fv")) x <- attr(x, "hyperlat")
  if (inherits(x, "hl_object")) {
    check_format(x)
    fields <- unclass(x)
    if (inherits(x, "htest")) fields <- fields[setdiff(names(fields), htest_fields)]
    if (inherits(x, "hl_cells")) fields[c("neighbors", "face_areas")] <- NULL
    c(list(`$class` = sub("^hl_", "", class(x)[1])), fields)
  } else if (is.im(x)) {
    t(x$v)
  } else if (is.data.frame(x)) {
    as.matrix(x)
  } else if (is.numeric(x) || is.logical(x) || is.character(x)) {
    unclass(x)
  } else {
    fail(name, " is ", describe(x), ", which hyperlat cannot use here")
  }
}

check_format <- function(x) {
  saved <- attr(x, "format")
  if (!isTRUE(saved <= object_format)) {
    fail(
      "this object has the format ", saved %||% "NULL", ", but this version of hyperlat reads up to ", object_format,
      "; update the package", kind = "unsupported"
    )
  }
}

# Returns parsed JSON with its arrays in place, and its objects given classes.
decode <- function(x, arrays) {
  if (!is.list(x)) {
    return(x)
  }
  keys <- names(x)
  if (identical(keys, "$array")) {
    return(reverse_axes(arrays[[x[[1]]]]))
  }
  if (identical(keys, "$float")) {
    return(as.double(x[[1]]))
  }
  nested <- vapply(x, is.list, NA)
  if (is.null(keys) && length(x) > 0 && !any(nested)) {
    return(unlist(x))
  }
  x[nested] <- lapply(x[nested], decode, arrays)
  x[nested & lengths(x) == 0 & names(x) %in% text_fields] <- list(character())
  if (identical(keys[1], "$class")) new_object(x[-1], x[[1]]) else x
}

new_object <- function(fields, kind) {
  parents <- switch(kind, window = , model = NULL, reported_fit = c("hl_fit", "hl_result"), "hl_result")
  structure(fields, class = c(paste0("hl_", kind), parents, "hl_object"), format = format_of(fields, kind))
}

# Format 2 added labels, weights, polygons of several pieces and cells with open sides.
format_of <- function(fields, kind) {
  newer <- switch(kind,
    pattern = any(c("label_names", "weights") %in% names(fields)),
    window = length(fields[["pieces"]]) > 0 || (identical(fields[["type"]], "cell") && !all(fields[["periodic"]])),
    FALSE
  )
  if (newer) 2L else 1L
}
