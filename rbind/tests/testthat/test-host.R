# Returns what a script prints in a fresh R, started by a shell after `setup`.
in_fresh_r <- function(script, setup = "true") {
  file <- withr::local_tempfile(lines = c("suppressMessages(library(hyperlat))", script))
  command <- paste0(setup, "; R_TESTS= exec ", shQuote(file.path(R.home("bin"), "Rscript")), " ", shQuote(file))
  system2("bash", c("-c", shQuote(command)), stdout = TRUE, stderr = FALSE)
}

test_that("profiling does not kill R", {
  x <- hl_sample(planar_fit, square(60), seed = 1)
  work <- function() trusting(hl_envelope_test(x, planar_fit$model, nsim = 199, seed = 1))
  expected <- work()
  Rprof(tempfile(), interval = 0.001)
  on.exit(Rprof(NULL))
  expect_identical(work(), expected)
})

test_that("a closed pipe blocks no signal, and the limit on open files stays", {
  skip_if_not(file.exists("/proc/self/status"))
  printed <- in_fresh_r(c(
    "invisible(hl_poisson(2, 1))",
    "reader <- pipe('true', 'w')",
    "Sys.sleep(0.3)",
    "try(writeLines(rep('a line', 1e5), reader), silent = TRUE)",
    "writeLines(grep('^SigBlk', readLines('/proc/self/status'), value = TRUE))",
    "writeLines(system('ulimit -Sn', intern = TRUE))"
  ), "ulimit -Sn 2000")
  # R itself leaves SIGPIPE blocked, which is bit 12.
  expect_match(printed[1], "^SigBlk:\t0{12}[01]000$")
  expect_identical(printed[2], "2000")
})

test_that("settings are read at each call, also in a forked child", {
  refused <- function() {
    hl_k_function(planar)
    withr::local_envvar(HYPERLAT_THREADS = "many")
    tryCatch(hl_k_function(planar), hyperlat_input_error = conditionMessage)
  }
  expect_match(refused(), "HYPERLAT_THREADS")
  expect_match(parallel::mccollect(parallel::mcparallel(refused()))[[1]], "HYPERLAT_THREADS")
  expect_s3_class(hl_k_function(planar), "fv")
})

test_that("a limit too low for the runtime is an error", {
  script <- "cat(tryCatch(hl_poisson(2, 1), error = conditionMessage), fill = 1000)"
  expect_match(in_fresh_r(script, "export OPENBLAS_NUM_THREADS=1; ulimit -v 1400000"), "no room for the Go runtime")
})

test_that("a file's name need not be UTF-8", {
  skip_on_os("mac")
  path <- paste0(tempdir(), rawToChar(as.raw(c(0x2f, 0xe9))), ".csv")
  hl_write(cells, path)
  expect_true(file.exists(path))
  expect_identical(npoints(hl_read(path)), npoints(cells))
})

test_that("a label cannot steer the terminal", {
  label <- "alone\033[31m"
  x <- hl_pattern(matrix(1:6 - 0.5), hl_box(0, 6), labels = c(label, rep("b", 5)))
  said <- tryCatch(hl_k_function(x, between = c(label, label)), error = conditionMessage)
  for (text in list(said, paste(utils::capture.output(print(x)), collapse = " "))) {
    expect_match(text, "alone")
    expect_no_match(text, "\033", fixed = TRUE)
  }
})
