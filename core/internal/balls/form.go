// Package balls takes Fourier transforms of balls of many sizes.
//
// A ball of radius R and volume v has the transform v F(kR), with F radial.Form. That is smooth
// in k and in R, and so nearly a sum of a few products f(k) w(R). The transform of a packing is
// then a few weighted transforms of its centres.
package balls

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/memory"
	"hyperlat/core/internal/radial"
)

const (
	// phaseStep is the step of kR in the tables, at which their cubics are good to 10⁻¹⁰.
	phaseStep = 0.01
	// fewSizes is the most sizes that get a column each, in place of polynomials in R.
	fewSizes = 8
	// MostPhase bounds kR, at which the terms are hundreds and take seconds to find.
	MostPhase = 300
)

// table holds a function at equal steps from one step before its start to two beyond its end.
type table struct {
	start, perStep float64
	values         []float64
}

func newTable(start, end, step float64) table {
	return table{start, 1 / step, make([]float64, int((end-start)/step)+5)}
}

func (t *table) place(i int) float64 { return t.start + float64(i-1)/t.perStep }

func (t *table) at(x float64) float64 {
	u := (x - t.start) * t.perStep
	y := t.values[int(u):][:4]
	u -= float64(int(u))
	return (u+1)*(u-2)*((u-1)*y[1]-u*y[2])/2 + u*(u-1)*((u+1)*y[3]-(u-2)*y[0])*(1.0/6)
}

// Term is one product in F(kR) = Σ Form(k) Weight(R).
type Term struct {
	// Size bounds the product.
	Size   float64
	Weight func(r float64) float64
	form   table
}

// Form returns the factor of a wave number.
func (t *Term) Form(k float64) float64 { return t.form.at(k) }

// Expand returns the fewest terms that give F(kR) to the tolerance, for these radii and k up to kmax.
func Expand(ctx context.Context, d int, radii []float64, kmax, tolerance float64) (terms []Term, err error) {
	least, most := slices.Min(radii), slices.Max(radii)
	if kmax*most > MostPhase {
		return nil, fault.Input("kmax is %g and the largest radius %g; their product must be at most %d, so lower kmax, and check the unit of the radii", kmax, most, MostPhase)
	}
	nodes := distinct(radii)
	polynomial := nodes == nil
	if polynomial {
		// The coefficients fall as Bessel's Jₙ(z), which is below 10⁻¹³ by then.
		z := kmax * (most - least) / 2
		nodes = make([]float64, int(z+10*math.Cbrt(z))+5)
		for j := range nodes {
			nodes[j] = (most+least)/2 + (most-least)/2*math.Cos(angle(j, len(nodes)))
		}
	}
	k := newTable(0, kmax, phaseStep/most)
	if err := memory.Check(40*float64(len(k.values)*len(nodes)), fmt.Sprintf("the particles' transforms up to k = %g", kmax)); err != nil {
		return nil, err
	}
	// The tables are far finer than the choice of terms needs.
	const stride = 16
	forms, coarse := mat.NewDense(len(k.values), len(nodes), nil), mat.NewDense(min(len(k.values), len(k.values)/stride+2*len(nodes)), len(nodes), nil)
	for i := range k.values {
		for j, r := range nodes {
			forms.Set(i, j, radial.Form(d, math.Abs(k.place(i))*r))
		}
	}
	rows, _ := coarse.Dims()
	for i := range rows {
		coarse.SetRow(i, forms.RawRowView(i*(len(k.values)-1)/(rows-1)))
	}
	var svd mat.SVD
	var directions mat.Dense
	if !svd.Factorize(coarse, mat.SVDFullV) {
		return nil, fault.Input("the radii, from %g to %g, have no transform up to k = %g; use a unit nearer to their size", least, most, kmax)
	}
	svd.VTo(&directions)
	for j := 0; j < len(nodes) && err == nil; j, err = j+1, ctx.Err() {
		atNodes, t := mat.Col(nil, j, &directions), Term{form: newTable(0, kmax, phaseStep/most)}
		for i := range t.form.values {
			t.form.values[i] = floats.Dot(forms.RawRowView(i), atNodes)
		}
		t.Size = floats.Norm(t.form.values, math.Inf(1)) * floats.Norm(atNodes, math.Inf(1))
		if t.Size < tolerance {
			break
		}
		t.Weight = func(r float64) float64 { return atNodes[slices.Index(nodes, r)] }
		if polynomial {
			t.Weight = through(atNodes, least, most, phaseStep/kmax).at
		}
		terms = append(terms, t)
	}
	return terms, err
}

// distinct returns the different radii, or nil if they are not few.
func distinct(radii []float64) (sizes []float64) {
	for _, r := range radii {
		if !slices.Contains(sizes, r) {
			if len(sizes) == fewSizes {
				return nil
			}
			sizes = append(sizes, r)
		}
	}
	return sizes
}

// angle returns that of Chebyshev's node j of n.
func angle(j, n int) float64 { return math.Pi * (float64(j) + 0.5) / float64(n) }

// through tabulates the polynomial that has the values y at Chebyshev's nodes from lo to hi.
func through(y []float64, lo, hi, step float64) *table {
	n := len(y)
	series := make([]float64, n)
	for degree := range series {
		for j, v := range y {
			series[degree] += 2 * v * math.Cos(float64(degree)*angle(j, n)) / float64(n)
		}
	}
	// The table reaches a little beyond the nodes, where the polynomial must not have grown.
	t := newTable(lo, hi, min(step, (hi-lo)/float64(4*n*n)))
	for i := range t.values {
		x := 2*float64(i-1)/t.perStep/(hi-lo) - 1
		var a, b float64
		for degree := n - 1; degree > 0; degree-- {
			a, b = 2*x*a-b+series[degree], a
		}
		t.values[i] = x*a - b + series[0]/2
	}
	return &t
}
