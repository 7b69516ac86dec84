# Writes empty_space.json: simulated points, and spatstat's empty-space function for them.
suppressMessages(library(spatstat.explore))
suppressMessages(library(spatstat.random))
set.seed(1)
numbers <- function(x) paste0("[", paste(sprintf("%.8g", x), collapse = ","), "]")
case <- function(name, x, window) {
  x <- ppp(round(x$x, 5), round(x$y, 5), window = Window(x))
  r <- seq(0, 0.9, by = 0.0005)
  f <- Fest(x, r = r, eps = 0.004, correction = c("km", "rs", "none"))
  at <- seq(201, length(r), by = 200)
  sprintf('{"name":"%s","window":%s,\n"coords":%s,\n"r":%s,\n"values":{"km":%s,\n"border":%s,\n"none":%s}}',
    name, window, numbers(rbind(x$x, x$y)), numbers(r[at]), numbers(f$km[at]), numbers(f$rs[at]), numbers(f$raw[at])
  )
}
corners <- list(x = c(0, 10, 10, 5, 0), y = c(0, 0, 9, 5, 8))
cases <- c(
  case("clusters in a box", rThomas(0.3, 0.4, 4, win = owin(c(-1, 9), c(2, 10))),
    '{"type":"box","lower":[-1,2],"upper":[9,10]}'
  ),
  case("a hard core in a polygon", rSSI(0.6, 70, win = owin(poly = corners)),
    sprintf('{"type":"polygon","vertices":%s}', numbers(rbind(corners$x, corners$y)))
  )
)
cat(sprintf('{"source":"Fest of spatstat.explore %s, on simulated points",\n"cases":[\n%s]}\n',
  packageVersion("spatstat.explore"), paste(cases, collapse = ",\n")
), file = "empty_space.json")
