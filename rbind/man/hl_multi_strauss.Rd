\name{hl_multi_strauss}
\alias{hl_multi_strauss}
\title{The Multi-Strauss Process}
\description{
  The Gibbs process whose density is proportional to \eqn{\beta^n \prod \gamma_i^{s_i}}{beta^n prod
  gamma_i^s_i}, for n points of which \eqn{s_i}{s_i} pairs are in band i of distance. It is the
  interaction that \pkg{spatstat} calls \code{PairPiece}, in one to three dimensions, and not its
  multitype \code{MultiStrauss}.
}
\usage{
hl_multi_strauss(dim, beta, radii, gammas)
}
\arguments{
  \item{dim}{The dimension: 1, 2 or 3.}
  \item{beta}{The intensity that the process would have without interaction.}
  \item{radii}{The increasing distances at which the bands end. The first begins at 0.}
  \item{gammas}{A factor for each band, from 0, which forbids such pairs, to 1, which ignores them.}
}
\details{
  Samples come from a Markov chain of births, deaths and moves, which runs until each point has been
  replaced about ten times. They warn if the process is too dense for that. There is no exact theory,
  and the intensity in \code{\link{hl_model_info}} is from a short simulation.
  \code{\link{hl_fit}} with \code{"multi-strauss"} fits the model by pseudolikelihood.
}
\value{
  An \code{hl_model}, for \code{\link{hl_sample}}.
}
\references{
  Flimmel, D. (2026). Fitting regular point patterns with a hyperuniform perturbed lattice. Preprint
  of 3 March 2026.
}
\examples{
model <- hl_multi_strauss(2, beta = 4, radii = c(0.5, 0.9), gammas = c(0.2, 0.6))
plot(hl_sample(model, hl_box(c(0, 0), c(20, 20)), seed = 1), main = "A simulated pattern")
}
