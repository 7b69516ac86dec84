package nufft

import (
	"context"
	"math"
	"math/cmplx"

	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/parallel"
)

// directChunk is the number of points in a task of a direct sum.
const directChunk = 1 << 12

// wave returns exp(−2πi turns).
func wave(turns float64) complex128 {
	sin, cos := math.Sincos(2 * math.Pi * (turns - math.RoundToEven(turns)))
	return complex(cos, -sin)
}

// eachWave calls visit for the points lo..hi−1 with their factors
// exp(−2πi mₐuₐ), in the order of Spectrum.Data. Absent axes come first, and
// have the single factor 1.
func (p *Plan) eachWave(ctx context.Context, points []float64, lo, hi int, visit func(j int, waves *[3][]complex128)) error {
	d := len(p.modes)
	waves := [3][]complex128{{1}, {1}, {1}}
	for a, m := range p.modes {
		waves[3-d+a] = make([]complex128, 2*m+1)
	}
	waves[2] = waves[2][:p.modes[d-1]+1]
	var u [3]float64
	for j, checkEvery := lo, 1+(1<<20)/halfLen(p.modes); j < hi; j++ {
		if (j-lo)%checkEvery == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		p.frame.apply(u[:], points[j*d:])
		for a, top := range p.modes {
			if !fault.Finite(u[a]) {
				return errNotFinite
			}
			row, turns := waves[3-d+a], u[a]-math.RoundToEven(u[a])
			zero, step, z := len(row)-1-top, wave(turns), complex(1, 0)
			for m := 0; m <= top; m, z = m+1, z*step {
				if m%32 == 31 { // Keep rounding from adding up.
					z = wave(float64(m) * turns)
				}
				if row[zero+m] = z; zero > 0 {
					row[zero-m] = cmplx.Conj(z)
				}
			}
		}
		visit(j, &waves)
	}
	return nil
}

// direct1 is Type1 as a plain sum.
func (p *Plan) direct1(ctx context.Context, points, weights []float64) (*Spectrum, error) {
	n := len(points) / len(p.modes)
	parts := make([]*Spectrum, (n+directChunk-1)/directChunk)
	err := parallel.Chunks(ctx, n, directChunk, func(_, lo, hi int) error {
		part := p.NewSpectrum()
		parts[lo/directChunk] = part
		return p.eachWave(ctx, points, lo, hi, func(j int, waves *[3][]complex128) {
			weight, rest := complex(1, 0), part.Data
			if weights != nil {
				weight = complex(weights[j], 0)
			}
			for _, x := range waves[0] {
				for _, y := range waves[1] {
					factor, row := weight*x*y, rest[:len(waves[2])]
					for m, z := range waves[2] {
						row[m] += factor * z
					}
					rest = rest[len(row):]
				}
			}
		})
	})
	switch {
	case err != nil:
		return nil, err
	case n == 0:
		return p.NewSpectrum(), nil
	}
	for _, part := range parts[1:] {
		for i, v := range part.Data {
			parts[0].Data[i] += v
		}
	}
	return parts[0], nil
}

// direct2 is Type2 as a plain sum.
func (p *Plan) direct2(ctx context.Context, s *Spectrum, points []float64) ([]float64, error) {
	values := make([]float64, len(points)/len(p.modes))
	return values, parallel.Chunks(ctx, len(values), directChunk, func(_, lo, hi int) error {
		return p.eachWave(ctx, points, lo, hi, func(j int, waves *[3][]complex128) {
			rest := s.Data
			for _, x := range waves[0] {
				for _, y := range waves[1] {
					var sum complex128
					for m, z := range waves[2] {
						sum += rest[m] * cmplx.Conj(z)
					}
					// All modes but the row's first stand for their mirror images too.
					values[j] += real((sum + sum - rest[0]) * cmplx.Conj(x*y))
					rest = rest[len(waves[2]):]
				}
			}
		})
	})
}
