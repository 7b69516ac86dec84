package projection

import (
	"fmt"
	"math"
	"math/cmplx"
	"testing"

	"gonum.org/v1/gonum/mat"

	"hyperlat/core/internal/rng"
	"hyperlat/core/internal/testkit"
)

func TestProductEqualsGonums(t *testing.T) {
	const rows, depth, columns = 261, 131, 487
	s := rng.New(1)
	random := func(rows, columns int) (matrix, mat.Matrix) {
		m := newMatrix(rows, columns)
		s.Normals(m.data)
		return m, mat.NewDense(len(m.data)/m.stride, m.stride, m.data).Slice(0, rows, 0, columns)
	}
	a, first := random(rows, depth)
	plain, second := random(depth, columns)
	turned, transpose := random(columns, depth)
	testkit.EachLevel(t, func(t *testing.T) {
		c, got := random(rows, columns)
		var want, other mat.Dense
		want.Mul(first, second)
		other.Mul(first, transpose.T())
		want.Add(&want, &other)
		want.Add(&want, got)
		if c.addProduct(t.Context(), a, plain, false, rows, depth, columns) != nil || c.addProduct(t.Context(), a, turned, true, rows, depth, columns) != nil || !mat.EqualApprox(got, &want, 1e-11) {
			t.Error("the products differ")
		}
	})
}

// n consecutive waves give the eigenvalues of a random unitary matrix U, for which
// E |tr Uʲ|² = min(j, n) (Diaconis and Shahshahani 1994). They take several batches.
func TestCircularUnitaryEnsemble(t *testing.T) {
	const n, samples = 61, 300
	for _, isReal := range []bool{false, true} {
		w := Waves{Dim: 1, Real: isReal}
		for m := -n / 2; m <= n/2; m++ {
			if isReal {
				w.List = append(w.List, Wave{[3]int{max(m, -m)}, m < 0})
			} else {
				w.List = append(w.List, Wave{M: [3]int{m}})
			}
		}
		traces := map[float64][]float64{1: nil, 7: nil, 40: nil, 90: nil}
		for i := range samples {
			x := testkit.Must(Sample(t.Context(), rng.New(1, uint64(i)), w))
			if len(x) != n {
				t.Fatalf("%d waves gave %d points", n, len(x))
			}
			for j := range traces {
				var sum complex128
				for _, u := range x {
					sum += cmplx.Rect(1, 2*math.Pi*j*u)
				}
				traces[j] = append(traces[j], real(sum*cmplx.Conj(sum)))
			}
		}
		for j, values := range traces {
			testkit.Mean(t, fmt.Sprint("|tr U^", j, "|², real: ", isReal), values, min(j, n))
		}
	}
}
