package model

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/linear"
	"hyperlat/core/internal/memory"
	"hyperlat/core/internal/rng"
	"hyperlat/core/internal/special"
	"hyperlat/core/model/internal/displace"
	"hyperlat/core/model/internal/sites"
	"hyperlat/core/window"
)

// Perturbed displaces each point of a model independently. With φ the
// characteristic function of a displacement, S becomes 1 + φ²(S − 1).
type Perturbed struct {
	Model Model `json:"model"`
	// Scale is the size of the displacements, in the window's units.
	Scale float64 `json:"scale"`
	// Law is the law of a displacement:
	//
	//	"gaussian"  each coordinate has the standard deviation Scale (the default)
	//	"uniform"   uniform on a centred cube of side Scale
	//	"stable"    as in StableLattice
	//	"pareto"    as in ParetoLattice
	//	"fejer"     each coordinate is Scale times a Fejér number, as in FejerLattice
	Law string `json:"law,omitempty"`
	// Alpha is the index of a stable or Pareto law.
	Alpha float64 `json:"alpha,omitzero"`
}

func (m Perturbed) inner() Model { return m.Model }

func (m Perturbed) law(d int) (*displace.Law, error) {
	if err := fault.Positive("scale", m.Scale); err != nil {
		return nil, err
	}
	if m.Alpha != 0 && m.Law != "stable" && m.Law != "pareto" {
		return nil, fault.Input("alpha is %g, but only the stable and pareto laws have it; choose one of them or leave alpha out", m.Alpha)
	}
	switch m.Law {
	case "", "gaussian":
		return displace.Gaussian(d, m.Scale), nil
	case "uniform":
		return displace.Uniform(d, linear.Identity().Scaled(d, m.Scale)), nil
	case "fejer":
		return displace.Fejer(d, linear.Identity().Scaled(d, m.Scale)), nil
	case "stable":
		return displace.Stable(d, m.Alpha, m.Scale), checkTail(m.Alpha, 2, m.Scale)
	case "pareto":
		return displace.Pareto(d, m.Alpha, m.Scale), checkTail(m.Alpha, displace.MaxPareto, m.Scale)
	}
	return nil, fault.Input("the law is %q; use gaussian, uniform, stable, pareto or fejer", m.Law)
}

func (m Perturbed) describe() (Info, error) {
	info, err := Describe(m.Model)
	if err != nil {
		return info, err
	}
	law, err := m.law(info.Dim)
	if err != nil {
		return info, err
	}
	if spacing := special.Spacing(info.Dim, info.Intensity); m.Scale > maxLength*spacing {
		return info, fault.Input("scale is %g; it must be at most %g mean spacings, which is %g", m.Scale, maxLength, maxLength*spacing)
	}
	if info.Name += fmt.Sprintf(", perturbed by a %s law of scale %.4g", cmp.Or(m.Law, "gaussian"), m.Scale); m.Alpha != 0 {
		info.Name += fmt.Sprintf(" and alpha %.4g", m.Alpha)
	}
	if info.Class != "none" && info.Class != "unknown" {
		// The weaker of the two classes remains; their names sort that way.
		info.Class, info.Exponent = max(info.Class, exponentClass(law.Exponent)), min(info.Exponent, law.Exponent)
	}
	info.Note = "Independent displacements leave S(0) unchanged, and add their own power of k to S."
	return info, nil
}

func (m Perturbed) plan(ctx context.Context, w window.Window) (plan, error) {
	info, _ := Describe(m.Model)
	d, open := info.Dim, sites.OpenAxes(w)
	law, _ := m.law(d)
	heavy := math.IsInf(law.Reach, 1) && slices.Contains(open[:], true)
	source, err := surroundings(w, law.Reach, m.Scale)
	if err != nil {
		return plan{}, err
	}
	p, err := m.Model.plan(ctx, source)
	if err != nil {
		return plan{}, err
	}
	if heavy {
		p.warnings = append(slices.Clip(p.warnings), fmt.Sprintf("The displacements have a heavy tail. Points that jump in from beyond the %v are drawn as a Poisson process, which keeps the intensity exact but ignores their order; a periodic window needs no such step.", source))
	}
	lower, upper := w.Bounds()
	mean, draw := info.Intensity, p.draw
	for a := range d {
		mean *= upper[a] - lower[a]
	}
	p.draw = func(ctx context.Context, s *rng.Source) ([]float64, error) {
		coords, err := draw(ctx, s)
		if err != nil {
			return nil, err
		}
		kept, x, scratch, guests := coords[:0], make([]float64, d), make([]float64, d), 0
		if heavy {
			guests = s.Poisson(mean)
		}
		for i := range len(coords)/d + guests {
			if i%(1<<14) == 0 && ctx.Err() != nil {
				return nil, ctx.Err()
			}
			u, stays := law.Draw(s, scratch), true
			if i*d < len(coords) {
				for a := range x {
					x[a] = coords[i*d+a] + u[a]
				}
			} else {
				// A uniform place counts if its jump began outside the source.
				for a := range x {
					x[a] = lower[a] + s.Float64()*(upper[a]-lower[a])
					if scratch[a] = x[a]; open[a] {
						scratch[a] -= u[a]
					}
				}
				stays = !source.Contains(scratch)
			}
			if stays && sites.Admit(s, w, lower, upper, open, x) {
				kept = append(kept, x...)
			}
		}
		return kept, nil
	}
	return p, memory.Check(24*float64(d)*info.Intensity*source.Volume(), "the points to perturb")
}

// surroundings returns the window whose points may be displaced into w. For an
// infinite reach it is about twice as wide as w.
func surroundings(w window.Window, reach, scale float64) (window.Window, error) {
	if len(w.Periods()) == w.Dim() {
		return w, nil
	}
	if len(w.Periods()) > 0 && w.Spec().Type == "cell" {
		return nil, fault.Unsupported("a perturbed model cannot be sampled in a cell that is periodic along some vectors only (%v); use a box, or a periodic cell", w)
	}
	lower, upper := w.Bounds()
	open, periodic := sites.OpenAxes(w), make([]bool, w.Dim())
	for a := range periodic {
		if periodic[a] = !open[a]; open[a] {
			margin := reach
			if math.IsInf(reach, 1) {
				margin = (upper[a]-lower[a])/2 + 4*scale
			}
			lower[a], upper[a] = lower[a]-margin, upper[a]+margin
		}
	}
	return window.NewBox(lower, upper, periodic...)
}
