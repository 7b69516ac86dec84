\name{hl_read}
\alias{hl_read}
\alias{hl_write}
\alias{hl_read_mask}
\title{Files of Points and Masks}
\description{
  \code{hl_read} reads delimited text, \file{.npy}, \file{.xlsx}, extended XYZ or a LAMMPS dump,
  gzipped or not. \code{hl_write} saves a pattern so that \code{hl_read} gives exactly its
  coordinates: alone in a \file{.npy} file, and with the window in any other. Units are not saved.
  \code{hl_read_mask} reads a window from a \file{.npy} array, whose first axis is x.
}
\usage{
hl_read(path, window = NULL, columns = NULL, crop = FALSE, decimal = NULL,
  frame = NULL, sheet = NULL, threads = NULL)
hl_write(x, path, comments = NULL)
hl_read_mask(path, spacing, origin = NULL)
}
\arguments{
  \item{path}{A file name.}
  \item{window}{By default the file's own, or else the bounding box, with a warning.}
  \item{columns}{The coordinates, by name or by number from 1. By default they are found by name.}
  \item{crop}{Whether to leave out points outside the window, which are otherwise an error.}
  \item{decimal}{\code{"."} or \code{","}, where the text does not show its decimal mark.}
  \item{frame}{The frame of a trajectory, from 1; -1 is the last.}
  \item{sheet}{The name of a workbook's sheet.}
  \item{threads}{The most cores to use; by default \env{HYPERLAT_THREADS}, or all.}
  \item{x}{A \code{ppp}, a \code{pp3}, or anything else that \code{\link{hl_pattern}} takes or
    returns.}
  \item{comments}{Lines for the head of a text file.}
  \item{spacing, origin}{As in \code{\link{hl_mask}}.}
}
\value{
  A pattern as from \code{\link{hl_pattern}}; the path, invisibly; and a window.
}
\examples{
x <- hl_sample(hl_gaussian_lattice(2, 0.2), hl_box(c(0, 0), c(40, 40)), seed = 1)
path <- tempfile(fileext = ".csv")
hl_write(x, path, comments = "simulated")
hl_read(path)
}
