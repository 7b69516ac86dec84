package blur

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"hyperlat/core/internal/memory"
	"hyperlat/core/internal/radial"
	"hyperlat/core/internal/special"
	"hyperlat/core/lattice"
)

// Lattice gives the blurred K of a lattice of unit intensity whose sites are
// displaced independently. With ψ the squared modulus of a displacement's
// characteristic function, b the noise's standard deviation and F radial.Form,
//
//	K(r) = |B(r)| (1 + Σ ψ(q) exp(−b²q²/2) F(qr) − ∫ ψ(k) exp(−b²k²/2) F(kr) dk/(2π)ᵈ),
//
// summed over the Bragg peaks q. The blur ends both terms at a fixed wave number,
// so F is tabulated once, and another law costs one product with that table.
type Lattice struct {
	// Waves holds the wave numbers at which ψ is needed. The first Shells are
	// those of the peaks, and the rest are the nodes of the integral.
	Waves  []float64
	Shells int

	lattice *lattice.Lattice
	// measure multiplies the mean of ψ at each wave number.
	measure []float64
	// forms has F at each wave number, in a row for each multiple of step.
	forms [][]float64
	step  float64
}

// NewLattice prepares for distances up to reach, and for noise whose standard
// deviation is sharpest or more.
func NewLattice(ctx context.Context, l *lattice.Lattice, reach, sharpest float64) (*Lattice, error) {
	d, top := l.Dim(), Reach/sharpest
	shells, err := l.Reciprocal().Shells(ctx, top)
	if err != nil {
		return nil, err
	}
	t := &Lattice{Shells: len(shells), lattice: l, step: sharpest / 2}
	for _, shell := range shells {
		t.Waves, t.measure = append(t.Waves, shell.Radius), append(t.measure, float64(shell.Count))
	}
	// Twelve nodes integrate 16 radians. ψ itself oscillates as a distance of a few
	// spacings would, and may have a cusp at 0, towards which the panels shrink.
	rule, width := radial.Gauss(12), 16/(reach+4)
	for lo := 0.0; lo < top; {
		hi := lo + min(max(2*lo, 0.01*width), width)
		for i, x := range rule.X {
			k := lo + x*(hi-lo)
			t.Waves = append(t.Waves, k)
			t.measure = append(t.measure, -rule.W[i]*(hi-lo)*special.SphereArea(d, k)/math.Pow(2*math.Pi, float64(d)))
		}
		lo = hi
	}
	if err := memory.Check(8*reach/t.step*float64(len(t.Waves)), "the table of the lattice's K function"); err != nil {
		return nil, err
	}
	t.forms = make([][]float64, int(reach/t.step)+4)
	for j := range t.forms {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		t.forms[j] = make([]float64, len(t.Waves))
		for i, k := range t.Waves {
			t.forms[j][i] = radial.Form(d, k*float64(j)*t.step)
		}
	}
	return t, nil
}

// K returns K at the increasing distances r, given the mean of ψ at Waves, which it
// overwrites, and the noise's standard deviation.
func (t *Lattice) K(psi []float64, sd float64, r []float64) []float64 {
	for i, k := range t.Waves {
		psi[i] *= t.measure[i] * math.Exp(-sd*sd*k*k/2)
	}
	means := make([]float64, min(int(r[len(r)-1]/t.step)+4, len(t.forms)))
	for j := range means {
		means[j] = 1 + floats.Dot(psi, t.forms[j])
	}
	k := make([]float64, len(r))
	for i, radius := range r {
		k[i] = special.BallVolume(t.lattice.Dim(), radius) * interpolate(means, radius/t.step)
	}
	return k
}

// interpolate returns the cubic through the four values about the index x ≥ 0 of an even function.
func interpolate(y []float64, x float64) float64 {
	j := min(int(x), len(y)-3)
	u, before := x-float64(j), y[max(j-1, 1-j)]
	return (u+1)*(u-2)*((u-1)*y[j]-u*y[j+1])/2 + u*(u-1)*((u+1)*y[j+2]-(u-2)*before)/6
}
