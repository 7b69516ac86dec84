# The R package's targets. The root Makefile includes this file.

R_DEBIAN := r-base-dev r-cran-spatstat.explore r-cran-testthat r-cran-lintr r-cran-knitr r-cran-rmarkdown \
	r-cran-remotes r-cran-irkernel r-cran-spatstat.random pandoc qpdf
R_SOURCES := DESCRIPTION NAMESPACE configure $(shell find rbind/R rbind/src rbind/man rbind/inst -type f)
R_INSTALLED := build/R/hyperlat/DESCRIPTION

.PHONY: r-tools r-package test-r check-r

r-tools:
	.ci/debian $(R_DEBIAN)

r-package: $(R_INSTALLED)

$(R_INSTALLED): $(R_SOURCES) $(GO_SOURCES) | r-tools
	mkdir -p build/R
	$(R) CMD INSTALL --library=build/R . >build/r-install.log 2>&1 || { cat build/r-install.log; exit 1; }

# One test compares R's numbers with those of the command line and of Python.
test-r: r-package cli $(VENV)/package
	Rscript rbind/lint.R
	cd rbind/tests && HYPERLAT_COMPARE=true Rscript testthat.R
	@echo "R: lintr and testthat passed"

check-r: r-tools $(VENV)/package
	rbind/check
