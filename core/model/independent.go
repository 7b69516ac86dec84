package model

import (
	"context"
	"math"

	"hyperlat/core/internal/linear"
	"hyperlat/core/internal/radial"
	"hyperlat/core/internal/special"
	"hyperlat/core/model/internal/displace"
	"hyperlat/core/model/internal/latticesum"
	"hyperlat/core/model/internal/sites"
	"hyperlat/core/window"
)

// independent is a lattice whose sites are displaced independently, by a law in spacings.
type independent struct {
	layout
	law *displace.Law
}

func (m independent) plan(w window.Window) (plan, error) {
	sampler, err := sites.NewIndependent(m.lattice, m.spacing, m.fixed, w, m.law)
	if err != nil {
		return plan{}, err
	}
	return plan{draw: sampler.Draw, warnings: sampler.Warnings}, nil
}

// diffuse is S(k) = 1 − φ(k)².
func (m independent) diffuse(ctx context.Context, k []float64) ([]float64, error) {
	return ofVectors(m.dim, m.law.Diffuse)(ctx, k)
}

// isotropicTheory is the theory for an isotropic law whose core is about scale wide.
func (m independent) isotropicTheory(scale float64) theory {
	spectrum := latticesum.Spectrum{Dim: m.dim, Reciprocal: m.lattice.Reciprocal(), Weight: func(k float64) float64 { return m.law.Weight(linear.Vector{k}) }}
	return m.finish(theory{
		k: spectrum.KFunction, g: spectrum.PairCorrelation, gAt: spectrum.PairCorrelationAt, variance: spectrum.NumberVariance,
		s: diffuseMean(m.law), sAt: m.diffuse, noise: 1e-7,
		lambda: func(ctx context.Context) (float64, error) { return m.isotropicLambda(ctx, scale) },
		tau: func(ctx context.Context, size float64) (float64, error) {
			rough := spectrum
			rough.Rough = true
			return radial.CubeExcess(ctx, m.dim, size, 4*scale, rough.PairCorrelationAt)
		},
	}, false, m.law.Weight)
}

// isotropicLambda adds ∫ (1 − φ²)/|k|^(d+1) dk/π to the Bragg peaks' share.
func (m independent) isotropicLambda(ctx context.Context, scale float64) (float64, error) {
	bragg, err := latticesum.NewBragg(ctx, m.lattice.Reciprocal(), m.law.Weight, math.Inf(1))
	if err != nil {
		return 0, err
	}
	// In units of 1/scale. Below the range 1 − φ² is a power, and above it 1.
	const first, last = 1e-80, 1e4
	f := func(k float64) float64 { return m.law.Diffuse(linear.Vector{k / scale}) / (k * k) }
	sum, rule := f(first)*first/(m.law.Exponent-1)+1/last, radial.Gauss(16)
	for lo := first; lo < last; {
		hi := min(lo+min(lo, 4), last)
		sum += rule.Integral(lo, hi, f)
		lo = hi
	}
	return bragg.Lambda() + sum*scale*special.SphereArea(m.dim, 1)/math.Pi, nil
}

// diffuseMean returns the mean of 1 − φ(k)² over directions, for a law that is
// isotropic or bounded.
func diffuseMean(law *displace.Law) radial.Curve {
	if law.Isotropic {
		return radial.Pointwise(func(k float64) float64 { return law.Diffuse(linear.Vector{k}) })
	}
	return rotationMean(law.Dim, 2*law.Reach, ofVectors(law.Dim, law.Diffuse))
}

// ofVectors is atVectors for a function that cannot fail.
func ofVectors(d int, f func(x linear.Vector) float64) radial.Curve {
	return atVectors(d, func(_ context.Context, x linear.Vector) (float64, error) { return f(x), nil })
}

// productTau returns τ(size) for a law with independent coordinates along the
// basis. Then g = Π all(yₐ) − Π own(yₐ) in the lattice's coordinates y, where own is
// the density of the difference of two displacements and all its periodic sum.
// The function integral returns ∫ f from 0 to size, for f made of those two.
func (m independent) productTau(ctx context.Context, size, detail float64, g radial.Curve, integral func(size float64, f func(all, own float64) float64) float64) (float64, error) {
	power := func(f func(all, own float64) float64) float64 { return math.Pow(2*integral(size, f), float64(m.dim)) }
	own := func(_, own float64) float64 { return own * own }
	if math.IsInf(size, 1) {
		return power(own), nil
	}
	if linear.MatrixOf(m.lattice.Basis()) != linear.Identity() {
		return radial.CubeExcess(ctx, m.dim, size, detail, g)
	}
	// Each difference of powers vanishes exactly when the lattice is cloaked.
	periodic := power(func(all, _ float64) float64 { return all * all }) - 2*power(func(all, _ float64) float64 { return all }) + power(func(_, _ float64) float64 { return 1 })
	cross := power(func(all, own float64) float64 { return all * own }) - power(func(_, own float64) float64 { return own })
	return periodic - 2*cross + power(own), nil
}
