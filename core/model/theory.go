package model

import (
	"context"
	"math"
	"slices"

	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/memory"
	"hyperlat/core/internal/radial"
)

// theorist is a model with some exact theory.
type theorist interface {
	// theory returns what is known in closed form. The model is valid. It is
	// called for every evaluation, so costly work belongs in the curves.
	theory() theory
}

// theory is what is known of a model. Any field may be left out, and complete
// derives what it can from the others. Arguments have been validated.
type theory struct {
	// k, g, s and variance are K(r), the rotation means of g and of the diffuse
	// part of S, and the number variance in a ball.
	k, g, s, variance radial.Curve
	// gAt and sAt take vectors, one to a row.
	gAt, sAt radial.Curve
	// isotropic says that g and S do not depend on the direction.
	isotropic bool
	// reach, if positive, is a distance beyond which g is 1 to rounding.
	reach float64
	// breaks lists the distances at which g jumps or has a kink.
	breaks []float64
	// noise, if positive, is the error of a g that is itself a numerical sum.
	noise float64
	// crystal describes the Bragg peaks; nil means that there are none.
	crystal *crystal
	// lambda and tau are the order metrics. Size is a length, or +Inf.
	lambda func(ctx context.Context) (float64, error)
	tau    func(ctx context.Context, size float64) (float64, error)
	// higher returns gₙ, for rows of n points. It is in the window's units even
	// before rescaled.
	higher func(n int) radial.Curve
	// missing says why whatever is left out is unknown, for the error message.
	missing string
}

// theoryOf validates m and returns all that is known of it.
func theoryOf(m Model) (theory, Info, error) {
	info, err := Describe(m)
	if err != nil {
		return theory{}, info, err
	}
	var t theory
	if known, ok := m.(theorist); ok {
		t = known.theory()
	}
	return t.complete(info), info, nil
}

// unknown is the error for theory that t lacks.
func (t theory) unknown(what string, info Info) error {
	why := t.missing
	if why == "" {
		why = "estimate it from samples of the model instead"
	}
	return fault.Unsupported("no exact %s is known for this model (%s); %s", what, info.Name, why)
}

// argument is the kind of value that a curve takes.
type argument struct {
	name   string
	vector bool
}

var (
	distanceArgument   = argument{"distance", false}
	numberArgument     = argument{"wave number", false}
	separationArgument = argument{"separation", true}
	vectorArgument     = argument{"wave vector", true}
)

// evaluate validates x, and evaluates the curve that pick chooses.
func evaluate(ctx context.Context, m Model, what string, kind argument, x []float64, pick func(theory) radial.Curve) ([]float64, error) {
	t, info, err := theoryOf(m)
	if err != nil {
		return nil, err
	}
	f := pick(t)
	if f == nil {
		return nil, t.unknown(what, info)
	}
	if kind.vector && len(x)%info.Dim != 0 {
		return nil, fault.Input("%d numbers do not make %ss in the model's %d dimensions", len(x), kind.name, info.Dim)
	}
	for i, v := range x {
		if kind.vector && !(math.Abs(v) <= 1e100) {
			return nil, fault.Input("%s %d has the coordinate %g; each must be finite and below 1e100 in size", kind.name, i/info.Dim+1, v)
		}
		if !kind.vector && !(v >= 0 && v <= 1e100) {
			return nil, fault.Input("%s %d of %d is %g; each must be a finite number from 0 to 1e100", kind.name, i+1, len(x), v)
		}
	}
	if err := fault.First(ctx.Err(), memory.Check(48*float64(len(x)), "the model's "+what)); err != nil {
		return nil, err
	}
	if len(x) == 0 {
		return []float64{}, nil
	}
	y, err := f(ctx, x)
	if err != nil {
		return nil, err
	}
	if i := slices.IndexFunc(y, math.IsNaN); i >= 0 {
		return nil, fault.Unsupported("value %d of the %s of this model (%s) is beyond the range of floating point; use less extreme parameters or units", i+1, what, info.Name)
	}
	return y, nil
}

// KFunction returns Ripley's K at the distances r: the mean number of further
// points within r of a typical point, divided by the intensity.
func KFunction(ctx context.Context, m Model, r []float64) ([]float64, error) {
	return evaluate(ctx, m, "K function", distanceArgument, r, func(t theory) radial.Curve { return t.k })
}

// PairCorrelation returns g(r) = K′(r) / (d ν r^(d−1)), with ν the volume of the
// unit ball. For an anisotropic model it is the mean over directions.
func PairCorrelation(ctx context.Context, m Model, r []float64) ([]float64, error) {
	return evaluate(ctx, m, "pair correlation function", distanceArgument, r, func(t theory) radial.Curve { return t.g })
}

// PairCorrelationAt returns g at the separations that are the rows of x.
func PairCorrelationAt(ctx context.Context, m Model, x []float64) ([]float64, error) {
	return evaluate(ctx, m, "pair correlation function at vectors", separationArgument, x, func(t theory) radial.Curve { return t.gAt })
}

// StructureFactor returns the mean of StructureFactorAt over the directions of
// the wave vectors whose lengths are k.
func StructureFactor(ctx context.Context, m Model, k []float64) ([]float64, error) {
	return evaluate(ctx, m, "structure factor", numberArgument, k, func(t theory) radial.Curve { return t.s })
}

// StructureFactorAt returns S(k) = 1 + ρ ∫ (g(x) − 1) exp(−ik·x) dx at the wave
// vectors that are the rows of k. It is the diffuse part, without Bragg peaks.
func StructureFactorAt(ctx context.Context, m Model, k []float64) ([]float64, error) {
	return evaluate(ctx, m, "structure factor", vectorArgument, k, func(t theory) radial.Curve { return t.sAt })
}

// NumberVariance returns the variance of the number of points in a ball of each
// radius r.
func NumberVariance(ctx context.Context, m Model, r []float64) ([]float64, error) {
	return evaluate(ctx, m, "number variance", distanceArgument, r, func(t theory) radial.Curve { return t.variance })
}
