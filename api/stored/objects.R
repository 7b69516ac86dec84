# Stores a seeded result of each class, from simulated data: Rscript objects.R FILE.rds

library(hyperlat)
path <- commandArgs(TRUE)
stopifnot(!file.exists(path))

model <- hl_gaussian_lattice(2, 0.2)
box <- hl_box(c(0, 0), c(24, 22.5))
small <- hl_box(c(0, 0), c(7, 6))
x <- hl_sample(model, box, seed = 1)
part <- hl_crop(x, small)
fit <- hl_fit(x, "gaussian", seed = 1)
report <- hl_analyze(x, seed = 1, nsim = 39)
comparison <- hl_compare_models(x, seed = 1, families = c("poisson", "gaussian"), nsim = 8)
set.seed(1)
field <- hl_field(matrix(runif(48 * 40) > 0.8, 48), 0.5)
line <- hl_pattern(matrix(1:6 - 0.5), hl_box(0, 6), labels = rep(c("Na", "Cl"), 3), weights = 1:6)

saveRDS(compress = "xz", file = path, list(
  ppp = x,
  pattern = hl_sample(hl_poisson(1, 1), hl_box(0, 20), seed = 1),
  window = hl_polygon(cbind(c(0, 9, 0), c(0, 0, 9))),
  model = hl_thinned(model, 0.9),
  curve = hl_pair_correlation(part, method = "fft"),
  fry_plot = hl_fry(part),
  neighbor_angles = hl_neighbor_angles(x),
  box_counts = hl_box_counts(x),
  axis_counts = hl_axis_counts(x),
  order_metric = hl_tau_metric(x),
  spectrum = hl_structure_factor(part),
  radial_spectrum = hl_radial(hl_structure_factor(x)),
  bragg_peaks = hl_bragg_peaks(model, 15),
  wave = hl_wave(hl_berry_extrema(1), small, seed = 1),
  fit = fit,
  intervals = hl_intervals(fit, nsim = 39, seed = 1),
  envelope = hl_envelope_test(x, model, nsim = 39, seed = 1),
  hyperuniformity_test = hl_hyperuniformity_test(x),
  exponent = hl_hyperuniformity_exponent(x),
  power_study = hl_power_study(model, box, 10, c(1, 0.9), seed = 1),
  report = report,
  reported_fit = report$fits[[1]],
  marked_pattern = line,
  pieces = hl_polygon(cbind(c(0, 4, 0), c(0, 0, 4)), pieces = cbind(c(5, 9, 5), c(5, 5, 9))),
  multi_strauss = hl_multi_strauss(2, 2, c(0.3, 0.6), c(0, 0.5)),
  perturbed_fractional = hl_perturbed_fractional(model, 0.25),
  prescribed_spectrum = hl_prescribed_spectrum(2, c(0, 2), c(0, 0.5)),
  reconstruction = hl_fit(x, "reconstruction", seed = 1)$model,
  mean = hl_k_function(hl_sample(model, small, seed = 1, nsim = 3)),
  verdict = hl_hyperuniformity_verdict(x),
  comparison = comparison,
  compared_fit = comparison$fits[[1]],
  cells = hl_cells(part),
  bond_order = hl_bond_order(x),
  field = field,
  spectral_density = hl_spectral_density(field),
  two_point_function = hl_two_point_function(field),
  fraction_variance = hl_volume_fraction_variance(field),
  field_report = hl_analyze(field)
))
