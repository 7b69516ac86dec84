// Package launcher knows how to start the running command line again, as Jupyter must.
package launcher

import "os"

// Host is the command, such as python -m hyperlat, of a program that has loaded
// the command line as a library. It is set before that runs.
var Host []string

// Command returns the program and its first arguments.
func Command() ([]string, error) {
	if Host != nil {
		return Host, nil
	}
	program, err := os.Executable()
	return []string{program}, err
}
