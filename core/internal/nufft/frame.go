package nufft

// frame is the affine map from the caller's coordinates to units of the period.
type frame struct {
	dim    int
	origin [3]float64
	// scale is the matrix if that is diagonal. Otherwise it is 1, and oblique
	// holds the matrix.
	scale   [3]float64
	oblique *[3][3]float64
}

func newFrame(origin []float64, rows [][]float64) frame {
	f := frame{dim: len(rows)}
	copy(f.origin[:], origin)
	var matrix [3][3]float64
	for a, row := range rows {
		for b, v := range row {
			if matrix[a][b] = v; a != b && v != 0 {
				f.oblique = &matrix
			}
		}
		f.scale[a] = row[a]
	}
	if f.oblique != nil {
		f.scale = [3]float64{1, 1, 1}
	}
	return f
}

// apply writes the image of the point x to u.
func (f *frame) apply(u, x []float64) {
	for a := range f.dim {
		if f.oblique == nil {
			u[a] = (x[a] - f.origin[a]) * f.scale[a]
			continue
		}
		sum := 0.0
		for b, v := range x[:f.dim] {
			sum += f.oblique[a][b] * (v - f.origin[b])
		}
		u[a] = sum
	}
}
