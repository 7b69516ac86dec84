# Tests on real machines of each kind, and builds what is published.
# This workflow has never run: the project is not hosted yet.
name: platforms
on: [push, pull_request]
permissions:
  contents: read

jobs:
  everything:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-go@v5
        with: { go-version: "1.26.x", check-latest: true }
      - uses: actions/setup-python@v5
        with: { python-version: "3.11" }
      - run: make test

  wheels:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-go@v5
        with: { go-version: "1.26.x", check-latest: true }
      - uses: actions/setup-python@v5
        with: { python-version: "3.11" }
      - run: make wheels
      - uses: actions/upload-artifact@v4
        with: { name: dist, path: dist }

  platform:
    needs: wheels
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-24.04-arm, macos-15, macos-15-intel, windows-2025]
    runs-on: ${{ matrix.os }}
    defaults:
      run: { shell: bash }
    env:
      PYTHONUTF8: "1"
    steps:
      - run: git config --global core.autocrlf false
      - uses: actions/checkout@v4
      - uses: actions/setup-go@v5
        with: { go-version: "1.26.x", check-latest: true }
      - uses: actions/setup-python@v5
        with: { python-version: "3.11" }
      - uses: actions/download-artifact@v4
        with: { name: dist, path: dist }
      - run: pip install -r .ci/requirements.txt && pip install --no-index --no-deps --only-binary hyperlat --find-links dist hyperlat
      - run: hyperlat verdict examples/simulated_plane.csv
      - run: go test -timeout 1h ./core/... ./internal/... ./cmd/... ./notebooks/kernel/internal/process
      - run: pytest -q -m 'not install'
