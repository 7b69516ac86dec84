package balls

import (
	"math"
	"slices"

	"hyperlat/core/internal/special"
)

// Volumes returns those of balls with the radii.
func Volumes(d int, radii []float64) []float64 {
	volumes := make([]float64, len(radii))
	for i, r := range radii {
		volumes[i] = special.BallVolume(d, r)
	}
	return volumes
}

// Radii is the inverse of Volumes.
func Radii(d int, volumes []float64) []float64 {
	radii, unit := make([]float64, len(volumes)), special.BallVolume(d, 1)
	for i, v := range volumes {
		radii[i] = [...]func(float64) float64{math.Abs, math.Sqrt, math.Cbrt}[d-1](v / unit)
	}
	return radii
}

// Class is the balls of nearly one radius.
type Class struct{ Radius, Count float64 }

// Classes sorts balls into classes, 256 to a factor of e in radius, which keep their number and Σv².
func Classes(d int, radii []float64) (classes []Class) {
	// Smaller balls are one class, which holds a negligible volume.
	const perFactor, count = 256, 8 * 256
	var numbers, squares [count]float64
	largest := slices.Max(radii)
	for _, r := range radii {
		i, v := int(min(perFactor*math.Log(largest/r), count-1)), special.BallVolume(d, r/largest)/special.BallVolume(d, 1)
		numbers[i], squares[i] = numbers[i]+1, squares[i]+v*v
	}
	for i, n := range numbers {
		if squares[i] > 0 {
			classes = append(classes, Class{largest * math.Pow(squares[i]/n, 0.5/float64(d)), n})
		}
	}
	return classes
}

// Lengths returns the hyperuniformity length h at each radius r, for which variance/random = 1 − (1 − h/r)ᵈ.
// It is r where the variance is that of random places, or more.
func Lengths(d int, r, variance, random []float64) (lengths []float64) {
	for i := range random {
		lengths = append(lengths, r[i]*(1-math.Pow(max(1-variance[i]/random[i], 0), 1/float64(d))))
	}
	return lengths
}
