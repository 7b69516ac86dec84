// Command hyperlat analyses, fits, tests and simulates regular and hyperuniform
// point patterns. docs/command-line.md describes it.
package main

import (
	"os"

	"hyperlat/cmd/hyperlat/cli"
)

func main() { os.Exit(cli.Main(os.Args[1:])) }
