\name{hl_grains}
\alias{hl_grains}
\alias{hl_sized}
\alias{hl_sample_cells}
\title{Models of Grains}
\description{
  The samples of these models are the centroids of Laguerre cells that fill the window, with their
  volumes as weights. \code{hl_sample_cells} gives the cells of the same sample; for any other model
  it gives the Voronoi cells.

  \code{\link{hl_fit}} with \code{"grains"} learns the places and the sizes together, from centroids
  whose weights are the volumes, and \code{hl_grains} takes its numbers back. \code{hl_sized} deals
  volumes at random to the points of any model.
}
\usage{
hl_sized(model, sizes = NULL, spread = NULL)
hl_grains(model, levels, sizes, faces_sd, sphericity, correlation, stretch = NULL)
hl_sample_cells(model, window, seed = NULL, replicate = 0, threads = NULL)
}
\arguments{
  \item{model}{A model or a fit. For \code{hl_grains}, the \code{\link{hl_reconstruction}} of the centroids.}
  \item{sizes}{Relative volumes: for \code{hl_sized} each is as frequent as any other, and for
    \code{hl_grains} they are the quantiles at \code{levels}.}
  \item{spread}{The standard deviation of log-normal volumes, over their mean. With neither this nor
    \code{sizes}, the volumes are equal.}
  \item{levels}{Probabilities from 0 to 1.}
  \item{faces_sd}{The standard deviation of a grain's number of faces.}
  \item{sphericity}{The mean sphericity.}
  \item{correlation}{That between the logarithms of neighbours' volumes.}
  \item{stretch}{As for \code{\link{hl_cells}}. All else describes the grains with it undone.}
  \item{window}{A box or a triclinic cell, periodic or not; see \code{\link{hl_window}}.}
  \item{seed, replicate, threads}{As for \code{\link{hl_sample}}.}
}
\value{
  An \code{hl_model}. \code{hl_sample_cells} returns what \code{\link{hl_cells}} does, which
  \code{\link{hl_write}} saves for DAMASK, Neper or ParaView.
}
\examples{
torus <- hl_box(c(0, 0), c(20, 20), periodic = TRUE)
specimen <- hl_sample(hl_sized(hl_poisson(2, 1), spread = 0.7), torus, seed = 1)
grains <- hl_sample_cells(hl_fit(specimen, "grains"), torus, seed = 2)
plot(grains)
hl_write(grains, tempfile(fileext = ".vti"), voxel = 0.05)
}
