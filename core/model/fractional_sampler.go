package model

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"hyperlat/core/internal/linear"
	"hyperlat/core/internal/memory"
	"hyperlat/core/internal/rng"
	"hyperlat/core/model/internal/fractional"
	"hyperlat/core/window"
)

// fractionalSampler works in spacings from the corner of a box A that holds the
// window and has whole sides.
//
// A Palm sample whose origin is put at a uniform place in A has the law of the
// stationary process, weighted by its number of points N in A. Keeping it with
// a probability in proportion to 1/N removes the weight. This is the limit of shifting the
// Palm sample by ever larger amounts, at the cost of the window alone.
type fractionalSampler struct {
	FractionalLattice
	window window.Window
	isBox  bool
	// corner is in the window's units.
	corner, sides linear.Vector
	// block holds the sites of A and a margin. Those within radius of its
	// centre are used.
	block  fractional.Block
	margin linear.Vector
	radius float64
	fields []*fractional.Field
	// origin is the site of A that a Palm sample leaves in place.
	origin linear.Vector
	// fewest is a share of its mean that N all but surely exceeds.
	fewest float64
}

// fractionalDeviations is, by dimension, the displacement in standard deviations that a margin
// allows for. A wider one costs little on the line.
var fractionalDeviations = [3]float64{5, 4, 4}

func newFractionalSampler(ctx context.Context, m FractionalLattice, w window.Window) (*fractionalSampler, []string, error) {
	s := &fractionalSampler{FractionalLattice: m, window: w, isBox: w.Spec().Type == "box"}
	d, roughest := m.Dim, slices.Max(m.Hurst)
	s.enclose()

	// The margin grows without bound as h nears 1, so it may have to be narrowed.
	s.surround(0)
	budget, z := max(1<<24, 3*s.block.Cells(roughest)), fractionalDeviations[d-1]
	for s.surround(z); z > 2.5 && !(s.block.Cells(roughest) <= budget); s.surround(z) {
		z -= 0.25
	}
	var warnings []string
	if z < 4 {
		warnings = []string{fmt.Sprintf("With a Hurst index of %g, points reach the window from very far away. Only sites within %.0f spacings were simulated, so up to %.2g%% of the points may be missing.",
			roughest, slices.Max(s.margin[:]), 100*float64(d)*math.Erfc(z/math.Sqrt2))}
	}
	sites, distinct := s.sites(), len(slices.Compact(slices.Sorted(slices.Values(m.Hurst))))
	err := memory.Check(24*float64(distinct)*s.block.Cells(roughest)+8*float64(d)*sites,
		fmt.Sprintf("a fractional Brownian field on the %.3g sites from which points can reach the window (fewer for a lower hurst or sigma)", sites))
	for a := 0; a < d && err == nil; a++ {
		var field *fractional.Field
		if same := slices.Index(m.Hurst, m.index(a)); same < a {
			field = s.fields[same]
		} else {
			field, err = fractional.New(ctx, s.block, m.index(a))
		}
		s.fields = append(s.fields, field)
	}
	return s, warnings, err
}

// enclose chooses the box A.
func (s *fractionalSampler) enclose() {
	m := s.FractionalLattice
	d, spacing := m.Dim, m.spacing()
	lower, upper := s.window.Bounds()
	spread := 0.0 // About the variance of log N.
	for a := range d {
		if h := m.index(a); m.Palm {
			s.origin[a] = max(math.Ceil(-lower[a]/spacing), 0)
			s.corner[a], s.sides[a] = -s.origin[a]*spacing, s.origin[a]+max(math.Ceil(upper[a]/spacing), 0)+1
		} else {
			least := max([]float64{64, 12, 8}[d-1], math.Pow(m.sigma()/0.3, 1/(1-h)))
			s.corner[a], s.sides[a] = lower[a], math.Ceil(max((upper[a]-lower[a])/spacing, least))
			spread += (math.Pow(m.sigma()*math.Pow(s.sides[a], h), 2) + 1) / (s.sides[a] * s.sides[a])
		}
	}
	s.fewest = math.Exp(-[]float64{4, 3, 3}[d-1] * math.Sqrt(spread))
}

