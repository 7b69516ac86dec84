package fft

import (
	"math"
	"unsafe"

	"hyperlat/core/internal/simd"
)

// butterflies is one pass over a panel. For each p < count and q < length it
// transforms the radix values src[p·srcStep + k·srcLeg + q] into the like
// places of dst, and multiplies output k > 0 by twiddles[p·(radix−1) + k−1]
// if there are twiddles. Sign is 1 forwards and −1 backwards.
type butterflies struct {
	dst, src, twiddles               []complex128
	radix, count, length             int
	srcLeg, dstLeg, srcStep, dstStep int
	sign                             float64
}

type kernel func(dst, src, twiddles *complex128, count, length, srcLeg, dstLeg, srcStep, dstStep int, sign float64)

// kernels holds, by level and radix, the passes with and without twiddles.
var kernels [simd.Levels][9]struct{ twiddled, last kernel }

func (b *butterflies) run() {
	pair := &kernels[simd.Active][b.radix]
	pass := pair.twiddled
	if b.twiddles == nil {
		pass = pair.last
	}
	if pass == nil {
		b.plain()
		return
	}
	// The kernels check no bounds.
	_ = b.src[(b.count-1)*b.srcStep+(b.radix-1)*b.srcLeg+b.length-1]
	_ = b.dst[(b.count-1)*b.dstStep+(b.radix-1)*b.dstLeg+b.length-1]
	pass(&b.dst[0], &b.src[0], unsafe.SliceData(b.twiddles), b.count, b.length, b.srcLeg, b.dstLeg, b.srcStep, b.dstStep, b.sign)
}

const (
	sinThird    = 0.86602540378443864676
	cosFifth    = 0.30901699437494742410
	sinFifth    = 0.95105651629515357212
	cosTwoFifth = -0.80901699437494742410
	sinTwoFifth = 0.58778525229247312917
)

func scale(s float64, z complex128) complex128 { return complex(s*real(z), s*imag(z)) }

// turn returns −i s z.
func turn(s float64, z complex128) complex128 { return complex(s*imag(z), -s*real(z)) }

func (b *butterflies) plain() {
	w := [7]complex128{1, 1, 1, 1, 1, 1, 1}
	for p := range b.count {
		if b.twiddles != nil {
			copy(w[:b.radix-1], b.twiddles[p*(b.radix-1):])
		}
		leg := func(k int) (in, out []complex128) {
			return b.src[p*b.srcStep+k*b.srcLeg:][:b.length], b.dst[p*b.dstStep+k*b.dstLeg:][:b.length]
		}
		x0, y0 := leg(0)
		x1, y1 := leg(1)
		x2, y2 := leg(min(2, b.radix-1))
		x3, y3 := leg(min(3, b.radix-1))
		x4, y4 := leg(min(4, b.radix-1))
		switch b.radix {
		case 2:
			for q, x := range x0 {
				y0[q], y1[q] = x+x1[q], (x-x1[q])*w[0]
			}
		case 3:
			for q, x := range x0 {
				sum, odd := x1[q]+x2[q], turn(b.sign*sinThird, x1[q]-x2[q])
				even := x - scale(0.5, sum)
				y0[q], y1[q], y2[q] = x+sum, (even+odd)*w[0], (even-odd)*w[1]
			}
		case 4:
			for q, x := range x0 {
				s, t, u, v := x+x2[q], x-x2[q], x1[q]+x3[q], turn(b.sign, x1[q]-x3[q])
				y0[q], y1[q], y2[q], y3[q] = s+u, (t+v)*w[0], (s-u)*w[1], (t-v)*w[2]
			}
		case 5:
			for q, x := range x0 {
				s, t, u, v := x1[q]+x4[q], turn(b.sign, x1[q]-x4[q]), x2[q]+x3[q], turn(b.sign, x2[q]-x3[q])
				even1, odd1 := x+scale(cosFifth, s)+scale(cosTwoFifth, u), scale(sinFifth, t)+scale(sinTwoFifth, v)
				even2, odd2 := x+scale(cosTwoFifth, s)+scale(cosFifth, u), scale(sinTwoFifth, t)-scale(sinFifth, v)
				y0[q], y1[q], y4[q] = x+s+u, (even1+odd1)*w[0], (even1-odd1)*w[3]
				y2[q], y3[q] = (even2+odd2)*w[1], (even2-odd2)*w[2]
			}
		case 8:
			x5, y5 := leg(5)
			x6, y6 := leg(6)
			x7, y7 := leg(7)
			for q, x := range x0 {
				s, t, u, v := x+x4[q], x-x4[q], x2[q]+x6[q], turn(b.sign, x2[q]-x6[q])
				even0, even1, even2, even3 := s+u, t+v, s-u, t-v
				s, t, u, v = x1[q]+x5[q], x1[q]-x5[q], x3[q]+x7[q], turn(b.sign, x3[q]-x7[q])
				odd0, odd1, odd2, odd3 := s+u, t+v, turn(b.sign, s-u), t-v
				odd1, odd3 = scale(math.Sqrt2/2, turn(b.sign, odd1)+odd1), scale(math.Sqrt2/2, turn(b.sign, odd3)-odd3)
				y0[q], y1[q], y2[q], y3[q] = even0+odd0, (even1+odd1)*w[0], (even2+odd2)*w[1], (even3+odd3)*w[2]
				y4[q], y5[q], y6[q], y7[q] = (even0-odd0)*w[3], (even1-odd1)*w[4], (even2-odd2)*w[5], (even3-odd3)*w[6]
			}
		}
	}
}
