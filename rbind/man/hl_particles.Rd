\name{hl_particles}
\alias{hl_particles}
\alias{hl_particles_from_cells}
\alias{hl_read_particles}
\alias{hl_centers.hl_packing}
\title{Particles with Radii}
\description{
  Rods, discs or spheres about the points of a pattern. They go in place of a field to
  \code{\link{hl_spectral_density}}, \code{\link{hl_volume_fraction_variance}},
  \code{\link{hl_hyperuniformity_verdict}}, \code{\link{hl_hyperuniformity_exponent}},
  \code{\link{hl_spreadability}} and
  \code{\link{hl_analyze}}, which then use their exact shapes. All but the last also take a list.
  The variance then comes with the hyperuniformity \code{length}.

  \code{hl_particles_from_cells} gives each particle the same share of its own Voronoi cell, which
  makes the packing hyperuniform, though its centres need not be.
}
\usage{
hl_particles(x, radii = NULL, diameters = NULL, window = NULL, threads = NULL)
hl_particles_from_cells(x, fraction = NULL, window = NULL, threads = NULL)
hl_read_particles(path, window = NULL, radii = NULL, diameters = NULL, ...)
\method{hl_centers}{hl_packing}(x, ...)
}
\arguments{
  \item{x}{The centres: a \code{ppp}, a \code{pp3}, or anything else that \code{\link{hl_pattern}}
    takes. Their weights are dropped. For \code{hl_centers}, particles.}
  \item{radii, diameters}{One of the two: a size for each point, or one for all. For a file, the
    name or number of their column; by default the radii are in \code{"radius"}.}
  \item{fraction}{The share of each cell; by default the largest at which no particles overlap.}
  \item{window}{The window of a matrix, a data frame or a file.}
  \item{path, ...}{A table or a dump, and further arguments of \code{\link{hl_read}}.}
  \item{threads}{The most cores to use; by default \env{HYPERLAT_THREADS}, or all.}
}
\value{
  An \code{hl_packing}, with the \code{radii}, the volume \code{fraction}, and the \code{overlap}: the
  share of the volume that two particles hold. That counts twice in every statistic, with a warning.
}
\references{
  Kim, J. and Torquato, S. (2019). New tessellation-based procedure to design perfectly hyperuniform
  disordered dispersions for materials discovery. Acta Materialia 168, 143--151.
}
\examples{
centres <- hl_sample(hl_rsa(2, 0.4), hl_box(c(0, 0), c(40, 40), periodic = TRUE), seed = 1)
b <- hl_particles_from_cells(centres)
plot(b)
hl_hyperuniformity_verdict(b)
}
