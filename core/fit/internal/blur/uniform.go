package blur

import (
	"context"
	"math"
	"slices"
	"sort"

	"hyperlat/core/internal/linear"
	"hyperlat/core/internal/radial"
)

// The mean of ψ over directions is tabulated against a|k|. Beyond the table it is
// below 10⁻⁵ in two and three dimensions.
const uniformStep, uniformTop = 0.2, 200

// Uniform returns the function that gives ψ at Waves for displacements that are
// uniform over a times the lattice's cell. At the peak with the indices n it is
// Π sinc²(π a nᵢ).
func (t *Lattice) Uniform(ctx context.Context) (func(a float64) []float64, error) {
	peaks, largest, err := t.peaks(ctx)
	if err != nil {
		return nil, err
	}
	sinc2 := func(x float64) float64 { return math.Pow(radial.Form(1, x), 2) }
	mean := func(u float64) float64 { return sinc2(u / 2) }
	if t.lattice.Dim() > 1 {
		table := t.uniformMeans()
		mean = func(u float64) float64 {
			if u >= uniformTop {
				return 0
			}
			return interpolate(table, u/uniformStep)
		}
	}
	return func(a float64) []float64 {
		factors, psi := make([]float64, largest+1), make([]float64, len(t.Waves))
		for n := range factors {
			factors[n] = sinc2(math.Pi * a * float64(n))
		}
		for _, p := range peaks {
			psi[p.shell] += p.share * factors[p.index[0]] * factors[p.index[1]] * factors[p.index[2]]
		}
		for i := t.Shells; i < len(psi); i++ {
			psi[i] = mean(a * t.Waves[i])
		}
		return psi
	}, nil
}

// peak stands for the share of a shell whose indices are alike but for their order and signs.
type peak struct {
	shell int
	index [3]int
	share float64
}

// peaks also returns the largest index.
func (t *Lattice) peaks(ctx context.Context) (peaks []peak, largest int, err error) {
	if t.Shells == 0 {
		return nil, 0, nil
	}
	vectors, err := t.lattice.Reciprocal().Vectors(ctx, t.Waves[t.Shells-1]*(1+1e-9))
	if err != nil {
		return nil, 0, err
	}
	basis, places := linear.MatrixOf(t.lattice.Basis()), map[peak]int{}
	for row := range slices.Chunk(vectors, t.lattice.Dim()) {
		q := linear.VectorOf(row)
		p := peak{shell: sort.SearchFloat64s(t.Waves[:t.Shells], q.Norm()*(1-1e-9))}
		for a, phase := range basis.Apply(q) {
			p.index[a] = int(math.Abs(phase)/(2*math.Pi) + 0.5)
		}
		slices.Sort(p.index[:])
		place, known := places[p]
		if !known {
			place, places[p] = len(peaks), len(peaks)
			peaks, largest = append(peaks, p), max(largest, p.index[2])
		}
		peaks[place].share += 1 / t.measure[p.shell]
	}
	return peaks, largest, nil
}

// uniformMeans tabulates the mean of ψ over directions for a = 1. It is the
// transform of the law of the distance between two displacements, whose
// coordinates in the basis have the density of a tent.
func (t *Lattice) uniformMeans() []float64 {
	d, basis := t.lattice.Dim(), linear.MatrixOf(t.lattice.Basis())
	// Each half of a tent has a Gauss rule, 2¹⁸ nodes in all, and
	// the histogram's cells are a radian wide at uniformTop.
	const cell = 1.0 / uniformTop
	side := 1 << (18 / d)
	rule := radial.Gauss(side / 2)
	var masses, moments []float64
	for code := range 1 << 18 {
		y, mass := linear.Vector{}, 1.0
		for a := range d {
			node, sign := code%side/2, float64(code%2*2-1)
			y[a] = sign * rule.X[node]
			mass *= (1 - rule.X[node]) * rule.W[node]
			code /= side
		}
		distance := y.Times(&basis).Norm()
		j := int(distance / cell)
		for len(masses) <= j {
			masses, moments = append(masses, 0), append(moments, 0)
		}
		masses[j] += mass
		moments[j] += mass * distance
	}
	table := make([]float64, uniformTop/uniformStep+3)
	for j, mass := range masses {
		for i := 0; i < len(table) && mass > 0; i++ {
			table[i] += mass * radial.Wave(d, float64(i)*uniformStep*moments[j]/mass)
		}
	}
	return table
}
