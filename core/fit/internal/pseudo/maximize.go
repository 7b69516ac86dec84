package pseudo

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Estimate is the maximum of the pseudolikelihood for some radii.
type Estimate struct {
	Beta          float64
	Radii, Gammas []float64
	// Log is the log pseudolikelihood. It is −Inf if there is no maximum that can be
	// trusted, because the points leave next to no room for another.
	Log float64
	// Places is the effective number of places behind the integral, and so behind Beta.
	Places float64
}

// leastPlaces is the effective number of places below which an integral is not trusted.
const leastPlaces = 30

// leastRoom is the mean of λ/β below which no chain could sample the model.
const leastRoom = 1e-12

// Maximize returns the estimate for the given increasing radii, with each γ at most 1.
func (d *Data) Maximize(ctx context.Context, radii []float64) (Estimate, error) {
	var shells []shell
	for _, r := range radii {
		shells = append(shells, d.shell(r))
	}
	return d.maximize(ctx, shells), ctx.Err()
}

// maximize has β = n / ∫ Π γⱼ^tⱼ. What is left is concave in θ = log γ, and is
// climbed by Newton steps in one θⱼ after another.
func (d *Data) maximize(ctx context.Context, shells []shell) Estimate {
	n, e := float64(d.Len()), Estimate{Log: math.Inf(-1)}
	theta, observed, classes := make([]float64, len(shells)), make([]float64, len(shells)), classify(shells)
	inner := 0.0
	for j, s := range shells {
		e.Radii, observed[j], inner = append(e.Radii, s.radius), (s.total-inner)/n, s.total
		// A band without pairs has γ = 0, and the places that have a point in it drop out.
		if observed[j] == 0 {
			classes = slices.DeleteFunc(classes, func(c class) bool { return c.counts[j] > 0 })
		}
	}
	mass := make([]float64, len(classes))
	for i, c := range classes {
		mass[i] = c.size
	}
	converged := false
	for round := 0; round < 5000 && !converged && ctx.Err() == nil; round++ {
		converged = true
		for j := range theta {
			step := min(newtonStep(classes, mass, j, observed[j]), -theta[j])
			theta[j] += step
			for i, c := range classes {
				mass[i] *= math.Exp(step * c.counts[j])
			}
			converged = converged && math.Abs(step) < 1e-8
		}
		// The points have fewer neighbours than any place, so θ would fall for ever.
		if !(floats.Min(theta) > -50) {
			return e
		}
	}
	total, squares := floats.Sum(mass), 0.0
	for i, c := range classes {
		squares += mass[i] * mass[i] / c.size
	}
	e.Places = total * total / squares
	if !converged || !(e.Places >= leastPlaces) || total < leastRoom*float64(len(d.places)) {
		return e
	}
	e.Beta = n / (total * d.weight)
	e.Log = n * (math.Log(e.Beta) + floats.Dot(theta, observed) - 1)
	for j, t := range theta {
		e.Gammas = append(e.Gammas, math.Exp(t))
		if observed[j] == 0 {
			e.Gammas[j] = 0
		}
	}
	return e
}

// newtonStep returns the change of θⱼ that brings the mean count in band j, under
// the masses, towards that observed.
func newtonStep(classes []class, mass []float64, j int, observed float64) float64 {
	if observed == 0 {
		return 0
	}
	var total, sum, squares float64
	for i, c := range classes {
		total, sum, squares = total+mass[i], sum+mass[i]*c.counts[j], squares+mass[i]*c.counts[j]*c.counts[j]
	}
	mean := sum / total
	// The variance changes along the step, so a long one may overshoot.
	return min(max((observed-mean)/max(squares/total-mean*mean, 1e-12), -0.5), 0.5)
}

// Profile returns the estimate with two radii that are themselves chosen to
// maximise the pseudolikelihood. That jumps at every distance between points, so
// they are sought on a grid, which is then refined about the best.
func (d *Data) Profile(ctx context.Context) (Estimate, error) {
	const coarse, refinements = 16, 5
	var grid []shell
	for i := 1.0; i <= coarse; i++ {
		grid = append(grid, d.shell(d.reach*i/coarse))
	}
	best, pair := Estimate{Log: math.Inf(-1)}, [2]shell{grid[0], grid[1]}
	try := func(inner, outer shell) {
		if ctx.Err() != nil || !(inner.radius > 0 && inner.radius < outer.radius && outer.radius <= d.reach) {
			return
		}
		e := d.maximize(ctx, []shell{inner, outer})
		if e.Log > best.Log {
			best, pair = e, [2]shell{inner, outer}
		}
	}
	// The best hard core is just short of the least distance, which a grid would miss.
	closest := d.reach
	for _, distances := range d.points {
		if len(distances) > 0 {
			closest = min(closest, distances[0])
		}
	}
	core := d.shell(closest * (1 - 1e-9))
	for i, outer := range grid {
		try(core, outer)
		for _, inner := range grid[:i] {
			try(inner, outer)
		}
	}
	step := d.reach / coarse
	for range refinements {
		step /= 3
		inner, outer := pair[0].radius, pair[1].radius
		for _, by := range []float64{-3, -2, -1, 1, 2, 3} {
			if ctx.Err() != nil {
				return best, ctx.Err()
			}
			try(d.shell(inner+by*step), pair[1])
			try(pair[0], d.shell(outer+by*step))
		}
	}
	return best, ctx.Err()
}
