// Package sweep holds only tests. They run every operation with extreme but legal
// options, each in a process of its own, and check that the process survives, that
// an interrupt would be obeyed within a second at any moment, and that the peak of
// memory is within 1.5 times what the guard was asked for.
//
// go test runs the cases marked quick, and make sweep all of them.
package sweep
