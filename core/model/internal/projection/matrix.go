package projection

import (
	"context"

	"hyperlat/core/internal/parallel"
	"hyperlat/core/internal/simd"
)

//go:generate go run -C ../../../internal/simd/gen ./projection -pkg projection -out ../../../model/internal/projection/tile_amd64.s -stubs ../../../model/internal/projection/tile_amd64.go

// A kernel adds to a tile of a product, from a panel of the second factor that is at most
// panelDepth rows deep, and so stays in the first cache.
const tileRows, tileColumns, panelDepth = 4, 24, 128

// kernels holds the vector twins of tilePlain. gonum's product is eight times slower, and starts goroutines of its own.
var kernels [simd.Levels]func(c *float64, cStride int, a *float64, aStride int, panel *float64, depth int)

// matrix is row-major, with room to round both sides up to whole tiles.
type matrix struct {
	data   []float64
	stride int
}

func roundUp(n, step int) int { return (n + step - 1) / step * step }

func newMatrix(rows, columns int) matrix {
	// An odd number of cache lines keeps the rows in different sets of the cache.
	stride := roundUp(columns, tileColumns) | 8
	return matrix{make([]float64, roundUp(rows, tileRows)*stride), stride}
}

func (m matrix) row(i, length int) []float64 { return m.data[i*m.stride:][:length] }

// addProduct adds a × b to the first rows and columns of c, and may spoil the rest of their
// last tiles' rows. The inner length is depth, and b is given by its transpose if turned is set.
func (c matrix) addProduct(ctx context.Context, a, b matrix, turned bool, rows, depth, columns int) error {
	// A task's part of a stays in the second cache while the panels pass.
	const taskRows, taskColumns = 256, 20 * tileColumns
	across, kernel := (columns+taskColumns-1)/taskColumns, kernels[simd.Active]
	return parallel.For(ctx, (rows+taskRows-1)/taskRows*across, func(_, task int) error {
		var panel [panelDepth * tileColumns]float64
		top, left := task/across*taskRows, task%across*taskColumns
		for k := 0; k < depth; k += panelDepth {
			deep := min(panelDepth, depth-k)
			for j := left; j < min(left+taskColumns, columns); j += tileColumns {
				b.pack(panel[:deep*tileColumns], turned, k, j, min(tileColumns, columns-j))
				for i := top; i < min(top+taskRows, rows); i += tileRows {
					to, from := c.data[i*c.stride+j:], a.data[i*a.stride+k:]
					if kernel == nil {
						tilePlain(to, c.stride, from, a.stride, panel[:deep*tileColumns])
					} else {
						kernel(&to[0], c.stride, &from[0], a.stride, &panel[0], deep)
					}
				}
			}
		}
		return nil
	})
}

// pack fills a panel from row k and column j on, and with zeros beyond the width.
func (m matrix) pack(panel []float64, turned bool, k, j, width int) {
	if width < tileColumns {
		clear(panel)
	}
	deep := len(panel) / tileColumns
	if !turned {
		for i := range deep {
			copy(panel[i*tileColumns:], m.data[(k+i)*m.stride+j:][:width])
		}
		return
	}
	for column := range width {
		for i, v := range m.data[(j+column)*m.stride+k:][:deep] {
			panel[i*tileColumns+column] = v
		}
	}
}

// tilePlain adds the product of four rows of a with the panel to a tile of c.
func tilePlain(c []float64, cStride int, a []float64, aStride int, panel []float64) {
	deep := len(panel) / tileColumns
	a0, a1, a2, a3 := a[:deep], a[aStride:][:deep], a[2*aStride:][:deep], a[3*aStride:][:deep]
	for j := 0; j < tileColumns; j += 2 {
		var s0, s1, s2, s3, t0, t1, t2, t3 float64
		for k := range a0 {
			u, v := panel[k*tileColumns+j], panel[k*tileColumns+j+1]
			s0, s1, s2, s3 = s0+a0[k]*u, s1+a1[k]*u, s2+a2[k]*u, s3+a3[k]*u
			t0, t1, t2, t3 = t0+a0[k]*v, t1+a1[k]*v, t2+a2[k]*v, t3+a3[k]*v
		}
		for i, sums := range [tileRows][2]float64{{s0, t0}, {s1, t1}, {s2, t2}, {s3, t3}} {
			c[i*cStride+j] += sums[0]
			c[i*cStride+j+1] += sums[1]
		}
	}
}
