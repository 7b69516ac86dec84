\name{hl_gaussian_lattice}
\alias{hl_gaussian_lattice}
\alias{hl_uniform_lattice}
\alias{hl_stable_lattice}
\alias{hl_pareto_lattice}
\alias{hl_fejer_lattice}
\alias{hl_fractional_lattice}
\alias{hl_matched_lattice}
\title{Perturbed Lattices}
\description{
  Lattices whose sites are displaced at random. Lengths are in lattice spacings, and
  \code{intensity} sets the scale.
}
\usage{
hl_gaussian_lattice(dim, sigma = NULL, range = NULL, gamma = 2,
  intensity = NULL, correlation = NULL, nu = NULL, covariance = NULL,
  lattice = NULL, basis = NULL, fixed = FALSE)
hl_uniform_lattice(dim, a, intensity = NULL, lattice = NULL, basis = NULL,
  fixed = FALSE, range = NULL, gamma = 2)
hl_stable_lattice(dim, alpha, scale, intensity = NULL, lattice = NULL,
  basis = NULL, fixed = FALSE)
hl_pareto_lattice(dim, alpha, scale, intensity = NULL, lattice = NULL,
  basis = NULL, fixed = FALSE)
hl_fejer_lattice(dim, intensity = NULL, lattice = NULL, basis = NULL,
  fixed = FALSE)
hl_fractional_lattice(dim, hurst, sigma = NULL, palm = FALSE, intensity = NULL)
hl_matched_lattice(dim, rho, intensity = NULL)
}
\arguments{
  \item{dim}{The dimension: 1, 2 or 3.}
  \item{sigma}{The standard deviation of each coordinate of a displacement. For a fractional lattice
    it is that of a unit step, 1 by default.}
  \item{range, gamma}{Each coordinate has the covariance \eqn{\sigma^2 \exp(-|i|^\gamma /
    range)}{sigma^2 exp(-|i|^gamma / range)} between sites i apart. Without a range, sites are
    displaced independently. A uniform lattice takes the normal distribution function of such a
    field, with the variance 1.}
  \item{intensity}{1 by default, or with a \code{basis} that of the basis as it stands.}
  \item{correlation, nu}{\code{"matern"}, with the smoothness \code{nu}, or \code{"power-law"}, in
    place of the powered exponential.}
  \item{covariance}{The matrix of one displacement, in place of \code{sigma}.}
  \item{lattice, basis}{\code{"cubic"} (the default), \code{"hexagonal"}, \code{"bcc"} or
    \code{"fcc"}; or any lattice's basis, a vector to a row.}
  \item{fixed}{Whether to keep a site at the origin. Otherwise each sample is shifted uniformly.}
  \item{a}{Displacements are uniform over this multiple of the cell. Whole numbers hide all Bragg
    peaks.}
  \item{alpha, scale}{The index and scale of the law. A stable lattice has \eqn{S(k) = 1 - \exp(-2
    |scale \cdot k|^\alpha)}{S(k) = 1 - exp(-2 |scale k|^alpha)}. The Pareto density is proportional
    to \eqn{\max(|u|, scale)^{-d-\alpha}}{max(|u|, scale)^(-d-alpha)}.}
  \item{hurst}{The Hurst index of the fractional Brownian displacements, or one for each
    coordinate.}
  \item{palm}{Whether to keep a point at the origin. Otherwise samples are stationary.}
  \item{rho}{The number of Poisson points for each site, above 1. The pattern is those that a stable
    matching pairs with a site.}
}
\details{
  The Fejer lattice is displaced along each axis with the density \eqn{2 \sin^2(x/2) / (\pi x^2)}{2
  sin(x/2)^2 / (pi x^2)}.
}
\value{
  An \code{hl_model}: a list of its parameters, for \code{\link{hl_sample}} and the functions listed
  there.
}
\references{
  Flimmel, D. (2026). Fitting regular point patterns with a hyperuniform perturbed lattice. Preprint
  of 3 March 2026.

  Klatt, M. A., Kim, J. and Torquato, S. (2020). Cloaking the underlying long-range order of
  randomly perturbed lattices. Physical Review E 101, 032118. \doi{10.1103/PhysRevE.101.032118}

  Klatt, M. A., Last, G. and Yogeshwaran, D. (2020). Hyperuniform and rigid stable matchings. Random
  Structures and Algorithms 57, 439--473.

  Thomassey, L., \enc{Lachièze-Rey}{Lachieze-Rey}, R. and Shapira, A. Regularization of a stationary
  point process by a stationary increments perturbation. Preprint.
}
\examples{
hl_gaussian_lattice(3, sigma = 0.32, range = 2.5)
hl_is_cloaked(hl_uniform_lattice(2, a = 1))
hl_stable_lattice(2, alpha = 1, scale = 0.2)
hl_pareto_lattice(2, alpha = 0.5, scale = 0.2)
hl_structure_factor(hl_fejer_lattice(1), c(0.5, 2))
hl_model_info(hl_fractional_lattice(1, hurst = 0.25))$exponent
plot(hl_sample(hl_matched_lattice(2, rho = 3), hl_box(c(0, 0), c(20, 20))))
}
