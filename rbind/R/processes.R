# The models without a lattice. Their lengths are in the window's units.

hl_poisson <- function(dim, intensity) new_model("poisson", parameters())

hl_thomas <- function(dim, parent_intensity, cluster_size, sigma) new_model("thomas", parameters())

hl_matern_cluster <- function(dim, parent_intensity, cluster_size, radius) new_model("matern_cluster", parameters())

hl_matern_ii <- function(dim, intensity, distance) new_model("matern_ii", parameters())

hl_rsa <- function(dim, fraction, intensity = NULL) new_model("rsa", parameters())

hl_multi_strauss <- function(dim, beta, radii, gammas) new_model("multi_strauss", parameters())

hl_prescribed_spectrum <- function(dim, k, s, core = 0, intensity = NULL) new_model("prescribed_spectrum", parameters())

hl_reconstruction <- function(dim, intensity, r, counts, levels, neighbors, k, s, exponent, core = 0) {
  new_model("reconstruction", parameters())
}

hl_stealthy <- function(dim, chi, intensity = NULL) new_model("stealthy", parameters())

hl_ginibre <- function(intensity = NULL) new_model("ginibre", parameters())

hl_berry_extrema <- function(wavenumber) new_model("berry_extrema", parameters())

hl_wave <- function(model, window, seed = NULL, spacing = NULL, threads = NULL) {
  if (as_model(model)$type != "berry_extrema") fail("only a model from hl_berry_extrema has a wave")
  window <- as_window(window)
  wave <- run("berry_wave", list(
    window = window, wavenumber = model$wavenumber, spacing = spacing, seed = draw_seed(seed), threads = threads
  ))
  structure(pixel_image(wave$value, wave$x, wave$y, units_of(window)), seed = wave$seed)
}
