\name{hl_graded}
\alias{hl_graded}
\title{A Model with a Trend}
\description{
  Gives a model a smooth trend in its intensity, within a box. A Poisson or cluster process is thinned.
  Any other model is warped, since thinning would add a plateau to its structure factor.
  \code{\link{hl_fit}} with a \code{trend} gives such a model.
}
\usage{
hl_graded(model, lower, upper, powers, coefficients, limits = NULL,
  factor = NULL)
}
\arguments{
  \item{model}{A stationary model.}
  \item{lower, upper}{The corners of the box. Samples are drawn in windows inside it.}
  \item{powers, coefficients}{The terms of a polynomial, a row of \code{powers} each, in coordinates that
    run from -1 to 1 across the box. It is the logarithm of the intensity, up to a constant.}
  \item{limits}{The least and the greatest value that the polynomial may take.}
  \item{factor}{The mean intensity in the box over that of \code{model}; 1 by default.}
}
\value{A model, for \code{\link{hl_sample}} and \code{\link{hl_envelope_test}}.}
\examples{
m <- hl_graded(hl_gaussian_lattice(2, 0.2), c(0, 0), c(40, 40), c(1, 0), 0.35)
x <- hl_sample(m, hl_box(c(0, 0), c(40, 40)), seed = 1)
hl_fit(x, "gaussian", trend = 1)
}
