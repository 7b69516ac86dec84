package fit

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

const (
	maxIterations = 100
	// difference is the step of the numerical derivatives.
	difference = 1e-6
	// longestStep bounds the change of a coordinate in one iteration.
	longestStep = 1
	// The descent ends at a step shorter than shortestStep, or one that gains under
	// leastGain of the cost.
	shortestStep, leastGain = 1e-5, 1e-7
	// A descent that comes within sameBasin of a known minimum is given up.
	sameBasin = 0.03
)

// solver minimises a sum of squares in a box by the Levenberg–Marquardt method,
// which needs a tenth of the evaluations of gonum's general optimisers, and ends
// exactly on a bound. The coordinates should be of like scale.
type solver struct {
	residuals    func(ctx context.Context, x []float64) ([]float64, error)
	lower, upper []float64
	// The descent also ends at a step that gains less than enough. If damping is not
	// 0, it is that of the first step.
	enough, damping float64
}

type minimum struct {
	x         []float64
	cost      float64
	converged bool
}

// descend goes downhill from start, unless that leads to known.
func (s solver) descend(ctx context.Context, start []float64, known minimum) (minimum, error) {
	at := minimum{x: s.clamp(slices.Clone(start))}
	r, err := s.residuals(ctx, at.x)
	if err != nil {
		return at, err
	}
	at.cost = floats.Dot(r, r)
	first := cmp.Or(s.damping, 1e-3)
	damping := first
	for range maxIterations {
		if known.x != nil && at.cost >= known.cost && floats.Distance(at.x, known.x, 2) < sameBasin {
			return at, nil
		}
		jacobian, err := s.jacobian(ctx, at.x, r)
		if err != nil {
			return at, err
		}
		for {
			x := s.propose(at.x, r, jacobian, damping)
			if at.converged = !(floats.Distance(x, at.x, 2) >= shortestStep); at.converged {
				return at, nil
			}
			next, err := s.residuals(ctx, x)
			if err != nil {
				return at, err
			}
			cost := floats.Dot(next, next)
			if !(cost < at.cost) {
				damping = max(8*damping, 1e-4)
				continue
			}
			// A step that had to be damped, as in a curved valley, leaves much more to gain.
			enough := s.enough
			if damping > first {
				enough /= 50
			}
			// The damping follows the share of its promised gain that the step made.
			for a, column := range jacobian {
				floats.AddScaled(r, x[a]-at.x[a], column)
			}
			gain := at.cost - cost
			if promised := at.cost - floats.Dot(r, r); gain > 0.5*promised {
				damping = max(damping/8, 1e-10)
			} else if gain < 0.25*promised {
				damping = max(3*damping, 1e-4)
			}
			if at, r = (minimum{x, cost, gain < max(leastGain*cost, enough)}), next; at.converged {
				return at, nil
			}
			break
		}
	}
	return at, nil
}

func (s solver) clamp(x []float64) []float64 {
	for a := range x {
		x[a] = min(max(x[a], s.lower[a]), s.upper[a])
	}
	return x
}

// jacobian returns the derivatives of the residuals r by each coordinate.
func (s solver) jacobian(ctx context.Context, x, r []float64) ([][]float64, error) {
	columns := make([][]float64, len(x))
	for a := range x {
		moved, h := slices.Clone(x), difference
		if x[a]+h > s.upper[a] {
			h = -h
		}
		moved[a] += h
		column, err := s.residuals(ctx, moved)
		if err != nil {
			return nil, err
		}
		floats.Sub(column, r)
		floats.Scale(1/h, column)
		columns[a] = column
	}
	return columns, nil
}

// propose returns the point of the box where the damped linear model of the
// residuals is least. With five coordinates at most, it can try each of them
// free and on either bound.
func (s solver) propose(x, r []float64, jacobian [][]float64, damping float64) []float64 {
	n := len(x)
	hessian, gradient := mat.NewDense(n, n, nil), mat.NewVecDense(n, nil)
	for a, column := range jacobian {
		gradient.SetVec(a, floats.Dot(column, r))
		for b, other := range jacobian {
			hessian.Set(a, b, floats.Dot(column, other))
		}
	}
	scale := mat.Trace(hessian)
	if !(scale > 0) {
		return x
	}
	hessian.Scale(1/scale, hessian)
	gradient.ScaleVec(1/scale, gradient)
	for a := range n {
		hessian.Set(a, a, hessian.At(a, a)+damping)
	}
	best, least := x, 0.0
	for faces := range int(math.Pow(3, float64(n))) {
		system, step := mat.DenseCopyOf(hessian), mat.NewVecDense(n, nil)
		step.ScaleVec(-1, gradient)
		to, ends := make([]float64, n), make([][3]float64, n)
		for a, code := 0, faces; a < n; a, code = a+1, code/3 {
			ends[a] = [3]float64{math.NaN(), max(s.lower[a], x[a]-longestStep), min(s.upper[a], x[a]+longestStep)}
			if to[a] = ends[a][code%3]; code%3 > 0 {
				system.SetRow(a, make([]float64, n))
				system.Set(a, a, 1)
				step.SetVec(a, to[a]-x[a])
			}
		}
		inside := step.SolveVec(system, step) == nil
		for a := range to {
			if math.IsNaN(to[a]) {
				to[a] = x[a] + step.AtVec(a)
			}
			inside = inside && to[a] >= ends[a][1] && to[a] <= ends[a][2]
		}
		if value := mat.Dot(gradient, step) + mat.Inner(step, hessian, step)/2; inside && value < least {
			best, least = to, value
		}
		if inside && faces == 0 {
			break
		}
	}
	return best
}
