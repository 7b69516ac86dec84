\name{hl_centers}
\alias{hl_centers}
\alias{hl_centers.default}
\alias{hl_centers.hl_cells}
\title{Centroids as a Pattern}
\description{
  Returns the centroids of cells, or of a field's particles.
  In a field of two phases those are the connected
  parts of the phase. Any other field is taken for labels, in which each whole number above 0 is a
  particle, in ascending order.
}
\usage{
hl_centers(x, \dots)
\method{hl_centers}{default}(x, connectivity = NULL, threads = NULL, \dots)
\method{hl_centers}{hl_cells}(x, weighted = FALSE, \dots)
}
\arguments{
  \item{x}{A field (see \code{\link{hl_field}}), an \code{im}, or the result of \code{\link{hl_cells}}.}
  \item{weighted}{Whether each cell's centroid has its volume as a weight.}
  \item{connectivity}{What the voxels of one particle share: \code{"corners"}, the default, or
    \code{"faces"}.}
  \item{threads}{The most cores to use; by default \env{HYPERLAT_THREADS}, or all.}
  \item{\dots}{The options of a method.}
}
\value{
  A pattern (see \code{\link{hl_pattern}}) whose weights are the particles' areas or volumes. Those
  that the edge or the mask cuts have the label \code{"edge"}, and the others \code{"interior"}.

  The centroids of cells keep their points' labels. Cells without one are left out, with a warning.
}
\examples{
hl_centers(hl_field(volcano, spacing = 10, threshold = 180))
}
