# The notebooks; see docs/notebooks.md. `make notebooks ONLY=notebooks/1-niti-fit.ipynb` runs one.

.PHONY: notebooks test-notebooks notebook-kernels

# Kernels and IPython's state stay under build/.
notebooks test-notebooks notebook-kernels: export JUPYTER_DATA_DIR := $(CURDIR)/build/share/jupyter
notebooks test-notebooks notebook-kernels: export IPYTHONDIR := $(CURDIR)/build/ipython
notebooks test-notebooks notebook-kernels: export HYPERLAT_KERNEL_CACHE := $(CURDIR)/build/kernel

# The runner hides HYPERLAT_DATA from any notebook whose outputs it saves.
notebooks: notebook-kernels
	python notebooks/run.py $(ONLY)

test-notebooks: notebook-kernels
	python notebooks/run.py --source notebooks/6-spatstat-workflow.ipynb > build/notebook.R
	Rscript -e 'found <- lintr::lint("build/notebook.R"); print(found); quit(status = length(found) > 0)'
	python notebooks/run.py --test $(ONLY)

notebook-kernels: cli r-package $(VENV)/package
	python -m ipykernel install --prefix build
	Rscript -e 'IRkernel::installspec(prefix = "build")'
	hyperlat kernel install --lazy
