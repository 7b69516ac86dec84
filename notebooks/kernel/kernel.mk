.PHONY: test-kernel

# Checks that the symbol tables are current, and drives the kernel as Jupyter does.
test-kernel: cli $(VENV)/tools
	go test ./notebooks/kernel/internal/symbols/...
	pytest -q notebooks/kernel/test_kernel.py
