package circulant

import (
	"context"

	"hyperlat/core/internal/parallel"
	"hyperlat/core/internal/rng"
)

// Field is one independent scalar field for each coordinate.
type Field struct {
	sampler *Sampler
	smooth  [][]float64
	// Coordinates 0 and 1 are the real and imaginary parts of pair. A last odd
	// coordinate is the sum of both parts of single: a Hartley transform, which
	// needs half the random numbers.
	pair, single []complex128
}

// Draw samples a field, which the caller releases after use.
func (s *Sampler) Draw(ctx context.Context, seed uint64) (*Field, error) {
	e := s.periodic
	f, _ := s.pool.Get().(*Field)
	if f == nil {
		n := len(e.amplitude)
		f = &Field{sampler: s, pair: make([]complex128, n*(s.dim/2)), single: make([]complex128, n*(s.dim%2))}
	}
	err := parallel.Chunks(ctx, len(e.amplitude), 1<<15, func(_, lo, hi int) error {
		s := rng.New(seed, uint64(lo))
		var z [512]float64
		for ; lo < hi; lo += len(z) / 2 {
			amplitude := e.amplitude[lo:min(hi, lo+len(z)/2)]
			if len(f.pair) > 0 {
				s.Normals(z[:2*len(amplitude)])
				out := f.pair[lo:][:len(amplitude)]
				for i, a := range amplitude {
					out[i] = complex(a*z[2*i], a*z[2*i+1])
				}
			}
			if len(f.single) > 0 {
				s.Normals(z[:len(amplitude)])
				out := f.single[lo:][:len(amplitude)]
				for i, a := range amplitude {
					out[i] = complex(a*z[i], 0)
				}
			}
		}
		return nil
	})
	for _, x := range [][]complex128{f.pair, f.single} {
		if err == nil && len(x) > 0 {
			err = e.plan.Forward(ctx, x)
		}
	}
	if err == nil && s.smooth != nil {
		f.smooth, err = s.smooth.draw(ctx, rng.New(seed))
	}
	return f, err
}

// Release hands the field's memory back for the next Draw.
func (f *Field) Release() { f.sampler.pool.Put(f) }

// Read is a sites.Displace that gives the field's values.
func (f *Field) Read(_ *rng.Source, index [3]int, z []float64) {
	d, shape := f.sampler.dim, f.sampler.periodic.shape
	first := (index[0]*shape[1]+index[1])*shape[2] + index[2]
	if d > 1 {
		for i, v := range f.pair[first:][:len(z)/d] {
			z[i*d], z[i*d+1] = real(v), imag(v)
		}
	}
	if d != 2 {
		for i, v := range f.single[first:][:len(z)/d] {
			z[i*d+d-1] = real(v) + imag(v)
		}
	}
	if f.smooth != nil {
		f.sampler.smooth.add(f.smooth, index, z)
	}
}
