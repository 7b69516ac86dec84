package hyperuniformity

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"hyperlat/core/hyperuniformity/internal/sample"
	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/memory"
	"hyperlat/core/internal/parallel"
	"hyperlat/core/internal/quantile"
	"hyperlat/core/internal/region"
	"hyperlat/core/pattern"
	"hyperlat/core/window"
	"hyperlat/internal/option"
)

// ExponentOptions are the options of Exponent.
type ExponentOptions struct {
	// Scales holds the scales j, increasing, above 0 and at most 1. The default is
	// 10, over a range that was calibrated by simulation.
	Scales []float64 `json:"scales" help:"the scales, above 0 and at most 1"`
	// Order is the highest order of the Hermite functions. With Scales given, the
	// default is the authors' 9; otherwise it depends on the window's size.
	Order int `json:"order,omitzero" help:"the highest order of the Hermite tapers"`
	// Level is 1 less the interval's coverage; the default is 0.05.
	Level float64 `json:"level,omitzero" default:"0.05" help:"1 less the interval's coverage"`
	// Method is "hermite" (the default) or "whittle", which takes no Scales or Order.
	Method string `json:"method" default:"hermite" help:"hermite, or whittle, which allows for a bend in S(k)"`
}

// ExponentResult is an estimate of α in S(k) ~ |k|^α.
type ExponentResult struct {
	Alpha float64 `json:"alpha"`
	// Interval and StdErr allow for chance, but not for S departing from a power law.
	Interval []float64 `json:"interval"`
	StdErr   float64   `json:"stderr"`
	Level    float64   `json:"level"`

	// Scales holds j, and Energy E(j).
	Scales []float64 `json:"scales"`
	Energy []float64 `json:"energy"`
	// K is the tapers' root-mean-square wave number at each scale, in the data's units.
	// S is Energy over its mean for Poisson points: an average of S about K.
	K []float64 `json:"k"`
	S []float64 `json:"s"`

	Order   int `json:"order"`
	NTapers int `json:"n_tapers"`
	// Window is the box that was used, N the number of points in it, and HalfSide
	// its R, in mean spacings.
	Window   window.Window `json:"window"`
	N        int           `json:"n"`
	HalfSide float64       `json:"half_side"`
	Warnings []string      `json:"warnings"`

	// Method names the estimator. With "whittle", K and S are the mean intensity in
	// bins, Weight is half their number of real modes, Fitted is the law at K, Window
	// is the pattern's, and what describes the tapers is empty.
	Method string    `json:"method"`
	Weight []float64 `json:"weight,omitempty"`
	Fitted []float64 `json:"fitted,omitempty"`
	// Voxels is the number in all fields, if those were given. S and Fitted are then of the
	// spectral density, N counts grains, and Window is the box around the first field.
	Voxels int `json:"voxels,omitzero"`
}

// Exponent estimates the hyperuniformity exponent as Mastrilli, Błaszczyszyn and
// Lavancier do. With the pattern centred in [−R, R]ᵈ at unit intensity,
//
//	E(j) = Σᵢ (Σₓ ψᵢ(c x / Rʲ))²,  α̂ = d − slope of log E(j) against j log R,
//
// where the ψᵢ are the products of orthonormal Hermite functions up to Order, with
// at least one order odd, and c = 5 + √(2 Order + 1) − √19.
//
// In a box with half-sides Rₐ, R⁻² is the mean of the Rₐ⁻², and the tapers are
// stretched by Rₐ/R. Any other window is replaced by a large box inside it, with a
// warning. The interval is from the estimator's Gaussian limit, simulated from a
// fixed seed.
//
// That estimate is low where S bends at small k. The method "whittle" allows for a bend:
// it fits t k^α exp(b k²) to the intensities of the modes that Verdict uses.
func Exponent(ctx context.Context, p *pattern.Pattern, opt ExponentOptions) (*ExponentResult, error) {
	if p == nil {
		return nil, fault.Input("no pattern was given")
	}
	if err := opt.check(p.Dim()); err != nil {
		return nil, err
	}
	opt = option.Filled(opt)
	switch {
	case opt.Method != "hermite" && opt.Method != "whittle":
		return nil, fault.Input(`the method is %q; use "hermite" or "whittle"`, opt.Method)
	case opt.Method == "whittle" && (opt.Scales != nil || opt.Order != 0):
		return nil, fault.Input(`scales and order belong to the method "hermite"; leave them out for "whittle"`)
	case opt.Method == "whittle":
		s, err := sample.OfPatterns(ctx, new(sample.Cache), []*pattern.Pattern{p})
		if err != nil {
			return nil, err
		}
		return whittleExponent(ctx, s, opt.Level)
	}
	r := &ExponentResult{Method: opt.Method, Level: opt.Level, Warnings: slices.Clone(p.Warnings())}
	b, err := r.centre(ctx, p)
	if err != nil {
		return nil, err
	}
	design := opt.design(b)
	r.Scales, r.Order, r.NTapers = design.scales, design.Order, design.Count()
	if r.Energy, err = design.Energies(ctx, b.coords, design.widths); err != nil {
		return nil, err
	}
	d, stretch := float64(b.dim), b.shape[0]*b.shape[1]*b.shape[2]
	for j, width := range design.widths {
		r.K = append(r.K, design.waveNumber(width)/b.spacing)
		r.S = append(r.S, r.Energy[j]/(float64(r.NTapers)*math.Pow(width, d)*stretch))
		if !(r.S[j] > 1e-20) {
			return nil, fault.Input("the tapers' sums vanish at the scale %.3g: the pattern is a perfect lattice, symmetric about the window's centre, or empty there, and has no exponent to estimate", r.Scales[j])
		}
	}
	var misfit float64
	r.Alpha, misfit = exponentLine(design.widths, r.S)
	law, err := newExponentLaw(ctx, design, r.Alpha)
	if err != nil {
		return nil, err
	}
	r.StdErr = stat.StdDev(law.errors, nil)
	r.Interval = []float64{r.Alpha - quantile.Predictive(law.errors, 1-r.Level/2), r.Alpha - quantile.Predictive(law.errors, r.Level/2)}
	r.diagnose(design, misfit > quantile.Predictive(law.misfits, 0.995))
	return r, r.crossCheck(ctx, p)
}

