package modes

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// sweep turns the modes of each line into their recursive residuals, by the Givens
// rotations that factor the line's regressors row by row.
type sweep struct {
	width, lines int
	// Each step takes a mode into its line, by width turns.
	modes, line []int
	turns       []turn
}

type turn struct{ cos, sin float64 }

// remove adds the sweep against so many regressors. Row writes those of a mode, and names its line.
// The first modes of a line are used up.
func (c *Contrast) remove(width int, row func(j int, dst []float64) (line [3]int)) {
	s, numbers, v, given := &sweep{width: width}, map[[3]int]int{}, make([]float64, width), make([]float64, width)
	var triangles []float64
	c.Modes = slices.DeleteFunc(c.Modes, func(j int) (usedUp bool) {
		name := row(j, given)
		if floats.Norm(given, 1) == 0 {
			return false
		}
		line, known := numbers[name]
		if !known {
			line, numbers[name], s.lines = s.lines, s.lines, s.lines+1
			triangles = append(triangles, make([]float64, width*width)...)
		}
		s.modes, s.line = append(s.modes, j), append(s.line, line)
		copy(v, given)
		for i := range width {
			r, t := triangles[(line*width+i)*width:][:width], turn{1, 0}
			// What rounding leaves of a regressor that the others explain is far below this share.
			const dependent = 1e-9
			if r[i] != 0 || math.Abs(v[i]) > dependent*math.Abs(given[i]) {
				length := math.Hypot(r[i], v[i])
				t, usedUp = turn{r[i] / length, v[i] / length}, usedUp || r[i] == 0
			}
			for a := i; a < width; a++ {
				r[a], v[a] = t.of(r[a], v[a])
			}
			s.turns = append(s.turns, t)
		}
		return usedUp
	})
	c.sweeps = append(c.sweeps, s)
}

func (t turn) of(x, y float64) (float64, float64) { return t.cos*x + t.sin*y, t.cos*y - t.sin*x }

func (s *sweep) apply(sums []complex128) {
	held := make([][2]float64, s.lines*s.width)
	for step, j := range s.modes {
		re, im := real(sums[j]), imag(sums[j])
		for i, t := range s.turns[step*s.width:][:s.width] {
			h := &held[s.line[step]*s.width+i]
			h[0], re = t.of(h[0], re)
			h[1], im = t.of(h[1], im)
		}
		sums[j] = complex(re, im)
	}
}

// propagate is apply for the variances of uncorrelated sums.
func (s *sweep) propagate(variances []float64) {
	n, last := s.width+1, s.width
	held := make([]float64, s.lines*n*n)
	for step, j := range s.modes {
		c := held[s.line[step]*n*n:][:n*n]
		for i := range n {
			c[i*n+last], c[last*n+i] = 0, 0
		}
		c[last*n+last] = variances[j]
		for i, t := range s.turns[step*s.width:][:s.width] {
			for a := range n {
				c[i*n+a], c[last*n+a] = t.of(c[i*n+a], c[last*n+a])
			}
			for a := range n {
				c[a*n+i], c[a*n+last] = t.of(c[a*n+i], c[a*n+last])
			}
		}
		variances[j] = c[last*n+last]
	}
}
