# The intensities of an inhomogeneous estimate, in the forms that spatstat's Kinhom takes.

# Kinhom's arguments that estimate or look up the intensity.
kinhom_names <- c("lambda", "reciplambda", "renormalise", "sigma", "varcov", "leaveoneout", "update")

# Returns the core's options. `extra` is the caller's dots, which may hold those of Kinhom.
inhomogeneous <- function(x, window, trend, intensity, normpower, extra) {
  extra <- extra[intersect(names(extra), kinhom_names)]
  if (isFALSE(extra[["renormalise"]])) normpower <- 0
  extra$renormalise <- NULL
  sources <- Filter(Negate(is.null), list(intensity, extra[["lambda"]], extra[["reciplambda"]]))
  if (length(sources) > 1) fail("give one of intensity, lambda and reciplambda")
  if (!is.null(intensity)) extra$lambda <- intensity
  list(trend = trend, intensity = if (length(extra) > 0) intensities(x, window, extra), normpower = normpower)
}

intensities <- function(x, window, given) {
  if (is_model(x) || is_several(x)) fail("intensity belongs to one pattern; for several give trend")
  lambda <- given[["lambda"]]
  if (is.numeric(lambda) && !is.im(lambda) && is.null(dim(lambda))) {
    return(as.numeric(lambda))
  }
  pattern <- as_pattern(x, window)
  points <- if (is.ppp(x) && is.null(window)) x else spatial_pattern(pattern)
  if (is.ppp(points)) {
    return(1 / as.numeric(do.call(spatstat.explore::resolve.reciplambda, c(list(points), given))$reciplambda))
  }
  if (!is.function(lambda)) fail("outside the plane, intensity must be a vector or a function")
  as.numeric(do.call(lambda, unname(as.list(as.data.frame(pattern$points)))))
}

# Is `distances`, without the arguments of Kinhom.
pair_distances <- function(r, extra) {
  extra[names(extra) %in% kinhom_names] <- NULL
  do.call(distances, c(list(r), extra))
}
