package density

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/mat"

	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/memory"
	"hyperlat/core/internal/region"
	"hyperlat/core/pattern"
	"hyperlat/core/window"
)

// pointsPerTerm is the fewest points for each coefficient, as for the parameters of a model.
const pointsPerTerm = 10

// CheckDegree refuses a degree that no pattern could have. 0 stands for no trend.
func CheckDegree(degree int) error {
	if degree < 0 || degree > MostDegree {
		return fault.Input("trend is %d; it is the degree of a polynomial, from 0 to %d", degree, MostDegree)
	}
	return nil
}

// OpenAxes returns the axes along which no period of w has a part.
func OpenAxes(w window.Window) (axes []int) {
	for a := range w.Dim() {
		if !slices.ContainsFunc(w.Periods(), func(period []float64) bool { return period[a] != 0 }) {
			axes = append(axes, a)
		}
	}
	return axes
}

// rule is nodes in a window, with weights that sum to 1.
type rule struct{ nodes, weights []float64 }

// ruleFor returns Gauss's rule in a box, and elsewhere the middles of a fine grid's cells.
// It serves functions of the given axes alone.
func ruleFor(ctx context.Context, w window.Window, axes []int) (r rule, err error) {
	lower, upper := w.Bounds()
	d, isBox := w.Dim(), region.Kind(w) == "box"
	// Gauss's rule is then exact to rounding for densities that differ a thousandfold.
	n := []int{64, 32, 20}[len(axes)-1]
	if !isBox {
		// About so many cells lie inside, which gives a slope to 0.002.
		const inside, most = 30_000, 1 << 22
		frame := floats.Prod(floats.SubTo(make([]float64, d), upper, lower))
		axes, n = []int{0, 1, 2}[:d], int(math.Pow(min(inside*frame/w.Volume(), most), 1/float64(d)))
	}
	places, shares := make([]float64, n), make([]float64, n)
	for i := range places {
		places[i], shares[i] = (float64(i)+0.5)/float64(n), 1
	}
	if isBox {
		quad.Legendre{}.FixedLocations(places, shares, 0, 1)
	}
	x := slices.Clone(lower)
	for i := range int(math.Pow(float64(n), float64(len(axes))) + 0.5) {
		if i%(1<<12) == 0 && ctx.Err() != nil {
			return r, ctx.Err()
		}
		weight := 1.0
		for _, a := range axes {
			x[a], weight = lower[a]+places[i%n]*(upper[a]-lower[a]), weight*shares[i%n]
			i /= n
		}
		if isBox || w.Contains(x) {
			r.nodes, r.weights = append(r.nodes, x...), append(r.weights, weight)
		}
	}
	if len(r.weights) < n {
		return r, fault.Input("the window (%v) fills too little of its bounding box for a trend to be fitted; turn or crop it", w)
	}
	floats.Scale(1/floats.Sum(r.weights), r.weights)
	return r, nil
}

// Mean returns the mean density over a window.
func (t Trend) Mean(ctx context.Context, w window.Window) (mean float64, err error) {
	axes := t.Axes()
	if len(axes) == 0 {
		return math.Exp(t.Log(t.Lower)), nil
	}
	r, err := ruleFor(ctx, w, axes)
	for i, weight := range r.weights {
		mean += weight * math.Exp(t.Log(r.nodes[i*w.Dim():][:w.Dim()]))
	}
	return mean, err
}

// Fit returns the trend of a degree, 1 or more, that has the greatest Poisson likelihood. The
// estimate is consistent for any process. It varies along the axes that are not periodic.
func Fit(ctx context.Context, p *pattern.Pattern, degree int) (Trend, error) {
	return fit(ctx, p, degree, false)
}

// FitRegular is Fit for a regular pattern. In a box it weights the likelihood by a parabola along
// each axis, since the rows that the faces cut would otherwise be most of the estimate's error.
func FitRegular(ctx context.Context, p *pattern.Pattern, degree int) (Trend, error) {
	return fit(ctx, p, degree, region.Kind(p.Window()) == "box")
}

