test_that("doubles cross exactly, as text and as arrays", {
  set.seed(1)
  for (x in c(0.1 + 0.2, pi, 1 / 3, exp(runif(200, -30, 30)))) {
    expect_identical(hl_poisson(2, x)$intensity, x)
  }
  r <- sort(runif(20, 0, 0.3))
  expect_identical(hl_k_function(cells, r)$r, r)
})

test_that("a seed of 64 bits is kept whole", {
  x <- hl_thin(cells, 0.5, seed = "18446744073709551615")
  expect_identical(attr(x, "seed"), "18446744073709551615")
  expect_identical(hl_thin(cells, 0.5, seed = attr(x, "seed")), x)
})

test_that("objects survive saveRDS", {
  path <- tempfile()
  saveRDS(planar_fit, path)
  expect_identical(simulate(readRDS(path), seed = 1), simulate(planar_fit, seed = 1))
})

test_that("a file of format 1 still opens", {
  # It holds simulated data: the pattern is the model's sample on a torus of side 16, with seed 1.
  stored <- readRDS(test_path("format1.rds"))
  expect_equal(hl_structure_factor(stored$model, 1), 1 - exp(-0.04))
  expect_equal(hl_k_function(stored$pattern)$value, stored$curve$value)
  expect_identical(npoints(simulate(stored$fit, drop = TRUE)), 256L)
  expect_equal(hl_radial(stored$spectrum, edges = c(0, 9))$value, mean(stored$spectrum$value))
  for (object in stored) expect_output(print(object))
})

test_that("a later format is refused", {
  expect_refused(hl_model_info(structure(hl_poisson(2, 1), format = 3L)), "update", "unsupported")
})

test_that("a call survives a collection at every allocation", {
  request <- encode(list(model = hl_poisson(2, 1), window = hl_box(c(0, 0), c(2, 2)), seed = 1))
  call_core <- function(operation) {
    job <- .Call(C_job_start, operation, request$json, request$arrays, installed$library, installed$helper)
    while ((state <- .Call(C_job_wait, job))$status < 0) next
    .Call(C_job_free, job)
    state
  }
  operations <- c("sample", "nonsense")
  expected <- lapply(operations, call_core)
  call_core <- compiler::cmpfun(call_core)
  gctorture(TRUE)
  actual <- tryCatch(list(lapply(operations, call_core), hl_poisson(2, 1)), finally = gctorture(FALSE))
  expect_identical(actual, list(expected, hl_poisson(2, 1)))
})
