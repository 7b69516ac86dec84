package summary

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"hyperlat/core/figure"
	"hyperlat/core/internal/caption"
	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/ignored"
	"hyperlat/core/internal/memory"
	"hyperlat/core/internal/pairs"
	"hyperlat/core/internal/region"
	"hyperlat/core/pattern"
)

// Order is an estimate of an order metric, with the curve that it comes from.
type Order struct {
	// Name is "Lambda" or "tau".
	Name  string  `json:"name"`
	Value float64 `json:"value"`
	// R holds radii for Λ, and half-sides of cubes for τ.
	R []float64 `json:"r"`
	// Curve is σ²(R) (D/R)^(d−1) for Λ, and τ(R) for τ.
	Curve []float64 `json:"curve"`

	// A mean over patterns, from package pool, has their number, the standard errors
	// of Value and Curve, and how many independent patterns Value is worth.
	Patterns    int       `json:"patterns,omitzero"`
	StdErr      *float64  `json:"stderr,omitempty"`
	CurveStdErr []float64 `json:"curve_stderr,omitempty"`
	Effective   float64   `json:"effective,omitzero"`

	// Ignored is as in Curve.
	Ignored  []string `json:"ignored,omitempty"`
	Warnings []string `json:"warnings"`
}

// LambdaOptions are the options of LambdaMetric.
type LambdaOptions struct {
	// RMax is the largest radius. The default is 10 mean spacings (5 in three
	// dimensions), or an eighth of the window's MaxRadius if that is less.
	RMax float64 `json:"rmax,omitzero" help:"the longest distance"`
}

// LambdaMetric estimates the hyperuniformity order metric Λ, the mean of
// σ²(R) (D/R)^(d−1) over large R, where σ² is NumberVariance and D the mean
// spacing. The mean is over RMax/4 to RMax, with sin² weights that damp a
// lattice's oscillations. Λ is finite only for a hyperuniform pattern of class I, so the
// result warns if that mean is clearly larger at radii up to 100 times as large.
func LambdaMetric(ctx context.Context, p *pattern.Pattern, opt LambdaOptions) (*Order, error) {
	if err := fault.First(enough(p, "Λ"), fault.NonNegative("rmax", opt.RMax)); err != nil {
		return nil, err
	}
	d, spacing := p.Dim(), p.Spacing()
	top := cmp.Or(opt.RMax, min([]float64{10, 10, 5}[d-1]*spacing, p.Window().MaxRadius()/8))
	if err := supported(p, "rmax", top, region.Reach(p.Window())); err != nil {
		return nil, err
	}
	const n = 400
	variance, err := NumberVariance(ctx, ignored.Positions(p), Options{R: edges(0, top, n)[1:]})
	if err != nil {
		return nil, err
	}
	o := &Order{Name: "Lambda", R: variance.R, Curve: variance.Value, Ignored: ignored.Marks(p), Warnings: variance.Warnings}
	for k, r := range o.R {
		o.Curve[k] *= math.Pow(spacing/r, float64(d-1))
	}
	o.Value = taperedMean(o.Curve[n/4:])
	if inner, outer := taperedMean(o.Curve[n/4:n/2]), taperedMean(o.Curve[n/2:]); outer > 1.4*inner {
		o.Warnings = append(o.Warnings, fmt.Sprintf("the scaled number variance still grows, from %.3g to %.3g as the radius doubles, so Λ may be infinite: the pattern need not be hyperuniform of class I", inner, outer))
	} else if err := o.warnOfSlowGrowth(ctx, ignored.Positions(p), top); err != nil {
		return nil, err
	}
	if top < 2*spacing {
		o.Warnings = append(o.Warnings, fmt.Sprintf("the radii reach only %.2g mean spacings, too few for Λ, which is a limit at large radii", top/spacing))
	}
	return o, nil
}

// warnOfSlowGrowth compares the scaled number variance at radii far apart. In class III it
// grows as R^(1−α), and in class II as log R, which is too little to see in one doubling.
func (o *Order) warnOfSlowGrowth(ctx context.Context, p *pattern.Pattern, top float64) error {
	// Larger balls than these would cost more than Λ itself.
	d, limit := p.Dim(), p.Window().MaxRadius()/8
	near := min(top, []float64{10, 10, 5}[d-1]*p.Spacing(), limit/2)
	far := max(top, min([]float64{100, 4, 2.5}[d-1]*near, limit))
	// Below a few spacings the variance is still on its way up in any class.
	if near < 4*p.Spacing() {
		return nil
	}
	var means, stderr [2]float64
	for i, reach := range []float64{near, far} {
		// So many balls give the mean to 2%, and so many radii resolve a lattice's oscillations.
		const balls, radii = 1 << 12, 200
		c, err := numberVariance(ctx, p, Options{R: edges(reach/4, reach, radii)}, balls)
		if errors.Is(err, fault.ErrInput) { // The window is too ragged to hold such balls.
			return nil
		} else if err != nil {
			return err
		}
		for k, r := range c.R {
			scale := math.Pow(p.Spacing()/r, float64(d-1))
			c.Value[k], c.StdErr[k] = scale*c.Value[k], scale*c.StdErr[k]
		}
		means[i], stderr[i] = taperedMean(c.Value), taperedMean(c.StdErr)
	}
	// A quasicrystal of class I wanders by a tenth. The errors are those of single radii, and so on the safe side.
	if means[1] > 1.2*means[0] && means[1]-means[0] > 2*math.Hypot(stderr[0], stderr[1]) {
		o.Warnings = append(o.Warnings, fmt.Sprintf("the scaled number variance still grows, from %.3g at radii up to %.3g to %.3g at radii up to %.3g, so Λ may be infinite: the pattern need not be hyperuniform of class I",
			means[0], near, means[1], far))
	}
	return nil
}

