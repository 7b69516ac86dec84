//go:build commandline

package main

import "C"

import (
	"encoding/json"

	"hyperlat/cmd/hyperlat/cli"
	"hyperlat/internal/launcher"
)

// hyperlatGoCommandLine is the Python package's command, and no part of the C API: it
// takes over the process's signals and streams. Sharing the library halves a wheel.
// Its argument is a JSON object with the lists "launcher" and "arguments".
//
//export hyperlatGoCommandLine
func hyperlatGoCommandLine(request *C.char) C.int {
	var call struct{ Launcher, Arguments [][]byte } // Bytes, since a file's name need not be UTF-8.
	if json.Unmarshal([]byte(C.GoString(request)), &call) != nil {
		return 2
	}
	launcher.Host = texts(call.Launcher)
	return C.int(cli.Main(texts(call.Arguments)))
}

func texts(words [][]byte) []string {
	all := make([]string, len(words))
	for i, word := range words {
		all[i] = string(word)
	}
	return all
}
