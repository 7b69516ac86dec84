package fft

import "hyperlat/core/internal/simd"

func init() {
	kernels[simd.AVX2] = [9]struct{ twiddled, last kernel }{
		2: {pass2AVX2, last2AVX2}, {pass3AVX2, last3AVX2}, {pass4AVX2, last4AVX2}, {pass5AVX2, last5AVX2}, 8: {pass8AVX2, last8AVX2},
	}
	kernels[simd.AVX512] = [9]struct{ twiddled, last kernel }{
		2: {pass2AVX512, last2AVX512}, {pass3AVX512, last3AVX512}, {pass4AVX512, last4AVX512}, {pass5AVX512, last5AVX512}, 8: {pass8AVX512, last8AVX512},
	}
	moves[simd.AVX2] = movers{transposeAVX2, twiddleAVX2, scaleAVX2, mixAVX2, untangleAVX2}
	moves[simd.AVX512] = moves[simd.AVX2]
}
