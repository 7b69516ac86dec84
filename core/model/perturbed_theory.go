package model

import (
	"context"
	"math"
	"reflect"
	"slices"

	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/linear"
	"hyperlat/core/internal/radial"
	"hyperlat/core/internal/special"
	"hyperlat/core/model/internal/displace"
	"hyperlat/core/model/internal/latticesum"
	"hyperlat/core/model/internal/noncentral"
)

func (m Perturbed) theory() theory {
	if simpler := m.simplified(); simpler != nil {
		if t, _, err := theoryOf(simpler); err == nil { // Its bounds on a scale may be tighter.
			return t
		}
	}
	base, info, _ := theoryOf(m.Model)
	d := info.Dim
	law, _ := m.law(d)
	t := theory{isotropic: base.isotropic && law.Isotropic, missing: "a perturbed model has S if the original does, and also g if the law is Gaussian"}
	t.sAt = mapped(base.sAt, func(i int, k []float64, s float64) float64 {
		q := linear.VectorOf(k[i*d:][:d])
		return law.Diffuse(q) + law.Weight(q)*s
	})
	if base.s != nil && (law.Isotropic || base.isotropic) {
		diffuse := diffuseMean(law)
		if m.Law == "fejer" {
			diffuse = fejerDiffuseMean(law)
		}
		t.s = func(ctx context.Context, k []float64) ([]float64, error) {
			lost, err := diffuse(ctx, k)
			if err != nil {
				return nil, err
			}
			return mapped(base.s, func(i int, _ []float64, s float64) float64 { return lost[i] + (1-lost[i])*s })(ctx, k)
		}
	}
	if base.g != nil && m.isGaussian() {
		t.g = blurred(base.pairs(info), 2*m.Scale*m.Scale)
		if base.reach > 0 {
			t.reach = base.reach + 9*math.Sqrt2*m.Scale
		}
	}
	if t.crystal = base.crystal; t.crystal != nil && t.crystal.weight != nil {
		c := *base.crystal
		c.weight = func(q linear.Vector) float64 { return base.crystal.weight(q) * law.Weight(q) }
		c.cloaked = c.cloaked || (m.Law == "uniform" || m.Law == "fejer") && c.hiddenBy(law)
		t.crystal = &c
	}
	if t.s != nil && m.isGaussian() && (t.crystal == nil || t.crystal.weight != nil) {
		t.lambda = func(ctx context.Context) (float64, error) { return m.lambda(ctx, t, info) }
	}
	return t
}

func (m Perturbed) isGaussian() bool { return m.Law == "" || m.Law == "gaussian" }

// simplified returns the same process as a model that has more theory, or nil. A
// perfect lattice has no g to blur, but once perturbed it is one of our lattices.
func (m Perturbed) simplified() Model {
	switch base := reflect.Indirect(reflect.ValueOf(m.Model)).Interface().(type) {
	case Thinned: // Thinning and perturbing commute.
		m.Model = base.Model
		if simpler := m.simplified(); simpler != nil {
			return Thinned{simpler, base.Keep}
		}
	case Perturbed:
		if m.Model = base.simplified(); m.Model != nil {
			return m.simplified()
		}
	case GaussianLattice:
		g, _ := base.resolve()
		scale := m.Scale / g.spacing
		switch {
		case m.isGaussian() && base.Covariance == nil && (g.sigma == 0 || g.independent()):
			return GaussianLattice{Dim: base.Dim, Sigma: math.Hypot(g.sigma, scale), Intensity: base.Intensity, Lattice: base.Lattice, Basis: base.Basis, Fixed: base.Fixed}
		case g.sigma > 0:
		case m.Law == "stable":
			return StableLattice{Dim: base.Dim, Alpha: m.Alpha, Scale: scale, Intensity: base.Intensity, Lattice: base.Lattice, Basis: base.Basis, Fixed: base.Fixed}
		case m.Law == "pareto":
			return ParetoLattice{Dim: base.Dim, Alpha: m.Alpha, Scale: scale, Intensity: base.Intensity, Lattice: base.Lattice, Basis: base.Basis, Fixed: base.Fixed}
		case m.Law == "uniform" && linear.MatrixOf(g.lattice.Basis()) == linear.Identity():
			return UniformLattice{Dim: base.Dim, A: scale, Intensity: g.intensity, Fixed: base.Fixed}
		}
	}
	return nil
}

