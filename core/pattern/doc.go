// Package pattern holds a point pattern: coordinates and the window in which
// they were observed. FromData makes one from measurements, and New from points
// that are known to be sound.
package pattern
