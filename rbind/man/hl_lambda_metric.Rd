\name{hl_lambda_metric}
\alias{hl_lambda_metric}
\alias{hl_tau_metric}
\title{Order Metrics}
\description{
  \eqn{\Lambda}{Lambda} is the mean of \eqn{V(R)/R^{d-1}}{V(R)/R^(d-1)} over large R, in mean
  spacings, with V the number variance. It is finite only in class I. \eqn{\tau = \rho \int (g -
  1)^2}{tau = rho integral (g - 1)^2} grows without bound where there are Bragg peaks.
}
\usage{
hl_lambda_metric(x, rmax = NULL, window = NULL, threads = NULL, executor = NULL)
hl_tau_metric(x, size = NULL, bin = NULL, window = NULL, threads = NULL,
  executor = NULL)
}
\arguments{
  \item{x}{A pattern (see \code{\link{hl_pattern}}), or a model.
    Several, in a list or from \code{hl_read_frames}, give the mean, with \code{stderr}.}
  \item{rmax}{For a pattern, the mean is taken from \code{rmax / 4} to \code{rmax}.}
  \item{window}{The window of a matrix or data frame, or one to replace the pattern's own; see
    \code{\link{hl_window}}.}
  \item{threads}{The most cores to use; by default \env{HYPERLAT_THREADS}, or all.}
  \item{size}{The integral is over the cube from minus this to this. A model's default is all
    space.}
  \item{bin}{For a pattern, the side of the cubes in which pairs are counted.}
  \item{executor}{A cluster from \code{\link[parallel]{makeCluster}}, to share out several patterns.}
}
\value{
  For a pattern, an \code{\link{hl_result}} with the \code{value}, and the \code{curve} over
  \code{r} that it comes from. For a model, a number.
}
\references{
  Klatt, M. A., Kim, J. and Torquato, S. (2020). Cloaking the underlying long-range order of
  randomly perturbed lattices. Physical Review E 101, 032118. \doi{10.1103/PhysRevE.101.032118}

  Torquato, S. and Stillinger, F. H. (2003). Local density fluctuations, hyperuniformity, and order
  metrics. Physical Review E 68, 041113. \doi{10.1103/PhysRevE.68.041113}
}
\examples{
x <- hl_sample(hl_gaussian_lattice(2, 0.2), hl_box(c(0, 0), c(40, 40)), seed = 1)
hl_lambda_metric(x)$value
hl_lambda_metric(hl_gaussian_lattice(2, 0.2))
plot(hl_tau_metric(x, size = 5))
}
