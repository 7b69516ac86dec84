package model

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/linear"
	"hyperlat/core/internal/memory"
	"hyperlat/core/internal/rng"
	"hyperlat/core/internal/special"
	"hyperlat/core/model/internal/projection"
	"hyperlat/core/model/internal/torus"
	"hyperlat/core/window"
)

// Determinantal is the stationary determinantal process with the kernel C. At intensity ρ,
//
//	g(x) = 1 − C(x)²/ρ²,  S(k) = 1 − (Ĉ ∗ Ĉ)(k) / ((2π)ᵈ ρ).
//
// Samples are drawn on a torus (Lavancier, Møller and Rubak 2015), which lies around the window
// with a margin unless that is periodic. Their cost grows as the cube of the number of points.
type Determinantal struct {
	Dim int `json:"dim"`
	// Kernel is one of
	//
	//	"gaussian"      C = ρ exp(−r²/scale²), which is not hyperuniform (the default)
	//	"fermi-sphere"  Ĉ = 1 in a ball, and 0 outside: class II
	//	"fermi-cube"    Ĉ = 1 in a cube, and 0 outside: class II
	//
	// On the line, the last two are the sine process.
	Kernel string `json:"kernel,omitempty" default:"gaussian"`
	// Scale is that of the Gaussian kernel, in the window's units. The default is the
	// largest for which the process exists, the mean spacing over √π.
	Scale float64 `json:"scale,omitzero"`
	// Intensity is 1 by default.
	Intensity float64 `json:"intensity,omitzero" default:"1"`
}

const gaussianKernel, fermiSphere, fermiCube = "gaussian", "fermi-sphere", "fermi-cube"

// determinantal is a validated Determinantal, in mean spacings.
type determinantal struct {
	dim            int
	kernel         string
	scale, spacing float64
}

func (m Determinantal) resolve() (determinantal, error) {
	intensity := cmp.Or(m.Intensity, 1)
	p := determinantal{dim: m.Dim, kernel: cmp.Or(m.Kernel, gaussianKernel), spacing: special.Spacing(m.Dim, intensity)}
	if err := fault.First(fault.Dim(m.Dim), fault.Positive("intensity", intensity), fault.Positive("the mean spacing", p.spacing), fault.NonNegative("scale", m.Scale)); err != nil {
		return p, err
	}
	largest := p.spacing / math.SqrtPi
	switch {
	case p.kernel != gaussianKernel && p.kernel != fermiSphere && p.kernel != fermiCube:
		return p, fault.Input("the kernel is %q; use gaussian, fermi-sphere or fermi-cube", m.Kernel)
	case p.kernel != gaussianKernel && m.Scale != 0:
		return p, fault.Input("scale is %g, but the intensity alone sets the size of the %s kernel; leave scale out", m.Scale, p.kernel)
	// The margin admits the largest scale as the message prints it.
	case m.Scale > largest*(1+1e-5):
		return p, fault.Input("scale is %g, but at the intensity %g the Gaussian determinantal process exists only up to %.6g; lower either, or leave scale out for the largest", m.Scale, intensity, largest)
	}
	p.scale = min(cmp.Or(m.Scale, largest), largest) / p.spacing
	return p, nil
}

func (m Determinantal) describe() (Info, error) {
	p, err := m.resolve()
	info := Info{Dim: m.Dim, Intensity: cmp.Or(m.Intensity, 1), Class: "II", Exponent: 1}
	kernel := p.kernel + " kernel"
	if p.kernel == gaussianKernel {
		kernel = fmt.Sprintf("Gaussian kernel, scale %.4g", p.scale*p.spacing)
		info.Class, info.Exponent, info.Note = "none", 0, fmt.Sprintf("S(0) = %.4g.", 1-p.deficit())
	}
	info.Name = fmt.Sprintf("determinantal process, %s, intensity %.4g", kernel, info.Intensity)
	return info, err
}

// deficit returns 1 − S(0) for the Gaussian kernel.
func (p determinantal) deficit() float64 {
	return math.Pow(math.Pi*p.scale*p.scale/2, float64(p.dim)/2)
}

// radius returns that of a ball outside which Ĉ is 0, or below 10⁻¹⁰ of its top.
func (p determinantal) radius() float64 {
	switch p.kernel {
	case fermiSphere:
		return 2 * math.Pi * special.Spacing(p.dim, special.BallVolume(p.dim, 1))
	case fermiCube:
		return math.Pi * math.Sqrt(float64(p.dim))
	}
	return 9.6 / p.scale
}

// mostNumbers bounds the real numbers in the values of a sample's waves, which keeps it to
// a few minutes and about a gigabyte.
const mostNumbers = 12000

