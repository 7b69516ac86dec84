package projection

import (
	"math"
	"math/cmplx"

	"hyperlat/core/internal/linear"
)

// Wave is a function on the unit torus: exp(2πi m·u), or if it is real √2 times its real part,
// or its imaginary part if Sine is set. The real wave with m = 0 is 1.
type Wave struct {
	M    [3]int
	Sine bool
}

// Waves are orthonormal functions, which span the range of a projection.
type Waves struct {
	Dim  int
	List []Wave
	// Real waves take a seventh of the work.
	Real bool
}

// parts returns how many real numbers a wave's value has.
func (w Waves) parts() int {
	if w.Real {
		return 1
	}
	return 2
}

// bound returns the most that the squares of all values at one place add up to.
func (w Waves) bound() float64 {
	if !w.Real {
		return float64(len(w.List))
	}
	// A sine and a cosine of one m have the sum 2, which either alone can reach.
	distinct := map[[3]int]bool{}
	for _, wave := range w.List {
		distinct[wave.M] = true
	}
	return 2 * float64(len(distinct))
}

// evaluator returns the function that writes the values at u, for one goroutine.
func (w Waves) evaluator() func(dst []float64, u linear.Vector) {
	var top [3]int
	for _, wave := range w.List {
		for a, m := range wave.M {
			top[a] = max(top[a], m, -m)
		}
	}
	var powers [3][]complex128
	for a := range powers {
		powers[a] = make([]complex128, 2*top[a]+1)
	}
	return func(dst []float64, u linear.Vector) {
		for a, axis := range powers {
			step, z := cmplx.Rect(1, 2*math.Pi*u[a]), complex(1, 0)
			for m := range top[a] + 1 {
				axis[top[a]+m], axis[top[a]-m], z = z, cmplx.Conj(z), z*step
			}
		}
		for i, wave := range w.List {
			z := powers[0][top[0]+wave.M[0]] * powers[1][top[1]+wave.M[1]] * powers[2][top[2]+wave.M[2]]
			switch {
			case !w.Real:
				dst[2*i], dst[2*i+1] = real(z), imag(z)
			case wave.Sine:
				dst[i] = math.Sqrt2 * imag(z)
			case wave.M == [3]int{}:
				dst[i] = 1
			default:
				dst[i] = math.Sqrt2 * real(z)
			}
		}
	}
}
