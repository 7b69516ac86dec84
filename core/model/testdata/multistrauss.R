# Writes multistrauss.json: the means, over runs of spatstat's rmh on a torus, of the number of
# points and of the numbers of pairs within some distances.
suppressMessages(library(spatstat.random))
set.seed(1)
numbers <- function(x) paste0("[", paste(sprintf("%.8g", x), collapse = ","), "]")
side <- 10
r <- c(0.3, 0.5, 0.7, 0.9, 1.2, 1.6)
case <- function(beta, radii, gammas, runs = 300) {
  interaction <- stepfun(radii, c(gammas, 1))
  model <- rmhmodel(cif = "lookup", par = list(beta = beta, h = interaction), w = square(side))
  counts <- replicate(runs, {
    x <- rmh(model, start = list(n.start = 50), control = list(nrep = 4e4, periodic = TRUE, expand = 1, p = 0.2),
      verbose = FALSE, saveinfo = FALSE
    )
    distances <- pairdist(x, periodic = TRUE)
    c(npoints(x), sapply(r, function(s) sum(distances[upper.tri(distances)] <= s)))
  })
  sprintf('{"beta":%g,"radii":%s,"gammas":%s,\n"mean":%s,\n"stderr":%s}',
    beta, numbers(radii), numbers(gammas), numbers(rowMeans(counts)), numbers(apply(counts, 1, sd) / sqrt(runs))
  )
}
cases <- c(case(4, c(0.5, 0.9), c(0.2, 0.6)), case(20, c(0.4, 0.7, 1.2), c(0, 0.3, 0.7)))
cat(sprintf('{"source":"rmh of spatstat.random %s","side":%g,"r":%s,\n"cases":[\n%s]}\n',
  packageVersion("spatstat.random"), side, numbers(r), paste(cases, collapse = ",\n")
), file = "multistrauss.json")
