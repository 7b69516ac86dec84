\name{hl_window}
\alias{hl_window}
\alias{hl_box}
\alias{hl_ball}
\alias{hl_cylinder}
\alias{hl_polygon}
\alias{hl_mask}
\alias{hl_cell}
\alias{hl_window_info}
\alias{hl_contains}
\alias{hl_set_covariance}
\alias{as.owin.hl_window}
\title{Windows}
\description{
  The region in which points were observed. Wherever a window is asked for, an \code{owin} (a
  rectangle, polygons with holes, or a mask), a \code{box3}, a pattern or a fit will do as well.
  \code{hl_window} converts any of them.
}
\usage{
hl_box(lower, upper, periodic = FALSE)
hl_ball(center, radius)
hl_cylinder(center, radius, height)
hl_polygon(vertices, holes = list(), pieces = list())
hl_mask(array, spacing, origin = NULL)
hl_cell(basis, origin = NULL, periodic = TRUE)
hl_window(x)
hl_window_info(window)
hl_contains(window, points)
hl_set_covariance(window, lags)
\method{as.owin}{hl_window}(W, ..., fatal = TRUE)
}
\arguments{
  \item{lower, upper}{Opposite corners.}
  \item{periodic}{Whether the box or the cell wraps round: one flag, or one for each axis.}
  \item{center, radius, height}{A ball may have any dimension. A cylinder is along z, with its
    centre half way up.}
  \item{vertices, holes}{A ring, and a list of rings. Each has a row x, y for each vertex, in either
    sense. Rings may touch, but not cross.}
  \item{pieces}{The outlines of further pieces. A hole may lie in any piece.}
  \item{array}{The voxels that are inside, indexed \code{[x, y, z]}. A \pkg{spatstat} mask, which is
    indexed \code{[y, x]}, needs no conversion.}
  \item{spacing}{The side of a voxel, or one for each axis.}
  \item{origin}{The lower corner of the first voxel, or of the cell; 0 by default.}
  \item{basis}{The edges of a triclinic cell, as rows.}
  \item{x, window, W}{A window, or an object that has one.}
  \item{points, lags}{A matrix or data frame with a row for each vector.}
  \item{...}{Not used.}
  \item{fatal}{Whether a window that is not planar is an error, or gives \code{NULL}.}
}
\value{
  An \code{hl_window}. \code{hl_window_info} gives a list of its \code{name}, \code{dim},
  \code{volume}, bounds \code{lower} and \code{upper}, and \code{max_radius}, a distance that
  every summary supports. \code{hl_contains} tells which points are inside or on the boundary.
  \code{hl_set_covariance} gives \eqn{|W \cap (W + h)|}{the volume that W shares with W + h} for
  each lag h.
}
\examples{
hl_box(c(0, 0), c(10, 20), periodic = c(TRUE, FALSE))
hl_window_info(hl_cylinder(c(0, 0, 40), radius = 40, height = 80))$volume
hl_contains(hl_ball(c(0, 0), 1), rbind(c(0, 1), c(1, 1)))
hl_set_covariance(hl_polygon(cbind(c(0, 4, 0), c(0, 0, 4))), rbind(c(1, 0)))
hl_mask(lower.tri(diag(4)), spacing = 0.5)
plot(spatstat.geom::as.owin(hl_cell(rbind(c(10, 0), c(5, 8)))))
hl_window(spatstat.geom::square(2))
}
