# Lints the R code in the checkout, apart from test data. Run it at the root, with the package installed.

files <- system2("git", c("ls-files", "--cached", "--others", "--exclude-standard", "'*.R'", "'*.Rmd'"), stdout = TRUE)
files <- files[!grepl("/testdata/", files)]
lints <- unlist(lapply(files, lintr::lint), recursive = FALSE)
for (lint in lints) print(lint)
cat("lintr:", length(lints), "lints in", length(files), "files\n")
quit(status = as.integer(length(lints) > 0 || length(files) == 0))
