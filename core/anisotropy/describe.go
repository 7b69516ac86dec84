package anisotropy

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

func strongest(probes []*probe) *probe {
	return slices.MaxFunc(probes, func(a, b *probe) int { return cmp.Compare(a.score, b.score) })
}

func only(probes []*probe, keep func(*probe) bool) []*probe {
	return slices.DeleteFunc(slices.Clone(probes), func(p *probe) bool { return !keep(p) })
}

// describe sets the symmetry, the axis, the scales and the curves.
func (r *Result) describe(probes []*probe, spacing float64) {
	best := strongest(probes)
	r.Order = best.order
	// An axis brings orders 4 and 6 with it, and a cube order 6, so the lowest that is clear names the symmetry.
	if plain := only(probes, func(p *probe) bool { return p.score > max(r.Critical, best.score/2) }); len(plain) > 0 {
		r.Order = slices.MinFunc(plain, func(a, b *probe) int { return cmp.Compare(a.order, b.order) }).order
	}
	r.Symmetry = "isotropic"
	if r.Rejected {
		r.Symmetry = map[int][]string{2: {"axial", "axial"}, 4: {"square", "cubic"}, 6: {"hexagonal", "sixth order"}}[r.Order][r.Dim-2]
	}
	own := only(probes, func(p *probe) bool { return p.order == r.Order })
	bins := only(own, func(p *probe) bool { return !p.wave })
	lobes := r.lobes(own)
	lobe := firstLobe(bins, lobes)
	if lobe != nil && floats.Dot(lobe.total, lobes) < 0 {
		floats.Scale(-1, lobes)
	}
	axis := summit(r.Dim, r.Order, lobes)
	if r.Dim == 3 && r.Order == 2 {
		// Neighbours that prefer a plane have its normal for their axis.
		normal := summit(3, 2, floats.ScaleTo(make([]float64, len(lobes)), -1, lobes))
		if -floats.Dot(harmonicsOf(3, 2, normal), lobes) > floats.Dot(harmonicsOf(3, 2, axis), lobes) {
			axis = normal
		}
	}
	r.Axis = axis[:r.Dim]
	way := harmonicsOf(r.Dim, r.Order, axis)
	r.Planar = floats.Dot(way, lobes) < 0
	if lobe != nil {
		r.Excess, r.ExcessAt = floats.Dot(lobe.total, way)/lobe.weight, lobe.scale*spacing
	}
	for _, p := range only(bins, func(p *probe) bool { return !p.coarse }) {
		value, stderr := p.along(way)
		if p.blocks < leastWaveBlocks {
			value, stderr = math.NaN(), math.NaN()
		}
		r.R, r.Value, r.StdErr = append(r.R, p.scale*spacing), append(r.Value, value/p.weight), append(r.StdErr, stderr/p.weight)
	}
	r.tabulate(probes, spacing)
}

// lobes returns the shape that the significant probes of one order share, as a vector of
// harmonics, with the sign of the strongest.
func (r *Result) lobes(probes []*probe) []float64 {
	best := strongest(probes)
	shape := make([]float64, len(best.total))
	for _, p := range probes {
		if length := floats.Norm(p.total, 2); length > 0 && (p == best || p.score > r.Critical) {
			floats.AddScaled(shape, math.Copysign(p.score*p.score/length, floats.Dot(p.total, best.total)), p.total)
		}
	}
	return shape
}

// firstLobe returns the bin in which a shape is clearest, before it first changes sign
// with the distance. It is nil if the shape stands out in none.
func firstLobe(bins []*probe, shape []float64) (lobe *probe) {
	deviates := make([]float64, len(bins))
	for i, p := range bins {
		if value, stderr := p.along(shape); stderr > 0 {
			deviates[i] = value / stderr
		}
	}
	// Among so many bins, chance often reaches 2.5 standard errors.
	least, top := max(floats.Norm(deviates, math.Inf(1))/2, 3), 0.0
	for i, z := range deviates {
		switch {
		case math.Abs(z) < least:
		case z*top < 0:
			return lobe
		case math.Abs(z) > math.Abs(top):
			lobe, top = bins[i], z
		}
	}
	return lobe
}

// tabulate sets the scores of all orders, and the ranges in which any is significant.
func (r *Result) tabulate(probes []*probe, spacing float64) {
	var waves []float64
	for _, p := range only(probes, func(p *probe) bool { return p.wave }) {
		waves = append(waves, p.scale)
	}
	waves = slices.Compact(slices.Sorted(slices.Values(waves)))
	r.K = floats.ScaleTo(make([]float64, len(waves)), 1/spacing, waves)
	r.Orders, r.Columns = slices.Clone(orders[:]), len(orders)
	r.RScore, r.KScore = make([]float64, len(r.R)*len(orders)), slices.Repeat([]float64{math.NaN()}, len(waves)*len(orders))
	widen := func(ends []float64, v float64) []float64 {
		ends = append(ends, v)
		return []float64{slices.Min(ends), slices.Max(ends)}
	}
	for _, p := range probes {
		scores, row, ends, at := r.RScore, int(math.Round(p.scale/nodeStep)), &r.Distances, p.scale*spacing
		if p.wave {
			scores, row, ends, at = r.KScore, slices.Index(waves, p.scale), &r.WaveNumbers, p.scale/spacing
		}
		if i := row*len(orders) + slices.Index(orders[:], p.order); !(scores[i] > p.score) {
			scores[i] = p.score
		}
		if p.score > r.Critical {
			*ends = widen(*ends, at)
		}
	}
}
