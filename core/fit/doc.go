// Package fit fits Gaussian perturbed lattices to a point pattern by minimum
// contrast on the K function (Flimmel), and gives parametric-bootstrap intervals
// for their parameters.
package fit
