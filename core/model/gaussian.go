package model

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/linear"
	"hyperlat/core/internal/rng"
	"hyperlat/core/model/internal/displace"
	"hyperlat/core/model/internal/sites"
	"hyperlat/core/window"
)

// GaussianLattice is a lattice whose sites are displaced by a centred,
// stationary Gaussian field. The coordinates of the displacement are
// independent, and each has the covariance σ² ρ(|i|) between sites that are i
// apart, in spacings. Sigma = 0 is the perfect lattice.
//
// Along the periods of a window the lattice is strained, with a warning, until
// it repeats with them. This holds for every perturbed lattice.
type GaussianLattice struct {
	Dim int `json:"dim"`
	// Sigma is the standard deviation of each coordinate, in spacings.
	Sigma float64 `json:"sigma"`
	// Range is the scale of ρ. Without it, sites are displaced independently.
	Range float64 `json:"range,omitzero"`
	// Gamma is the exponent in ρ; the default is 2.
	Gamma float64 `json:"gamma,omitzero"`
	// Intensity sets the spacing, Intensity^(−1/d). The default is 1, or with a
	// Basis that of the basis as it stands.
	Intensity float64 `json:"intensity,omitzero"`

	// Correlation names the family of ρ:
	//
	//	"powered-exponential"  exp(−r^γ / range), 0 < γ ≤ 2 (the default)
	//	"matern"               2 (x/2)^ν K_ν(x) / Γ(ν), x = √(2ν) r / range
	//	"power-law"            (1 + r²/range²)^(−γ/2), γ > 0
	Correlation string `json:"correlation,omitempty"`
	// Nu is the smoothness of the Matérn family; the default is 1.5.
	Nu float64 `json:"nu,omitzero"`
	// Covariance, in place of Sigma, is the positive definite covariance matrix
	// of one displacement, in squared spacings.
	Covariance [][]float64 `json:"covariance,omitempty"`

	// Lattice is "cubic" (the default), "hexagonal", "bcc" or "fcc".
	Lattice string `json:"lattice,omitempty"`
	// Basis, in place of Lattice, holds the lattice's basis, a vector to a row.
	Basis [][]float64 `json:"basis,omitempty"`
	// Fixed keeps a site at the origin. Otherwise each sample is shifted
	// uniformly over a cell, which makes the process stationary.
	Fixed bool `json:"fixed,omitempty"`
}

// gaussian is a validated GaussianLattice, in spacings.
type gaussian struct {
	layout
	correlation
	// A displacement is z × shape for standard z. The rows of shape are the
	// principal axes, and the shortest and longest have the lengths least and sigma.
	shape        linear.Matrix
	least, sigma float64
}

func (m GaussianLattice) resolve() (gaussian, error) {
	b, err := newLayout(m.Dim, m.Lattice, m.Basis, m.Intensity, m.Fixed)
	c, errCorrelation := newCorrelation(m.Correlation, m.Range, m.Gamma, m.Nu)
	g := gaussian{layout: b, correlation: c, least: m.Sigma, sigma: m.Sigma}
	if err := fault.First(err, checkLength("sigma", m.Sigma, minSigma), errCorrelation); err != nil {
		return g, err
	}
	if len(m.Covariance) == 0 {
		g.shape = linear.Identity().Scaled(m.Dim, m.Sigma)
		return g, nil
	}
	if m.Sigma != 0 {
		return g, fault.Input("both sigma (%g) and a covariance matrix are given; leave sigma out or set it to 0", m.Sigma)
	}
	g.shape, err = principalAxes(m.Dim, m.Covariance)
	g.least, g.sigma = g.shape[0].Norm(), g.shape[m.Dim-1].Norm()
	return g, fault.First(err, checkLength("the largest standard deviation", g.sigma, minSigma))
}

