package pattern

import (
	"context"
	"math"
	"slices"

	"hyperlat/core/internal/memory"
	"hyperlat/core/internal/parallel"
	"hyperlat/core/internal/region"
	"hyperlat/core/internal/special"
)

// faceDuplicates counts the points on a periodic face that repeat an earlier one on the
// opposite face, and returns the first of them. It leaves those that are equal to duplicates.
func faceDuplicates(ctx context.Context, p *Pattern) (count int, first []float64, err error) {
	if len(p.window.Periods()) == 0 || p.Len() < 2 {
		return 0, nil, nil
	}
	d, f := p.Dim(), region.FrameOf(p.window)
	// Files often keep six digits, so a point and its image agree to 1e-5 of an edge. The limit of a
	// thousandth of the spacing keeps two points of a large pattern from meeting by chance.
	var slack [3]float64
	for a := range d {
		slack[a] = max(min(1e-5, 1e-3*special.Spacing(d, p.Intensity())/f.Thickness(a)), 1e-15)
	}
	near, err := nearFaces(ctx, p, f, slack)
	if err != nil {
		return 0, nil, err
	}
	const perPoint = 200 // bytes in the two maps
	if err := memory.Check(perPoint*float64(len(near)), "checking the points on periodic faces"); err != nil {
		return 0, nil, err
	}
	// A point's place is in units of the slack, from the lower faces. Each cube of side 1 keeps its first.
	seen, cubes := map[[3]float64]bool{}, map[[3]int64][3]float64{}
	for k, i := range near {
		if k%4096 == 0 && ctx.Err() != nil {
			return 0, nil, ctx.Err()
		}
		var x, place [3]float64
		var cube [3]int64
		copy(x[:], p.coords[i*d:][:d])
		if seen[x] {
			continue
		}
		seen[x] = true
		for a := range d {
			u := f.Fraction(a, x[:d])
			if f.Periodic[a] && u >= 1-slack[a] {
				u--
			}
			place[a] = u / slack[a]
			cube[a] = int64(math.Floor(place[a]))
		}
		if !hasNeighbour(cubes, cube, place, d) {
			cubes[cube] = place
		} else if count++; count == 1 {
			first = p.coords[i*d:][:d]
		}
	}
	return count, first, nil
}

// nearFaces returns the points within the slack of a periodic face, in their order. It returns
// none if all those are exactly on lower faces, as in a lattice or a layer.
func nearFaces(ctx context.Context, p *Pattern, f *region.Frame, slack [3]float64) ([]int, error) {
	const run = 1 << 12
	d := p.Dim()
	near, loose := make([][]int, (p.Len()+run-1)/run), make([]bool, (p.Len()+run-1)/run)
	err := parallel.Chunks(ctx, p.Len(), run, func(_, lo, hi int) error {
		var buffer [run]float64
		var found []int
		for a := range d {
			if !f.Periodic[a] {
				continue
			}
			f.Fractions(buffer[:hi-lo], a, p.coords[lo*d:])
			for i, u := range buffer[:hi-lo] {
				if u <= slack[a] || u >= 1-slack[a] {
					found, loose[lo/run] = append(found, lo+i), loose[lo/run] || u != 0
				}
			}
		}
		slices.Sort(found)
		near[lo/run] = slices.Compact(found)
		return nil
	})
	if err != nil || !slices.Contains(loose, true) {
		return nil, err
	}
	return slices.Concat(near...), nil
}

// hasNeighbour reports whether a place is within 1, along each axis, of one in its cube or those around it.
func hasNeighbour(cubes map[[3]int64][3]float64, cube [3]int64, place [3]float64, d int) bool {
	for step := range []int{3, 9, 27}[d-1] {
		at := cube
		for a := range d {
			at[a], step = at[a]+int64(step%3-1), step/3
		}
		other, found := cubes[at]
		if found && max(math.Abs(other[0]-place[0]), math.Abs(other[1]-place[1]), math.Abs(other[2]-place[2])) <= 1 {
			return true
		}
	}
	return false
}
