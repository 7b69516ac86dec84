# Tessellations, bond order and Lloyd's iteration.

hl_cells <- function(x, radii = NULL, kind = NULL, voxel = NULL, section = NULL, window = NULL, threads = NULL) {
  pattern <- as_pattern(x, window)
  if (is.factor(radii)) fail("radii is a factor; give a number for each point")
  found <- run("cells", list(
    pattern = pattern, radii = radii, kind = kind, voxel = voxel, section = section, threads = threads
  ))
  owner <- rep.int(seq_len(found$n), diff(found$neighbor_start))
  owner <- structure(owner, levels = as.character(seq_len(found$n)), class = "factor")
  found$neighbors <- unname(split(as.integer(found$neighbor_list) + 1L, owner))
  found$pattern$window <- pattern$window
  present(found, attr(pattern$window, "frame"))
}

hl_centers.hl_cells <- function(x, weighted = FALSE, ...) { # nolint: object_name_linter.
  refuse(list(...), "of hl_centers for cells")
  centers <- run("cell_centers", list(cells = x, weighted = weighted), known = x$warnings)
  spatial_pattern(centers, frame_of(x$pattern$window))
}

hl_bond_order <- function(x, order = 6, by_area = FALSE, window = NULL, threads = NULL, executor = NULL) {
  estimate("bond_order", x, window, executor, list(order = order, by_area = by_area, threads = threads))
}

hl_lloyd <- function(x, steps = 100, tolerance = NULL, threads = NULL) {
  pattern <- source_pattern(x)
  moved <- derive("lloyd", pattern, steps = steps, tolerance = tolerance, threads = threads)
  spatial_pattern(moved, frame_of(pattern$window))
}
