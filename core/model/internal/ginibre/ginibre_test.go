package ginibre

import (
	"context"
	"math"
	"math/cmplx"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/mathext"

	"hyperlat/core/internal/rng"
	"hyperlat/core/internal/testkit"
)

// gonum's QR algorithm takes real matrices only, so this one is real.
func TestRootsAreTheEigenvalues(t *testing.T) {
	const n = 300
	h, s := mat.NewDense(n+1, n, nil), rng.New(1)
	c := testkit.Must(characteristic(context.Background(), n, func(k int) ([]complex128, float64) {
		column := make([]complex128, k+1)
		for j := range column {
			h.Set(j, k, s.Normal())
			column[j] = complex(h.At(j, k), 0)
		}
		h.Set(k+1, k, math.Sqrt(float64(k+1))+0.5*s.Float64()-0.25)
		return column, h.At(k+1, k)
	}))
	var eigen mat.Eigen
	if !eigen.Factorize(h.Slice(0, n, 0, n), mat.EigenNone) {
		t.Fatal("the QR algorithm failed")
	}
	found := testkit.Must(roots(context.Background(), c))
	for _, want := range eigen.Values(nil) {
		nearest := math.Inf(1)
		for _, z := range found {
			nearest = min(nearest, cmplx.Abs(z-want))
		}
		testkit.Close(t, "distance to a root", nearest, 0, 1e-9)
	}
}

// By Kostlan's theorem the squared moduli are independent Gamma(1), …, Gamma(n).
func TestModuliFollowKostlan(t *testing.T) {
	const n = 40
	for _, r2 := range []float64{0.5, 20, 44} {
		var mean, variance float64
		for k := 1.0; k <= n; k++ {
			p := mathext.GammaIncReg(k, r2)
			mean, variance = mean+p, variance+p*(1-p)
		}
		var counts, squares []float64
		for i := range uint64(1000) {
			count := 0.0
			for _, z := range testkit.Must(Eigenvalues(context.Background(), rng.New(2, i), n)) {
				if abs2(z) < r2 {
					count++
				}
			}
			counts, squares = append(counts, count), append(squares, (count-mean)*(count-mean))
		}
		testkit.Mean(t, "count", counts, mean)
		testkit.Mean(t, "squared deviation", squares, variance)
	}
}

func TestOrderLeavesNothingOut(t *testing.T) {
	for _, radius := range []float64{0.1, 1, 3, 10, 30, 105} {
		missing := 0.0
		for k := range 2000 {
			missing += mathext.GammaIncReg(Order(radius)+float64(k)+1, radius*radius)
		}
		testkit.Close(t, "points missing", missing, 0, 1e-12)
	}
}

// Rounding does not build up in the recurrence: Σz² is still the trace of H².
func TestLargeMatrixKeepsItsTraces(t *testing.T) {
	const n = 800
	var first, second, above complex128
	s := rng.New(3)
	c := testkit.Must(characteristic(context.Background(), n, func(k int) ([]complex128, float64) {
		column, below := randomColumn(s, k)
		first, second = first+column[k], second+column[k]*column[k]+2*above*column[max(k-1, 0)]
		above = complex(below, 0)
		return column, below
	}))
	for _, z := range testkit.Must(roots(context.Background(), c)) {
		first, second = first-z, second-z*z
	}
	testkit.Close(t, "error in tr H", cmplx.Abs(first), 0, 1e-12*n)
	testkit.Close(t, "error in tr H²", cmplx.Abs(second), 0, 1e-12*n*math.Sqrt(n))
	t.Log(cmplx.Abs(first), cmplx.Abs(second))
}
