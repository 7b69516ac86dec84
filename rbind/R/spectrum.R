# The structure factor: estimated from a pattern, or exact for a model.

hl_scattering_intensity <- function(x, kmax = NULL, k = NULL, tolerance = NULL, window = NULL, threads = NULL,
                                    between = NULL, executor = NULL) {
  options <- list(kmax = kmax, k = k, tolerance = tolerance, between = label_pair(between), threads = threads)
  if (inherits(x, "hl_chunks")) {
    return(in_passes("chunked_scattering", x, window, executor, options))
  }
  estimate("scattering_intensity", x, window, executor, options)
}

hl_structure_factor <- function(x, ...) UseMethod("hl_structure_factor")

hl_structure_factor.default <- function(x, kmax = NULL, method = "multitaper", ..., orders = NULL, taper = NULL,
                                        tolerance = NULL, voxel = NULL, max_lag = NULL, lag_window = NULL,
                                        window = NULL, threads = NULL, between = NULL, executor = NULL) {
  refuse(list(...), "for a pattern")
  estimate("structure_factor", x, window, executor, list(
    kmax = kmax, method = method, orders = orders, taper = taper, tolerance = tolerance, voxel = voxel,
    max_lag = max_lag, lag_window = lag_window, between = label_pair(between), threads = threads
  ))
}

hl_structure_factor.hl_model <- function(x, k, ..., threads = NULL) {
  refuse(list(...), "for a model")
  run("model_structure_factor", list(model = x, k = k, threads = threads))
}

hl_structure_factor.hl_fit <- function(x, ...) hl_structure_factor(x$model, ...)

hl_radial <- function(spectrum, bins = NULL, edges = NULL, direction = NULL, angle = NULL) {
  options <- list(spectrum = spectrum, bins = bins, edges = edges, direction = direction, angle = angle)
  if (inherits(spectrum, "hl_spectral_density")) {
    return(structure(run("density_radial", options, known = spectrum$warnings), units = attr(spectrum, "units")))
  }
  if (!inherits(spectrum, "hl_spectrum")) {
    fail("spectrum is ", describe(spectrum), "; give the result of hl_structure_factor or hl_scattering_intensity")
  }
  radial <- run("radial", options, known = spectrum$warnings)
  radial_fv(radial, attr(spectrum, "units"))
}
