// Package special holds the special functions that gonum and math lack.
package special

import "math"

// BallVolume returns the volume of a ball of radius r in d = 1, 2 or 3 dimensions.
func BallVolume(d int, r float64) float64 { return SphereArea(d, r) * r / float64(d) }

// SphereArea returns the surface of that ball: 2, 2πr or 4πr².
func SphereArea(d int, r float64) float64 {
	switch d {
	case 1:
		return 2
	case 2:
		return 2 * math.Pi * r
	}
	return 4 * math.Pi * r * r
}

// BallOverlap returns the volume shared by two balls of radius r whose
// centres are h apart: the ball's set covariance.
func BallOverlap(d int, r, h float64) float64 {
	if h >= 2*r {
		return 0
	}
	u := h / (2 * r)
	switch d {
	case 1:
		return 2*r - h
	case 2:
		return 2 * r * r * (math.Acos(u) - u*math.Sqrt(1-u*u))
	}
	return BallVolume(3, r) * (1 - u) * (1 - u) * (1 + u/2)
}

// Spacing returns the mean spacing of points, intensity^(−1/d).
func Spacing(d int, intensity float64) float64 { return math.Pow(intensity, -1/float64(d)) }
