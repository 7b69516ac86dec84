package arrange

import (
	"context"
	"math"

	"hyperlat/core/internal/linear"
	"hyperlat/core/internal/nufft"
	"hyperlat/core/internal/parallel"
)

// Silence is the usual value below which Stealthy brings S = |ρ|²/N.
const Silence = 1e-18

// Stealthy makes S vanish at all wave vectors of a torus with 0 < |k| ≤ K. It is
// safe for concurrent use.
type Stealthy struct {
	waves *waves
	// Goal is the largest S that may be left.
	Goal float64
}

// NewStealthy returns the problem for n points on the torus with the given periods, whose S is to be below tolerance.
func NewStealthy(ctx context.Context, d int, periods linear.Matrix, radius, n, tolerance float64) (Stealthy, error) {
	// The transforms measure √S to a thousandth of its bound, and the goal leaves room for that.
	accuracy, goal := max(1e-3*math.Sqrt(tolerance), 1e-13), 0.98*tolerance
	if tolerance == Silence {
		accuracy, goal = 1e-12, Silence
	}
	w, err := newWaves(ctx, d, periods, radius, nil, n, accuracy)
	return Stealthy{w, goal}, err
}

// Constraints returns the number of pairs ±k.
func (p Stealthy) Constraints() int { return p.waves.pairs }

// Minimize moves the points x, and returns the largest S that is left. That is
// above the goal only if they are caught in a local minimum.
func (p Stealthy) Minimize(ctx context.Context, x []float64) (largest float64, err error) {
	// Progress is in powers of ten.
	progress, reported := parallel.Track(ctx, "minimising the collective coordinates", int(-math.Log10(p.Goal/2))), 0
	f := &scattering{waves: p.waves, force: p.waves.plan.NewSpectrum()}
	done := func(float64) bool {
		reached := int(-math.Log10(max(f.largest, p.Goal/2)))
		if reached > reported {
			progress.Add(reached - reported)
			reported = reached
		}
		return f.largest <= p.Goal
	}
	err = descent{steps: 20000, memory: 10, stride: 0.5, tries: 20, done: done}.minimize(parallel.WithProgress(ctx, nil), f, x)
	return f.largest, err
}

// scattering is the loss Σ S(k)/2k².
type scattering struct {
	waves      *waves
	rho, force *nufft.Spectrum
	largest    float64
}

func (f *scattering) value(ctx context.Context, x []float64) (energy float64, err error) {
	f.rho, err = f.waves.plan.Type1(ctx, x, nil)
	if err != nil {
		return 0, err
	}
	f.largest = 0
	for _, m := range f.waves.modes {
		s := squared(f.rho.Data[m.index]) / float64(len(x)/f.waves.dim)
		energy, f.largest = energy+m.copies*s/(2*m.k.Dot(m.k)), max(f.largest, s)
	}
	return energy, nil
}

func (f *scattering) addGradient(ctx context.Context, dst, x []float64) error {
	n := float64(len(x) / f.waves.dim)
	// A transform for each axis keeps the gradient as exact as the loss, down to Silence.
	for a := range f.waves.dim {
		for _, m := range f.waves.modes {
			f.force.Data[m.index] = f.rho.Data[m.index] * complex(0, m.k[a]/(m.k.Dot(m.k)*n))
		}
		values, err := f.waves.plan.Type2(ctx, f.force, x)
		if err != nil {
			return err
		}
		for i, v := range values {
			dst[i*f.waves.dim+a] += v
		}
	}
	return nil
}
