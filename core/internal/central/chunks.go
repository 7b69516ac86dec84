package central

import (
	"context"
	"slices"

	"hyperlat/core/internal/chunk"
	"hyperlat/core/internal/region"
	"hyperlat/core/pattern"
	"hyperlat/core/window"
)

// halvings is the number of ever smaller boxes that one pass counts, so that a
// cluster in the middle costs one more pass, and not one for each halving.
const halvings = 32

// Ask asks for the points that Part keeps of a set, with their weights, or for all of
// them if there are no more than Part may return.
func Ask(set *chunk.Set, n int) chunk.Answer[*pattern.Pattern] {
	return ask(set, float64(n)/set.Intensity(), n+n/2)
}

func ask(set *chunk.Set, volume float64, most int) chunk.Answer[*pattern.Pattern] {
	return chunk.Ask(set, func(ctx context.Context) (sum chunk.Sum[*pattern.Pattern], err error) {
		boxes := []window.Window{set.Window}
		if set.N > most {
			if boxes, err = nested(ctx, set.Window, volume); err != nil {
				return sum, err
			}
		}
		// Few points come near the box, and a look at one coordinate tells most of the others.
		lower, upper := boxes[0].Bounds()
		from, to := lower[0]-(upper[0]-lower[0]), upper[0]+(upper[0]-lower[0])
		sum.Size = len(boxes)
		sum.Add = func(ctx context.Context, p chunk.Points, sums *chunk.Sums) error {
			for i := range p.Len() {
				if v := p.Coords[i*p.Dim]; v < from || v > to || set.N > most && !boxes[0].Contains(p.At(i)) {
					continue
				}
				sums.Added[0]++
				for j := 1; j < len(boxes) && boxes[j].Contains(p.At(i)); j++ {
					sums.Added[j]++
				}
				if sums.Added[0] > float64(most) {
					continue
				}
				sums.Listed = append(sums.Listed, p.At(i)...)
				if p.Weights != nil {
					sums.Listed = append(sums.Listed, p.Weights[i])
				}
			}
			return ctx.Err()
		}
		sum.Finish = func(ctx context.Context, sums chunk.Sums) (*pattern.Pattern, error) {
			smaller := volume
			for _, count := range sums.Added {
				if count > float64(most) {
					smaller /= 2
				}
			}
			if smaller < volume {
				return ask(set, smaller, most)(ctx)
			}
			return listed(ctx, sums.Listed, boxes[0], set.Weighted)
		}
		return sum, nil
	})
}

// nested returns the central boxes of a volume and of its halves, as far as they can be told apart.
func nested(ctx context.Context, w window.Window, volume float64) (boxes []window.Window, err error) {
	outer, err := region.InscribedBox(ctx, w)
	for ; err == nil && len(boxes) < halvings; volume /= 2 {
		var box window.Window
		if box, err = boxOf(outer, volume); err == nil {
			boxes = append(boxes, box)
		}
	}
	if boxes == nil {
		return nil, err
	}
	return boxes, nil
}

// listed returns the pattern of rows that hold a point, and then any weight.
func listed(ctx context.Context, rows []float64, w window.Window, weighted bool) (*pattern.Pattern, error) {
	if !weighted {
		return pattern.NewContext(ctx, rows, w)
	}
	var coords, weights []float64
	for row := range slices.Chunk(rows, w.Dim()+1) {
		coords, weights = append(coords, row[:w.Dim()]...), append(weights, row[len(row)-1])
	}
	p, err := pattern.NewContext(ctx, coords, w)
	if err != nil {
		return nil, err
	}
	return p.WithMarks(pattern.Marks{Weights: weights})
}
