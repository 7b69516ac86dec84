# Writes between.json: simulated points with three labels, and spatstat's Kcross for them.
suppressMessages(library(spatstat.explore))
set.seed(1)
numbers <- function(x) paste0("[", paste(sprintf("%.15g", x), collapse = ","), "]")
xy <- round(cbind(runif(150, -1, 3), runif(150, 2, 5)), 6)
labels <- ifelse(runif(150) < 0.2 + 0.1 * xy[, 1], "a", sample(c("b", "c"), 150, replace = TRUE))
x <- ppp(xy[, 1], xy[, 2], c(-1, 3), c(2, 5), marks = factor(labels))
r <- seq(0, 1, by = 0.0625)
case <- function(from, to) {
  # Kcross rounds the distances to the border up to the next r, so it is given fine steps.
  fine <- seq(0, 1.0625, by = 2^-16)
  k <- Kcross(x, from, to, r = fine, correction = c("border", "isotropic", "translate"))[match(r, fine), ]
  sprintf('{"between":["%s","%s"],"values":{"translation":%s,\n"border":%s,\n"isotropic":%s}}',
    from, to, numbers(k$trans), numbers(k$border), numbers(k$iso)
  )
}
cat(sprintf('{"source":"Kcross of spatstat.explore %s, on simulated points",\n"coords":%s,\n"labels":[%s],\n"r":%s,\n"cases":[\n%s]}\n',
  packageVersion("spatstat.explore"), numbers(t(xy)), paste0('"', labels, '"', collapse = ","), numbers(r),
  paste(case("a", "b"), case("b", "a"), case("c", "c"), sep = ",\n")
), file = "between.json")
