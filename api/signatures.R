# Prints the R package's API, one promise to a line. Callers may give any argument before the dots by its position.

namespace <- asNamespace("hyperlat")
methods <- getNamespaceInfo(namespace, "S3methods")[, 3]
for (name in c(getNamespaceExports(namespace), methods)) {
  arguments <- formals(get(name, namespace))
  cat(name, "\n", sep = "")
  positions <- if ("..." %in% names(arguments)) match("...", names(arguments)) else length(arguments)
  for (i in seq_along(arguments)) {
    default <- paste(deparse(arguments[[i]]), collapse = " ")
    place <- if (i <= positions) paste0(" at ", i)
    argument <- paste0(name, "(", names(arguments)[i], ")")
    writeLines(c(paste0(argument, place), if (nzchar(default)) paste(argument, "=", default)))
  }
}