func (m Determinantal) plan(_ context.Context, w window.Window) (plan, error) {
	p, _ := m.resolve()
	// Points that face each other across the margin are as correlated as any that far apart:
	// by 10⁻⁸ for the Gaussian kernel. The others fall only as a power, so the margin grows with the window.
	margin, most, draw := 3*p.scale, float64(mostNumbers), p.gaussianWaves
	if p.kernel != gaussianKernel {
		side := math.Pow(w.Volume(), 1/float64(p.dim)) / p.spacing
		margin, most, draw = max([]float64{50, 6, 3}[p.dim-1], side*[]float64{1, 0.2, 0.1}[p.dim-1]), most/2, p.fermiWaves
	}
	t := torus.Around(w, margin*p.spacing)
	periods := t.Basis.Scaled(p.dim, 1/p.spacing)
	linear.Reduce(periods[:p.dim])
	mean := math.Abs(periods.Det())
	if mean > most {
		return plan{}, fault.Input("the torus around the window holds %.5g points, and an exact sample of this determinantal process, whose cost is their cube, can have %g at most; shrink the window, make it periodic or lower the intensity", mean, most)
	}
	// A periodic kernel has the intensity Σ C(period), which is 1 only if the periods are beyond its reach.
	shortest := min(periods[0].Norm(), periods[p.dim/2].Norm(), periods[p.dim-1].Norm())
	if p.kernel == gaussianKernel && len(w.Periods()) > 0 && shortest < margin {
		return plan{}, fault.Input("the window (%v) repeats after %.4g, less than three times the kernel's scale; enlarge it, or make it not periodic", w, shortest*p.spacing)
	}
	toWindow := periods.Scaled(p.dim, p.spacing)
	return plan{draw: func(ctx context.Context, s *rng.Source) ([]float64, error) {
		waves, err := draw(ctx, s, periods)
		if err != nil {
			return nil, err
		}
		coords, err := projection.Sample(ctx, s, waves)
		if err != nil {
			return nil, err
		}
		return t.CropMapped(ctx, coords, &toWindow, linear.Vector{})
	}}, memory.Check(projection.Bytes(mean*mostNumbers/most), fmt.Sprintf("a determinantal sample of %.0f points", mean))
}

// indices returns the largest index, along each period, of the wave vectors within the radius, twisted or not.
func (p determinantal) indices(periods linear.Matrix) (top [3]float64) {
	for a := range p.dim {
		top[a] = math.Ceil(p.radius() * periods[a].Norm() / (2 * math.Pi))
	}
	return top
}

// gaussianWaves takes each sine and each cosine of the torus with the probability Ĉ(k).
// It skips from one to the next as if all had the largest probability, and then thins those.
func (p determinantal) gaussianWaves(ctx context.Context, s *rng.Source, periods linear.Matrix) (projection.Waves, error) {
	waves, dual, top := projection.Waves{Dim: p.dim, Real: true}, periods.Dual(), p.indices(periods)
	count := (2*top[0] + 1) * (2*top[1] + 1) * (2*top[2] + 1)
	// Each wave needs a table of powers up to its index.
	if top[0]+top[1]+top[2] > 1e6 || count > 1<<52 {
		return waves, fault.Input("scale is %.3g mean spacings, too short to sample in this window; the process is then all but Poisson, so sample that", p.scale)
	}
	rate := -math.Log1p(-min(math.Pow(math.SqrtPi*p.scale, float64(p.dim)), 1))
	for i := math.Floor(s.Exp() / rate); i < count; i += 1 + math.Floor(s.Exp()/rate) {
		var m linear.Vector
		for a, rest := 0, i; a < p.dim; a, rest = a+1, math.Floor(rest/(2*top[a]+1)) {
			m[a] = math.Mod(rest, 2*top[a]+1) - top[a]
		}
		k := m.Times(&dual).Scaled(2 * math.Pi)
		if s.Exp() < k.Dot(k)*p.scale*p.scale/4 {
			continue
		}
		// The first half of the list is the opposite of the second, and stands for its sines.
		sine := i < (count-1)/2
		if sine {
			m = m.Scaled(-1)
		}
		waves.List = append(waves.List, projection.Wave{M: [3]int{int(m[0]), int(m[1]), int(m[2])}, Sine: sine})
	}
	return waves, ctx.Err()
}

// fermiWaves takes the waves within the sphere or the cube, after shifting the torus's wave vectors
// uniformly. That twist leaves the process periodic, and makes the intensity and S exact on average.
func (p determinantal) fermiWaves(ctx context.Context, s *rng.Source, periods linear.Matrix) (projection.Waves, error) {
	waves, dual, top := projection.Waves{Dim: p.dim}, periods.Dual(), p.indices(periods)
	var twist linear.Vector
	for a := range p.dim {
		twist[a] = s.Open() - 0.5
	}
	radius := p.radius()
	for x := -top[0]; x <= top[0] && ctx.Err() == nil; x++ {
		for y := -top[1]; y <= top[1]; y++ {
			for z := -top[2]; z <= top[2]; z++ {
				k := twist.Plus(1, linear.Vector{x, y, z}).Times(&dual).Scaled(2 * math.Pi)
				if k.Norm() < radius && (p.kernel == fermiSphere || max(math.Abs(k[0]), math.Abs(k[1]), math.Abs(k[2])) < math.Pi) {
					waves.List = append(waves.List, projection.Wave{M: [3]int{int(x), int(y), int(z)}})
				}
			}
		}
	}
	return waves, ctx.Err()
}
