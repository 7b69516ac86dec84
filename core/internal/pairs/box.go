package pairs

import (
	"context"
	"slices"

	"hyperlat/core/internal/parallel"
)

// partSize is the least number of points worth preparing on a thread of their own.
const partSize = 1 << 15

// box bounds some points. Axes that they lack are 0.
type box struct{ lower, upper [3]float64 }

func (b box) slack(radius float64) float64 {
	largest := max(-b.lower[0], -b.lower[1], -b.lower[2], b.upper[0], b.upper[1], b.upper[2], 0)
	return 0x1p-50*largest + 1e-13*radius
}

func bounds(coords []float64, d int) (b box) {
	copy(b.lower[:d], coords)
	copy(b.upper[:d], coords)
	// A few rows at a time stay in the cache for all their axes.
	for rows := range slices.Chunk(coords, 1024*d) {
		for a := range d {
			lo, hi := b.lower[a], b.upper[a]
			for i := a; i < len(rows); i += d {
				if v := rows[i]; v < lo {
					lo = v
				} else if v > hi {
					hi = v
				}
			}
			b.lower[a], b.upper[a] = lo, hi
		}
	}
	return b
}

func (s Set) bounds(ctx context.Context) (box, error) {
	return boundsByParts(ctx, len(s.Coords)/s.Dim, func(lo, hi int) box { return bounds(s.Coords[lo*s.Dim:hi*s.Dim], s.Dim) })
}

// boundsByParts joins the boxes that of gives for parts of n points.
func boundsByParts(ctx context.Context, n int, of func(lo, hi int) box) (box, error) {
	parts := make([]box, max(1, (n+partSize-1)/partSize))
	err := parallel.Chunks(ctx, n, partSize, func(_, lo, hi int) error {
		parts[lo/partSize] = of(lo, hi)
		return nil
	})
	b := parts[0]
	for _, part := range parts {
		for a := range 3 {
			b.lower[a], b.upper[a] = min(b.lower[a], part.lower[a]), max(b.upper[a], part.upper[a])
		}
	}
	return b, err
}
