// Package anisotropy tests whether a point pattern looks the same in every
// direction, and finds the axis, the symmetry and the scales at which it does not.
// It needs no model of the pattern, and works in any window in two and three dimensions.
package anisotropy
