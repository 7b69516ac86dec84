# Writes multistrauss.json: points simulated by spatstat's rmh, and the estimates and standard
# errors of its ppm, with the border correction and a fine quadrature.
suppressMessages(library(spatstat.model))
set.seed(1)
numbers <- function(x) paste0("[", paste(sprintf("%.8g", x), collapse = ","), "]")
side <- 22
case <- function(beta, radii, gammas) {
  model <- rmhmodel(cif = "lookup", par = list(beta = beta, h = stepfun(radii, c(gammas, 1))), w = square(side))
  x <- rmh(model, start = list(n.start = 300), control = list(nrep = 3e5, p = 0.2), verbose = FALSE)
  x <- ppp(round(x$x, 5), round(x$y, 5), window = square(side))
  fitted <- ppm(x ~ 1, PairPiece(radii), correction = "border", rbord = max(radii), nd = 800)
  sprintf('{"radii":%s,"log_estimates":%s,"stderr":%s,\n"coords":%s}',
    numbers(radii), numbers(coef(fitted)), numbers(sqrt(diag(vcov(fitted)))), numbers(rbind(x$x, x$y))
  )
}
cases <- c(case(4, c(0.5, 0.9), c(0.2, 0.6)), case(10, c(0.4, 0.7, 1.2), c(0.1, 0.4, 0.75)))
cat(sprintf('{"source":"ppm of spatstat.model %s, on simulated points","side":%g,\n"cases":[\n%s]}\n',
  packageVersion("spatstat.model"), side, paste(cases, collapse = ",\n")
), file = "multistrauss.json")
