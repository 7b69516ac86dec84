// Package radial integrates and transforms functions of a distance.
package radial

import (
	"math"

	"hyperlat/core/internal/special"
)

// Wave returns the mean of cos(k·x) over the directions of k in d dimensions,
// for |k||x| = z: cos z, J₀(z) or sin z / z.
func Wave(d int, z float64) float64 {
	switch {
	case d == 1:
		return math.Cos(z)
	case d == 2:
		return math.J0(z)
	case z == 0:
		return 1
	}
	return math.Sin(z) / z
}

// Form returns the mean of cos(k·x) over the x in a ball of radius R, for
// |k|R = z: sin z / z, 2J₁(z)/z or 3(sin z − z cos z)/z³.
func Form(d int, z float64) float64 {
	switch {
	case math.Abs(z) < 0.5:
		sum, term := 1.0, 1.0
		for j := 1.0; j < 9; j++ {
			term *= -z * z / (2 * j * (2*j + float64(d)))
			sum += term
		}
		return sum
	case d == 1:
		return math.Sin(z) / z
	case d == 2:
		return 2 * math.J1(z) / z
	}
	sin, cos := math.Sincos(z)
	return 3 * (sin/z - cos) / (z * z)
}

// Shadow returns the volume of a ball's projection: 1, 2r or πr². It is the
// rate at which the ball's overlap with a shifted copy starts to fall.
func Shadow(d int, r float64) float64 {
	if d == 1 {
		return 1
	}
	return special.BallVolume(d-1, r)
}

// Fade falls smoothly from 1 at t ≤ 0 to 0 at t ≥ 1. Its spectrum is a Gaussian,
// below 10⁻¹³ beyond FadeBand, so a cut-off made with it causes no ringing.
func Fade(t float64) float64 { return math.Erfc(11*(t-0.5)) / 2 }

// FadeBand is the angular frequency in t that bounds the spectrum of Fade.
const FadeBand = 121
