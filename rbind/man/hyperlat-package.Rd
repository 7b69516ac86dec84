\name{hyperlat-package}
\alias{hyperlat-package}
\alias{hyperlat}
\title{Regular and Hyperuniform Point Patterns}
\description{
  Summarises, tests, fits and simulates point patterns in one to three dimensions, with the objects
  of \pkg{spatstat}. Start with \code{\link{hl_analyze}} or \code{vignette("hyperlat")}.

  Distances and wave numbers are in the data's units, with wave numbers in radians. An argument left
  as \code{NULL} takes the library's default, which scales with the mean spacing
  \eqn{\rho^{-1/d}}{rho^(-1/d)} at intensity \eqn{\rho}{rho}. Every method assumes a stationary
  pattern.
}
\section{Conditions}{
  A doubt about a result is a warning of class \code{hyperlat_warning}, and stays in the result's
  \code{$warnings}. Errors have the class \code{hyperlat_error}, and one of
  \code{hyperlat_input_error}, \code{hyperlat_memory_error} (the work would exceed
  \env{HYPERLAT_MAX_MEMORY}), \code{hyperlat_unsupported_error}, \code{hyperlat_file_error},
  \code{hyperlat_forked_error} (a helper process died) and \code{hyperlat_internal_error}.
}
\section{Long calls}{
  An interrupt stops any call. Work that takes over a second shows its progress, as messages, if
  \code{getOption("hyperlat.progress", interactive())} is true. Set \env{HYPERLAT_THREADS} and
  \env{HYPERLAT_MAX_MEMORY} before the package is loaded.
}
\section{Seeds}{
  A random result depends on its seed alone, and is the same as in Python and Go. It reports the
  seed as \code{$seed}, or as the attribute \code{"seed"} of a pattern or an image. Give a seed from
  \eqn{2^{53}}{2^53} up as a string of digits.
}
\section{Other processes}{
  All objects are plain data, which \code{saveRDS} stores and clusters can be sent. In a forked
  child, as of \code{parallel::mclapply}, the work is done by a helper process that starts by
  itself.
}
\references{
  Flimmel, D. (2026). Fitting regular point patterns with a hyperuniform perturbed lattice. Preprint
  of 3 March 2026.

  Klatt, M. A., Last, G. and Henze, N. (2026). A genuine test for hyperuniformity. Preprint, version
  2. \href{https://arxiv.org/abs/2210.12790}{arXiv:2210.12790}

  Klatt, M. A., Kim, J. and Torquato, S. (2020). Cloaking the underlying long-range order of
  randomly perturbed lattices. Physical Review E 101, 032118. \doi{10.1103/PhysRevE.101.032118}

  Ohser, J. (2026). Estimation of the pair correlation function of random point fields via frequency
  domain. Accepted on 19 March 2026.

  Thomassey, L., \enc{Lachièze-Rey}{Lachieze-Rey}, R. and Shapira, A. Regularization of a stationary
  point process by a stationary increments perturbation. Preprint.
}
\examples{
x <- hl_sample(hl_gaussian_lattice(2, 0.2), hl_box(c(0, 0), c(40, 40)), seed = 1)
hl_hyperuniformity_test(x)
tryCatch(hl_k_function(x, r = -1), hyperlat_input_error = conditionMessage)
}
