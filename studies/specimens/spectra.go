package specimens

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/floats"

	"hyperlat/core/model"
	"hyperlat/core/pattern"
	"hyperlat/core/window"
)

// Warped returns a sample of a model in the square of some side, stretched along x so that its
// density grows exponentially, by a ratio from one end to the other.
func Warped(ctx context.Context, m model.Model, side, ratio float64, seed uint64) (*pattern.Pattern, error) {
	w, err := window.NewBox([]float64{0, 0}, []float64{side, side})
	if err != nil {
		return nil, err
	}
	p, err := model.Sample(ctx, m, w, seed)
	if err != nil {
		return nil, err
	}
	coords := slices.Clone(p.Coords())
	for i := 0; i < len(coords); i += 2 {
		coords[i] = side * math.Log1p((ratio-1)*coords[i]/side) / math.Log(ratio)
	}
	return pattern.New(coords, w)
}

// PowerLaw returns the model with S(k) = (k/4)^alpha up to k = 4, at unit intensity.
func PowerLaw(dim int, alpha float64) model.Model {
	m := model.PrescribedSpectrum{Dim: dim, K: floats.LogSpan(make([]float64, 300), 0.001, 4)}
	for _, k := range m.K {
		m.S = append(m.S, math.Pow(k/4, alpha))
	}
	return m
}

// OneAxis returns a square lattice on a torus, with weights whose spectrum makes S(k) about
// 0.05 kx²/k² at long waves. It is hyperuniform along y alone.
func OneAxis(side int, seed uint64) (*pattern.Pattern, error) {
	random, transform := rand.New(rand.NewPCG(seed, 0)), fourier.NewCmplxFFT(side)
	waves := make([][]complex128, side)
	for i := range waves {
		waves[i] = make([]complex128, side)
		for j := range waves[i] {
			if kx, ky := transform.Freq(i), transform.Freq(j); kx != 0 {
				waves[i][j] = complex(random.NormFloat64(), random.NormFloat64()) * complex(math.Sqrt(0.05)*kx/math.Hypot(kx, ky)/float64(side), 0)
			}
		}
		transform.Sequence(waves[i], waves[i])
	}
	var coords, weights []float64
	column := make([]complex128, side)
	for j := range side {
		for i := range column {
			column[i] = waves[i][j]
		}
		for i, v := range transform.Sequence(column, column) {
			coords, weights = append(coords, float64(i)+0.5, float64(j)+0.5), append(weights, 1+real(v))
		}
	}
	w, err := window.NewBox([]float64{0, 0}, []float64{float64(side), float64(side)}, true)
	if err != nil {
		return nil, err
	}
	p, err := pattern.New(coords, w)
	if err != nil {
		return nil, err
	}
	return p.WithMarks(pattern.Marks{Weights: weights})
}
