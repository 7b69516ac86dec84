// Package analysis runs the whole analysis of one pattern: its summaries, checks
// of stationarity and isotropy, the spectrum, the test of hyperuniformity and the
// exponent, and fits of Gaussian perturbed lattices, each with an envelope test
// and intervals. The Report says what was found in plain words, and writes itself
// as one HTML page.
package analysis
