//go:build (linux || darwin) && cgo

// Command host is the process that runs compiled cells. Cells are in a package
// main too and would meet its names, so it declares no others.
package main

import "hyperlat/notebooks/kernel/internal/compiler/runner"

func main() { runner.Serve() }
