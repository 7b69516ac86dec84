package fft

import (
	"math"
	"math/bits"
	"math/cmplx"
)

// root returns exp(−2πi k/n), reduced to an angle within π/4 for accuracy.
func root(k, n int) complex128 {
	k %= n
	quarter := (8*k + n) / (2 * n)
	sin, cos := math.Sincos(math.Pi / 2 * float64(4*k-quarter*n) / float64(n))
	return complex(cos, -sin) * [...]complex128{1, -1i, -1, 1i, 1}[quarter]
}

// roots gives all n-th roots of unity from two tables of about √n.
type roots struct {
	coarse, fine []complex128
	shift        uint
}

func newRoots(n int) roots {
	r := roots{shift: uint(bits.Len(uint(n))) / 2}
	for k := range 1 << r.shift {
		r.fine = append(r.fine, root(k, n))
	}
	for k := 0; k < n; k += len(r.fine) {
		r.coarse = append(r.coarse, root(k, n))
	}
	return r
}

// at returns exp(−2πi k/n) for 0 ≤ k < n.
func (r *roots) at(k int) complex128 { return r.coarse[k>>r.shift] * r.fine[k&(len(r.fine)-1)] }

// bothWays returns a table for the forward transform and its conjugate.
func bothWays(table []complex128) [2][]complex128 {
	conjugate := make([]complex128, len(table))
	for i, w := range table {
		conjugate[i] = cmplx.Conj(w)
	}
	return [2][]complex128{table, conjugate}
}
