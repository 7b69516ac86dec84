\name{hl_field}
\alias{hl_field}
\alias{hl_read_field}
\alias{as.array.hl_field}
\title{Images and Other Fields}
\description{
  A field is an array of voxels in 1, 2 or 3 dimensions, whose indices are x, y and z in order.
  It has two phases if the array is logical or black and white (0, and 1, 255 or 65535), or if a
  phase or a threshold is given. Otherwise it has grey values.

  \code{hl_read_field} reads a PNG, a TIFF or a stack of them in one file, a BMP, a JPEG or a
  \file{.npy} array. The indices are the pages, rows and columns, without those of length 1. An
  image of two grey levels has two phases, and the brighter is the phase.
}
\usage{
hl_field(array, spacing = 1, periodic = FALSE, origin = NULL, mask = NULL,
  phase = NULL, threshold = NULL, below = FALSE)
hl_read_field(path, spacing = 1, periodic = FALSE, origin = NULL, mask = NULL,
  phase = NULL, threshold = NULL, below = FALSE, channel = NULL, threads = NULL)
\method{as.array}{hl_field}(x, \dots)
}
\arguments{
  \item{array}{A vector, a matrix or an array; or an \code{im}, which brings its pixels' size, its
    origin and its units, and whose \code{NA} pixels are left out.}
  \item{spacing}{The side of a voxel, or one for each axis.}
  \item{periodic}{One flag, or one for each axis.}
  \item{origin}{The lower corner of the first voxel.}
  \item{mask}{\code{TRUE} for the voxels to use: an array, a field, or an \code{owin} of pixels.
    The other voxels may hold anything.}
  \item{phase}{The value of the voxels that make the phase.}
  \item{threshold}{Makes the phase of the voxels above it.}
  \item{below}{Whether to take the voxels up to the threshold instead.}
  \item{path}{A file name.}
  \item{channel}{What to take from a colour image: \code{"red"}, \code{"green"}, \code{"blue"},
    \code{"alpha"} or \code{"grey"}.}
  \item{threads}{The most cores to use; by default \env{HYPERLAT_THREADS}, or all.}
  \item{x}{A field.}
  \item{\dots}{Ignored.}
}
\value{
  An \code{\link{hl_result}} with the \code{shape}, the \code{spacing}, whether it is \code{binary},
  and the \code{mean}, which for two phases is the volume fraction. \code{as.array} gives the voxels.
}
\seealso{
  \code{\link{hl_spectral_density}}, \code{\link{hl_centers}}. \code{\link{hl_analyze}},
  \code{\link{hl_hyperuniformity_verdict}} and \code{\link{hl_hyperuniformity_exponent}} take fields too.
}
\examples{
x <- hl_field(volcano, spacing = 10, threshold = 150)
x
plot(x)
}
