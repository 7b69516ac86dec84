test_that("Go, Python and R give the same numbers from the same seed", {
  skip_if(Sys.getenv("HYPERLAT_COMPARE") == "", "it needs the command line and the Python package; run make test-r")
  x <- hl_sample(hl_gaussian_lattice(3, 0.3, range = 2.5), box3(c(0, 8)), seed = 7)
  fit <- trusting(hl_fit(x, "gaussian"))
  test <- trusting(hl_envelope_test(x, hl_gaussian_lattice(3, 0.2), nsim = 19, seed = 8))
  ours <- c(t(coords(x)), hl_k_function(x)$value, unname(coef(fit)), test$pvalue, test$upper)

  python <- c(
    "import sys, numpy as np, hyperlat as hl",
    "x = hl.GaussianLattice(3, 0.3, range=2.5).sample(hl.Box([0] * 3, [8] * 3), seed=7)",
    "test = hl.envelope_test(x, hl.GaussianLattice(3, 0.2), nsim=19, seed=8)",
    "sigma = hl.fit(x, 'gaussian').params['sigma']",
    "np.hstack([x.points.ravel(), hl.k_function(x).value, sigma, test.pvalue, test.upper]).tofile(sys.argv[1])"
  )
  path <- tempfile()
  expect_identical(system2("python", c("-W", "ignore", "-", path), input = python), 0L)
  expect_identical(readBin(path, "double", 1e6), ours)

  # The command line calls the Go packages directly, without the C API.
  go <- function(...) system2("hyperlat", c(...), stdout = TRUE, stderr = FALSE)
  json <- function(...) jsonlite::fromJSON(go(..., "--json"))
  path <- tempfile(fileext = ".csv")
  go("simulate --sigma 0.3 --range 2.5 --window box:8,8,8 --seed 7 -o", path)
  their_test <- json("envelope", path, "--model gaussian_lattice:sigma=0.2,intensity=1 --nsim 19 --seed 8")
  theirs <- c(
    t(coords(hl_read(path))), json("summary", path, "--statistic K")$value,
    json("fit", path, "--family gaussian")$params$sigma, their_test$pvalue, their_test$upper
  )
  expect_identical(theirs, ours)
})
