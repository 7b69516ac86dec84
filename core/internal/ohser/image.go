package ohser

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"hyperlat/core/figure"
)

// Image is an even function of a lag or a wave vector, on a lattice.
type Image struct {
	// Shape is odd along each axis, and the central pixel is at 0.
	Shape []int
	// Row a of Steps is the vector between neighbouring pixels along axis a.
	// The rows are along the coordinate axes except in a triclinic cell.
	Steps [][]float64
	// Values is row-major, and NaN where there is no estimate.
	Values []float64
}

// pixel is a place in an image: its index in Values, its offset from the
// centre in pixels, and the vector and length that this stands for.
type pixel struct {
	index  int
	offset [3]int
	vector [3]float64
	length float64
}

// each visits the pixels in order, from the one with index first on.
func (m *Image) each(ctx context.Context, first int, visit func(p *pixel)) error {
	d := len(m.Shape)
	width := m.Shape[d-1]
	var p pixel
	for row := first / width; row < len(m.Values)/width; row++ {
		if err := ctx.Err(); err != nil {
			return err
		}
		var base, step [3]float64
		copy(step[:], m.Steps[d-1])
		for a, rest := d-2, row; a >= 0; a, rest = a-1, rest/m.Shape[a] {
			p.offset[a] = rest%m.Shape[a] - m.Shape[a]/2
			floats.AddScaled(base[:d], float64(p.offset[a]), m.Steps[a])
		}
		for j := max(first-row*width, 0); j < width; j++ {
			t := float64(j - width/2)
			x, y, z := base[0]+t*step[0], base[1]+t*step[1], base[2]+t*step[2]
			p.index, p.offset[d-1], p.vector, p.length = row*width+j, j-width/2, [3]float64{x, y, z}, math.Sqrt(x*x+y*y+z*z)
			visit(&p)
		}
	}
	return nil
}

// dual returns the vectors with dual[i]·rows[j] = δᵢⱼ.
func dual(rows [][]float64) [][]float64 {
	d := len(rows)
	var m, inverse mat.Dense
	m.ReuseAs(d, d)
	for i, row := range rows {
		m.SetRow(i, row)
	}
	_ = inverse.Inverse(&m) // A window's edges are independent; only a poor condition is reported.
	vectors := make([][]float64, d)
	for i := range vectors {
		vectors[i] = mat.Col(nil, i, &inverse)
	}
	return vectors
}

// Figures draws the image within reach of its centre: the plane itself in two
// dimensions, the three central planes in three, and nothing in one. The axes
// are labelled prefix + "x" and so on.
func (m *Image) Figures(title, prefix string, reach float64) (figures []figure.Figure) {
	d := len(m.Shape)
	if d < 2 || !(reach > 0) {
		return nil
	}
	across := dual(m.Steps)
	for _, plane := range [][2]int{{0, 1}, {0, 2}, {1, 2}}[:2*d-3] {
		var ticks [2][]float64
		for i, a := range plane {
			step := 1 / floats.Norm(across[a], 2)
			step *= math.Ceil(reach / step / 100)
			for n, j := max(int(reach/step), 1), 0; j <= 2*n; j++ {
				ticks[i] = append(ticks[i], float64(j-n)*step)
			}
		}
		layer := figure.Layer{Kind: figure.Image, X: ticks[0], Y: ticks[1]}
		for _, x := range layer.X {
			for _, y := range layer.Y {
				index, inside := 0, math.Hypot(x, y) <= reach
				for a, n := range m.Shape {
					j := int(math.Round(x*across[a][plane[0]]+y*across[a][plane[1]])) + n/2
					index, inside = index*n+j, inside && j >= 0 && j < n
				}
				value := math.NaN()
				if inside {
					value = m.Values[index]
				}
				layer.Z = append(layer.Z, value)
			}
		}
		x, y := string("xyz"[plane[0]]), string("xyz"[plane[1]])
		f := figure.Figure{Title: title, XLabel: prefix + x, YLabel: prefix + y, Equal: true, Layers: []figure.Layer{layer}}
		if d == 3 {
			f.Title += ", " + x + y + " plane"
		}
		figures = append(figures, f)
	}
	return figures
}
