# Takes minutes, unless it is stopped.
long_call <- function() hl_envelope_test(planar, planar_fit, nsim = 500000, r = 1:3)

# Sends this process SIGINT once the long call shows its progress.
interrupted <- function() {
  before <- options(hyperlat.progress = TRUE)
  on.exit(options(before))
  sent <- FALSE
  press <- function(progress) {
    if (!sent) system(paste("(sleep 0.2; kill -INT", Sys.getpid(), ")"), wait = FALSE)
    sent <<- TRUE
    invokeRestart("muffleMessage")
  }
  tryCatch(is.null(withCallingHandlers(long_call(), message = press)), interrupt = function(condition) TRUE)
}

test_that("interrupts stop a long call, time after time", {
  expected <- hl_k_function(cells)
  for (time in 1:3) expect_true(interrupted())
  expect_identical(hl_k_function(cells), expected)
})

test_that("forked children get the parent's results", {
  work <- function(seed) {
    x <- hl_sample(planar_fit, as.mask(Window(planar), dimyx = 8), seed = seed)
    list(x, hl_k_function(x), hl_box_counts(x), hl_contains(square(9), x))
  }
  expected <- lapply(1:4, work)
  expect_identical(parallel::mclapply(1:4, work, mc.cores = 2), expected)
  nested <- function(seeds) c(list(work(seeds[1])), parallel::mclapply(seeds, work, mc.cores = 2)[2])
  expect_identical(do.call(c, parallel::mclapply(list(1:2, 3:4), nested, mc.cores = 2)), expected)
})

test_that("helpers start reliably, many at once", {
  work <- function(seed) hl_sample(hl_poisson(2, 1), square(3), seed = seed)
  expected <- lapply(1:200, work)
  expect_identical(parallel::mclapply(1:200, work, mc.cores = 2, mc.preschedule = FALSE), expected)
})

test_that("a forked child has errors, interrupts and a working directory of its own", {
  child <- parallel::mcparallel({
    error <- tryCatch(hl_poisson(2, -1), hyperlat_input_error = function(condition) TRUE)
    setwd(tempdir())
    hl_write(cells, "from-child.csv")
    list(error, file.exists("from-child.csv"), interrupted(), hl_is_cloaked(hl_uniform_lattice(1, 1)))
  })
  expect_identical(parallel::mccollect(child)[[1]], list(TRUE, TRUE, TRUE, TRUE))
})

test_that("a socket cluster takes our objects, and shares replicates", {
  cluster <- parallel::makePSOCKcluster(2)
  on.exit(parallel::stopCluster(cluster))
  remote <- parallel::clusterCall(cluster, hl_sample, planar_fit, planar, seed = 3)
  expect_identical(remote[[2]], hl_sample(planar_fit, planar, seed = 3))
  calls <- list(
    function(...) hl_envelope_test(planar, planar_fit, nsim = 39, seed = 1, ...),
    function(...) hl_intervals(planar_fit, nsim = 39, seed = 1, ...),
    function(...) hl_power_study(hl_poisson(2, 1), torus, 20, keep = c(1, 0.5), seed = 1, ...)
  )
  for (call in calls) expect_identical(trusting(call(executor = cluster)), trusting(call()))
})
