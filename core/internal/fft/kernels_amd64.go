package fft

import "hyperlat/core/internal/simd"

func init() {
	kernels[simd.AVX2] = [6]struct{ twiddled, last kernel }{
		2: {pass2AVX2, last2AVX2}, {pass3AVX2, last3AVX2}, {pass4AVX2, last4AVX2}, {pass5AVX2, last5AVX2},
	}
	kernels[simd.AVX512] = [6]struct{ twiddled, last kernel }{
		2: {pass2AVX512, last2AVX512}, {pass3AVX512, last3AVX512}, {pass4AVX512, last4AVX512}, {pass5AVX512, last5AVX512},
	}
}