// lambda returns Λ after Gaussian displacements, from their theory t: the share of
// the Bragg peaks, and ∫ S(k)/|k|^(d+1) dk/π at unit intensity.
func (m Perturbed) lambda(ctx context.Context, t theory, base Info) (lambda float64, err error) {
	// Below first, S is a power of k. Beyond last it is 1, to 10⁻¹⁸.
	spacing := special.Spacing(base.Dim, base.Intensity)
	first, last := 1e-3/max(m.Scale/spacing, 1), 6.5*spacing/m.Scale
	if last > 1e4 {
		return 0, fault.Unsupported("displacements of %g are too small beside the mean spacing of %g for Λ to be integrated; take that of the unperturbed model", m.Scale, spacing)
	}
	edges := []float64{first}
	for k := first; k < last; edges = append(edges, k) {
		k = min(k+min(k, 2), last)
	}
	s := rescaledCurve(t.s, 1/spacing, 1)
	table, err := radial.Tabulate(ctx, s, edges, 1e-9, 0)
	if err != nil {
		return 0, err
	}
	near, err := s(ctx, []float64{first})
	if err != nil {
		return 0, err
	}
	sum, err := table.Integral(ctx, first, last, 0, func(k, s float64) float64 { return s / (k * k) })
	sum += near[0]/first/(min(base.Exponent, 2)-1) + 1/last
	lambda = sum * special.SphereArea(base.Dim, 1) / math.Pi
	if c := t.crystal; c != nil && err == nil {
		weight := func(q linear.Vector) float64 { return c.weight(q.Scaled(1 / c.spacing)) }
		bragg, err := latticesum.NewBragg(ctx, c.lattice.Reciprocal(), weight, last)
		if err != nil {
			return 0, err
		}
		lambda += bragg.Lambda()
	}
	return lambda, err
}

// hiddenBy reports whether a law's transform vanishes at the nearer reciprocal
// vectors. For the uniform and Fejér laws it then vanishes at their multiples too.
func (c crystal) hiddenBy(law *displace.Law) bool {
	basis := linear.MatrixOf(c.lattice.Reciprocal().Basis())
	linear.Reduce(basis[:law.Dim])
	const side = 13
	for code := range side * side * side {
		index := linear.Vector{float64(code%side - side/2), float64(code/side%side - side/2), float64(code/(side*side) - side/2)}
		if q := linear.VectorOf(index[:law.Dim]).Times(&basis); q.Norm() > 0 && law.Weight(q.Scaled(1/c.spacing)) > 0 {
			return false
		}
	}
	return true
}

// blurred convolves g with an isotropic Gaussian density.
func blurred(p pairTheory, variance float64) radial.Curve {
	sd := math.Sqrt(variance)
	return func(ctx context.Context, r []float64) ([]float64, error) {
		g, err := p.table(ctx, slices.Max(r)+9*sd)
		if err != nil {
			return nil, err
		}
		return radial.Each(func(ctx context.Context, r float64) (float64, error) {
			kernel := noncentral.Term{Count: 1, Distance: r, Variance: variance}
			excess, err := g.Integral(ctx, r-9*sd, r+9*sd, 2/sd, func(h, g float64) float64 {
				return (g - 1) * special.SphereArea(p.dim, h) * kernel.Density(p.dim, h)
			})
			return max(1+excess, 0), err
		})(ctx, r)
	}
}
