# What every model can do, and the models made from other models.

new_model <- function(type, parameters) run("model", list(model = c(list(type = type), parameters)))

is_model <- function(x) inherits(x, c("hl_model", "hl_fit"))

as_model <- function(x) {
  if (!is_model(x)) fail("model is ", describe(x), "; give a fit, or a model such as hl_poisson(2, 1)")
  if (inherits(x, "hl_fit")) x$model else x
}

hl_model_info <- function(model) run("model_info", list(model = as_model(model)))

print.hl_model <- function(x, ...) {
  info <- hl_model_info(x)
  cat("Model: ", info$name, "\nHyperuniformity class: ", info$class, "\n", sep = "")
  print_notes(info$note, NULL)
  invisible(x)
}

hl_sample <- function(model, window, seed = NULL, nsim = 1, replicate = 0, drop = TRUE, threads = NULL) {
  check_count(nsim, "nsim")
  check_count(replicate, "replicate", 0)
  options <- list(model = as_model(model), window = as_window(window), seed = draw_seed(seed), threads = threads)
  frame <- frame_of(options$window)
  progress <- progress_line()
  on.exit(progress$close())
  doubts <- NULL
  samples <- lapply(seq_len(nsim), function(i) {
    progress$report("simulating", i - 1, nsim)
    pattern <- run("sample", c(options, replicate = replicate + i - 1), known = doubts)
    doubts <<- union(doubts, pattern$warnings)
    spatial_pattern(pattern, frame)
  })
  if (nsim == 1 && isTRUE(drop)) {
    return(samples[[1]])
  }
  names(samples) <- paste("Simulation", seq_len(nsim))
  structure(if (is.owin(frame)) as.solist(samples) else as.anylist(samples), seed = options$seed)
}

simulate.hl_model <- function(object, nsim = 1, seed = NULL, ..., window, drop = FALSE) { # nolint: object_name_linter.
  if (missing(window)) fail("a model has no window of its own; give one, as in simulate(model, window = Window(X))")
  hl_sample(object, window, seed = seed, nsim = nsim, drop = drop, ...)
}

hl_n_point_correlation <- function(model, points) {
  if (is.data.frame(points)) points <- coordinates(points, "points")
  if (is.matrix(points)) dim(points) <- c(1, dim(points))
  run("model_n_point_correlation", list(model = as_model(model), points = points))
}

hl_bragg_peaks <- function(model, kmax) run("model_bragg_peaks", list(model = as_model(model), kmax = kmax))

hl_is_cloaked <- function(model) run("model_is_cloaked", list(model = as_model(model)))

hl_thinned <- function(model, keep) new_model("thinned", list(model = as_model(model), keep = keep))

hl_graded <- function(model, lower, upper, powers, coefficients, limits = NULL, factor = NULL) {
  new_model("graded", list(
    model = as_model(model), lower = lower, upper = upper, powers = rbind(powers, deparse.level = 0),
    coefficients = coefficients, limits = limits, factor = factor
  ))
}

hl_perturbed <- function(model, scale, law = NULL, alpha = NULL) {
  new_model("perturbed", list(model = as_model(model), scale = scale, law = law, alpha = alpha))
}

hl_perturbed_fractional <- function(model, hurst, sigma = NULL) {
  new_model("perturbed_fractional", list(model = as_model(model), hurst = hurst, sigma = sigma))
}
