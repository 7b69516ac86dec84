package nearest

import "hyperlat/core/internal/simd"

func init() { kernels[simd.AVX2], kernels[simd.AVX512] = aroundAVX2, aroundAVX512 }