func fit(ctx context.Context, p *pattern.Pattern, degree int, tapered bool) (t Trend, err error) {
	w, d, axes := p.Window(), p.Dim(), OpenAxes(p.Window())
	if err := CheckDegree(degree); err != nil {
		return t, err
	}
	if len(axes) == 0 {
		return t, fault.Input("trend is %d, but the window (%v) is periodic along every axis, and a polynomial is not; make it open along the trend", degree, w)
	}
	t.Lower, t.Upper = w.Bounds()
	t.Powers = monomials(d, axes, degree)
	if least := pointsPerTerm * (len(t.Powers) + 1); p.Len() < least {
		return t, fault.Input("a trend of degree %d has %d terms and needs at least %d points, and the pattern has %d; lower the degree", degree, len(t.Powers)+1, least, p.Len())
	}
	r, err := ruleFor(ctx, w, axes)
	if err := fault.First(err, memory.Check(16*float64(len(r.weights)*len(t.Powers)), "fitting the trend")); err != nil {
		return t, err
	}
	// termsAt fills a row with the terms at x, and returns the weight of x.
	termsAt := func(row, x []float64) float64 {
		table, weight := t.powersAt(x), 1.0
		for j, powers := range t.Powers {
			row[j] = term(&table, powers)
		}
		for _, a := range axes {
			if tapered {
				weight *= 1 - table[a][2]
			}
		}
		return weight
	}
	observed, row, total := make([]float64, len(t.Powers)), make([]float64, len(t.Powers)), 0.0
	for i := range p.Len() {
		if i%(1<<16) == 0 && ctx.Err() != nil {
			return t, ctx.Err()
		}
		weight := termsAt(row, p.Coords()[i*d:][:d])
		floats.AddScaled(observed, weight, row)
		total += weight
	}
	floats.Scale(1/total, observed)
	terms := mat.NewDense(len(r.weights), len(t.Powers), nil)
	for i := range r.weights {
		r.weights[i] *= termsAt(terms.RawRowView(i), r.nodes[i*d:][:d])
		floats.Sub(terms.RawRowView(i), observed)
	}
	if t.Coefficients, err = balance(ctx, terms, r.weights); err != nil {
		return t, err
	}
	if t.Coefficients == nil {
		return t, fault.Input("no trend of degree %d fits: the points leave much of the window (%v) empty, or it is too narrow for that degree; crop the window to them, or lower the degree", degree, w)
	}
	least, greatest := math.Inf(1), math.Inf(-1)
	for x := range slices.Chunk(r.nodes, d) {
		v := t.Log(x)
		least, greatest = min(least, v), max(greatest, v)
	}
	// The margin is for the half of a cell that lies beyond the last node.
	if margin := (greatest - least) / 20; region.Kind(w) != "box" || greatest-least > mostContrast/2 {
		t.Limits = []float64{max(least-margin, greatest-mostContrast/2), greatest + margin}
	}
	return t, nil
}

// balance returns the β at which the rows z have the mean 0 under the weights w exp(β·z), or nil if
// it finds none. That β minimises the convex log Σ w exp(β·z), so Newton's steps need only be halved.
func balance(ctx context.Context, z *mat.Dense, w []float64) ([]float64, error) {
	rows, n := z.Dims()
	tilted := make([]float64, rows)
	cost := func(beta []float64) float64 {
		for i := range tilted {
			tilted[i] = w[i] * math.Exp(floats.Dot(beta, z.RawRowView(i)))
		}
		return math.Log(floats.Sum(tilted))
	}
	beta, scaled := make([]float64, n), mat.NewDense(rows, n, nil)
	now := cost(beta)
	for range 60 {
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		floats.Scale(1/floats.Sum(tilted), tilted)
		var mean, step mat.VecDense
		mean.MulVec(z.T(), mat.NewVecDense(rows, tilted))
		for i, share := range tilted {
			row := floats.SubTo(scaled.RawRowView(i), z.RawRowView(i), mean.RawVector().Data)
			floats.Scale(math.Sqrt(share), row)
		}
		var covariance mat.SymDense
		covariance.SymOuterK(1, scaled.T())
		var factor mat.Cholesky
		if !factor.Factorize(&covariance) || factor.SolveVecTo(&step, &mean) != nil {
			return nil, nil
		}
		// After a step that gains so little, the error is about its square.
		if mat.Dot(&step, &mean) < 1e-10 {
			floats.Sub(beta, step.RawVector().Data)
			return beta, nil
		}
		next, before := make([]float64, n), now
		for length := 1.0; !(now < before); length /= 2 {
			if length < 1e-6 {
				return nil, nil
			}
			now = cost(floats.AddScaledTo(next, beta, -length, step.RawVector().Data))
		}
		beta = next
	}
	return nil, nil
}

// Intensities returns the intensity at each point of p, by its trend of a degree.
func Intensities(ctx context.Context, p *pattern.Pattern, degree int) ([]float64, error) {
	t, err := Fit(ctx, p, degree)
	if err != nil {
		return nil, err
	}
	mean, err := t.Mean(ctx, p.Window())
	if err := fault.First(err, memory.Check(8*float64(p.Len()), "the intensities")); err != nil {
		return nil, err
	}
	values, d, scale := make([]float64, p.Len()), p.Dim(), p.Intensity()/mean
	for i := range values {
		if i%(1<<16) == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		values[i] = scale * math.Exp(t.Log(p.Coords()[i*d:][:d]))
	}
	return values, nil
}
