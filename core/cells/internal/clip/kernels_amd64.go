package clip

import (
	"unsafe"

	"hyperlat/core/internal/simd"
)

// A cell has too few planes to fill wider registers, so both levels have the same kernels.
func init() {
	vector := kernelSet{
		choose: func(l *list, n int, probe *[4]float32, packing *[256][8]uint16) int {
			return chooseAVX2(&l.chosen[0], &l.rough[0][0], int(unsafe.Sizeof(l.rough[0])), n, probe, packing)
		},
		prepare: func(l *list, blocks int, probe *[6]float64) int {
			return prepareAVX2(&l.planes[0][0][0], &l.exact[0][0], &l.chosen[0], blocks, probe)
		},
		deepest:  func(l *list, blocks int, v *vertex) int { return deepestAVX2(&l.planes[0][0][0], blocks, &v.x) },
		farthest: farthestAVX2,
	}
	kernels[simd.AVX2], kernels[simd.AVX512] = vector, vector
}
