package hermite

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"hyperlat/core/internal/memory"
	"hyperlat/core/internal/parallel"
	"hyperlat/core/internal/rng"
)

// Limit is the joint law of the energies at several widths, for a Gaussian field
// with the spectrum |k|^α.
//
// A Hermite function is its own Fourier transform, so a taper's sum is the integral
// of ψᵢ(s Shape k) |k|^(α/2) against white noise. Tapers that differ in the parity
// of some order are independent, and each parity needs the positive k alone.
type Limit struct {
	dim, nodes int
	// amplitude is |k|^(α/2) on the grid of nodes.
	amplitude []float64
	// rows[j][parity] holds the functions of that parity at width j, times the root
	// of the nodes' weights, as far as they are not negligible.
	rows [][2][][]float64
}

// Limit prepares the law at increasing widths.
func (t Tapers) Limit(ctx context.Context, widths []float64, alpha float64) (*Limit, error) {
	// The nodes k = knee sinh(h (m + ½)) are even up to the widest taper's turning
	// point and geometric beyond, and resolve the product of any two tapers.
	knee, widest := Turning(t.Order), widths[len(widths)-1]
	reach, h := knee+1.5, 1.8/(knee*(knee+1))
	count := func(width float64) int { return int(math.Ceil(math.Asinh(reach*widest/width/knee) / h)) }
	l := &Limit{dim: t.Dim, nodes: count(widths[0])}
	cells := math.Pow(float64(l.nodes), float64(t.Dim))
	if err := memory.Check(8*cells*float64(1+3*parallel.Threads(ctx))+8*float64(l.nodes*len(widths)*(t.Order+1)), "the exponent's interval"); err != nil {
		return nil, err
	}
	k, weight := make([]float64, l.nodes), make([]float64, l.nodes)
	for m := range k {
		at := h * (float64(m) + 0.5)
		k[m], weight[m] = knee*math.Sinh(at), 2*h*knee*math.Cosh(at)
	}
	for _, width := range widths {
		u := floats.ScaleTo(make([]float64, count(width)), width/widest, k[:count(width)])
		rows := table(t.Order+1, len(u))
		for m, x := range u {
			rows[0][m] = math.Sqrt(weight[m]*width/widest/math.SqrtPi) * math.Exp(-x*x/2)
		}
		tabulate(rows, u)
		var split [2][][]float64
		for n, row := range rows {
			split[n%2] = append(split[n%2], row)
		}
		l.rows = append(l.rows, split)
	}
	l.amplitude = make([]float64, int(cells))
	return l, parallel.Chunks(ctx, len(l.amplitude), 1<<14, func(_, lo, hi int) error {
		for i := lo; i < hi; i++ {
			square := 0.0
			for a, rest := t.Dim-1, i; a >= 0; a, rest = a-1, rest/l.nodes {
				v := k[rest%l.nodes] / t.Shape[a]
				square += v * v
			}
			l.amplitude[i] = math.Pow(square, alpha/4)
		}
		return nil
	})
}

// Cost returns about the number of multiplications in one draw.
func (l *Limit) Cost() (cost float64) {
	for _, rows := range l.rows {
		cost += float64(len(rows[0]) * len(rows[0][0]) * power(l.nodes, l.dim-1))
	}
	return float64(int(1)<<l.dim-1) * (1.5*cost + 20*float64(len(l.amplitude)))
}

// Draw returns the energies of one field, each over its Poisson value s^d ΠShapeₐ
// for a single taper. Wave numbers are in units of 1/(the greatest width).
func (l *Limit) Draw(ctx context.Context, s *rng.Source) ([]float64, error) {
	energies, noise := make([]float64, len(l.rows)), make([]float64, len(l.amplitude))
	var scratch [3][]float64
	for a, size := 0, len(noise); a < l.dim; a++ {
		size /= l.nodes
		scratch[a] = make([]float64, size)
	}
	for parities := 1; parities < 1<<l.dim; parities++ {
		s.Normals(noise)
		floats.Mul(noise, l.amplitude)
		for j, rows := range l.rows {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			energies[j] += contract(noise, rows, parities, scratch[:l.dim])
		}
	}
	return energies, nil
}

// contract applies each row of the right parity to the first axis of x, does the
// same to the other axes, and returns the sum of the squares of what comes out.
func contract(x []float64, rows [2][][]float64, parities int, scratch [][]float64) (energy float64) {
	for _, row := range rows[parities&1] {
		if len(scratch) == 1 {
			y := floats.Dot(row, x[:len(row)])
			energy += y * y
			continue
		}
		// Of the next axis too, only the first len(row) nodes are needed.
		stride := len(scratch[0])
		rest := scratch[0][:len(row)*len(scratch[1])]
		clear(rest)
		for m, v := range row {
			floats.AddScaled(rest, v, x[m*stride:][:len(rest)])
		}
		energy += contract(rest, rows, parities>>1, scratch[1:])
	}
	return energy
}
