package model

import (
	"context"
	"math"
	"slices"

	"hyperlat/core/internal/linear"
	"hyperlat/core/internal/radial"
	"hyperlat/core/model/internal/displace"
	"hyperlat/core/model/internal/latticesum"
	"hyperlat/core/window"
)

// FejerLattice is a lattice whose sites are displaced independently along each
// basis vector, by a multiple x of it with the density 2 sin²(x/2)/(πx²). The
// characteristic function, Π max(1 − |kₐ|, 0), ends before the first Bragg peak,
// so the lattice is cloaked. It is hyperuniform of class II.
//
// A sample includes the points that jump into the window from any distance.
type FejerLattice struct {
	Dim int `json:"dim"`

	// Intensity, Lattice, Basis and Fixed are as in GaussianLattice.
	Intensity float64     `json:"intensity,omitzero"`
	Lattice   string      `json:"lattice,omitempty"`
	Basis     [][]float64 `json:"basis,omitempty"`
	Fixed     bool        `json:"fixed,omitempty"`
}

func (m FejerLattice) resolve() (independent, error) {
	b, err := newLayout(m.Dim, m.Lattice, m.Basis, m.Intensity, m.Fixed)
	if err != nil {
		return independent{}, err
	}
	return independent{b, displace.Fejer(m.Dim, linear.MatrixOf(b.lattice.Basis()))}, nil
}

func (m FejerLattice) describe() (Info, error) {
	l, err := m.resolve()
	return l.info("Fejér", "", 1), err
}

func (m FejerLattice) plan(_ context.Context, w window.Window) (plan, error) {
	l, _ := m.resolve()
	return l.plan(w)
}

func (m FejerLattice) theory() theory {
	l, _ := m.resolve()
	dual := l.law.Shape.Dual()
	gAt := ofVectors(m.Dim, func(x linear.Vector) float64 {
		y, own := dual.Apply(x), 1.0
		for _, v := range y[:m.Dim] {
			own *= fejerPair(v)
		}
		return 1 - own
	})
	t := theory{s: fejerDiffuseMean(l.law), sAt: l.diffuse, gAt: gAt}
	// The rest is the transform of the tabulated S.
	transform := func(f func(latticesum.Spectrum, context.Context, []float64) ([]float64, error)) radial.Curve {
		return func(ctx context.Context, r []float64) ([]float64, error) {
			edges := faceDistances(m.Dim, l.law.Shape)
			s, err := radial.Tabulate(ctx, fejerDiffuseMean(l.law), edges, 1e-10, 1)
			if err != nil {
				return nil, err
			}
			return f(latticesum.Spectrum{Dim: m.Dim, Edges: edges, Weight: func(k float64) float64 { return 1 - s.At(k) }}, ctx, r)
		}
	}
	t.k, t.g, t.variance = transform(latticesum.Spectrum.KFunction), transform(latticesum.Spectrum.PairCorrelation), transform(latticesum.Spectrum.NumberVariance)
	t.tau = func(ctx context.Context, size float64) (float64, error) {
		return l.productTau(ctx, size, 4, gAt, func(size float64, f func(all, own float64) float64) float64 {
			// Beyond the end own² has no weight left, and no other term survives.
			const end = 4e4
			sum, rule := 0.0, radial.Gauss(16)
			for lo := 0.0; lo < min(size, end); lo += 4 {
				sum += rule.Integral(lo, min(lo+4, size), func(y float64) float64 { return f(1, fejerPair(y)) })
			}
			return sum
		})
	}
	return l.finish(t, true, l.law.Weight)
}

// fejerPair is the density of the difference of two Fejér numbers.
func fejerPair(x float64) float64 {
	if s := x * x; s < 0.04 {
		return (1 - s/20*(1-s/42*(1-s/72*(1-s/110)))) / (3 * math.Pi)
	}
	return 2 * (x - math.Sin(x)) / (math.Pi * x * x * x)
}

// fejerDiffuseMean returns the mean of 1 − φ(k)² over directions.
func fejerDiffuseMean(law *displace.Law) radial.Curve {
	return radial.Each(radial.Kinked{Dim: law.Dim, Normals: law.Shape, Levels: []float64{-1, 0, 1}, F: func(k linear.Vector) float64 {
		phi, rest := 1.0, 0.0
		for _, v := range k {
			part := min(math.Abs(v), 1)
			phi, rest = phi*(1-part), rest+phi*part
		}
		return rest * (1 + phi)
	}}.Mean)
}

// faceDistances lists the distances from the origin to the planes normals[a]·x = c,
// for c = −1, 0 and 1, and to all their intersections. The mean over a sphere of a
// function with kinks on those planes is smooth in between.
func faceDistances(d int, normals linear.Matrix) []float64 {
	distances := []float64{0}
	for code := range 1 << (2 * d) {
		// Each normal adds to the foot the part of it that is across the earlier ones.
		var foot linear.Vector
		var earlier []linear.Vector
		for a, n := range normals[:d] {
			if level := float64(code>>(2*a)&3 - 1); level < 2 {
				across := n
				for _, e := range earlier {
					across = across.Plus(-across.Dot(e)/e.Dot(e), e)
				}
				foot, earlier = foot.Plus((level-foot.Dot(n))/across.Dot(n), across), append(earlier, across)
			}
		}
		distances = append(distances, foot.Norm())
	}
	slices.Sort(distances)
	return slices.CompactFunc(distances, func(a, b float64) bool { return math.Abs(a-b) <= 1e-12*max(a, b) })
}
