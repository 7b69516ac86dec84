package arrange

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"hyperlat/core/internal/linear"
	"hyperlat/core/internal/parallel"
	"hyperlat/core/internal/rng"
	"hyperlat/core/internal/special"
)

// skin is how far beyond touching pairs are listed. The list lasts until a point
// has moved by half of it.
const skin = 0.3

// cores is the loss Σ (diameter − r)²/2 over the pairs closer than the diameter.
type cores struct {
	grid     *neighbors
	diameter float64
	// leeway is how far a point may move from where it was listed.
	leeway float64
	// contacts has the pairs that were within the grid's reach at the places listed.
	contacts []contact
	listed   []float64

	// These belong to the last points evaluated. Closest is at most the diameter.
	moved, gradient []linear.Vector
	closest         float64
	overlapping     []int32
}

// contact is a pair, with the vector from i to j when it was listed.
type contact struct {
	i, j  int32
	apart linear.Vector
}

// newCores returns the loss for n points on a torus whose least height is at least two diameters.
func newCores(d int, basis linear.Matrix, height, diameter float64, n int) *cores {
	reach := min(diameter+skin, height/2)
	diameter = min(diameter, reach)
	return &cores{
		grid: newNeighbors(d, basis, reach, n), diameter: diameter, leeway: (reach - diameter) / 2,
		moved: make([]linear.Vector, n), gradient: make([]linear.Vector, n),
	}
}

// follow sets how far each point has moved, and lists the pairs anew if that is too far.
func (f *cores) follow(ctx context.Context, x []float64) error {
	g, d, stale := f.grid, f.grid.dim, f.listed == nil
	for i := 0; i < len(f.moved) && !stale; i++ {
		square := 0.0
		for a := range d {
			v := x[i*d+a] - f.listed[i*d+a]
			f.moved[i][a], square = v, square+v*v
		}
		stale = square > f.leeway*f.leeway
	}
	if !stale {
		return ctx.Err()
	}
	if err := g.find(ctx, x, func(int, int, []link) {}); err != nil {
		return err
	}
	f.contacts, f.listed = f.contacts[:0], append(f.listed[:0], x...)
	clear(f.moved)
	for k := range g.chunks {
		g.walk(k, func(i int, links []link) {
			self := &g.sites[g.own[i]]
			for _, l := range links {
				other := &g.sites[l.to]
				if self.id < other.id {
					f.contacts = append(f.contacts, contact{self.id, other.id, other.x.Plus(-1, self.x)})
				}
			}
		})
	}
	f.overlapping = slices.Grow(f.overlapping[:0], len(f.contacts)+1)[:len(f.contacts)+1]
	return nil
}

func (f *cores) separation(c *contact) (dx, dy, dz float64) {
	from, to := &f.moved[c.i], &f.moved[c.j]
	return c.apart[0] + to[0] - from[0], c.apart[1] + to[1] - from[1], c.apart[2] + to[2] - from[2]
}

func (f *cores) value(ctx context.Context, x []float64) (total float64, err error) {
	if err := f.follow(ctx, x); err != nil {
		return 0, err
	}
	// Which pairs overlap cannot be predicted, so they are picked out without a branch.
	n, limit := 0, f.diameter*f.diameter
	for k := range f.contacts {
		dx, dy, dz := f.separation(&f.contacts[k])
		f.overlapping[n] = int32(k)
		n += int(math.Float64bits(dx*dx+dy*dy+dz*dz-limit) >> 63)
	}
	clear(f.gradient)
	f.closest = f.diameter
	for _, k := range f.overlapping[:n] {
		c := &f.contacts[k]
		dx, dy, dz := f.separation(c)
		r := math.Sqrt(dx*dx + dy*dy + dz*dz)
		if r < f.closest {
			f.closest = r
		}
		depth := f.diameter - r
		total += depth * depth / 2
		push, from, to := depth/(r+touching), &f.gradient[c.i], &f.gradient[c.j]
		from[0], from[1], from[2] = from[0]+push*dx, from[1]+push*dy, from[2]+push*dz
		to[0], to[1], to[2] = to[0]-push*dx, to[1]-push*dy, to[2]-push*dz
	}
	return total, nil
}

func (f *cores) addGradient(_ context.Context, dst, _ []float64) error {
	d := f.grid.dim
	for i := range f.gradient {
		for a := range d {
			dst[i*d+a] += f.gradient[i][a]
		}
	}
	return nil
}

// jams reports whether cores of this diameter are so dense that a descent from
// uniform points would be slow to part them, or would jam: at a fraction of 0.64 in
// space, and of 0.84 in the plane. On a line they always part.
func jams(d int, diameter float64) bool {
	return special.BallVolume(d, diameter/2) > []float64{1, 0.78, 0.6}[d-1]
}

// flights is the number of times that annealing draws the velocities anew.
const flights = 60

// anneal shakes the points as soft balls of unit mass while they cool through their
// glass transition. In space that packs them to a fraction of about 0.65, where a
// descent alone jams at 0.64, and it is too quick for crystals to form.
func (f *cores) anneal(ctx context.Context, s *rng.Source, x []float64, progress *parallel.Tracker) error {
	const (
		// A collision lasts about six steps, and a flight is fifty.
		step, flight = 0.35, 50
		// The temperatures are those of a liquid and of a glass, at fractions near jamming.
		hot, cold = 1.5e-3, 1.5e-4
	)
	// A collision that is noticed late does no harm here, so the list may last longer.
	exact := f.leeway
	f.leeway = 2 * exact
	defer func() { f.leeway = exact }()
	d, velocity := f.grid.dim, make([]float64, len(x))
	for k := range flights {
		s.Normals(velocity)
		floats.Scale(math.Sqrt(hot*math.Pow(cold/hot, float64(k)/(flights-1))), velocity)
		for range flight {
			floats.AddScaled(x, step/2, velocity)
			if _, err := f.value(ctx, x); err != nil {
				return err
			}
			for i := range f.gradient {
				for a := range d {
					velocity[i*d+a] -= step * f.gradient[i][a]
				}
			}
			floats.AddScaled(x, step/2, velocity)
		}
		progress.Add(1)
	}
	return nil
}
