package model

import (
	"context"
	"math"

	"gonum.org/v1/gonum/mathext"

	"hyperlat/core/internal/radial"
	"hyperlat/core/internal/special"
)

func (m Determinantal) theory() theory {
	p, _ := m.resolve()
	var t theory
	switch p.kernel {
	case gaussianKernel:
		t = p.gaussianTheory()
	case fermiSphere:
		t = p.sphereTheory()
	default:
		t = p.cubeTheory()
	}
	return t.rescaled(p.dim, p.spacing)
}

func (p determinantal) gaussianTheory() theory {
	exponent := func(r float64) float64 { return 2 * math.Pow(r/p.scale, 2) }
	return theory{
		k: radial.Pointwise(func(r float64) float64 {
			return max(special.BallVolume(p.dim, r)-p.deficit()*mathext.GammaIncReg(float64(p.dim)/2, min(exponent(r), 1e4)), 0)
		}),
		g:         radial.Pointwise(func(r float64) float64 { return -math.Expm1(-exponent(r)) }),
		s:         radial.Pointwise(func(k float64) float64 { return 1 - p.deficit()*math.Exp(-math.Pow(k*p.scale, 2)/8) }),
		isotropic: true,
		reach:     4.6 * p.scale,
	}
}

func (p determinantal) sphereTheory() theory {
	d, radius := p.dim, p.radius()
	t := theory{
		g: radial.Pointwise(func(r float64) float64 { return 1 - math.Pow(radial.Form(d, radius*r), 2) }),
		// This is the share of a ball that a shift by k uncovers, without cancellation.
		s: radial.Pointwise(func(k float64) float64 {
			u := min(k/(2*radius), 1)
			return [...]float64{u, 2 * (math.Asin(u) + u*math.Sqrt(1-u*u)) / math.Pi, u * (3 - u*u) / 2}[d-1]
		}),
		isotropic: true,
	}
	inCube := t.pairs(Info{Dim: d, Intensity: 1}).tau
	t.tau = func(ctx context.Context, size float64) (float64, error) {
		if !math.IsInf(size, 1) {
			return inCube(ctx, size)
		}
		// By Parseval's theorem, from (S − 1)².
		return radial.Crowded(32).Integral(0, 2*radius, func(k float64) float64 {
			return math.Pow(special.BallOverlap(d, radius, k)/special.BallVolume(d, radius), 2) * special.SphereArea(d, k)
		}) / math.Pow(2*math.Pi, float64(d)), nil
	}
	return t
}

// cubeTheory is the dual of the cloaked uniform lattice's: g(x) is that lattice's S(2πx), and S(k) its g(k/2π).
func (p determinantal) cubeTheory() theory {
	dual := UniformLattice{Dim: p.dim, A: 1}.theory()
	line := determinantal{dim: 1, kernel: fermiSphere}.sphereTheory()
	return theory{
		g: rescaledCurve(dual.s, 2*math.Pi, 1), gAt: rescaledCurve(dual.sAt, 2*math.Pi, 1),
		s: rescaledCurve(dual.g, 1/(2*math.Pi), 1), sAt: rescaledCurve(dual.gAt, 1/(2*math.Pi), 1), noise: 1e-9,
		tau: func(ctx context.Context, size float64) (float64, error) {
			tau, err := line.tau(ctx, size)
			return math.Pow(tau, float64(p.dim)), err
		},
	}
}
