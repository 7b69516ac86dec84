# The package offers all that core/ops does, with the core's defaults.

catalog <- quietly("catalog", setNames(list(), character()))
namespace <- asNamespace("hyperlat")
public <- mget(c(getNamespaceExports(namespace), getNamespaceInfo(namespace, "S3methods")[, 3]), namespace)

# The core chooses these defaults in code; a test below compares them with it.
spelled_out <- list(correction = "translation", gamma = 2)

texts <- function(code) {
  if (is.character(code)) code else if (is.call(code)) unlist(lapply(Filter(is_given, as.list(code)), texts))
}

is_given <- function(code) !identical(code, substitute())

# Returns the functions that name an operation or a model. summary_curve also calls a model's theory.
callers <- function(name) {
  Filter(function(f) {
    named <- texts(body(f))
    name %in% c(named, if ("summary_curve" %in% all.names(body(f))) paste0("model_", named))
  }, c(public, mget(c("new_window", "new_model"), namespace)))
}

# Says which of the fields a function lacks, ignores, or gives another default.
faults <- function(f, fields) {
  used <- c(all.names(body(f)), if ("parameters" %in% all.names(body(f))) names(formals(f)))
  unlist(lapply(Filter(function(field) !field$plumbing, fields), function(field) {
    given <- Filter(is_given, as.list(formals(f))[field$name])[field$name][[1]]
    core <- gsub("[][]", "", field$default)
    if (field$type != "string") core <- if (nzchar(core)) as.numeric(core) else 0
    if (!field$name %in% used) {
      paste("lacks", field$name)
    } else if (!is.null(given) && given != core && !identical(given, spelled_out[[field$name]])) {
      paste("has another default for", field$name)
    }
  }))
}

expect_offered <- function(name, fields) {
  found <- lapply(callers(name), faults, fields)
  least <- if (length(found) > 0) found[[which.min(lengths(found))]] else "no function offers it"
  testthat::expect_null(least, label = name)
}

test_that("each operation is offered, with its options", {
  for (operation in catalog$operations) {
    # hl_pattern passes its options on to as_pattern.
    if (!operation$plumbing && operation$name != "pattern") expect_offered(operation$name, operation$options)
  }
  expect_null(faults(hl_pattern, Filter(function(op) op$name == "pattern", catalog$operations)[[1]]$options))
})

test_that("each model is offered, with its parameters", {
  for (model in catalog$models) expect_offered(model$name, model$fields)
})

test_that("the defaults that are spelled out are those of the core", {
  expect_identical(hl_k_function(cells, correction = NULL), hl_k_function(cells, correction = spelled_out$correction))
  with_gamma <- function(gamma) hl_k_function(hl_gaussian_lattice(2, 0.3, 2, gamma), 1)
  expect_identical(with_gamma(NULL), with_gamma(spelled_out$gamma))
})

test_that("the package has the core's version", {
  expect_identical(as.character(packageVersion("hyperlat")), catalog$version)
})
