// Package fit fits a family of models to a point pattern, and gives
// parametric-bootstrap intervals for its parameters.
//
// Every family with an exact K function is fitted by Palm likelihood (Tanaka, Ogata
// and Stoyan 2008), and Gaussian perturbed lattices also by minimum contrast
// (Flimmel). The families without one have methods of their own.
package fit
