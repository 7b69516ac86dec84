# Converts between the core's windows and spatstat's, which are called frames here.
#
# A window that came from a frame keeps it in the attribute "frame", for its
# units and to hand it back. A frame that cannot say all of a window (a torus, a
# disc) keeps the window in the attribute "hyperlat".

as_window <- function(x) {
  if (inherits(x, "hl_window")) {
    return(x)
  }
  if (inherits(x, c("hl_pattern", "hl_fit"))) {
    return(x$window)
  }
  frame <- if (is.ppp(x) || is.pp3(x)) domain(x) else x
  if (!inherits(frame, c("owin", "box3"))) {
    fail("window is ", describe(x), "; give an owin, a box3, a pattern, or a window such as hl_box(lower, upper)")
  }
  structure(kept_window(frame) %||% enveloped_window(x) %||% new_object(window_fields(frame), "window"), frame = frame)
}

geometry <- function(frame) unclass(frame)[intersect(c("xrange", "yrange", "zrange", "bdry"), names(frame))]

# Returns the window that a frame stands for, unless the frame has been changed since.
kept_window <- function(frame) {
  kept <- attr(frame, "hyperlat")
  if (is.null(kept) || identical(kept$geometry, geometry(frame))) {
    return(kept$window)
  }
  if (kept$window$type != "ball") {
    warn("the window was periodic, but spatstat has changed it, so it is taken as not periodic; see ?hl_pattern")
  }
  NULL
}

# spatstat's envelope() makes its window anew, for the data and for each simulation. This returns the
# periodic window of the data if x comes from there: Poisson points in it are the same with and without its ends joined.
enveloped_window <- function(x) {
  is_envelope <- function(i) identical(sys.function(i), spatstat.explore::envelope.ppp)
  call <- if (is.ppp(x)) Find(is_envelope, seq_len(sys.nframe()), right = TRUE)
  given <- if (!is.null(call)) sys.frame(call)
  kept <- attr(given$Y$window, "hyperlat")
  if (is.null(kept) || kept$window$type == "ball" || !identical(kept$geometry, geometry(x$window))) {
    return(NULL)
  }
  if (is.null(given$simulate)) {
    return(kept$window)
  }
  if (identical(x$x, given$Y$x)) {
    warn(paste(
      "the pattern is periodic, but the simulations that envelope() was given are not, so all are taken as not",
      "periodic; simulate with hl_sample in hl_window(x), or use hl_envelope_test"
    ))
  }
  NULL
}

window_fields <- function(frame) {
  if (inherits(frame, "box3") || frame$type == "rectangle") {
    ranges <- cbind(frame$xrange, frame$yrange, frame$zrange)
    return(list(type = "box", lower = ranges[1, ], upper = ranges[2, ]))
  }
  if (frame$type == "mask") {
    spacing <- c(frame$xstep, frame$ystep)
    origin <- c(frame$xcol[1], frame$yrow[1]) - spacing / 2
    return(list(type = "mask", inside = t(frame$m), spacing = spacing, origin = origin))
  }
  rings <- lapply(unname(frame$bdry), function(ring) cbind(ring$x, ring$y))
  outline <- vapply(rings, is_anticlockwise, NA)
  fields <- list(type = "polygon", vertices = rings[outline][[1]], holes = rings[!outline])
  if (sum(outline) > 1) fields$pieces <- rings[outline][-1]
  fields
}

is_anticlockwise <- function(ring) {
  x <- ring[, 1] - ring[1, 1]
  y <- ring[, 2] - ring[1, 2]
  following <- c(seq_along(x)[-1], 1)
  sum(x * y[following] - x[following] * y) > 0
}

# Returns a window's frame, or NULL if spatstat has none of its shape.
frame_of <- function(window, units = NULL) {
  frame <- attr(window, "frame")
  if (!is.null(frame)) {
    return(frame)
  }
  frame <- switch(window$type,
    box = box_frame(Map(c, window$lower, window$upper)),
    ball = if (length(window$center) == 2) disc_frame(window$center, window$radius),
    polygon = polygon_frame(
      lapply(c(list(window$vertices), window[["pieces"]], window$holes), matrix, ncol = 2, byrow = TRUE),
      1 + length(window[["pieces"]])
    ),
    mask = if (length(window$shape) == 2) mask_frame(window),
    cell = if (length(window$basis) == 2) cell_frame(do.call(rbind, window$basis), window$origin)
  )
  if (is.null(frame)) {
    return(NULL)
  }
  if (!is.null(units)) frame$units <- units
  if (window$type %in% c("ball", "cell") || any(window$periodic)) {
    attr(frame, "hyperlat") <- list(window = window, geometry = geometry(frame))
  }
  frame
}

box_frame <- function(ranges) {
  switch(length(ranges), NULL, owin(ranges[[1]], ranges[[2]]), box3(ranges[[1]], ranges[[2]], ranges[[3]]))
}

# The polygon lies around the disc, so that it holds every point.
disc_frame <- function(center, radius, sides = 256) {
  angle <- 2 * pi * (seq_len(sides) - 0.5) / sides
  reach <- radius / cos(pi / sides)
  polygon_frame(list(cbind(center[1] + reach * cos(angle), center[2] + reach * sin(angle))))
}

cell_frame <- function(basis, origin) {
  corners <- rbind(c(0, 0), c(1, 0), c(1, 1), c(0, 1)) %*% basis
  polygon_frame(list(sweep(corners, 2, origin %||% c(0, 0), "+")))
}

# spatstat wants the outlines, which come first, anticlockwise, holes clockwise, and no vertex twice in a row.
polygon_frame <- function(rings, outlines = 1) {
  boundary <- lapply(seq_along(rings), function(i) {
    ring <- rings[[i]]
    ring <- ring[rowSums(ring != ring[c(seq_len(nrow(ring))[-1], 1), ]) > 0, ]
    if (is_anticlockwise(ring) != (i <= outlines)) ring <- ring[rev(seq_len(nrow(ring))), ]
    list(x = ring[, 1], y = ring[, 2])
  })
  corners <- do.call(rbind, rings[seq_len(outlines)])
  owin(range(corners[, 1]), range(corners[, 2]), poly = boundary, check = FALSE)
}

# The core lists voxels with y running fastest, which is spatstat's [y, x].
mask_frame <- function(window) {
  ranges <- Map(c, window$origin, window$origin + window$shape * window$spacing)
  owin(ranges[[1]], ranges[[2]], mask = matrix(window$inside, window$shape[2], window$shape[1]))
}
