package fft

import "context"

// stockham is the self-sorting mixed-radix transform of a panel.
type stockham struct {
	n      int
	stages []stage
}

// stage splits each of the transforms left into radix shorter ones.
type stage struct {
	radix    int
	twiddles [2][]complex128
}

func newStockham(n int) *stockham {
	s := &stockham{n: n}
	left := n
	for _, radix := range []int{4, 5, 3, 2} {
		for ; left%radix == 0; left /= radix {
			var twiddles []complex128
			for p := range left / radix {
				for k := 1; k < radix; k++ {
					twiddles = append(twiddles, root(p*k, left))
				}
			}
			s.stages = append(s.stages, stage{radix, bothWays(twiddles)})
		}
	}
	return s
}

func (s *stockham) lanes() int {
	if s.n <= 256 {
		return 16
	}
	return 8
}

// half is the length of each of the two buffers. The gap keeps them from
// sharing cache sets.
func (s *stockham) half() int    { return s.n*s.lanes() + 20 }
func (s *stockham) scratch() int { return 2 * s.half() }

func (s *stockham) run(_ context.Context, work []complex128, dst, src grid, lanes int, dir direction) error {
	if s.n == 1 {
		copy(dst.x[:lanes], src.x)
	}
	done := 1 // The number of interleaved transforms so far.
	for i, stage := range s.stages {
		b := butterflies{radix: stage.radix, src: src.x, sign: 1 - 2*float64(dir)}
		if left := s.n / (done * stage.radix); left > 1 {
			// Only the first stage has a strided source, and there done is 1.
			b.dst, b.twiddles = work[i%2*s.half():], stage.twiddles[dir]
			b.count, b.length = left, done*lanes
			b.srcStep, b.srcLeg = done*src.stride, left*done*src.stride
			b.dstLeg, b.dstStep = b.length, stage.radix*b.length
		} else {
			b.dst, b.count, b.length = dst.x, done, lanes
			b.srcStep, b.srcLeg = src.stride, done*src.stride
			b.dstStep, b.dstLeg = dst.stride, done*dst.stride
		}
		b.run()
		src, done = grid{b.dst, lanes}, done*stage.radix
	}
	return nil
}
