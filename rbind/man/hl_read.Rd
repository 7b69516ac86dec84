\name{hl_read}
\alias{hl_read}
\alias{hl_read_frames}
\alias{hl_map_frames}
\alias{as.list.hl_frames}
\alias{print.hl_frames}
\alias{hl_write}
\alias{hl_read_mask}
\title{Files of Points and Masks}
\description{
  \code{hl_read} reads a table (delimited text, \file{.npy}, \file{.xlsx}, Parquet or GeoJSON) or a
  file of atoms (XYZ, a LAMMPS dump or data file, POSCAR, GRO or PDB), which gzip or bzip2 may have
  compressed.

  \code{hl_read_frames} describes the frames of such a file, and reads nothing yet. The estimators
  and \code{hl_map_frames} read them in one pass, in memory that does not grow with their number; a
  table with a column for its frames is held whole. \code{as.list} reads them all.

  \code{hl_write} saves a pattern so that \code{hl_read} gives exactly its coordinates: alone in a
  \file{.npy} file, and with the window, labels and weights in any other. Units are not saved.
  A \file{.xyz} file is extended XYZ. The result of \code{\link{hl_cells}} is saved as polyhedra
  (\file{.vtu}), as a map (\file{.vti} for DAMASK, \file{.tif}, \file{.npy}), or as \file{.seeds} and
  \file{.weights} for Neper.
  \code{hl_read_mask} reads a window from a \file{.npy} array, whose first axis is x.
}
\usage{
hl_read(path, window = NULL, columns = NULL, crop = FALSE, decimal = NULL,
  frame = NULL, sheet = NULL, threads = NULL, label = NULL, weight = NULL,
  skip = 0, frame_column = NULL, encoding = NULL)
hl_read_frames(path, window = NULL, columns = NULL, crop = FALSE, start = NULL,
  stop = NULL, step = NULL, label = NULL, weight = NULL, skip = 0,
  decimal = NULL, frame_column = NULL, sheet = NULL, threads = NULL,
  encoding = NULL)
hl_map_frames(frames, f, ...)
hl_write(x, path, comments = NULL, voxel = NULL)
hl_read_mask(path, spacing, origin = NULL)
}
\arguments{
  \item{path}{A file name.}
  \item{voxel}{The side of a voxel in a map of cells; see \code{\link{hl_to_field}}.}
  \item{window}{By default the file's own, or else the bounding box, with a warning.}
  \item{columns}{The coordinates, by name or by number from 1. By default they are found by name.}
  \item{crop}{Whether to leave out points outside the window, which are otherwise an error.}
  \item{decimal}{\code{"."} or \code{","}, where the text does not show its decimal mark.}
  \item{frame}{The frame of a trajectory or a table, from 1; -1 is the last.}
  \item{label, weight}{The columns of labels and of weights. The labels of atoms are by default
    their species.}
  \item{skip}{The number of lines to pass over at the start.}
  \item{frame_column}{The column that divides a table into frames. By default it is found by name.}
  \item{start, stop, step}{The first and the last frame, from 1, and the distance between those that
    are read. -1 is the last. By default all are read.}
  \item{frames}{The result of \code{hl_read_frames}.}
  \item{f, ...}{A function to call on each frame, and its further arguments.}
  \item{sheet}{The name of a workbook's sheet.}
  \item{encoding}{That of text, such as \code{"windows-1251"}. By default it is UTF-8, or else
    Windows-1252.}
  \item{threads}{The most cores to use; by default \env{HYPERLAT_THREADS}, or all.}
  \item{x}{A \code{ppp}, a \code{pp3}, or anything else that \code{\link{hl_pattern}} takes or
    returns.}
  \item{comments}{Lines for the head of a text file.}
  \item{spacing, origin}{As in \code{\link{hl_mask}}.}
}
\value{
  A pattern as from \code{\link{hl_pattern}}; an \code{hl_frames}; a list of the results of
  \code{f}; the path, invisibly; and a window.
}
\examples{
x <- hl_sample(hl_gaussian_lattice(2, 0.2), hl_box(c(0, 0), c(40, 40)), seed = 1)
path <- tempfile(fileext = ".csv")
hl_write(x, path, comments = "simulated")
hl_read(path)

write.csv(data.frame(frame = rep(1:3, each = 50), x = runif(150), y = runif(150)), path)
frames <- hl_read_frames(path, hl_box(c(0, 0), c(1, 1)))
unlist(hl_map_frames(frames, function(x) mean(x$x)))
}
