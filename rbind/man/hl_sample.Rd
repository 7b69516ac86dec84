\name{hl_sample}
\alias{hl_sample}
\alias{simulate.hl_model}
\alias{hl_wave}
\alias{hl_model_info}
\alias{hl_bragg_peaks}
\alias{hl_is_cloaked}
\alias{hl_n_point_correlation}
\title{Samples and Theory of a Model}
\description{
  \code{hl_sample} draws patterns: on the torus where the window is periodic, and else without edge
  effects. \code{hl_wave} gives the wave whose extrema are the sample of
  \code{\link{hl_berry_extrema}} with the same window and seed.

  A model's exact curves come from \code{\link{hl_k_function}}, \code{\link{hl_pair_correlation}},
  \code{\link{hl_number_variance}} and \code{\link{hl_structure_factor}}; see also
  \code{\link{hl_lambda_metric}}. Theory that is not known is an error.
}
\usage{
hl_sample(model, window, seed = NULL, nsim = 1, replicate = 0, drop = TRUE,
  threads = NULL)
\method{simulate}{hl_model}(object, nsim = 1, seed = NULL, ..., window,
  drop = FALSE)
hl_wave(model, window, seed = NULL, spacing = NULL, threads = NULL)
hl_model_info(model)
hl_bragg_peaks(model, kmax)
hl_is_cloaked(model)
hl_n_point_correlation(model, points)
}
\arguments{
  \item{model, object}{A model, such as \code{\link{hl_gaussian_lattice}}, or a fit from
    \code{\link{hl_fit}}.}
  \item{window}{An \code{owin}, a \code{box3}, a pattern, or any \code{\link{hl_window}}.}
  \item{seed}{A whole number. By default it is drawn from R's generator, so \code{\link{set.seed}}
    decides it.}
  \item{nsim}{The number of patterns.}
  \item{replicate}{The number of the first, from 0. A pattern depends on the seed and its number
    alone.}
  \item{drop}{Whether a single pattern is returned without a list.}
  \item{threads}{The most cores to use; by default \env{HYPERLAT_THREADS}, or all.}
  \item{...}{Passed to \code{hl_sample}.}
  \item{spacing}{The side of a pixel, by default a sixteenth of the wavelength.}
  \item{kmax}{The largest wave number.}
  \item{points}{For \code{\link{hl_uniform_lattice}}: a matrix with a row for each of n points, or
    an array indexed by arrangement, point and coordinate.}
}
\value{
  A pattern as from \code{\link{hl_pattern}}, or several in a \code{solist} or \code{anylist}. The
  wave is an \code{im}.

  \code{hl_model_info} gives the \code{name}, \code{dim}, \code{intensity}, hyperuniformity
  \code{class}, \code{exponent}, and a \code{note} on their grounds. \code{hl_bragg_peaks} gives the
  vectors \code{k} and each \code{weight}, which is 1 for a perfect lattice. \code{hl_is_cloaked}
  tells whether all peaks vanish. \code{hl_n_point_correlation} gives a number for each arrangement.
}
\examples{
model <- hl_uniform_lattice(2, a = 0.8)
square <- spatstat.geom::square(15)
plot(hl_sample(model, square, seed = 1))
simulate(model, 2, window = square)
hl_model_info(model)$class
hl_bragg_peaks(model, kmax = 7)$weight
hl_is_cloaked(model)
hl_n_point_correlation(model, rbind(c(0, 0), c(1, 0.2), c(0.1, 1)))
plot(hl_wave(hl_berry_extrema(2), square, seed = 1))
}
