// Package envelope tests whether a curve, such as a pattern's L function, could
// have come from a model, with one p-value for all its arguments together
// (Myllymäki et al. 2017; Mrkvička et al. 2022).
//
// Global takes curves of any kind. Test simulates a model in a pattern's window,
// and TestFit does so for a fit, allowing for the fitting. All tests are two-sided.
package envelope
