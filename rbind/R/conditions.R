# Errors and warnings, as conditions with classes of their own.

# The statuses of hyperlat.h, from 1.
error_kinds <- c("input", "memory", "unsupported", "file", "cancelled", "handle", "forked", "internal")

# Returns the outermost call into this package, which is the one the user wrote.
user_call <- function() {
  ours <- function(frame) identical(environment(sys.function(frame)), environment(user_call))
  sys.call(Find(ours, seq_len(sys.nframe())))
}

# A message may quote a label, whose control characters a terminal would obey.
printable <- function(text) {
  has_controls <- grepl("[\\x01-\\x08\\x0b-\\x1f\\x7f]|\\xc2[\\x80-\\x9f]", text, perl = TRUE, useBytes = TRUE)
  if (any(has_controls)) encodeString(text) else text
}

fail <- function(..., kind = "input") {
  classes <- c(paste0("hyperlat_", kind, "_error"), "hyperlat_error")
  stop(errorCondition(printable(paste0(...)), class = classes, call = user_call()))
}

warn <- function(doubts) {
  for (doubt in doubts) {
    warning(warningCondition(printable(doubt), class = "hyperlat_warning", call = user_call()))
  }
}

describe <- function(x) {
  if (is.null(x)) "NULL" else paste("of class", class(x)[1])
}

check_count <- function(x, name, least = 1) {
  if (!is.numeric(x) || length(x) != 1 || !isTRUE(x >= least && x == round(x) && x <= .Machine$integer.max)) {
    fail(name, " is ", deparse(x, nlines = 1), "; it must be a whole number from ", least, " to 2^31 - 1")
  }
}

# Refuses options that do not apply, which would otherwise be dropped silently.
refuse <- function(options, where) {
  given <- !vapply(options, is.null, NA)
  if (any(given)) {
    name <- c(names(options)[given], "")[1]
    fail(if (nzchar(name)) name else "an unnamed argument", " is not an option ", where, "; leave it out")
  }
}

`%||%` <- function(x, otherwise) if (is.null(x)) otherwise else x
