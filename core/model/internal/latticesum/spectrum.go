package latticesum

import (
	"context"
	"math"
	"slices"

	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/linear"
	"hyperlat/core/internal/memory"
	"hyperlat/core/internal/radial"
	"hyperlat/core/internal/special"
	"hyperlat/core/lattice"
)

// Spectrum is S(k) − 1 for an independently perturbed lattice: Bragg peaks with
// the weights ψ(q), less the continuum ψ(k). Both are faded out together at large
// wave numbers, which blurs g by a kernel without moments; the cut-off is raised
// for each value until it no longer matters.
type Spectrum struct {
	Dim int
	// Reciprocal is the lattice of the peaks, or nil if they all vanish.
	Reciprocal *lattice.Lattice
	// Weight is ψ, or without peaks its mean over directions.
	Weight func(k float64) float64
	// Edges, without peaks, are the increasing k at which Weight is not smooth.
	// It is 0 beyond the last.
	Edges []float64
	// Rough asks only for the accuracy that is otherwise the last resort.
	Rough bool
}

const (
	// A value is refined until it changes by less than goal. Where that would
	// take too many peaks, a change below limit is accepted.
	goal, limit = 1e-9, 1e-4
	firstTop    = 48
)

func (s Spectrum) goal() float64 {
	if s.Rough {
		return limit
	}
	return goal
}

// line is a weight at one wave number.
type line struct{ k, weight float64 }

// fade keeps the wave numbers up to top/2, and none beyond top.
func fade(k, top float64) float64 { return radial.Fade(2*k/top - 1) }

// peaks returns the faded shells of Bragg peaks.
func (s Spectrum) peaks(ctx context.Context, top float64) ([]line, error) {
	if s.Reciprocal == nil {
		return nil, nil
	}
	shells, err := s.Reciprocal.Shells(ctx, top)
	lines := make([]line, len(shells))
	for i, shell := range shells {
		if i%4096 == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		lines[i] = line{shell.Radius, float64(shell.Count) * s.Weight(shell.Radius) * fade(shell.Radius, top)}
	}
	return lines, err
}

// continuum returns a rule for −∫ ψ(k) f(|k|) dk/(2π)ᵈ, where f oscillates at most
// at the given angular frequency. Panels shrink towards the cusp at 0.
func (s Spectrum) continuum(ctx context.Context, top, frequency float64) ([]line, error) {
	rule, edges, width := panel, []float64{top}, min(top/32, 10/frequency)
	if s.Reciprocal == nil {
		rule, edges = kinkedPanel, s.Edges
	}
	count := edges[len(edges)-1] / width * float64(len(rule.X))
	if count > 1<<25 {
		return nil, fault.Unsupported("%.4g spacings is too far to sum the model's spectrum; ask for shorter distances", frequency)
	}
	if err := memory.Check(48*count, "the model's spectrum"); err != nil {
		return nil, err
	}
	var lines []line
	lo := 0.0
	for _, edge := range edges {
		for lo < edge {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			hi := min(lo+min(max(lo, 1e-13*width), width), edge)
			for i, t := range rule.X {
				k := lo + t*(hi-lo)
				weight := rule.W[i] * (hi - lo) * special.SphereArea(s.Dim, k) / math.Pow(2*math.Pi, float64(s.Dim))
				if s.Reciprocal != nil {
					weight *= fade(k, top)
				}
				lines = append(lines, line{k, -weight * s.Weight(k)})
			}
			lo = hi
		}
	}
	return lines, nil
}

var kinkedPanel = radial.Crowded(32)

// refine fills n values, none negative, by calling level with growing cut-offs, up to the given
// one, on those that still change.
func (s Spectrum) refine(n int, last float64, level func(top float64, open []int) ([]float64, error)) ([]float64, error) {
	values, open := slices.Repeat([]float64{math.NaN()}, n), make([]int, n)
	steps := slices.Clone(values)
	for i := range open {
		open[i] = i
	}
	for top := float64(firstTop); len(open) > 0; top *= 1.6 {
		y, err := level(top, open)
		if err != nil {
			return nil, err
		}
		// Nothing is faded if ψ has died out by then.
		settled := true
		for k := top / 2; k <= 4*top && s.Reciprocal != nil; k += top / 7 {
			settled = settled && s.Weight(k)*math.Pow(k, float64(s.Dim)) < 1e-3*s.goal()
		}
		still := open[:0]
		for j, i := range open {
			// The step before counts too, lest two levels agree by chance.
			step := math.Abs(y[j]-values[i]) / max(math.Abs(y[j]), 1)
			change := max(step, steps[i]/30)
			switch values[i], steps[i] = y[j], step; {
			case settled || change <= s.goal() || 1.6*top > last && change <= limit:
			case 1.6*top > last:
				return nil, fault.Unsupported("the displacements are too concentrated near 0 to sum the model's Bragg peaks to %g at every distance asked for (the sum still changes by %.1g); use a larger scale or alpha, or distances further from those between sites", limit, change)
			default:
				still = append(still, i)
			}
		}
		open = still
	}
	for i, v := range values {
		values[i] = max(v, 0)
	}
	return values, nil
}

