# Models whose points are the centroids of cells.

hl_sized <- function(model, sizes = NULL, spread = NULL) {
  new_model("sized", list(model = as_model(model), sizes = sizes, spread = spread))
}

hl_grains <- function(model, levels, sizes, faces_sd, sphericity, correlation, stretch = NULL) {
  new_model("grains", list(
    model = as_model(model), levels = levels, sizes = sizes, faces_sd = faces_sd, sphericity = sphericity,
    correlation = correlation, stretch = by_rows(stretch)
  ))
}

hl_sample_cells <- function(model, window, seed = NULL, replicate = 0, threads = NULL) {
  window <- as_window(window)
  found <- run("sample_cells", list(
    model = as_model(model), window = window, seed = draw_seed(seed), replicate = replicate, threads = threads
  ))
  present_cells(found, window)
}
