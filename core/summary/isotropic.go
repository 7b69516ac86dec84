package summary

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/pairs"
	"hyperlat/core/internal/region"
)

// isotropicSums returns the sums of the mean of Ripley's two weights of a pair.
// Between labels it is the one about the first label's point.
func isotropicSums(ctx context.Context, p pairing, r []float64) ([]float64, error) {
	if region.Kind(p.Window()) != "box" {
		return nil, fault.Input("the isotropic correction is for boxes, and the window is a %v; use \"translation\" or \"border\"", p.Window())
	}
	box, d, bins := p.Window().Spec(), p.Dim(), newBins(p.Pattern, r)
	if err := supported(p.Pattern, "with the isotropic correction, the largest r", r[len(r)-1], floats.Distance(box.Lower, box.Upper, 2)/2); err != nil {
		return nil, err
	}
	coords, tie := p.Coords(), 0.0
	if d == 1 { // Only there does the weight jump where the sphere touches a face.
		tie = bins.slack
	}
	weight := func(i int, distance float64) float64 {
		var faces [6]face
		n := 0
		for a, v := range coords[i*d:][:d] {
			for _, gap := range [2]float64{v - box.Lower[a], box.Upper[a] - v} {
				if gap = max(gap, 0); gap < distance-tie && !box.Periodic[a] {
					faces[n] = face{a, gap / distance}
					n++
				}
			}
		}
		if n == 0 {
			return 1
		}
		return 1 / max(shareInside(d, faces[:n]), 0)
	}
	return cumulate(ctx, p, r, func(sums []float64, b *pairs.Batch) {
		for j, distance := range b.Distance {
			switch k := bins.first(distance); {
			case p.first == nil:
				sums[k] += p.weight(b, j) * (weight(b.I, distance) + weight(b.J[j], distance)) / 2
			case p.first[b.I]:
				sums[k] += p.weight(b, j) * weight(b.I, distance)
			default:
				sums[k] += p.weight(b, j) * weight(b.J[j], distance)
			}
		}
	})
}

// face is a face of the box that cuts a unit sphere, at gap from its centre.
type face struct {
	axis int
	gap  float64
}

// shareInside returns the share of the unit sphere that the faces, in the order
// of their axes, leave. It is inclusion and exclusion over the parts beyond one,
// two and three faces; those beyond opposite faces never meet.
func shareInside(d int, faces []face) float64 {
	share := 1.0
	for i, f := range faces {
		a := f.gap
		switch d {
		case 1:
			share -= 0.5
		case 2:
			share -= math.Acos(a) / math.Pi
		case 3:
			share -= (1 - a) / 2
		}
		for j, g := range faces[:i] {
			b := g.gap
			if g.axis == f.axis || a*a+b*b >= 1 {
				continue
			}
			if d == 2 {
				share += (math.Acos(a) - math.Asin(b)) / (2 * math.Pi)
				continue
			}
			share += halfWedge(a, b) / (2 * math.Pi)
			for _, h := range faces[:j] {
				if c := h.gap; h.axis != g.axis && a*a+b*b+c*c < 1 {
					share -= (halfWedge(a, b) + halfWedge(a, c) + halfWedge(b, c) + (a+b+c-2)*math.Pi/2) / (4 * math.Pi)
				}
			}
		}
	}
	return share
}

// halfWedge returns the area of the unit sphere with x > a, y > b and z > 0, by
// the Gauss–Bonnet theorem.
func halfWedge(a, b float64) float64 {
	z := math.Sqrt(1 - (a*a + b*b))
	return math.Atan2(z, a*b) - a*math.Atan2(z, b) - b*math.Atan2(z, a)
}
