package anisotropy

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"hyperlat/core/internal/linear"
)

// orders are those of the angular harmonics. Odd ones vanish, as a pair has no
// sense, and 6 is the lowest that a hexagonal or an icosahedral pattern has.
var orders = [...]int{2, 4, 6}

const highestOrder = 6

// terms returns the number of harmonics of an order.
func terms(dim, order int) int {
	if dim == 2 {
		return 2
	}
	return 2*order + 1
}

// firstTerm returns where the harmonics of an order start among those of all orders.
func firstTerm(dim, order int) (first int) {
	for l := 2; l < order; l += 2 {
		first += terms(dim, l)
	}
	return first
}

func allTerms(dim int) int { return firstTerm(dim, highestOrder+2) }

// legendre holds the recurrence of Pₗᵐ/sinᵐ with mean square 1: its value at l = m, and
// the factor of each later step.
var legendre = func() (factors [highestOrder + 1][highestOrder + 1]float64) {
	first := 1.0
	for m := range factors {
		if m > 0 {
			first *= math.Sqrt(1 + 0.5/float64(m))
		}
		factors[m][m] = first
		for l := m + 1; l <= highestOrder; l++ {
			factors[m][l] = math.Sqrt(float64(4*l*l-1) / float64(l*l-m*m))
		}
	}
	return factors
}()

// harmonics fills dst with the real circular or spherical harmonics of all orders at
// the unit vector u. Each has mean square 1 over the directions.
func harmonics(dst []float64, dim int, u linear.Vector) {
	turn, power := complex(u[0], u[1]), complex(math.Sqrt2, 0)
	if dim == 2 {
		for i := range orders {
			power *= turn * turn
			dst[2*i], dst[2*i+1] = real(power), imag(power)
		}
		return
	}
	first := [...]int{2: 0, 4: 5, 6: 14}
	for m := range legendre {
		p, previous := legendre[m][m], 0.0
		for l := m; l <= highestOrder; l++ {
			if a := legendre[m][l]; l > m {
				p, previous = a*(u[2]*p-previous), p/a
			}
			switch {
			case l == 0 || l%2 == 1:
			case m == 0:
				dst[first[l]] = p
			default:
				dst[first[l]+2*m-1], dst[first[l]+2*m] = p*real(power), p*imag(power)
			}
		}
		power *= turn
	}
}

// harmonicsOf returns the harmonics of one order at u.
func harmonicsOf(dim, order int, u linear.Vector) []float64 {
	all := make([]float64, allTerms(dim))
	harmonics(all, dim, u)
	return all[firstTerm(dim, order):][:terms(dim, order)]
}

// summit returns the direction in which a sum of the harmonics of one order is largest.
func summit(dim, order int, coefficients []float64) linear.Vector {
	if dim == 2 {
		sin, cos := math.Sincos(math.Atan2(coefficients[1], coefficients[0]) / float64(order))
		return upright(linear.Vector{cos, sin})
	}
	best, top, all := linear.Vector{0, 0, 1}, math.Inf(-1), make([]float64, allTerms(dim))
	try := func(u linear.Vector) bool {
		u = u.Scaled(1 / u.Norm())
		harmonics(all, dim, u)
		height := floats.Dot(all[firstTerm(dim, order):][:len(coefficients)], coefficients)
		if height > top {
			best, top = u, height
			return true
		}
		return false
	}
	// A spiral of starts about 0.04 apart tells summits apart whose heights differ by 1%.
	const starts, goldenAngle = 4000, 2.399963229728653
	for i := range starts {
		z := (float64(i) + 0.5) / starts
		sin, cos := math.Sincos(goldenAngle * float64(i))
		try(linear.Vector{cos * math.Sqrt(1-z*z), sin * math.Sqrt(1-z*z), z})
	}
	for step := 0.04; step > 1e-9; {
		moved := false
		for _, way := range []linear.Vector{{1}, {0, 1}, {0, 0, 1}} {
			moved = try(best.Plus(step, way)) || try(best.Plus(-step, way)) || moved
		}
		if !moved {
			step /= 2
		}
	}
	return upright(best)
}

// upright returns that one of ±u whose largest component is positive.
func upright(u linear.Vector) linear.Vector {
	if -slices.Min(u[:]) > slices.Max(u[:]) {
		return u.Scaled(-1)
	}
	return u
}
