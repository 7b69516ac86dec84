\name{hl_prescribed_spectrum}
\alias{hl_prescribed_spectrum}
\alias{hl_reconstruction}
\title{Prescribed Spectra and Reconstructions}
\description{
  Isotropic models whose samples are uniform points, moved until they meet targets: a structure
  factor, or that and the distances between neighbours. \code{\link{hl_fit}} with
  \code{"reconstruction"} measures all the targets from a pattern, and \code{hl_reconstruction}
  takes them back.
}
\usage{
hl_prescribed_spectrum(dim, k, s, core = 0, intensity = NULL)
hl_reconstruction(dim, intensity, r, counts, levels, neighbors, k, s, exponent,
  core = 0)
}
\arguments{
  \item{dim}{The dimension: 1, 2 or 3.}
  \item{k, s}{Increasing wave numbers, in radians, and the structure factor at each. It is linear
    between them and free above the last. Below the first, a prescribed spectrum is level.}
  \item{core}{The least distance between two points.}
  \item{intensity}{The mean number of points in a unit of volume; 1 where it may be left out.}
  \item{r, counts}{Increasing distances, and the mean number of neighbours within each.}
  \item{levels, neighbors}{Probabilities from 0 to 1, and a matrix with the quantiles there of the
    distance to the nearest neighbour in row 1, to the second nearest in row 2, and so on.}
  \item{exponent}{The power of k with which S goes on below the first of \code{k}; 0 for a plateau.}
}
\details{
  The targets are met on average: each sample draws its own, with about the fluctuations of a pattern
  of its size. A target that no pattern can have is an error, or else the samples warn of the misfit
  that they reached.
}
\value{
  An \code{hl_model}, for \code{\link{hl_sample}}.
}
\references{
  Uche, O. U., Torquato, S. and Stillinger, F. H. (2006). Collective coordinate control of density
  distributions. Physical Review E 74, 046122.
}
\examples{
k <- seq(0, 6, by = 0.1)
model <- hl_prescribed_spectrum(2, k, pmin((k / 5)^4, 1), core = 0.5)
x <- hl_sample(model, hl_box(c(0, 0), c(30, 30), periodic = TRUE), seed = 1)
plot(hl_radial(hl_structure_factor(x)))
like <- hl_fit(x, "reconstruction")
plot(hl_sample(like, hl_ball(c(0, 0), 20), seed = 1), main = "A simulated pattern")
}
