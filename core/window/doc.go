// Package window describes where a point pattern was observed, in one, two or
// three dimensions. The window is data: the intensity, every edge correction
// and the choice of modes in the hyperuniformity test depend on it.
package window
