\name{hl_spectral_density}
\alias{hl_spectral_density}
\alias{hl_two_point_function}
\alias{hl_volume_fraction_variance}
\title{The Fluctuations of a Field}
\description{
  For n voxels of volume v, the spectral density is
  \eqn{\chi(k) = v |\mathrm{DFT}(x - \bar x)|^2 / n}{chi(k) = v |DFT(x - mean)|^2 / n}, averaged over
  shells of |k|. A medium is hyperuniform if it tends to 0 with k. Unless the field is periodic its
  edge adds a floor, which \code{\link{hl_hyperuniformity_verdict}} avoids.

  The two-point function is the chance that two places r apart are both in the phase, or the mean
  product of their grey values. Pairs are averaged in shells a voxel wide, and given distances are
  interpolated between those.

  The variance is that of the phase's share, or of the mean value, in a ball of radius r: the voxels
  whose centres are within r of one voxel's. It is too low by about the ball's share of the field.
}
\usage{
hl_spectral_density(x, kmax = NULL, vectors = FALSE,
  threads = NULL, executor = NULL)
hl_two_point_function(x, r = NULL, threads = NULL, executor = NULL)
hl_volume_fraction_variance(x, r = NULL, threads = NULL, executor = NULL)
}
\arguments{
  \item{x}{A field (see \code{\link{hl_field}}), or an \code{im}. A list of them gives their mean,
    with its \code{stderr} and a band of two standard errors.}
  \item{kmax}{The largest wave number, in radians per unit; by default pi over a voxel's side.}
  \item{vectors}{Whether to give the value at each wave vector too.}
  \item{r}{Increasing distances, up to half of the longest side; or radii, up to half of the
    shortest. The default radii go up to an eighth of it.}
  \item{threads}{The most cores to use; by default \env{HYPERLAT_THREADS}, or all.}
  \item{executor}{A cluster from \code{\link[parallel]{makeCluster}}, to share out several fields.}
}
\value{
  An \code{fv}, from which \code{$} also takes the \code{value} and the other fields: the spectral
  density's \code{stderr}, \code{count}, \code{vectors} and \code{vector_value}; the two-point
  function's \code{covariance}, and its values \code{along} each axis; and the \code{volume} and the
  number of the \code{balls}.
}
\examples{
x <- hl_field(volcano, spacing = 10, threshold = 150)
plot(hl_spectral_density(x), log10(.) ~ log10(k))
plot(hl_two_point_function(x))
hl_volume_fraction_variance(x, r = c(20, 40))$value
}
