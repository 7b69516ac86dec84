package model

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/linear"
	"hyperlat/core/internal/memory"
	"hyperlat/core/internal/rng"
	"hyperlat/core/internal/special"
	"hyperlat/core/model/internal/matching"
	"hyperlat/core/model/internal/torus"
	"hyperlat/core/window"
)

// MatchedLattice is the set of Poisson points that have a partner in the stable
// matching with a uniformly shifted cubic lattice (Klatt, Last and Yogeshwaran):
// no site and point are both nearer to each other than to their partners. It is
// hyperuniform, and has no closed-form theory.
type MatchedLattice struct {
	Dim int `json:"dim"`
	// Rho is the mean number of Poisson points for each site, in (1, 1000].
	Rho float64 `json:"rho"`
	// Intensity is that of the lattice and of the result; 1 by default.
	Intensity float64 `json:"intensity,omitzero"`
}

func (m MatchedLattice) describe() (Info, error) {
	info := Info{
		Name: fmt.Sprintf("lattice matched with a Poisson process, ρ = %.6g", m.Rho),
		Dim:  m.Dim, Intensity: cmp.Or(m.Intensity, 1), Class: "I", Exponent: 2,
		Note: "Hyperuniformity is proved for ρ > 1; the class and the exponent rest on simulation.",
	}
	if !(m.Rho > 1 && m.Rho <= matching.MaxRho) {
		return info, fault.Input("rho is %g; give the number of Poisson points for each lattice site, above 1 and at most %d", m.Rho, matching.MaxRho)
	}
	return info, fault.First(fault.Dim(m.Dim), fault.Positive("intensity", info.Intensity))
}

// shortfallRate returns I such that n sites outnumber their Poisson points with
// a probability of about exp(−nI).
func (m MatchedLattice) shortfallRate() float64 { return max(m.Rho-1-math.Log1p(m.Rho-1), 0) }

// enclose returns a torus around w, the lattice vectors nearest to its periods,
// and the doubts about them.
func (m MatchedLattice) enclose(w window.Window) (t *torus.Torus, whole linear.Matrix, warnings []string, err error) {
	// Influence travels as far as a region can stay short of points.
	const mostSites = 1 << 20
	d, spacing, region := m.Dim, special.Spacing(m.Dim, cmp.Or(m.Intensity, 1)), 20/m.shortfallRate()
	margin := 4 + 1.5*math.Pow(min(region, mostSites), 1/float64(d))
	t, whole = torus.Around(w, margin*spacing), linear.Identity()
	strain := 0.0
	for a := range d {
		if t.Open[a] {
			t.Basis[a][a] = math.Ceil(t.Basis[a][a]/spacing) * spacing
		}
		for b := range d {
			whole[a][b] = math.Round(t.Basis[a][b] / spacing)
		}
	}
	sites := math.Abs(whole.Det())
	if err := memory.Check(sites*matching.Bytes(d), fmt.Sprintf("matching %.3g lattice sites", sites)); err != nil {
		return nil, whole, nil, err
	}
	if sites >= math.MaxInt32 {
		return nil, whole, nil, fault.Input("the window needs %.3g lattice sites, and at most %d can be matched; shrink it", sites, math.MaxInt32)
	}
	change := whole.Dual().Transposed().Times(t.Basis.Scaled(d, 1/spacing))
	for a, row := range linear.Identity() {
		strain = max(strain, change[a].Plus(-1, row).Norm())
	}
	if !(strain <= 0.25) {
		return nil, whole, nil, fault.Input("the window (%v) repeats too soon for a lattice of spacing %.6g; make each period a whole number of spacings, or enlarge it", w, spacing)
	}
	if strain > 1e-6 {
		warnings = append(warnings, fmt.Sprintf("The window's periods are not whole numbers of lattice spacings (%.6g), so the matched pattern was strained by %.2g%% to fit them, which changes its intensity by %+.2g%%.",
			spacing, 100*strain, 100*(1/change.Det()-1)))
	}
	if region > mostSites && t.Open != [3]bool{} {
		warnings = append(warnings, fmt.Sprintf("With rho so near 1, partners can be further apart than the margin of %.0f spacings that was simulated around the window, so opposite faces are not quite independent.", margin))
	}
	if short := (distuv.Poisson{Lambda: m.Rho * sites}); sites*m.shortfallRate() < 14 && short.CDF(sites-1) > 1e-6 {
		warnings = append(warnings, fmt.Sprintf("With probability %.2g a sample has fewer Poisson points than its %.0f lattice sites. All of them are then kept, and the intensity is lower than the model's.", short.CDF(sites-1), sites))
	}
	return t, whole, warnings, nil
}

func (m MatchedLattice) plan(_ context.Context, w window.Window) (plan, error) {
	t, whole, warnings, err := m.enclose(w)
	if err != nil {
		return plan{}, err
	}
	d, grid, toTorus := m.Dim, matching.NewGrid(m.Dim, whole, m.Rho), whole.Dual().Transposed().Times(t.Basis)
	draw := func(ctx context.Context, s *rng.Source) ([]float64, error) {
		coords, complete, err := grid.Match(ctx, s.Uint64())
		if err != nil {
			return nil, err
		}
		if !complete {
			coords = slices.DeleteFunc(coords, math.IsNaN)
		}
		return t.CropMapped(ctx, coords, &toTorus, linear.VectorOf([]float64{s.Float64(), s.Float64(), s.Float64()}[:d]).Times(&toTorus))
	}
	return plan{draw: draw, warnings: warnings}, nil
}
