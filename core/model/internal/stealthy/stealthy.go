// Package stealthy moves points on a torus until their collective coordinates
// ρ(k) = Σ exp(−ik·x) vanish at all its wave vectors with 0 < |k| ≤ K.
package stealthy

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/optimize"

	"hyperlat/core/internal/linear"
	"hyperlat/core/internal/memory"
	"hyperlat/core/internal/nufft"
	"hyperlat/core/internal/parallel"
)

// Target is the value below which S = |ρ|²/N is brought at every such wave vector.
const Target = 1e-18

// mostSteps bounds one minimisation.
const mostSteps = 20000

// Problem is a torus and a radius K. It is safe for concurrent use.
type Problem struct {
	// Constraints is the number of pairs ±k.
	Constraints int

	dim   int
	plan  *nufft.Plan
	modes []mode
}

// mode is a constrained entry of the spectrum.
type mode struct {
	index int
	k     linear.Vector
	// copies is 2 if the entry also stands for −k, and 1 if −k has its own.
	copies float64
}

// New returns the problem for n points on the torus with the given periods.
// Lengths should be in about mean spacings.
func New(ctx context.Context, d int, periods linear.Matrix, radius, n float64) (*Problem, error) {
	linear.Reduce(periods[:d])
	dual, entries := periods.Dual(), 1.0
	top, rows := make([]int, d), make([][]float64, d)
	for a := range d {
		highest := math.Floor(radius * periods[a].Norm() / (2 * math.Pi) * (1 + 1e-12))
		top[a], rows[a], entries = int(highest), dual[a][:d], entries*(2*highest+1)
	}
	if err := memory.Check(400*float64(d)*n+100*entries, fmt.Sprintf("minimising the collective coordinates of %.3g points", n)); err != nil {
		return nil, err
	}
	plan, err := nufft.New(top, 1e-12)
	if err != nil {
		return nil, err
	}
	p, copies := &Problem{dim: d, plan: plan.Mapped(make([]float64, d), rows)}, 0.0
	for i := range plan.NewSpectrum().Data {
		if i%(1<<16) == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		var m linear.Vector
		m[d-1] = float64(i % (top[d-1] + 1))
		for a, rest := d-2, i/(top[d-1]+1); a >= 0; a, rest = a-1, rest/(2*top[a]+1) {
			m[a] = float64(rest%(2*top[a]+1) - top[a])
		}
		if k := m.Times(&dual).Scaled(2 * math.Pi); k.Norm() > 0 && k.Norm() <= radius*(1+1e-12) {
			p.modes = append(p.modes, mode{i, k, 1 + min(m[d-1], 1)})
			copies += 1 + min(m[d-1], 1)
		}
	}
	p.Constraints = int(copies) / 2
	return p, nil
}

// energy returns Σ S(k)/2k² and the largest S. With these weights the curvature
// is about 1 in every constrained direction.
func (p *Problem) energy(ctx context.Context, x []float64) (energy, largest float64, rho *nufft.Spectrum, err error) {
	if rho, err = p.plan.Type1(ctx, x, nil); err != nil {
		return 0, 0, nil, err
	}
	for _, m := range p.modes {
		z := rho.Data[m.index]
		s := (real(z)*real(z) + imag(z)*imag(z)) / float64(len(x)/p.dim)
		energy, largest = energy+m.copies*s/(2*m.k.Dot(m.k)), max(largest, s)
	}
	return energy, largest, rho, nil
}

// gradient sets at.Gradient from the collective coordinates of at.X.
func (p *Problem) gradient(ctx context.Context, at *optimize.Location, rho *nufft.Spectrum) error {
	force := p.plan.NewSpectrum()
	for a := range p.dim {
		for _, m := range p.modes {
			force.Data[m.index] = rho.Data[m.index] * complex(0, m.k[a]/(m.k.Dot(m.k)*float64(len(at.X)/p.dim)))
		}
		values, err := p.plan.Type2(ctx, force, at.X)
		if err != nil {
			return err
		}
		for i, v := range values {
			at.Gradient[i*p.dim+a] = v
		}
	}
	return nil
}

// Minimize moves the points x by L-BFGS, and returns the largest S that is left.
// That is above Target only if they are caught in a local minimum.
func (p *Problem) Minimize(ctx context.Context, x []float64) (largest float64, err error) {
	// Progress is in powers of ten.
	progress, done := parallel.Track(ctx, "minimising the collective coordinates", 18), 0
	ctx = parallel.WithProgress(ctx, nil)
	at := &optimize.Location{X: x, Gradient: make([]float64, len(x))}
	var rho *nufft.Spectrum
	if at.F, largest, rho, err = p.energy(ctx, x); err != nil {
		return 0, err
	}
	method, fresh := &optimize.LBFGS{Store: 10}, true
	direction, from := make([]float64, len(x)), slices.Clone(x)
	for step := 0; step < mostSteps && largest > Target; step++ {
		if err := p.gradient(ctx, at, rho); err != nil {
			return 0, err
		}
		if !fresh {
			method.NextDirection(at, direction)
		}
		if fresh = fresh || !(floats.Dot(direction, at.Gradient) < 0); fresh {
			method.InitDirection(at, direction)
		}
		copy(from, x)
		before, slope := at.F, floats.Dot(direction, at.Gradient)
		// No point moves by more than half a spacing at once.
		length, accepted := min(1, 0.5/floats.Norm(direction, math.Inf(1))), false
		for try := 0; try < 20 && !accepted; try, length = try+1, length/3 {
			floats.AddScaledTo(x, from, length, direction)
			if at.F, largest, rho, err = p.energy(ctx, x); err != nil {
				return 0, err
			}
			accepted = at.F < before+1e-4*length*slope
		}
		if !accepted && fresh {
			break
		}
		fresh = !accepted
		if reached := int(-math.Log10(max(largest, Target/2))); reached > done {
			progress.Add(reached - done)
			done = reached
		}
	}
	return largest, nil
}
