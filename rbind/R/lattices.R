# Perturbed lattices. Their lengths are in lattice spacings, and `intensity` sets the scale.

# Returns the arguments of the calling function, which are a model's parameters.
parameters <- function(caller = parent.frame()) {
  sapply(names(formals(sys.function(sys.parent()))), get, envir = caller, simplify = FALSE)
}

hl_gaussian_lattice <- function(dim, sigma = NULL, range = NULL, gamma = 2, intensity = NULL, correlation = NULL,
                                nu = NULL, covariance = NULL, lattice = NULL, basis = NULL, fixed = FALSE) {
  new_model("gaussian_lattice", parameters())
}

hl_uniform_lattice <- function(dim, a, intensity = NULL, lattice = NULL, basis = NULL, fixed = FALSE, range = NULL,
                               gamma = 2) {
  # Independent displacements have no gamma, so the model equals one that was stored without it.
  if (is.null(range) && missing(gamma)) gamma <- NULL
  new_model("uniform_lattice", parameters())
}

hl_stable_lattice <- function(dim, alpha, scale, intensity = NULL, lattice = NULL, basis = NULL, fixed = FALSE) {
  new_model("stable_lattice", parameters())
}

hl_pareto_lattice <- function(dim, alpha, scale, intensity = NULL, lattice = NULL, basis = NULL, fixed = FALSE) {
  new_model("pareto_lattice", parameters())
}

hl_fejer_lattice <- function(dim, intensity = NULL, lattice = NULL, basis = NULL, fixed = FALSE) {
  new_model("fejer_lattice", parameters())
}

hl_fractional_lattice <- function(dim, hurst, sigma = NULL, palm = FALSE, intensity = NULL) {
  new_model("fractional_lattice", parameters())
}

hl_matched_lattice <- function(dim, rho, intensity = NULL) new_model("matched_lattice", parameters())
