package fft

import (
	"math/cmplx"

	"hyperlat/core/internal/simd"
)

// movers are the vector kernels of the steps between passes. They check no bounds.
type movers struct {
	transpose func(dst, src *complex128, blocks, dstStride, srcStride, dstStep, srcStep int)
	twiddle   func(panel, perRow, perValue *complex128, rows, lanes int)
	scale     func(dst, src, factors *complex128, rows, lanes, dstStride, srcStride int, sign float64)
	mix       func(dst, direct, mirrored *complex128, factors *[2]complex128, rows, lanes int)
	untangle  func(low, high, twiddles *complex128, pairs int, factor, sign float64)
}

var moves [simd.Levels]movers

func copyColumns(dst, src grid, rows, columns int) {
	for i := range rows {
		copy(dst.x[i*dst.stride:][:columns], src.x[i*src.stride:])
	}
}

// transpose makes the first count rows of src, each n long, the panel's columns.
func transpose(panel, src grid, count, n int) {
	kernel := moves[simd.Active].transpose
	for i := 0; i < count; i += 4 {
		rows, done := min(4, count-i), 0
		if kernel != nil && rows == 4 && n >= 4 {
			_, _ = panel.x[(n-1)*panel.stride+i+3], src.x[(i+3)*src.stride+n-1]
			kernel(&panel.x[i], &src.x[i*src.stride], n/4, panel.stride, src.stride, 4*panel.stride, 4)
			done = n / 4 * 4
		}
		for row := i; row < i+rows; row++ {
			for j, v := range src.x[row*src.stride:][done:n] {
				panel.x[(done+j)*panel.stride+row] = v
			}
		}
	}
}

// transposeBack undoes transpose.
func transposeBack(dst, panel grid, count, n int) {
	kernel := moves[simd.Active].transpose
	for i := 0; i < count; i += 4 {
		rows, done := min(4, count-i), 0
		if kernel != nil && rows == 4 && n >= 4 {
			_, _ = panel.x[(n-1)*panel.stride+i+3], dst.x[(i+3)*dst.stride+n-1]
			kernel(&dst.x[i*dst.stride], &panel.x[i], n/4, dst.stride, panel.stride, 4, 4*panel.stride)
			done = n / 4 * 4
		}
		for row := i; row < i+rows; row++ {
			to := dst.x[row*dst.stride:][done:n]
			for j := range to {
				to[j] = panel.x[(done+j)*panel.stride+row]
			}
		}
	}
}

// scaleRows sets the first lanes of row k of dst to those of src times factors[k],
// or for the inverse its conjugate.
func scaleRows(dst, src grid, factors []complex128, lanes int, dir direction) {
	sign, done := 1-2*float64(dir), 0
	if kernel, last := moves[simd.Active].scale, len(factors)-1; kernel != nil && lanes > 1 && last >= 0 {
		_, _ = dst.x[last*dst.stride+lanes-1], src.x[last*src.stride+lanes-1]
		done = lanes &^ 1
		kernel(&dst.x[0], &src.x[0], &factors[0], len(factors), done, dst.stride, src.stride, sign)
	}
	for k := 0; k < len(factors) && done < lanes; k++ {
		to, w := dst.x[k*dst.stride:][done:lanes], complex(real(factors[k]), sign*imag(factors[k]))
		for lane, v := range src.x[k*src.stride:][done:lanes] {
			to[lane] = v * w
		}
	}
}

// mix sets row k of dst to factors[k][0] times row k of a panel of n rows, plus
// factors[k][1] times the conjugate of its row −k. There are at most n factors.
func mix(dst, panel []complex128, factors [][2]complex128, n, lanes int) {
	kernel, plain := moves[simd.Active].mix, len(factors)
	if kernel != nil && lanes%2 == 0 && len(factors) > 1 {
		_, _ = dst[len(factors)*lanes-1], panel[n*lanes-1]
		kernel(&dst[lanes], &panel[lanes], &panel[(n-1)*lanes], &factors[1], len(factors)-1, lanes)
		plain = 1
	}
	mixPlain(dst, panel, factors[:plain], n, lanes)
}

func mixPlain(dst, panel []complex128, factors [][2]complex128, n, lanes int) {
	mirror := 0
	for k, factor := range factors {
		for j := range lanes {
			dst[k*lanes+j] = factor[0]*panel[k*lanes+j] + factor[1]*cmplx.Conj(panel[mirror*lanes+j])
		}
		mirror = n - k - 1
	}
}

// twiddle multiplies each value of a panel, whose rows have an even number of lanes,
// by its own factor and by that of its row.
func twiddle(panel, perRow, perValue []complex128, lanes int) {
	panel, perValue = panel[:len(perRow)*lanes], perValue[:len(perRow)*lanes]
	if kernel := moves[simd.Active].twiddle; kernel != nil {
		kernel(&panel[0], &perRow[0], &perValue[0], len(perRow), lanes)
		return
	}
	twiddlePlain(panel, perRow, perValue, lanes)
}

func twiddlePlain(panel, perRow, perValue []complex128, lanes int) {
	for k, w := range perRow {
		for i := k * lanes; i < (k+1)*lanes; i++ {
			panel[i] *= perValue[i] * w
		}
	}
}
