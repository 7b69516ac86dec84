package projection

import "hyperlat/core/internal/simd"

func init() { kernels[simd.AVX2], kernels[simd.AVX512] = tileAVX2, tileAVX512 }