// exponentLine fits s ∝ width^(−α) on logarithmic axes, and returns α and the sum
// of the squared residuals.
func exponentLine(widths, s []float64) (alpha, misfit float64) {
	x, y := make([]float64, len(s)), make([]float64, len(s))
	for j := range s {
		x[j], y[j] = math.Log(widths[j]), math.Log(s[j])
	}
	intercept, slope := stat.LinearRegression(x, y, nil, false)
	for j := range s {
		residual := y[j] - intercept - slope*x[j]
		misfit += residual * residual
	}
	return -slope, misfit
}

// exponentBox is a pattern in a box about the origin, in mean spacings.
type exponentBox struct {
	dim     int
	coords  []float64
	spacing float64
	// The half-sides are half × shape, and shape is 1 from dim on.
	half  float64
	shape [3]float64
}

// centre takes the points of p that lie in a box, and records the box.
func (r *ExponentResult) centre(ctx context.Context, p *pattern.Pattern) (b exponentBox, err error) {
	if r.Window, err = region.InscribedBox(ctx, p.Window()); err != nil {
		return b, err
	}
	if region.Kind(p.Window()) != "box" {
		all := p.Len()
		if p, err = p.Crop(r.Window); err != nil {
			return b, err
		}
		r.Warnings = append(r.Warnings, fmt.Sprintf("The exponent needs a box, so it uses one inside the window (%v), with %d of the %d points.", r.Window, p.Len(), all))
	}
	d := p.Dim()
	if r.N = p.Len(); r.N < exponentLeastPoints {
		return b, fault.Input("the exponent needs at least %d points, and better thousands, but the box (%v) holds %d", exponentLeastPoints, r.Window, r.N)
	}
	if err := memory.Check(8*float64(len(p.Coords())), "the centred pattern"); err != nil {
		return b, err
	}
	b = exponentBox{dim: d, coords: make([]float64, r.N*d), spacing: p.Spacing(), shape: [3]float64{1, 1, 1}}
	lower, upper := r.Window.Bounds()
	var halves []float64
	for a := range d {
		halves = append(halves, (upper[a]-lower[a])/(2*b.spacing))
		b.half += 1 / (halves[a] * halves[a] * float64(d))
	}
	if least := slices.Min(halves); least < exponentLeastHalf {
		return b, fault.Input("the box (%v) is only %.3g mean spacings across, and the exponent needs %d; if it is a thin slab, leave out the coordinate across it", r.Window, 2*least, 2*exponentLeastHalf)
	}
	b.half = 1 / math.Sqrt(b.half)
	for a, half := range halves {
		b.shape[a] = half / b.half
	}
	r.HalfSide = b.half
	return b, parallel.Chunks(ctx, r.N, 1<<16, func(_, lo, hi int) error {
		for i := lo; i < hi; i++ {
			for a, x := range p.Coords()[i*d:][:d] {
				b.coords[i*d+a] = (x-lower[a])/b.spacing - halves[a]
			}
		}
		return nil
	})
}
