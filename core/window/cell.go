package window

import (
	"context"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"

	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/geometry"
	"hyperlat/core/internal/linear"
)

type cell struct {
	basis    [][]float64
	origin   []float64
	periodic []bool
	dual     [3][3]float64 // dual[i]·basis[j] = δᵢⱼ
	slack    [3]float64    // the rounding of each fractional coordinate
	volume   float64
}

// NewCell returns the periodic cell that the rows of basis span from origin,
// which may be nil for zero. Its MaxRadius is half the least distance between
// opposite faces; the estimators take distances up to half its shortest period.
// For a cell that repeats along some rows only, give New a Spec with Periodic.
func NewCell(basis [][]float64, origin []float64) (Window, error) { return newCell(basis, origin, nil) }

func newCell(basis [][]float64, origin []float64, periodic []bool) (Window, error) {
	d := len(basis)
	if len(origin) == 0 {
		origin = make([]float64, d)
	}
	if err := fault.First(fault.Dim(d), finite("the cell's origin", origin)); err != nil {
		return nil, err
	}
	if len(origin) != d {
		return nil, fault.Input("the cell has %d basis vectors but its origin has %d coordinates; make them equal", d, len(origin))
	}
	if len(periodic) == 0 {
		periodic = []bool{true}
	}
	periodic, err := periodicFlags("cell", d, periodic)
	if err != nil {
		return nil, err
	}
	c := &cell{basis: cloneRows(basis), origin: slices.Clone(origin), periodic: periodic}
	directions := mat.NewDense(d, d, nil)
	for i, row := range basis {
		if len(row) != d {
			return nil, fault.Input("the cell has %d basis vectors but one has %d coordinates; give a square matrix, a vector to a row", d, len(row))
		}
		if err := fault.First(finite("the cell's basis", row), fault.Positive("the length of a basis vector", norm(row))); err != nil {
			return nil, err
		}
		for a, v := range row {
			directions.Set(i, a, v/norm(row))
		}
	}
	var inverse mat.Dense
	if err := inverse.Inverse(directions); err != nil || math.Abs(mat.Det(directions)) < 1e-9 {
		return nil, fault.Input("the cell's basis %v spans no volume; give linearly independent vectors", basis)
	}
	var b [3][3]float64
	b[1][1], b[2][2] = 1, 1
	slack := rounding(c.Bounds())
	for i, row := range basis {
		copy(b[i][:], row)
		for a := range d {
			c.dual[i][a] = inverse.At(a, i) / norm(row)
		}
		c.slack[i] = slack * norm(c.dual[i][:])
	}
	c.volume = math.Abs(b[0][0]*(b[1][1]*b[2][2]-b[1][2]*b[2][1]) - b[0][1]*(b[1][0]*b[2][2]-b[1][2]*b[2][0]) + b[0][2]*(b[1][0]*b[2][1]-b[1][1]*b[2][0]))
	if err := measurable(c); err != nil {
		return nil, err
	}
	return c, nil
}

func (c *cell) sealed() geometry.Shape { return c }
func (c *cell) Grain() []float64       { return nil }
func (c *cell) Kind() string           { return "cell" }
func (c *cell) Dim() int               { return len(c.basis) }
func (c *cell) Volume() float64        { return c.volume }

// thickness returns the distance between the faces across basis vector i.
func (c *cell) thickness(i int) float64 { return 1 / norm(c.dual[i][:]) }

func (c *cell) Periods() (periods [][]float64) {
	for i, row := range c.basis {
		if c.periodic[i] {
			periods = append(periods, slices.Clone(row))
		}
	}
	return periods
}

func (c *cell) SetCovariance(h []float64) float64 {
	overlap := c.volume
	for i, periodic := range c.periodic {
		if !periodic {
			overlap *= max(1-math.Abs(linear.VectorOf(h).Dot(c.dual[i])), 0)
		}
	}
	return overlap
}

func (c *cell) MeanSetCovariance(r float64) float64 {
	var slopes []linear.Vector
	for i, periodic := range c.periodic {
		if !periodic {
			slopes = append(slopes, linear.Vector(c.dual[i]).Scaled(r))
		}
	}
	return c.volume * meanOfTents(c.Dim(), slopes)
}

func (c *cell) BoundaryDistance(x []float64) float64 {
	distance := math.Inf(1)
	for i, periodic := range c.periodic {
		if !periodic {
			u := c.Fraction(i, x)
			distance = min(distance, min(u, 1-u)*c.thickness(i))
		}
	}
	return max(distance, 0)
}

func (c *cell) MaxRadius() float64 {
	radius := math.Inf(1)
	for i, periodic := range c.periodic {
		if periodic {
			radius = min(radius, c.thickness(i)/2)
		}
		radius = min(radius, c.thickness(i))
	}
	return radius
}

func (c *cell) Bounds() (lower, upper []float64) {
	lower, upper = slices.Clone(c.origin), slices.Clone(c.origin)
	for _, row := range c.basis {
		for a, v := range row {
			lower[a] += min(v, 0)
			upper[a] += max(v, 0)
		}
	}
	return lower, upper
}

// Fraction returns the coordinate of x along basis vector i.
func (c *cell) Fraction(i int, x []float64) (u float64) {
	for a, v := range x {
		u += (v - c.origin[a]) * c.dual[i][a]
	}
	return u
}

func (c *cell) Contains(x []float64) bool {
	for i := range x {
		if !(math.Abs(c.Fraction(i, x)-0.5) <= 0.5+c.slack[i]) {
			return false
		}
	}
	return true
}

func (c *cell) Wrap(x []float64) {
	// A second pass removes the rounding left by a point very far away.
	for pass := 0; pass < 2 && !c.Contains(x); pass++ {
		for i, row := range c.basis {
			if !c.periodic[i] {
				continue
			}
			turns := math.Floor(c.Fraction(i, x))
			for a, v := range row {
				x[a] -= turns * v
			}
		}
	}
}

func (c *cell) Frame() geometry.Frame {
	return geometry.Frame{Origin: slices.Clone(c.origin), Edges: cloneRows(c.basis), Periodic: slices.Clone(c.periodic), Tilted: c}
}

func (c *cell) Holds(lower, upper []float64) bool { return convexHolds(c, lower, upper) }

func (c *cell) Clearance(x []float64, limit float64) float64 {
	return min(c.BoundaryDistance(x), limit)
}

func (c *cell) RadialCovariogram(context.Context, float64) (func(r float64) float64, error) {
	return c.MeanSetCovariance, nil
}

func (c *cell) Covariogram(context.Context, float64) (covariogram, error) {
	return c.SetCovariance, nil
}

func (c *cell) Spec() Spec {
	s := Spec{Type: c.Kind(), Basis: cloneRows(c.basis), Origin: slices.Clone(c.origin)}
	if slices.Contains(c.periodic, false) {
		s.Periodic = slices.Clone(c.periodic)
	}
	return s
}

func (c *cell) String() string {
	var rows []string
	for _, row := range c.basis {
		rows = append(rows, tuple(row))
	}
	text, axes := "cell spanned by "+strings.Join(rows, ", "), marked("abc", c.periodic)
	switch len(axes) {
	case 0:
		return text
	case c.Dim():
		return "periodic " + text
	}
	return text + ", periodic along " + strings.Join(axes, " and ")
}