func (s *fractionalSampler) sites() float64 { return floats.Prod(s.block.Shape) }

// surround sets a margin from beyond which a site needs a displacement of more
// than z standard deviations to reach A, wherever in A the origin is.
func (s *fractionalSampler) surround(z float64) {
	widest := 0.0
	// Each guess overshoots, so that this ends. No memory holds a margin of 1e12.
	for guess := -1.0; widest > guess && widest < 1e12; {
		guess = 1.01 * widest
		for a := range s.Dim {
			s.margin[a] = math.Ceil(z*s.sigma()*math.Pow(s.sides.Norm()+guess, s.index(a))) + 1
			widest = max(widest, s.margin[a])
		}
	}
	shape := s.sides.Plus(2, s.margin)
	s.radius = s.sides.Norm()/2 + widest
	s.block = fractional.Block{Shape: shape[:s.Dim], Diameter: min(shape.Norm(), 2*s.radius)}
}

func (s *fractionalSampler) draw(ctx context.Context, r *rng.Source) ([]float64, error) {
	d := s.Dim
	coords := make([]float64, d*int(s.sites()))
	for {
		for a, field := range s.fields {
			if err := field.Draw(ctx, r, coords[a:], d); err != nil {
				return nil, err
			}
		}
		var shift linear.Vector
		pinned := 0
		for a := range d {
			site := int(s.origin[a])
			if !s.Palm {
				site, shift[a] = r.IntN(int(s.sides[a])), r.Float64()
			}
			pinned = pinned*int(s.block.Shape[a]) + site + int(s.margin[a])
		}
		kept, inBox, err := s.place(ctx, coords, linear.VectorOf(coords[pinned*d:][:d]), shift)
		if err != nil {
			return nil, err
		}
		if s.Palm || r.Float64()*float64(inBox) <= floats.Prod(s.sides[:d])*s.fewest {
			if 2*len(kept) < len(coords) {
				kept = slices.Clone(kept)
			}
			return kept, nil
		}
	}
}

// place turns the field's values into points, in place. It returns those in the
// window, and the number in A.
func (s *fractionalSampler) place(ctx context.Context, values []float64, pinned, shift linear.Vector) (coords []float64, inBox int, err error) {
	d, sigma, spacing, kept := s.Dim, s.sigma(), s.spacing(), 0
	lower, upper := s.window.Bounds()
	last, length := d-1, int(s.block.Shape[d-1])
	for row := range len(values) / d / length {
		var site linear.Vector
		room := s.radius * s.radius
		for a, rest := last-1, row; a >= 0; a, rest = a-1, rest/int(s.block.Shape[a]) {
			site[a] = float64(rest%int(s.block.Shape[a])) - s.margin[a]
			room -= math.Pow(site[a]-(s.sides[a]-1)/2, 2)
		}
		if room < 0 {
			continue
		}
		skip := max(int(math.Ceil(float64(length-1)/2-math.Sqrt(room))), 0)
		for i := skip; i < length-skip; i++ {
			if (i-skip)%(1<<16) == 0 && ctx.Err() != nil {
				return nil, 0, ctx.Err()
			}
			site[last] = float64(i) - s.margin[last]
			out, inside, bounded := values[kept:kept+d], true, true
			for a, b := range values[(row*length+i)*d:][:d] {
				x := site[a] + shift[a] + sigma*(b-pinned[a])
				inside = inside && x >= 0 && x < s.sides[a]
				x = s.corner[a] + x*spacing
				out[a], bounded = x, bounded && x >= lower[a] && x <= upper[a]
			}
			if inside {
				if inBox++; bounded && (s.isBox || s.window.Contains(out)) {
					kept += d
				}
			}
		}
	}
	return values[:kept], inBox, nil
}
