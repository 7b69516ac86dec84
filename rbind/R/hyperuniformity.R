# Is the pattern hyperuniform?

# Returns one pattern, a list of them, or the frames of a file, as a list for the core.
as_samples <- function(x, window) {
  lapply(if (is_several(x)) unname(unclass(as.list(x))) else list(x), as_pattern, window)
}

hl_hyperuniformity_verdict <- function(x, level = NULL, window = NULL, threads = NULL, executor = NULL) {
  if (inherits(x, "hl_chunks")) {
    return(in_passes("chunked_verdict", x, window, executor, list(level = level, threads = threads)))
  }
  refuse(list(executor = executor), "unless the pattern comes in chunks")
  if (are_fields(x)) {
    return(run("field_verdict", list(field = field_list(x, window), level = level, threads = threads)))
  }
  patterns <- as_samples(x, window)
  verdict <- run("hyperuniformity_verdict", list(pattern = patterns, level = level, threads = threads))
  present(verdict, attr(patterns[[1]]$window, "frame"))
}

hl_hyperuniformity_test <- function(x, kmax = NULL, exponent = 2, level = 0.05, modes = "auto", null = "exact",
                                    window = NULL, threads = NULL) {
  patterns <- as_samples(x, window)
  test <- run("hyperuniformity_test", list(
    pattern = patterns, kmax = kmax, exponent = exponent, level = level, modes = modes, null = null, threads = threads
  ))
  present(test, name = data_name(substitute(x)))
}

hl_hyperuniformity_exponent <- function(x, scales = NULL, order = NULL, level = NULL, window = NULL, threads = NULL,
                                        method = NULL) {
  if (are_fields(x)) {
    refuse(list(scales = scales, order = order, method = if (!identical(method, "whittle")) method), "for a field")
    return(run("field_exponent", list(field = field_list(x, window), level = level, threads = threads)))
  }
  options <- list(scales = scales, order = order, level = level, method = method, threads = threads)
  measure("hyperuniformity_exponent", x, window, options)
}

hl_power_study <- function(model, window, nsim, keep = 1, seed = NULL, executor = NULL, kmax = NULL, exponent = NULL,
                           level = NULL, modes = NULL, null = NULL, threads = NULL, method = "test") {
  spread(executor, "power_study", list(
    model = as_model(model), window = as_window(window), nsim = nsim, keep = keep, seed = draw_seed(seed),
    kmax = kmax, exponent = exponent, level = level, modes = modes, null = null, method = method, threads = threads
  ))
}

hl_analyze <- function(x, seed = NULL, nsim = NULL, kmax = NULL, max_points = NULL, name = NULL, window = NULL,
                       threads = NULL) {
  if (is_field(x)) {
    refuse(list(nsim = nsim, kmax = kmax, max_points = max_points, window = window), "for a field")
    field <- as_field(x)
    return(present_field(run("analyze_field", list(field = field, name = name, threads = threads)), field))
  }
  options <- list(
    seed = draw_seed(seed), nsim = nsim, kmax = kmax, max_points = max_points, name = name, threads = threads
  )
  measure("analyze", x, window, options, name %||% data_name(substitute(x)))
}
