// Package linear is allocation-free linear algebra in up to three dimensions.
// Vectors are rows. In fewer dimensions a vector ends in zeros, and a matrix
// in the rows of the identity.
package linear

import "math"

// Vector is a row of coordinates.
type Vector [3]float64

// Matrix is three rows.
type Matrix [3]Vector

// VectorOf returns the vector that starts with x.
func VectorOf(x []float64) (v Vector) {
	copy(v[:], x)
	return v
}

// Dot returns v·w.
func (v Vector) Dot(w Vector) float64 { return v[0]*w[0] + v[1]*w[1] + v[2]*w[2] }

// Norm returns |v|.
func (v Vector) Norm() float64 { return math.Sqrt(v.Dot(v)) }

// Plus returns v + t w.
func (v Vector) Plus(t float64, w Vector) Vector {
	return Vector{v[0] + t*w[0], v[1] + t*w[1], v[2] + t*w[2]}
}

// Scaled returns t v.
func (v Vector) Scaled(t float64) Vector { return Vector{t * v[0], t * v[1], t * v[2]} }

// Cross returns v × w.
func (v Vector) Cross(w Vector) Vector {
	return Vector{v[1]*w[2] - v[2]*w[1], v[2]*w[0] - v[0]*w[2], v[0]*w[1] - v[1]*w[0]}
}

// Times returns v m, the combination of m's rows with the weights v.
func (v Vector) Times(m *Matrix) Vector { return m[0].Scaled(v[0]).Plus(v[1], m[1]).Plus(v[2], m[2]) }

// Identity returns the unit matrix.
func Identity() Matrix { return Matrix{{1}, {0, 1}, {0, 0, 1}} }

// MatrixOf returns the matrix that starts with the given rows.
func MatrixOf(rows [][]float64) Matrix {
	m := Identity()
	for a, row := range rows {
		m[a] = VectorOf(row)
	}
	return m
}

// Apply returns the dot products of m's rows with v.
func (m *Matrix) Apply(v Vector) Vector { return Vector{m[0].Dot(v), m[1].Dot(v), m[2].Dot(v)} }

// Scaled multiplies the first d rows by t.
func (m Matrix) Scaled(d int, t float64) Matrix {
	for a := range d {
		m[a] = m[a].Scaled(t)
	}
	return m
}

// Times returns m n.
func (m Matrix) Times(n Matrix) Matrix { return Matrix{m[0].Times(&n), m[1].Times(&n), m[2].Times(&n)} }

// Transposed returns mᵀ.
func (m Matrix) Transposed() (t Matrix) {
	for a := range m {
		t[a] = Vector{m[0][a], m[1][a], m[2][a]}
	}
	return t
}

// Det returns the determinant.
func (m Matrix) Det() float64 { return m[0].Dot(m[1].Cross(m[2])) }

// Dual returns the rows nₐ with nₐ·m_b = δₐ_b: the transposed inverse.
func (m Matrix) Dual() Matrix {
	return Matrix{m[1].Cross(m[2]), m[2].Cross(m[0]), m[0].Cross(m[1])}.Scaled(3, 1/m.Det())
}

// Reduce replaces independent rows by short, nearly orthogonal ones that
// generate the same lattice.
func Reduce(rows []Vector) {
	for changed := true; changed; {
		changed = false
		shorten := func(a int, by Vector) {
			if t := rows[a].Dot(by) / by.Dot(by); math.Abs(t) > 0.5+1e-6 {
				rows[a], changed = rows[a].Plus(-math.Round(t), by), true
			}
		}
		for a := range rows {
			for b := range rows {
				if a != b {
					shorten(a, rows[b])
				}
			}
			if len(rows) == 3 {
				shorten(a, rows[(a+1)%3].Plus(1, rows[(a+2)%3]))
				shorten(a, rows[(a+1)%3].Plus(-1, rows[(a+2)%3]))
			}
		}
	}
}
