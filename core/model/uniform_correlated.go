package model

import (
	"context"
	"math"
	"slices"
	"sync"

	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/linear"
	"hyperlat/core/internal/memory"
	"hyperlat/core/internal/radial"
	"hyperlat/core/internal/special"
	"hyperlat/core/model/internal/copula"
	"hyperlat/core/model/internal/latticesum"
)

// dependentUniform is the theory of a UniformLattice with a range, in spacings. In the
// coordinates of the basis, two sites that are i apart give a pair at i + a·D, where each
// coordinate of D is a difference of two correlated uniform numbers.
type dependentUniform struct{ uniform }

func (u dependentUniform) theory() theory {
	return u.finish(theory{
		k: u.kFunction, g: u.pairCorrelation, gAt: u.pairCorrelationAt, sAt: u.structureFactorAt,
		variance: u.numberVariance, lambda: u.lambda, noise: 1e-3,
	}, u.cloaked(), u.law.Weight)
}

// orbit is the sites that the symmetries of the lattice's cell take to one another.
type orbit struct {
	// site is one of them, in the coordinates of the basis.
	site            linear.Vector
	count, distance float64
	law             func() *copula.Law
}

// unrelated is the law of independent sites, which stands for any correlation that its table would not show.
var unrelated = sync.OnceValue(func() *copula.Law { return copula.NewLaw(1) })

const faintCorrelation = 1e-7

// laws returns the function that gives the law of sites at a distance. It makes each law once, when it is first used.
func (u dependentUniform) laws() func(distance float64) func() *copula.Law {
	var known sync.Map
	return func(distance float64) func() *copula.Law {
		if u.at(distance) < faintCorrelation {
			return unrelated
		}
		law, found := known.Load(float32(distance))
		if !found {
			rounded := float64(float32(distance))
			law, _ = known.LoadOrStore(float32(distance), sync.OnceValue(func() *copula.Law { return copula.NewLaw(u.variogram(rounded)) }))
		}
		return law.(func() *copula.Law)
	}
}

// symmetries returns the signed permutations of the basis that keep all lengths.
func (u dependentUniform) symmetries() (kept []linear.Matrix) {
	basis := u.dual.Dual()
	gram := basis.Times(basis.Transposed())
	for _, order := range [][3]int{{0, 1, 2}, {1, 0, 2}, {0, 2, 1}, {2, 1, 0}, {1, 2, 0}, {2, 0, 1}}[:[]int{1, 2, 6}[u.dim-1]] {
		for signs := range 1 << u.dim {
			var m linear.Matrix
			for a, b := range order {
				m[a][b] = float64(1 - 2*(signs>>a&1))
			}
			image := m.Times(gram).Times(m.Transposed())
			if slices.EqualFunc(image[:], gram[:], func(a, b linear.Vector) bool { return a.Plus(-1, b).Norm() < 1e-12*b.Norm() }) {
				kept = append(kept, m)
			}
		}
	}
	return kept
}

// orbits returns those of the sites i ≠ 0 within radius.
func (u dependentUniform) orbits(ctx context.Context, radius float64) ([]orbit, error) {
	if err := memory.Check(200*special.BallVolume(u.dim, radius), "the sites in the model's theory"); err != nil {
		return nil, err
	}
	vectors, err := u.lattice.Vectors(ctx, radius)
	var orbits []orbit
	symmetries, lawAt, places := u.symmetries(), u.laws(), map[linear.Vector]int{}
	for i := 0; i < len(vectors) && err == nil; i, err = i+u.dim, ctx.Err() {
		x := linear.VectorOf(vectors[i:][:u.dim])
		site := u.dual.Apply(x)
		for a, v := range site {
			site[a] = math.Round(v)
		}
		first := site
		for _, m := range symmetries {
			if image := site.Times(&m); slices.Compare(image[:], first[:]) > 0 {
				first = image
			}
		}
		if _, found := places[first]; !found {
			places[first], orbits = len(orbits), append(orbits, orbit{site: first, distance: x.Norm(), law: lawAt(x.Norm())})
		}
		orbits[places[first]].count++
	}
	return orbits, err
}

// overSites returns the curve of Σ share(site, r), over the sites whose pairs can be r long.
// A nearer site counts as inner.
func (u dependentUniform) overSites(inner float64, share func(*copula.Law, linear.Vector, float64) float64) radial.Curve {
	return func(ctx context.Context, r []float64) ([]float64, error) {
		width := 2 * u.law.Reach
		orbits, err := u.orbits(ctx, slices.Max(r)+width)
		if err != nil {
			return nil, err
		}
		return radial.Each(func(ctx context.Context, r float64) (sum float64, _ error) {
			for _, o := range orbits {
				switch {
				case o.distance+width <= r:
					sum += o.count * inner
				case o.distance-width >= r:
				case ctx.Err() != nil:
					return 0, ctx.Err()
				default:
					sum += o.count * share(o.law(), o.site, r)
				}
			}
			return sum, nil
		})(ctx, r)
	}
}

// kFunction is right to about 10⁻⁴ of a neighbour. More nodes in space would slow the fit, as their square.
func (u dependentUniform) kFunction(ctx context.Context, r []float64) ([]float64, error) {
	return u.overSites(1, copula.NewBall(u.dim, u.dual.Dual(), u.a, []int{1, 32, 12}[u.dim-1]).Within)(ctx, r)
}

