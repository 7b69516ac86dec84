\name{hl_prescribed_spectrum}
\alias{hl_prescribed_spectrum}
\alias{hl_spectrum_from_array}
\alias{hl_spectrum_from_function}
\alias{hl_reconstruction}
\title{Prescribed Spectra and Reconstructions}
\description{
  Models whose samples are uniform points, moved until they meet targets: a structure
  factor, or that and the distances between neighbours. \code{\link{hl_fit}} with
  \code{"reconstruction"} measures all the targets from a pattern, and \code{hl_reconstruction}
  takes them back.
}
\usage{
hl_prescribed_spectrum(dim, k = NULL, s = NULL, core = 0, intensity = NULL,
  grid = NULL, kmax = NULL, shape = NULL)
hl_spectrum_from_array(s, kmax, core = 0, intensity = NULL)
hl_spectrum_from_function(dim, f, kmax, core = 0, intensity = NULL, size = NULL)
hl_reconstruction(dim, intensity, r, counts, levels, neighbors, k, s, exponent,
  core = 0)
}
\arguments{
  \item{dim}{The dimension: 1, 2 or 3.}
  \item{k, s}{Increasing wave numbers, in radians, and the structure factor at each. It is linear
    between them and free above the last. Below the first, a prescribed spectrum is level. For
    \code{hl_spectrum_from_array}, \code{s} is the grid.}
  \item{grid, kmax, shape}{In place of those, an array with S for each wave vector, indexed by its
    components, which run evenly from \code{-kmax} to \code{kmax}. It is symmetric about its middle,
    and \code{NaN} where S is free. \code{shape} is that of the array, and may be left out.}
  \item{f, size}{A function that takes a matrix with a wave vector in each row, and gives S or
    \code{NA} for each. It is called once, for those up to the length \code{kmax} in a grid with
    \code{size} along each axis: 4097, 513 or 101 by default in 1, 2 or 3 dimensions.}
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
ellipse <- function(k) ifelse((k[, 1] / 4)^2 + (k[, 2] / 2)^2 < 1, 0, NA)
y <- hl_sample(hl_spectrum_from_function(2, ellipse, 4), hl_box(c(0, 0), c(20, 20), periodic = TRUE))
like <- hl_fit(x, "reconstruction")
plot(hl_sample(like, hl_ball(c(0, 0), 20), seed = 1), main = "A simulated pattern")
}
