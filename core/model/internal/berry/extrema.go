package berry

import (
	"context"
	"math"
	"slices"

	"hyperlat/core/internal/pairs"
	"hyperlat/core/internal/parallel"
)

// Step is the side of the pixels on which extrema are sought: about 12 to a wavelength.
const Step = 0.5

// The wave is interpolated on the pixels within halo of one pixel.
const (
	halo    = 5
	stencil = 2*halo + 1
)

// lagrange[i][p] is the coefficient of tᵖ in the polynomial that is 1 at
// i − halo and 0 at the stencil's other nodes.
var lagrange = func() (l [stencil][stencil]float64) {
	for i := range l {
		l[i][0] = 1
		for node := range stencil {
			if node == i {
				continue
			}
			lower := 0.0
			for p, c := range l[i] {
				l[i][p], lower = (lower-c*float64(node-halo))/float64(i-node), c
			}
		}
	}
	return l
}()

// Extrema returns the local maxima and minima in [0, width] × [0, height], and
// a few just outside.
func (w *Wave) Extrema(ctx context.Context, width, height float64) ([]float64, error) {
	return w.extrema(ctx, width, height, Step)
}

func (w *Wave) extrema(ctx context.Context, width, height, step float64) ([]float64, error) {
	g := Grid{-step, -step, step, int(width/step) + 4, int(height/step) + 4}
	_, total := g.tiles()
	found := make([][]float64, total)
	err := w.eachTile(ctx, g, halo, func(number int, t *tile) {
		for i := t.i0; i < t.i1; i++ {
			for j := t.j0; j < t.j1; j++ {
				if u, v, ok := t.extremumNear(t.first + i*t.stride + j); ok {
					found[number] = append(found[number], g.X+(float64(i)+u)*step, g.Y+(float64(j)+v)*step)
				}
			}
		}
	})
	if err != nil {
		return nil, err
	}
	// Several pixels lead to each extremum.
	coords := slices.Concat(found...)
	repeated := make([]bool, len(coords)/2)
	err = pairs.Each(parallel.WithProgress(ctx, nil), pairs.Set{Coords: coords, Dim: 2}, 0.02, func(b *pairs.Batch) {
		for _, j := range b.J {
			repeated[max(b.I, j)] = true
		}
	})
	kept := coords[:0]
	for i := range repeated {
		if !repeated[i] {
			kept = append(kept, coords[2*i], coords[2*i+1])
		}
	}
	return kept, err
}

// jet holds the first and second derivatives at a place.
type jet struct{ x, y, xx, xy, yy float64 }

func (j jet) det() float64 { return j.xx*j.yy - j.xy*j.xy }

// newton returns the step to the critical point, times det.
func (j jet) newton() (u, v float64) { return j.xy*j.y - j.yy*j.x, j.xy*j.x - j.xx*j.y }

// extremumNear returns the offset, in pixels, of the extremum that Newton's
// method reaches from the pixel at c, if there is one nearby.
//
// An extremum that is about to merge with a saddle is no extremum of the pixels.
// But on its far side the Hessian is definite, and the iteration converges from there.
func (t *tile) extremumNear(c int) (u, v float64, ok bool) {
	f, s := t.values, t.stride
	j := jet{
		x:  (8*(f[c+s]-f[c-s]) - (f[c+2*s] - f[c-2*s])) / 12,
		y:  (8*(f[c+1]-f[c-1]) - (f[c+2] - f[c-2])) / 12,
		xx: f[c+s] + f[c-s] - 2*f[c],
		yy: f[c+1] + f[c-1] - 2*f[c],
		xy: (f[c+s+1] + f[c-s-1] - f[c+s-1] - f[c-s+1]) / 4,
	}
	u, v = j.newton()
	det, trace, step := j.det(), j.xx+j.yy, max(math.Abs(u), math.Abs(v))
	if step < 1.1*det {
		if u, v, ok = t.refine(c, u/det, v/det); ok {
			return u, v, true
		}
	}
	// Where the wave is almost level and the Hessian not clearly a saddle's, the
	// pixel's own derivatives can mislead, so the search starts from its quarters.
	if level := 0.03 + 0.4*math.Abs(trace); j.x*j.x+j.y*j.y > level*level || det < -0.002-0.2*trace*trace {
		return 0, 0, false
	}
	for _, start := range [4][2]float64{{0.3, 0.3}, {-0.3, -0.3}, {0.3, -0.3}, {-0.3, 0.3}} {
		if u, v, ok = t.refine(c, start[0], start[1]); ok {
			break
		}
	}
	return u, v, ok
}

// refine runs Newton's method from an offset, while the Hessian stays definite.
func (t *tile) refine(c int, u, v float64) (_, _ float64, ok bool) {
	for range 30 {
		j := t.jetAt(c, u, v)
		du, dv := j.newton()
		du, dv = du/j.det(), dv/j.det()
		if u, v = u+du, v+dv; !(j.det() > 0 && max(math.Abs(u), math.Abs(v)) < 2) {
			break
		}
		if du*du+dv*dv < 1e-8 {
			return u, v, true
		}
	}
	return 0, 0, false
}

// jetAt differentiates the interpolant around the pixel at c, at an offset from it.
func (t *tile) jetAt(c int, u, v float64) (j jet) {
	across, along := basis(u), basis(v)
	for i, a := range &across {
		var value, slope, bend float64
		for k, f := range (*[stencil]float64)(t.values[c+(i-halo)*t.stride-halo:]) {
			b := &along[k]
			value, slope, bend = value+f*b.value, slope+f*b.slope, bend+f*b.bend
		}
		j.x, j.y = j.x+a.slope*value, j.y+a.value*slope
		j.xx, j.xy, j.yy = j.xx+a.bend*value, j.xy+a.slope*slope, j.yy+a.value*bend
	}
	return j
}

// basis returns the Lagrange polynomials at t, with two derivatives.
func basis(t float64) (b [stencil]struct{ value, slope, bend float64 }) {
	for i := range b {
		var value, slope, bend float64
		for p := stencil - 1; p >= 0; p-- {
			value, slope, bend = value*t+lagrange[i][p], slope*t+value, bend*t+2*slope
		}
		b[i].value, b[i].slope, b[i].bend = value, slope, bend
	}
	return b
}
