package sites

import (
	"fmt"
	"math"

	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/linear"
)

const (
	// A strain below quietStrain is the rounding of the user's numbers.
	quietStrain = 1e-6
	// A lattice strained by more than maxStrain is another model.
	maxStrain = 0.25
)

// fitPeriods strains the lattice so that each period becomes the lattice vector
// nearest to it, and changes to a basis in which the periods are multiples of
// the first vectors. It returns those multiples.
func (g *Grid) fitPeriods(spacing float64) (counts linear.Vector, err error) {
	d, periods := g.Dim, g.window.Periods()
	g.Cyclic = len(periods)
	wanted, dual := linear.MatrixOf(periods).Scaled(g.Cyclic, 1/spacing), g.basis.Dual()
	next := g.Cyclic
	g.open = OpenAxes(g.window)
	for b, open := range g.open {
		if open {
			wanted[next] = linear.Identity()[b]
			next++
		}
	}
	var whole linear.Matrix
	g.periods = wanted
	for a := range g.Cyclic {
		for b, t := range dual.Apply(wanted[a]) {
			whole[a][b] = math.Round(t)
		}
		g.periods[a] = whole[a].Times(&g.basis)
	}
	if sites := math.Abs(wanted.Det()); !(sites < 1e15) {
		return counts, fault.Memory("the window's periods hold %.3g lattice sites; lower the intensity or shrink the window", sites)
	}
	// Open axes, if there are any, make up for the change of volume.
	gain := wanted.Det() / g.periods.Det()
	for a := g.Cyclic; a < d; a++ {
		wanted[a] = wanted[a].Scaled(math.Pow(gain, -1/float64(d-g.Cyclic)))
	}
	strain, size := g.periods.Dual().Transposed().Times(wanted), 0.0
	for a, row := range linear.Identity() {
		size = max(size, strain[a].Plus(-1, row).Norm())
	}
	if !(size <= maxStrain) {
		return counts, fault.Input("the periods of the window (%v) are too short for a lattice of spacing %.6g, which would have to be strained by more than %g%% to repeat with them; make each period a whole number of lattice vectors, or enlarge the window",
			g.window, spacing, 100*maxStrain)
	}
	if size > quietStrain {
		effect := "keeps the intensity"
		if g.Cyclic == d {
			effect = fmt.Sprintf("changes the intensity by %+.2g%%", 100*(1/gain-1))
		}
		g.Warnings = []string{fmt.Sprintf("The window's periods are not whole numbers of lattice vectors (spacing %.6g), so the pattern was strained by %.2g%% to close without a seam, which %s. The model's theory is that of the unstrained lattice.",
			spacing, 100*size, effect)}
	}
	g.toWindow = strain.Scaled(d, spacing)

	original := g.basis
	counts, change := diagonalize(whole, g.Cyclic, d)
	g.basis = change.Times(original)
	g.dual = g.basis.Dual()
	if d-g.Cyclic > 1 && g.Cyclic > 0 {
		linear.Reduce(g.dual[g.Cyclic:d])
		g.basis = g.dual.Dual()
	}
	linear.Reduce(g.periods[:g.Cyclic])
	g.periodDual = g.periods.Dual()
	for a := range d {
		// The new basis may be very long. Its short images are lattice vectors, which rounding recovers.
		index := dual.Apply(g.Nearest(g.basis[a], false))
		g.Step[a] = linear.Vector{math.Round(index[0]), math.Round(index[1]), math.Round(index[2])}.Times(&original)
	}
	return counts, nil
}

// diagonalize takes p independent rows of d integers. It returns a unimodular
// matrix and counts such that counts[a] × change[a], for a < p, generate the
// same lattice as the rows: Smith's form, without its divisibility.
func diagonalize(m linear.Matrix, p, d int) (counts linear.Vector, change linear.Matrix) {
	change = linear.Identity()
	for t := range p {
		for done := false; !done; {
			row, column := -1, -1
			for a := t; a < p; a++ {
				for b := t; b < d; b++ {
					if m[a][b] != 0 && (row < 0 || math.Abs(m[a][b]) < math.Abs(m[row][column])) {
						row, column = a, b
					}
				}
			}
			m[t], m[row] = m[row], m[t]
			change[t], change[column] = change[column], change[t]
			for a := range p {
				m[a][t], m[a][column] = m[a][column], m[a][t]
			}
			done = true
			for a := t + 1; a < p; a++ {
				m[a] = m[a].Plus(-math.Round(m[a][t]/m[t][t]), m[t])
				done = done && m[a][t] == 0
			}
			for b := t + 1; b < d; b++ {
				q := math.Round(m[t][b] / m[t][t])
				for a := range p {
					m[a][b] -= q * m[a][t]
				}
				change[t] = change[t].Plus(q, change[b])
				done = done && m[t][b] == 0
			}
		}
		counts[t] = math.Abs(m[t][t])
	}
	return counts, change
}
