\name{hl_chunks}
\alias{hl_chunks}
\alias{hl_read_chunks}
\alias{hl_tiles}
\alias{hl_tile}
\alias{print.hl_chunks}
\title{Patterns That Do Not Fit in Memory}
\description{
  One pattern whose points come a chunk at a time: from a list or a function, from a file, or
  from a model. \code{\link{hl_hyperuniformity_verdict}} and \code{\link{hl_scattering_intensity}}
  take it, and give the result of the whole pattern in memory that does not grow with it.
}
\usage{
hl_chunks(x, window)
hl_read_chunks(path, window = NULL, columns = NULL, crop = FALSE, label = NULL,
               weight = NULL, skip = 0, decimal = NULL, encoding = NULL)
hl_tiles(model, window, seed = NULL, replicate = 0, size = NULL)
hl_tile(tiles, i, threads = NULL)
}
\arguments{
  \item{x}{A list of chunks, or a function that returns chunk \code{i}, from 1, and \code{NULL}
    after the last. A chunk is a matrix with a row for each point, or a pattern with its marks.}
  \item{window}{That of the whole pattern. A file may hold its own.}
  \item{path}{A file. Delimited text, \code{.npy} and Parquet are read as a stream, and others whole.}
  \item{columns, crop, label, weight, skip, decimal, encoding}{As in \code{\link{hl_read}}.}
  \item{model}{A lattice with independent displacements, thinned or not. A heavy tail needs a
    window that is periodic along all axes.}
  \item{seed, replicate}{As in \code{\link{hl_sample}}.}
  \item{size}{The number of lattice sites in a tile, rounded up to a multiple of 32768; by
    default \eqn{2^{23}}. The sample does not depend on it.}
  \item{tiles}{The result of \code{hl_tiles}.}
  \item{i}{The number of a tile, from 1 to \code{tiles$count}.}
  \item{threads}{The most cores to use.}
}
\details{
  A chunk may hold any of the points. All chunks are read at least twice, and it is an error if
  they change. Duplicates are not sought.

  A tile is the points that come from a band of the lattice's sites, wherever they land. In order,
  the tiles are exactly the points of \code{\link{hl_sample}}, unless the model is thinned.
}
\value{
  An object of class \code{hl_chunks}; that of \code{hl_tiles} has the \code{count} of tiles and
  the \code{seed}. \code{hl_tile} returns a matrix with a row for each point.
}
\examples{
tiles <- hl_tiles(hl_gaussian_lattice(2, 0.3), hl_box(c(0, 0), c(200, 200)), seed = 1, size = 32768)
nrow(hl_tile(tiles, 2))
hl_hyperuniformity_verdict(tiles)$verdict
}
