\name{hl_spreadability}
\alias{hl_spreadability}
\title{The Excess Spreadability}
\description{
  Gives \eqn{E(t) = (2\pi)^{-d} \int S(k) \exp(-k^2 t) dk}{E(t) = (2 pi)^-d integral S(k) exp(-k^2 t) dk},
  which falls as \eqn{t^{-(d + \alpha)/2}}{t^(-(d + alpha)/2)}. For a field of two phases, the spectral
  density over the phase's fraction takes the place of S. \code{\link{hl_hyperuniformity_exponent}}
  takes the exponent from it.
}
\usage{
hl_spreadability(x, t = NULL, window = NULL, threads = NULL)
}
\arguments{
  \item{x}{A pattern (see \code{\link{hl_pattern}}), a field (see \code{\link{hl_field}}), or a list
    of samples to pool. Weights are used.}
  \item{t}{The times, for a diffusivity of 1. By default they reach the longest that the window resolves.}
  \item{window}{The window of a matrix or data frame; see \code{\link{hl_window}}.}
  \item{threads}{The most cores to use; by default \env{HYPERLAT_THREADS}, or all.}
}
\value{
  An \code{\link{hl_result}} with \code{t}, \code{value}, the value \code{theo} of random points,
  and the longest time \code{tmax} that the window resolves.
}
\references{
  Torquato, S. (2021). Diffusion spreadability as a probe of the microstructure of complex media
  across length scales. Physical Review E 104, 054102. \doi{10.1103/PhysRevE.104.054102}
}
\examples{
x <- hl_sample(hl_gaussian_lattice(2, 0.2), hl_box(c(0, 0), c(40, 40)), seed = 1)
plot(hl_spreadability(x))
}
