# The structure factor: estimated from a pattern, or exact for a model.

hl_scattering_intensity <- function(x, kmax = NULL, k = NULL, tolerance = NULL, window = NULL, threads = NULL) {
  measure("scattering_intensity", x, window, list(kmax = kmax, k = k, tolerance = tolerance, threads = threads))
}

hl_structure_factor <- function(x, ...) UseMethod("hl_structure_factor")

hl_structure_factor.default <- function(x, kmax = NULL, method = "multitaper", ..., orders = NULL, taper = NULL,
                                        tolerance = NULL, voxel = NULL, max_lag = NULL, lag_window = NULL,
                                        window = NULL, threads = NULL) {
  refuse(list(...), "for a pattern")
  measure("structure_factor", x, window, list(
    kmax = kmax, method = method, orders = orders, taper = taper, tolerance = tolerance, voxel = voxel,
    max_lag = max_lag, lag_window = lag_window, threads = threads
  ))
}

hl_structure_factor.hl_model <- function(x, k, ..., threads = NULL) {
  refuse(list(...), "for a model")
  run("model_structure_factor", list(model = x, k = k, threads = threads))
}

hl_structure_factor.hl_fit <- function(x, ...) hl_structure_factor(x$model, ...)

hl_radial <- function(spectrum, bins = NULL, edges = NULL) {
  if (!inherits(spectrum, "hl_spectrum")) {
    fail("spectrum is ", describe(spectrum), "; give the result of hl_structure_factor or hl_scattering_intensity")
  }
  radial <- run("radial", list(spectrum = spectrum, bins = bins, edges = edges), known = spectrum$warnings)
  radial_fv(radial, attr(spectrum, "units"))
}
