# Fits, the comparison of models, and the methods that R has for fitted models.

hl_fit <- function(x, family, rmin = NULL, rmax = NULL, weighted = FALSE, nsim = NULL, seed = NULL, window = NULL,
                   threads = NULL, method = NULL, lattice = NULL, thinned = NULL, radii = NULL, trend = NULL) {
  measure("fit", x, window, list(
    family = family, rmin = rmin, rmax = rmax, weighted = weighted, nsim = nsim, seed = draw_seed(seed),
    threads = threads, method = method, lattice = lattice, thinned = thinned, radii = radii, trend = trend
  ))
}

hl_intervals <- function(fit, nsim = NULL, level = NULL, seed = NULL, executor = NULL, threads = NULL) {
  if (!inherits(fit, "hl_fit")) fail("fit is ", describe(fit), "; give the result of hl_fit")
  options <- list(fit = fit, nsim = nsim, level = level, seed = draw_seed(seed), threads = threads)
  spread(executor, "fit_intervals", options)
}

hl_compare_models <- function(x, seed = NULL, families = NULL, quick = NULL, nsim = NULL, max_points = NULL,
                              window = NULL, threads = NULL, trend = NULL) {
  pattern <- as_pattern(x, window)
  comparison <- run("compare_models", list(
    pattern = pattern, seed = draw_seed(seed), families = if (!is.null(families)) as.list(families), quick = quick,
    nsim = nsim, max_points = max_points, trend = trend, threads = threads
  ))
  present_comparison(comparison, attr(pattern$window, "frame"), data_name(substitute(x)))
}

# Makes each candidate a fit like any other.
present_comparison <- function(comparison, frame, name) {
  as_fit <- function(candidate) {
    class(candidate) <- unique(append(class(candidate), "hl_fit", after = 1))
    present_fit(candidate, frame, name)
  }
  comparison$fits <- lapply(comparison$fits, as_fit)
  comparison$best <- comparison$fits[[1]]
  structure(comparison, units = frame$units)
}

# The core lists parameters alphabetically; this is the model's order.
coef.hl_fit <- function(object, ...) {
  estimates <- unlist(object$params)
  model <- object$model
  while (!is.null(model[["model"]])) model <- model$model
  if (length(estimates) == 0) {
    return(numeric())
  }
  estimates[order(match(names(estimates), setdiff(names(model), "intensity")))]
}

confint.hl_fit <- function(object, parm, level = 0.95, ...) {
  known <- names(coef(object))
  chosen <- if (missing(parm)) known else if (is.numeric(parm)) known[parm] else parm
  if (!all(chosen %in% known)) fail("parm is ", toString(parm), "; the parameters are ", toString(known))
  if (!is.numeric(level) || length(level) != 1 || !isTRUE(level > 0 && level < 1)) {
    fail("level is ", toString(level), "; give the coverage, such as 0.95")
  }
  # Rounding makes 1 - 0.95 the 0.05 that the other languages are given.
  interval_table(hl_intervals(object, level = signif(1 - level, 12), ...), chosen)
}

interval_table <- function(bootstrap, chosen) {
  ends <- 100 * c(bootstrap$level / 2, 1 - bootstrap$level / 2)
  table <- do.call(rbind, bootstrap$intervals[chosen])
  colnames(table) <- paste(format(ends, digits = 3, trim = TRUE), "%")
  table
}

simulate.hl_fit <- function(object, nsim = 1, seed = NULL, ..., # nolint: object_name_linter.
                            window = object$window, drop = FALSE) {
  simulate(object$model, nsim, seed, ..., window = window, drop = drop)
}

summary.hl_fit <- function(object, ..., intervals = object[["bootstrap"]]) {
  if (isTRUE(intervals)) intervals <- hl_intervals(object, ...) else refuse(list(...), "without intervals = TRUE")
  table <- cbind(estimate = coef(object))
  if (inherits(intervals, "hl_intervals")) {
    chosen <- rownames(table)
    table <- cbind(table, stderr = unlist(intervals$stderr[chosen]), interval_table(intervals, chosen))
  }
  structure(list(fit = object, coefficients = table), class = "summary.hl_fit")
}

print.summary.hl_fit <- function(x, digits = 4, ...) {
  print(x$fit)
  print(x$fit$window)
  print(x$fit$model)
  cat("\nCoefficients (a lattice's displacements in lattice spacings):\n")
  print(x$coefficients, digits = digits, ...)
  invisible(x)
}