func (u dependentUniform) pairCorrelation(ctx context.Context, r []float64) ([]float64, error) {
	g, err := u.overSites(0, copula.NewBall(u.dim, u.dual.Dual(), u.a, []int{1, 64, 32}[u.dim-1]).Density)(ctx, r)
	origin, errOrigin := u.pairCorrelationAt(ctx, make([]float64, u.dim))
	if err := fault.First(err, errOrigin); err != nil {
		return nil, err
	}
	for i := range g {
		if g[i] /= special.SphereArea(u.dim, r[i]); r[i] < minLength {
			g[i] = origin[0]
		}
	}
	return g, nil
}

func (u dependentUniform) pairCorrelationAt(ctx context.Context, x []float64) ([]float64, error) {
	basis, lawAt := u.dual.Dual(), u.laws()
	return atVectors(u.dim, func(ctx context.Context, x linear.Vector) (float64, error) {
		y := u.dual.Apply(x)
		// visit sums over the sites within a of y, along the axes from the given one on.
		var visit func(site linear.Vector, axis int) float64
		visit = func(site linear.Vector, axis int) (sum float64) {
			if axis < u.dim {
				first := math.Ceil(y[axis] - u.a)
				for n := 0.0; n <= 2*u.a && ctx.Err() == nil; n++ {
					site[axis] = first + n
					sum += visit(site, axis+1)
				}
				return sum
			}
			if site == (linear.Vector{}) {
				return 0
			}
			law, product := lawAt(site.Times(&basis).Norm())(), 1.0
			for a := range u.dim {
				product *= law.Density((y[a]-site[a])/u.a) / u.a
			}
			return product
		}
		return visit(linear.Vector{}, 0), ctx.Err()
	})(ctx, x)
}

// structureFactorAt is that of independent sites, plus Σ cos(k·i) × what the correlation
// at i adds to the characteristic function of the pair's displacement.
func (u dependentUniform) structureFactorAt(ctx context.Context, k []float64) ([]float64, error) {
	// A series takes its length to the power 1.5, and this many terms a tenth of a second.
	const mostTerms = 2e4
	sums, err := latticesum.NewSeries(ctx, u.lattice, u.reach(negligible, float64(u.dim)), true)
	if err != nil {
		return nil, err
	}
	closest := u.at(u.lattice.Shortest())
	return atVectors(u.dim, func(ctx context.Context, k linear.Vector) (float64, error) {
		if k.Norm() == 0 {
			return 0, nil
		}
		var axes []copula.Series
		phases := u.law.Shape.Apply(k)
		for _, s := range phases[:u.dim] {
			if max(copula.Terms(s, closest), math.Abs(s)) > mostTerms {
				return 0, fault.Unsupported("%.4g over the spacing is too large a wave number for the S of these correlated displacements; ask for smaller ones", k.Norm())
			}
			axes = append(axes, copula.NewSeries(s, closest))
		}
		sum, err := sums.At(ctx, k, func(r float64) float64 {
			rho, base, added := min(u.at(r), 1), 1.0, 0.0
			for _, c := range axes {
				gain := c.Gain(rho)
				base, added = base*c[0], added*(c[0]+gain)+base*gain
			}
			return added
		})
		return max(u.law.Diffuse(k)+sum, 0), fault.First(err, ctx.Err())
	})(ctx, k)
}

// gain returns what the correlation adds to Σ E f(the length of the pair), over the sites within radius.
func (u dependentUniform) gain(ctx context.Context, radius float64, f func(h float64) float64) (float64, error) {
	orbits, err := u.orbits(ctx, min(radius, u.reach(faintCorrelation, 0)))
	basis, nodes := u.dual.Dual(), []int{1024, 64, 20}[u.dim-1]
	var mean func(rule radial.Rule, x linear.Vector, axis int) float64
	mean = func(rule radial.Rule, x linear.Vector, axis int) (sum float64) {
		if axis == u.dim {
			return f(x.Norm())
		}
		for i, t := range rule.X {
			sum += rule.W[i] * mean(rule, x.Plus(u.a*t, basis[axis]), axis+1)
		}
		return sum
	}
	sum, plain := 0.0, unrelated().Rule(nodes)
	for i := 0; i < len(orbits) && err == nil; i, err = i+1, ctx.Err() {
		o := orbits[i]
		sum += o.count * (mean(o.law().Rule(nodes), o.site.Times(&basis), 0) - mean(plain, o.site.Times(&basis), 0))
	}
	return sum, err
}

func (u dependentUniform) numberVariance(ctx context.Context, r []float64) ([]float64, error) {
	variance, err := u.uniform.numberVariance(ctx, r)
	if err != nil {
		return nil, err
	}
	gains, err := radial.Each(func(ctx context.Context, r float64) (float64, error) {
		return u.gain(ctx, 2*r+2*u.law.Reach, func(h float64) float64 { return special.BallOverlap(u.dim, r, h) })
	})(ctx, r)
	for i, gain := range gains {
		variance[i] = max(variance[i]+gain, 0)
	}
	return variance, err
}

func (u dependentUniform) lambda(ctx context.Context) (float64, error) {
	const mostSites = 1e5
	if reach := u.reach(faintCorrelation, 0); special.BallVolume(u.dim, reach) > mostSites {
		return 0, fault.Unsupported("the correlation reaches %.3g spacings, too far to sum for Λ; use the number variance", reach)
	}
	lambda, err := u.uniform.lambda(ctx)
	gain, errGain := u.gain(ctx, math.Inf(1), func(h float64) float64 { return h })
	return lambda - radial.Shadow(u.dim, 1)*gain, fault.First(err, errGain)
}
