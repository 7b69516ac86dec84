package planar

import (
	"context"
	"math"
	"slices"

	"hyperlat/core/internal/autocorr"
)

// The exact set covariance lists the pairs of edges within reach of each other,
// and a traced outline has billions. Its covariance is taken from an image instead.
const (
	// mostEntries make an index that takes a few seconds and some hundreds of megabytes.
	mostEntries = 1 << 22
	// rasterPixels leaves a relative error of about 10⁻⁴ at shifts of a pixel, and less beyond.
	rasterPixels = 1 << 22
	// linesPerPixel measure a pixel's share inside; along them it is exact.
	linesPerPixel = 4
)

// Intricate reports whether so many edges face each other within reach that Raster
// should stand in for Index. It estimates the index's entries from a few edges.
func (p *Polygon) Intricate(reach float64) bool {
	const samples = 64
	if len(p.edges)*len(p.edges)/2 <= mostEntries/sectors {
		return false
	}
	stride, entries := len(p.edges)/samples, 0.0
	for k := 0; k < samples && entries <= mostEntries; k++ {
		e := p.edges[k*stride]
		p.near(e.bounds(), reach, func(j int) {
			if entries <= mostEntries && e.gap(p.edges[j]) <= reach*reach {
				lo, hi := directions(e, p.edges[j])
				entries += float64(stride) / 2 * min(1+(hi-lo)*sectors/math.Pi, sectors)
			}
		})
	}
	return entries > mostEntries
}

// Raster returns |W ∩ (W + h)| for |h| ≤ reach, interpolated in the autocorrelation
// of each pixel's share inside the polygon.
func (p *Polygon) Raster(ctx context.Context, reach float64) (func(h []float64) float64, error) {
	corner, size := p.tree[1].lo, p.tree[1].hi.minus(p.tree[1].lo)
	side := math.Sqrt(size.x / rasterPixels * size.y)
	// A sliver keeps enough pixels across, at the cost of oblong ones.
	const leastPixels = 64
	nx := int(min(max(size.x/side, leastPixels), rasterPixels/leastPixels))
	ny := rasterPixels / nx
	step := point{size.x / float64(nx), size.y / float64(ny)}
	row := func(i int, dst []float64) {
		var ends []float64
		for line := range linesPerPixel {
			ends = ends[:0]
			p.crossings(corner.x+(float64(i)+(float64(line)+0.5)/linesPerPixel)*step.x, func(y float64) { ends = append(ends, (y-corner.y)/step.y) })
			slices.Sort(ends)
			autocorr.AddChordEnds(dst, ends, 1.0/linesPerPixel)
		}
		for j := 1; j < len(dst); j++ {
			dst[j] += dst[j-1]
		}
	}
	lags := []int{int(min(reach/step.x+2, float64(nx))), int(min(reach/step.y+2, float64(ny)))}
	table, err := autocorr.Lags(ctx, autocorr.Array{Shape: []int{nx, ny}, Row: row}, lags)
	if err != nil {
		return nil, err
	}
	centre, width := len(table)/2, 2*lags[1]+1
	table[centre] = p.Area / (step.x * step.y) // The squares of the shares fall short of it.
	return func(h []float64) float64 {
		u, v := h[0]/step.x, h[1]/step.y
		if !(math.Abs(u) < float64(lags[0]) && math.Abs(v) < float64(lags[1])) {
			return 0
		}
		i, j := math.Floor(u), math.Floor(v)
		at := table[centre+int(i)*width+int(j):]
		u, v = u-i, v-j
		return p.settle(step.x * step.y * ((1-u)*((1-v)*at[0]+v*at[1]) + u*((1-v)*at[width]+v*at[width+1])))
	}, nil
}
