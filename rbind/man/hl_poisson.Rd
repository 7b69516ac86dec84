\name{hl_poisson}
\alias{hl_poisson}
\alias{hl_thomas}
\alias{hl_matern_cluster}
\alias{hl_matern_ii}
\alias{hl_rsa}
\alias{hl_stealthy}
\alias{hl_ginibre}
\alias{hl_determinantal}
\alias{hl_berry_extrema}
\alias{hl_thinned}
\alias{hl_perturbed}
\alias{hl_perturbed_fractional}
\title{Models without a Lattice}
\description{
  Complete randomness, two cluster processes, two hard-core processes, stealthy patterns, the
  eigenvalues of complex Gaussian matrices, determinantal processes,
  the extrema of Berry's random wave, and any model
  thinned, displaced independently or moved by a fractional Brownian field.
  Lengths are in the window's units.
}
\usage{
hl_poisson(dim, intensity)
hl_thomas(dim, parent_intensity, cluster_size, sigma)
hl_matern_cluster(dim, parent_intensity, cluster_size, radius)
hl_matern_ii(dim, intensity, distance)
hl_rsa(dim, fraction, intensity = NULL)
hl_stealthy(dim, chi, intensity = NULL, tolerance = NULL)
hl_ginibre(intensity = NULL)
hl_determinantal(dim, kernel = "gaussian", scale = NULL, intensity = 1)
hl_berry_extrema(wavenumber)
hl_thinned(model, keep)
hl_perturbed(model, scale, law = NULL, alpha = NULL)
hl_perturbed_fractional(model, hurst, sigma = NULL)
}
\arguments{
  \item{dim}{The dimension: 1, 2 or 3.}
  \item{intensity}{The mean number of points in a unit of volume; 1 where it may be left out.}
  \item{parent_intensity, cluster_size}{The intensity of clusters, and the mean number of points in
    one.}
  \item{sigma, radius}{The spread of a Gaussian cluster, or the radius of a uniform one. For a
    fractional field, \code{sigma} is its size in mean spacings, 1 by default.}
  \item{hurst}{The field's Hurst index, between 0 and 1, or one for each coordinate.}
  \item{distance}{The least distance between points.}
  \item{fraction}{The share of space that the sequentially adsorbed balls fill.}
  \item{chi}{The share of the degrees of freedom that is constrained to S(k) = 0, below 1/2.}
  \item{tolerance}{The largest S that is left there; 1e-18 by default.}
  \item{kernel}{\code{"gaussian"}, which is spatstat's \code{dppGauss} with \code{scale} for its
    \code{alpha} (by default the largest possible), \code{"fermi-sphere"} or \code{"fermi-cube"}.}
  \item{wavenumber}{That of the planar wave.}
  \item{model}{A model, such as \code{\link{hl_gaussian_lattice}}, or a fit from
    \code{\link{hl_fit}}.}
  \item{keep}{The probability that a point is kept.}
  \item{scale, law, alpha}{The displacements' law is \code{"gaussian"} (the default; \code{scale} is
    the standard deviation), \code{"uniform"} (the cube's side), \code{"fejer"}, or \code{"stable"}
    or \code{"pareto"} with the index \code{alpha}.}
}
\value{
  An \code{hl_model}: a list of its parameters, for \code{\link{hl_sample}} and the functions listed
  there.
}
\references{
  Beliaev, D., Cammarota, V. and Wigman, I. (2019). Two-point function for critical points of a
  random plane wave. International Mathematics Research Notices 2019, 2661--2689.

  Lavancier, F., \enc{Møller}{Moller}, J. and Rubak, E. (2015). Determinantal point process models and
  statistical inference. Journal of the Royal Statistical Society B 77, 853--877.

  Thomassey, L., \enc{Lachièze-Rey}{Lachieze-Rey}, R. and Shapira, A. Regularization of a stationary
  point process by a stationary increments perturbation. Preprint.

  Zhang, G. and Torquato, S. (2013). Precise algorithm to generate random sequential addition of
  hard hyperspheres at saturation. Physical Review E 88, 053312.
}
\examples{
models <- list(
  hl_poisson(2, 1), hl_thomas(2, 0.25, 4, 0.3), hl_matern_cluster(2, 0.25, 4, 0.5),
  hl_matern_ii(2, 1, 0.5), hl_rsa(2, 0.4), hl_stealthy(2, 0.2), hl_ginibre(),
  hl_determinantal(2),
  hl_berry_extrema(4), hl_perturbed(hl_thinned(hl_ginibre(), 0.9), 0.1)
)
samples <- lapply(models, hl_sample, hl_box(c(0, 0), c(10, 10)), seed = 1)
plot(spatstat.geom::as.solist(samples), main = "Simulated patterns")
}