// independentGaussian returns the lattice with independent, isotropic displacements.
func (b layout) independentGaussian(sigma float64) gaussian {
	c, _ := newCorrelation("", 0, 0, 0)
	return gaussian{b, c, linear.Identity().Scaled(b.dim, sigma), sigma, sigma}
}

// principalAxes returns a covariance matrix's eigenvectors, each as long as its
// standard deviation, the shortest first.
func principalAxes(d int, covariance [][]float64) (linear.Matrix, error) {
	axes, symmetric := linear.Identity(), mat.NewSymDense(d, nil)
	for _, row := range covariance {
		if len(row) != d || len(covariance) != d {
			return axes, fault.Input("the covariance matrix is %v; in %d dimensions it must be %d × %d", covariance, d, d, d)
		}
	}
	for a, row := range covariance {
		for b, v := range row {
			if !(math.Abs(v-covariance[b][a]) <= 1e-9*(math.Abs(row[a])+math.Abs(covariance[b][b]))) {
				return axes, fault.Input("the covariance matrix is %v; it must be finite and symmetric", covariance)
			}
			symmetric.SetSym(a, b, v)
		}
	}
	var eigen mat.EigenSym
	if !eigen.Factorize(symmetric, true) || !(eigen.Values(nil)[0] > 1e-14*eigen.Values(nil)[d-1]) {
		return axes, fault.Input("the covariance matrix is %v; it must be positive definite", covariance)
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	for a, variance := range eigen.Values(nil) {
		axes[a] = linear.VectorOf(mat.Col(nil, a, &vectors)).Scaled(math.Sqrt(variance))
	}
	return axes, nil
}

func (m GaussianLattice) describe() (Info, error) {
	g, err := m.resolve()
	if err != nil {
		return Info{}, err
	}
	size := fmt.Sprintf("sigma %.4g, ", m.Sigma)
	if len(m.Covariance) > 0 {
		size = fmt.Sprintf("covariance %.4g, ", m.Covariance)
	}
	d := float64(m.Dim)
	exponent, note := min(2, 2+g.decay-d), ""
	switch {
	case g.sigma == 0:
		exponent, note = math.Inf(1), "The lattice is not perturbed."
	case g.independent():
		note = "Independent displacements of finite variance give class I."
	case g.decay > 2*d:
		note = "Flimmel's sufficient condition for class I holds: the covariance falls faster than |i|^(−2d)."
	default:
		note = "Flimmel's sufficient condition for class I does not hold: the covariance falls no faster than |i|^(−2d). The class follows instead from the exact S(k), whose exponent is min(2, 2 + gamma − d), with a logarithmic factor at gamma = d."
	}
	info := g.info("Gaussian", size+g.parameters, exponent)
	info.Note = note
	return info, nil
}

// uncorrelated reports whether even neighbours are displaced independently, as far as a sample shows.
func (g gaussian) uncorrelated() bool {
	return g.sigma == 0 || !g.shows(g.lattice.Shortest())
}

// displaced returns the points that some chunks of the grid give, if they are uncorrelated.
func (g gaussian) displaced(ctx context.Context, s *rng.Source, grid *sites.Grid, first, stop int) ([]float64, error) {
	return grid.PlaceChunks(ctx, s.Uint64(), grid.Origin(s), g.shape, func(s *rng.Source, _ [3]int, z []float64) { s.Normals(z) }, first, stop)
}

func (m GaussianLattice) plan(ctx context.Context, w window.Window) (plan, error) {
	g, _ := m.resolve()
	grid, err := g.grid(w, displace.GaussianReach*g.sigma)
	if err != nil {
		return plan{}, err
	}
	if !g.uncorrelated() {
		return g.correlatedPlan(ctx, g.layout, grid, g.shape, g.fixed, func([]float64) {})
	}
	return plan{warnings: grid.Warnings, draw: func(ctx context.Context, s *rng.Source) ([]float64, error) {
		return g.displaced(ctx, s, grid, 0, grid.Chunks())
	}}, nil
}
