# The test of isotropy.

hl_anisotropy <- function(x, seed = NULL, nsim = NULL, level = NULL, window = NULL, threads = NULL) {
  measure("anisotropy", x, window, list(seed = draw_seed(seed), nsim = nsim, level = level, threads = threads))
}
