# Summaries in real space: estimated from a pattern, or exact for a model.

# spatstat's names for the edge corrections. Its envelope() asks for "best".
correction_synonyms <- c(translate = "translation", trans = "translation", iso = "isotropic", Ripley = "isotropic",
  rs = "border", raw = "none"
)

correction_name <- function(correction) {
  if (identical(correction, "best")) {
    return(NULL)
  }
  known <- is.character(correction) && length(correction) == 1 && correction %in% names(correction_synonyms)
  if (known) correction_synonyms[[correction]] else correction
}

# Returns r, from the arguments that spatstat's envelope() passes to a summary function.
distances <- function(r, ..., rmax = NULL, nrval = 513, correction = NULL, zerocor = NULL) {
  refuse(list(..., correction = correction_name(correction), zerocor = correction_name(zerocor)), "of this function")
  if (!is.null(r) || is.null(rmax)) {
    return(r)
  }
  if (!is.numeric(rmax) || length(rmax) != 1 || !is.finite(rmax)) fail("rmax must be one finite number")
  check_count(nrval, "nrval", 2)
  seq(0, rmax, length.out = nrval)
}

# `options` are the estimator's. Those that were `given` are refused for a model.
summary_curve <- function(operation, x, r, window, threads, executor, options = list(), given = options) {
  if (!is_model(x)) {
    return(estimate(operation, x, window, executor, c(list(r = r, threads = threads), options)))
  }
  refuse(c(list(window = window, executor = executor), given), "for a model")
  run(paste0("model_", operation), list(model = as_model(x), r = r, threads = threads))
}

hl_k_function <- function(x, r = NULL, correction = "translation", ..., window = NULL, threads = NULL,
                          between = NULL, executor = NULL, trend = NULL, intensity = NULL, normpower = NULL) {
  graded <- inhomogeneous(x, window, trend, intensity, normpower, list(...))
  options <- c(list(correction = correction_name(correction), between = label_pair(between)), graded)
  given <- if (missing(correction)) options[-1] else options
  summary_curve("k_function", x, pair_distances(r, list(...)), window, threads, executor, options, given)
}

hl_l_function <- function(x, r = NULL, correction = "translation", ..., window = NULL, threads = NULL,
                          between = NULL, executor = NULL, trend = NULL, intensity = NULL, normpower = NULL) {
  graded <- inhomogeneous(x, window, trend, intensity, normpower, list(...))
  options <- list(r = pair_distances(r, list(...)), correction = correction_name(correction), threads = threads)
  estimate("l_function", x, window, executor, c(options, list(between = label_pair(between)), graded))
}

hl_g_function <- function(x, r = NULL, correction = NULL, ..., window = NULL, threads = NULL,
                          executor = NULL) {
  options <- list(r = distances(r, ...), correction = correction_name(correction), threads = threads)
  estimate("g_function", x, window, executor, options)
}

hl_f_function <- function(x, r = NULL, correction = NULL, ..., window = NULL, threads = NULL,
                          executor = NULL) {
  options <- list(r = distances(r, ...), correction = correction_name(correction), threads = threads)
  estimate("f_function", x, window, executor, options)
}

hl_pair_correlation <- function(x, r = NULL, method = "kernel", ..., bandwidth = NULL, voxel = NULL, window = NULL,
                                threads = NULL,
                                between = NULL, executor = NULL, trend = NULL, intensity = NULL, normpower = NULL) {
  graded <- inhomogeneous(x, window, trend, intensity, normpower, list(...))
  options <- list(
    method = if (!is_model(x) || !missing(method)) method, bandwidth = bandwidth, voxel = voxel,
    between = label_pair(between)
  )
  summary_curve("pair_correlation", x, pair_distances(r, list(...)), window, threads, executor, c(options, graded))
}

hl_number_variance <- function(x, r = NULL, ..., window = NULL, threads = NULL,
                               executor = NULL) {
  summary_curve("number_variance", x, distances(r, ...), window, threads, executor)
}

hl_fry <- function(x, rmax = NULL, thickness = NULL, max_vectors = NULL, window = NULL, threads = NULL,
                   executor = NULL) {
  options <- list(rmax = rmax, thickness = thickness, max_vectors = max_vectors, threads = threads)
  estimate("fry", x, window, executor, options)
}

hl_neighbor_angles <- function(x, bins = NULL, window = NULL, threads = NULL,
                               executor = NULL, projected = FALSE) {
  estimate("neighbor_angles", x, window, executor, list(bins = bins, projected = projected, threads = threads))
}

hl_box_counts <- function(x, side = NULL, gap = 0, window = NULL, threads = NULL,
                          executor = NULL) {
  estimate("box_counts", x, window, executor, list(side = side, gap = gap, threads = threads))
}

hl_axis_counts <- function(x, bins = NULL, window = NULL, threads = NULL,
                           executor = NULL) {
  estimate("axis_counts", x, window, executor, list(bins = bins, threads = threads))
}

hl_lambda_metric <- function(x, rmax = NULL, window = NULL, threads = NULL,
                             executor = NULL) {
  if (!is_model(x)) {
    return(estimate("lambda_metric", x, window, executor, list(rmax = rmax, threads = threads)))
  }
  refuse(list(rmax = rmax, window = window, executor = executor), "for a model")
  run("model_lambda_metric", list(model = as_model(x), threads = threads))
}

hl_tau_metric <- function(x, size = NULL, bin = NULL, window = NULL, threads = NULL,
                          executor = NULL) {
  if (!is_model(x)) {
    return(estimate("tau_metric", x, window, executor, list(size = size, bin = bin, threads = threads)))
  }
  refuse(list(bin = bin, window = window, executor = executor), "for a model")
  run("model_tau_metric", list(model = as_model(x), size = size, threads = threads))
}
