// Package pattern holds a point pattern: coordinates and the window in which
// they were observed. FromData makes one from measurements, and New from points
// that are known to be sound. Points may carry labels and weights (Marks), and
// a pattern may be a Frame of a trajectory; both survive Crop, Thin, Rescale
// and Select.
package pattern
