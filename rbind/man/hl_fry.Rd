\name{hl_fry}
\alias{hl_fry}
\alias{hl_neighbor_angles}
\alias{hl_box_counts}
\alias{hl_axis_counts}
\title{Checks of Isotropy and Stationarity}
\description{
  \code{hl_fry} gives the vectors between close points, and \code{hl_neighbor_angles} the directions
  to nearest neighbours; both show anisotropy. \code{hl_box_counts} counts points in a grid of boxes
  wholly inside the window. \code{hl_axis_counts} counts them in slabs across each axis, and warns
  of a trend.
}
\usage{
hl_fry(x, rmax = NULL, thickness = NULL, max_vectors = NULL, window = NULL,
  threads = NULL, executor = NULL)
hl_neighbor_angles(x, bins = NULL, window = NULL, threads = NULL,
  executor = NULL, projected = FALSE)
hl_box_counts(x, side = NULL, gap = 0, window = NULL, threads = NULL,
  executor = NULL)
hl_axis_counts(x, bins = NULL, window = NULL, threads = NULL, executor = NULL)
}
\arguments{
  \item{x}{A \code{ppp}, a \code{pp3}, or anything else that \code{\link{hl_pattern}} takes or
    returns. Several, in a list or from \code{hl_read_frames}, give the mean.}
  \item{rmax}{The longest vector; 3 mean spacings by default.}
  \item{thickness}{In three dimensions, that of the slab about each coordinate plane.}
  \item{max_vectors}{The most vectors that a slab keeps, as a uniform sample.}
  \item{window}{The window of a matrix or data frame, or one to replace the pattern's own; see
    \code{\link{hl_window}}.}
  \item{threads}{The most cores to use; by default \env{HYPERLAT_THREADS}, or all.}
  \item{bins}{The number of sectors, or of slabs.}
  \item{projected}{In three dimensions, project all points on a plane before seeking their neighbours,
    as Flimmel does. Otherwise the neighbours are those in space.}
  \item{side, gap}{The side of a box, 2.7 mean spacings by default, and the space between boxes.}
  \item{executor}{A cluster from \code{\link[parallel]{makeCluster}}, to share out several patterns.}
}
\value{
  An \code{\link{hl_result}}, with these fields in turn: \code{slabs}; \code{planes} and
  \code{edges}; \code{counts}, \code{mean}, \code{variance} and their ratio \code{dispersion}, which
  is 1 for a Poisson process; \code{axes} and \code{trend}. For several patterns, \code{value} and
  \code{stderr} hold the mean histogram of each plane or axis. The moments of the counts in boxes are
  then means, and \code{stderr} is that of \code{dispersion}.
}
\references{
  Flimmel, D. (2026). Fitting regular point patterns with a hyperuniform perturbed lattice. Preprint
  of 3 March 2026.
}
\examples{
x <- hl_sample(hl_gaussian_lattice(2, 0.2), hl_box(c(0, 0), c(40, 40)), seed = 1)
plot(hl_fry(x))
plot(hl_neighbor_angles(x, bins = 12))
hl_box_counts(x, side = 4, gap = 1)$dispersion
hl_axis_counts(x)
}
