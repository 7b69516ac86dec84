package modes

import (
	"context"

	"hyperlat/core/internal/memory"
	"hyperlat/core/internal/nufft"
	"hyperlat/core/internal/parallel"
)

// tolerance returns that of the transform. Relative to N, the smallest sum of a
// hyperuniform pattern falls as N^(−1/2−1/d), so fewer dimensions need more digits.
func tolerance(dim int) float64 { return [...]float64{1e-14, 1e-11, 1e-9}[dim-1] }

// Plan sums the modes of a basis over points. It is safe for concurrent use.
type Plan struct {
	basis     *Basis
	transform *nufft.Plan
}

// Plan prepares the sums.
func (b *Basis) Plan() (*Plan, error) {
	transform, err := nufft.New(b.family.degrees(b.modes), tolerance(b.window.Dim()))
	return &Plan{b, transform}, err
}

// Sums returns Σ φ(x) for each mode, over the rows of coords. Each mode has a
// constant factor of modulus 1, which is the same for all points.
func (p *Plan) Sums(ctx context.Context, coords []float64) ([]complex128, error) {
	return p.WeightedSums(ctx, coords, nil)
}

// WeightedSums is Sums with a weight for each point; nil weights are all 1.
func (p *Plan) WeightedSums(ctx context.Context, coords, weights []float64) ([]complex128, error) {
	b, d := p.basis, p.basis.window.Dim()
	sums := make([]complex128, len(b.modes))
	if len(coords) == 0 || len(sums) == 0 {
		return sums, nil
	}
	if err := memory.Check(8*float64(len(coords)), "a copy of the points"); err != nil {
		return nil, err
	}
	turns := memory.Large[float64](len(coords))
	err := parallel.Chunks(ctx, len(coords), d<<15, func(_, lo, hi int) error {
		for i := lo; i < hi; i += d {
			b.family.turns(turns[i:i+d], coords[i:i+d])
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	spectrum, err := p.transform.Type1(ctx, turns, weights)
	if err != nil {
		return nil, err
	}
	return sums, b.family.combine(ctx, sums, b.modes, harmonics{spectrum})
}

// harmonics holds the sums of exp(−i m·angles) over the points.
type harmonics struct{ *nufft.Spectrum }

// at ignores the indices beyond the dimension.
func (h harmonics) at(i, j, l int) complex128 {
	m := [3]int{i, j, l}
	return h.At(m[:len(h.Modes)]...)
}

// Intensity returns |a|².
func Intensity(a complex128) float64 { return real(a)*real(a) + imag(a)*imag(a) }