// transform returns the curve of combine(r, Σ weight × kernel(kr)), where the
// kernel's frequency in kr is at most pace.
func (s Spectrum) transform(pace float64, kernel func(z float64) float64, combine func(r, sum float64) float64) radial.Curve {
	last := [...]float64{1: 2e5, 2: 6000, 3: 1500}[s.Dim]
	return func(ctx context.Context, r []float64) ([]float64, error) {
		return s.refine(len(r), last, func(top float64, open []int) ([]float64, error) {
			x := make([]float64, len(open))
			for j, i := range open {
				x[j] = r[i]
			}
			peaks, err := s.peaks(ctx, top)
			if err != nil {
				return nil, err
			}
			lines, err := s.continuum(ctx, top, pace*slices.Max(x))
			if err != nil {
				return nil, err
			}
			lines = append(lines, peaks...)
			return radial.Each(func(ctx context.Context, r float64) (float64, error) {
				sum, err := total(ctx, lines, func(k float64) float64 { return kernel(k * r) })
				return combine(r, sum), err
			})(ctx, x)
		})
	}
}

// total returns Σ weight × f(k).
func total(ctx context.Context, lines []line, f func(k float64) float64) (float64, error) {
	sum := 0.0
	for part := range slices.Chunk(lines, 1<<12) {
		if err := ctx.Err(); err != nil {
			return 0, err
		}
		partial := 0.0
		for _, l := range part {
			partial += l.weight * f(l.k)
		}
		sum += partial
	}
	return sum, nil
}

// PairCorrelation returns the mean of g over directions.
func (s Spectrum) PairCorrelation(ctx context.Context, r []float64) ([]float64, error) {
	return s.transform(1, func(z float64) float64 { return radial.Wave(s.Dim, z) },
		func(_, sum float64) float64 { return 1 + sum })(ctx, r)
}

// KFunction returns K.
func (s Spectrum) KFunction(ctx context.Context, r []float64) ([]float64, error) {
	k, err := s.transform(1, func(z float64) float64 { return radial.Form(s.Dim, z) },
		func(_, sum float64) float64 { return 1 + sum })(ctx, r)
	for i := range k {
		k[i] *= special.BallVolume(s.Dim, r[i])
	}
	return k, err
}

// NumberVariance returns the variance of the count in a ball.
func (s Spectrum) NumberVariance(ctx context.Context, r []float64) ([]float64, error) {
	return s.transform(2, func(z float64) float64 {
		form := radial.Form(s.Dim, z)
		return form * form
	}, func(r, sum float64) float64 {
		volume := special.BallVolume(s.Dim, r)
		return volume * (1 + volume*sum)
	})(ctx, r)
}

// PairCorrelationAt returns g at vectors, for an isotropic ψ.
func (s Spectrum) PairCorrelationAt(ctx context.Context, x []float64) ([]float64, error) {
	d := s.Dim
	return s.refine(len(x)/d, [...]float64{1: 2e5, 2: 2500, 3: 400}[d], func(top float64, open []int) ([]float64, error) {
		shells, groups, err := grouped(ctx, s.Reciprocal, top)
		if err != nil {
			return nil, err
		}
		weights, numbers, farthest := make([]float64, len(shells)), make([]float64, len(open)), 0.0
		for n, shell := range shells {
			weights[n] = 2 * s.Weight(shell.Radius) * fade(shell.Radius, top)
		}
		for j, i := range open {
			numbers[j], farthest = float64(i), max(farthest, linear.VectorOf(x[i*d:][:d]).Norm())
		}
		lines, err := s.continuum(ctx, top, farthest)
		if err != nil {
			return nil, err
		}
		own := func(ctx context.Context, r float64) (float64, error) {
			return total(ctx, lines, func(k float64) float64 { return radial.Wave(d, k*r) })
		}
		if float64(len(open)) > 16+4*top*farthest {
			// The continuum is isotropic, so many vectors can share a table of it.
			table, err := radial.Tabulate(ctx, radial.Each(own), []float64{0, 10 / top, 10/top + farthest}, 0.01*s.goal(), 1)
			if err != nil {
				return nil, err
			}
			own = func(_ context.Context, r float64) (float64, error) { return table.At(r), nil }
		}
		return radial.Each(func(ctx context.Context, i float64) (float64, error) {
			v := linear.VectorOf(x[int(i)*d:][:d])
			sum, err := own(ctx, v.Norm())
			for n, group := range groups {
				if weights[n] > 1e-4*s.goal() {
					sum += weights[n] * cosines(group, v)
				}
			}
			return 1 + sum, err
		})(ctx, numbers)
	})
}