// taperedMean weights the values by one arch of sin².
func taperedMean(values []float64) float64 {
	n, sum := float64(len(values)), 0.0
	for k, v := range values {
		sum += v * (1 - math.Cos(2*math.Pi*(float64(k)+0.5)/n))
	}
	return sum / n
}

// TauOptions are the options of TauMetric.
type TauOptions struct {
	// Size is L, half the side of the cube. The default is 5 mean spacings (3 in
	// three dimensions), or less if the cube's corners would be beyond half of
	// the window's MaxRadius.
	Size float64 `json:"size,omitzero" help:"half the side of the cube for τ"`
	// Bin is the longest side of a bin. The default is a tenth of the mean spacing.
	Bin float64 `json:"bin,omitzero" help:"the side of a bin for τ"`
}

// TauMetric estimates the order metric τ(L) = ρ ∫ (g(x) − 1)² dx over [−L, L]ᵈ, for
// each L up to Size. Pairs are counted in cubic bins. A count n enters the square
// as n(n − 1), which removes the counting noise, so that a Poisson pattern gives 0
// on average and may give less. Detail finer than a bin is lost.
func TauMetric(ctx context.Context, p *pattern.Pattern, opt TauOptions) (*Order, error) {
	if err := fault.First(enough(p, "τ"), fault.NonNegative("size", opt.Size), fault.NonNegative("bin", opt.Bin)); err != nil {
		return nil, err
	}
	d, w := p.Dim(), p.Window()
	corner := math.Sqrt(float64(d))
	size := cmp.Or(opt.Size, min(defaultReach(d)*p.Spacing(), w.MaxRadius()/(2*corner)))
	across := max(math.Ceil(size/cmp.Or(opt.Bin, p.Spacing()/10)-1e-9), 1)
	total := math.Pow(2*across, float64(d))
	if err := fault.First(supported(p, "size", size, region.Reach(w)/corner), memory.Check(8*total+16*across, fmt.Sprintf("a table of %.3g bins", total))); err != nil {
		return nil, err
	}
	m, bin, counts := int(across), size/across, make([]float64, int(total))
	err := pairs.Each(ctx, pairSet(p), size*corner, func(b *pairs.Batch) {
		for j := range b.J {
			index, inside := 0, true
			for _, v := range b.Delta[j*d:][:d] {
				i := int(math.Floor(v/bin)) + m
				index, inside = index*2*m+i, inside && i >= 0 && i < 2*m
			}
			if inside {
				counts[index]++
				counts[len(counts)-1-index]++
			}
		}
	})
	if err != nil {
		return nil, err
	}
	overlap, err := region.Covariogram(ctx, w, size*corner)
	if err != nil {
		return nil, err
	}
	o := &Order{Name: "tau", R: edges(0, size, m)[1:], Curve: make([]float64, m), Ignored: ignored.Marks(p), Warnings: p.Warnings()}
	n, volume, lag := float64(p.Len()), math.Pow(bin, float64(d)), make([]float64, d)
	// The second half of the bins mirrors the first.
	for index, count := range counts[:len(counts)/2] {
		if index%256 == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		ring := 0
		for a := d - 1; a >= 0; a, index = a-1, index/(2*m) {
			i := index%(2*m) - m
			lag[a], ring = (float64(i)+0.5)*bin, max(ring, i, -1-i)
		}
		mean := n * (n - 1) * (volume / w.Volume()) * (overlap(lag) / w.Volume())
		o.Curve[ring] += 2 * p.Intensity() * volume * (count*(count-1)/(mean*mean) - 2*count/mean + 1)
	}
	for k := range o.Curve {
		o.Value += o.Curve[k]
		o.Curve[k] = o.Value
	}
	return o, nil
}

// Card returns the estimate and its curve.
func (o *Order) Card() figure.Card {
	card := figure.Card{Title: "Order metric τ", Warnings: o.Warnings}
	if len(o.R) == 0 {
		return card
	}
	top := o.R[len(o.R)-1]
	plot := figure.Figure{XLabel: "half-side L", YLabel: "τ(L)", Layers: []figure.Layer{{Kind: figure.Line, Label: "observed", X: o.R, Y: o.Curve}}}
	level := figure.Layer{Kind: figure.Reference, Label: "Poisson", X: []float64{0, top}, Y: []float64{0, 0}}
	card.Rows = []figure.Row{withError("τ(L)", o.Value, o.StdErr), row("L", "%.4g", top)}
	card.Notes = []string{"τ(L) levels off without long-range order, and grows with the cube's volume if there are Bragg peaks."}
	if o.Name == "Lambda" {
		card.Title, plot.XLabel, plot.YLabel = "Order metric Λ", "radius R", "scaled number variance"
		level.Label, level.X[0], level.Y = "Λ", top/4, []float64{o.Value, o.Value}
		card.Rows = []figure.Row{withError("Λ", o.Value, o.StdErr), row("radii", "%.4g to %.4g", top/4, top)}
		card.Notes = []string{"A smaller Λ means weaker fluctuations of density. It has a meaning only if the curve levels off."}
	}
	card.Rows = slices.Concat(caption.Patterns(o.Patterns, o.Effective), card.Rows, ignored.Rows(o.Ignored))
	plot.Title, plot.Layers = card.Title, append(caption.ErrorBand(o.R, o.Curve, o.CurveStdErr), plot.Layers[0], level)
	card.Figures = []figure.Figure{plot}
	return card
}

// String returns the card as text.
func (o *Order) String() string { return o.Card().String() }

// HTML returns the card as HTML, for notebooks.
func (o *Order) HTML() string { return o.Card().HTML() }

// SVG returns the card's figures as SVG.
func (o *Order) SVG() string { return o.Card().SVG() }
