library(testthat)
library(hyperlat)

test_check("hyperlat")
