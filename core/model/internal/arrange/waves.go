package arrange

import (
	"context"
	"fmt"
	"math"

	"hyperlat/core/internal/linear"
	"hyperlat/core/internal/memory"
	"hyperlat/core/internal/nufft"
)

// waves are the wave vectors of a torus with 0 < |k| ≤ K, at which it measures
// the collective coordinates ρ(k) = Σ exp(−ik·x). It is safe for concurrent use.
type waves struct {
	dim   int
	plan  *nufft.Plan
	modes []mode
	// pairs is the number of pairs ±k, and entries the length of a spectrum.
	pairs, entries int
}

// mode is a constrained entry of the spectrum.
type mode struct {
	index int
	k     linear.Vector
	// copies is 2 if the entry also stands for −k, and 1 if −k has its own.
	copies float64
}

// newWaves returns the waves up to radius, for n points and transforms of the given tolerance.
// A directed target, unless it is nil, leaves out those at which it is free.
func newWaves(ctx context.Context, d int, periods linear.Matrix, radius float64, directed *Directed, n, tolerance float64) (*waves, error) {
	linear.Reduce(periods[:d])
	dual, entries := periods.Dual(), 1.0
	top, rows := make([]int, d), make([][]float64, d)
	for a := range d {
		phase := radius * periods[a].Norm()
		if directed != nil {
			p := periods[a]
			phase = min(phase, directed.Extent.Dot(linear.Vector{math.Abs(p[0]), math.Abs(p[1]), math.Abs(p[2])}))
		}
		highest := math.Floor(phase / (2 * math.Pi) * (1 + 1e-12))
		top[a], rows[a], entries = int(highest), dual[a][:d], entries*(2*highest+1)
	}
	if err := memory.Check(400*float64(d)*n+100*entries, fmt.Sprintf("arranging %.3g points by their scattering at %.3g wave vectors", n, entries)); err != nil {
		return nil, err
	}
	plan, err := nufft.New(top, tolerance)
	if err != nil {
		return nil, err
	}
	w, copies := &waves{dim: d, plan: plan.Mapped(make([]float64, d), rows), modes: make([]mode, 0, int(entries)/2)}, 0.0
	w.entries = int(entries) / (2*top[d-1] + 1) * (top[d-1] + 1)
	for i := range w.entries {
		if i%(1<<16) == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		var m linear.Vector
		m[d-1] = float64(i % (top[d-1] + 1))
		for a, rest := d-2, i/(top[d-1]+1); a >= 0; a, rest = a-1, rest/(2*top[a]+1) {
			m[a] = float64(rest%(2*top[a]+1) - top[a])
		}
		k := m.Times(&dual).Scaled(2 * math.Pi)
		if k.Norm() > 0 && k.Norm() <= radius*(1+1e-12) && (directed == nil || !math.IsNaN(directed.At(k))) {
			w.modes = append(w.modes, mode{i, k, 1 + min(m[d-1], 1)})
			copies += 1 + min(m[d-1], 1)
		}
	}
	w.pairs = int(copies) / 2
	return w, nil
}

func squared(z complex128) float64 { return real(z)*real(z) + imag(z)*imag(z) }
