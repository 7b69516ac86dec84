package specimens

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"hyperlat/core/field"
	"hyperlat/core/model"
	"hyperlat/core/window"
)

// Style says how balls become voxels.
type Style int

// The styles.
const (
	// Sharp makes the voxels whose centres are in any ball the phase.
	Sharp Style = iota
	// Stamped is Sharp with each centre moved to the nearest voxel's, so that all balls are alike.
	Stamped
	// Added gives each ball a soft edge and the same mass, and adds those that overlap.
	Added
)

// Scene is a cube of balls about the points of a model.
type Scene struct {
	Model model.Model
	Dim   int
	// Voxels is the number along each side, and Spacing the side of one.
	Voxels          int
	Spacing, Radius float64
	Style           Style
	Periodic        bool
}

// Values returns the voxels of one sample. Balls whose centres are beyond the cube reach into it.
func (s Scene) Values(ctx context.Context, seed uint64) ([]float64, error) {
	margin := s.Radius + 2*s.Spacing
	if s.Periodic {
		margin = 0
	}
	box, err := window.NewBox(slices.Repeat([]float64{-margin}, s.Dim), slices.Repeat([]float64{float64(s.Voxels)*s.Spacing + margin}, s.Dim), s.Periodic)
	if err != nil {
		return nil, err
	}
	p, err := model.Sample(ctx, s.Model, box, seed)
	if err != nil {
		return nil, err
	}
	values := make([]float64, int(math.Pow(float64(s.Voxels), float64(s.Dim))))
	var ball []voxel
	for x := range slices.Chunk(p.Coords(), s.Dim) {
		ball = s.cover(ball[:0], x, 0, 0)
		s.paint(values, ball)
	}
	return values, nil
}

// Shape returns that of the values.
func (s Scene) Shape() []int { return slices.Repeat([]int{s.Voxels}, s.Dim) }

// Field returns one sample as a field.
func (s Scene) Field(ctx context.Context, seed uint64) (*field.Field, error) {
	values, err := s.Values(ctx, seed)
	if err != nil {
		return nil, err
	}
	return field.New(ctx, values, s.Shape(), field.Options{Spacing: []float64{s.Spacing}, Periodic: []bool{s.Periodic}})
}

// voxel is one near a ball's centre. Its index is negative beyond the cube.
type voxel struct {
	index    int
	distance float64 // in voxels
}

// cover appends the voxels within a voxel of the ball, given the index and the squared distance along the axes before x.
func (s Scene) cover(ball []voxel, x []float64, index int, square float64) []voxel {
	if len(x) == 0 {
		return append(ball, voxel{index, math.Sqrt(square)})
	}
	centre, reach := x[0]/s.Spacing-0.5, math.Sqrt(max(math.Pow(s.Radius/s.Spacing+1, 2)-square, 0))
	if s.Style == Stamped {
		centre = math.Round(centre)
	}
	for i := int(math.Ceil(centre - reach)); float64(i) <= centre+reach; i++ {
		next := index*s.Voxels + (i%s.Voxels+s.Voxels)%s.Voxels
		if index < 0 || !s.Periodic && (i < 0 || i >= s.Voxels) {
			next = -1
		}
		ball = s.cover(ball, x[1:], next, square+(float64(i)-centre)*(float64(i)-centre))
	}
	return ball
}

func (s Scene) paint(values []float64, ball []voxel) {
	radius := s.Radius / s.Spacing
	soft := func(v voxel) float64 { return min(max(radius+0.5-v.distance, 0), 1) }
	mass := 0.0
	for _, v := range ball {
		mass += soft(v)
	}
	for _, v := range ball {
		switch {
		case v.index < 0:
		case s.Style == Added:
			values[v.index] += soft(v) / mass
		case v.distance <= radius:
			values[v.index] = 1
		}
	}
}

// LatticeGas returns a periodic square of sites with one occupied in each block of 2 by 2, which
// is hyperuniform, after a share of all sites has been flipped, which is not.
func LatticeGas(ctx context.Context, side int, flipped float64, seed uint64) (*field.Field, error) {
	random, sites := rand.New(rand.NewPCG(seed, 0)), make([]bool, side*side)
	for block := range side * side / 4 {
		sites[(block/(side/2)*2+random.IntN(2))*side+block%(side/2)*2+random.IntN(2)] = true
	}
	for i := range sites {
		sites[i] = sites[i] != (random.Float64() < flipped)
	}
	return field.NewBinary(ctx, sites, []int{side, side}, field.Options{Periodic: []bool{true}})
}
