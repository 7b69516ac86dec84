package nufft

import (
	"math/cmplx"
	"slices"
)

// Spectrum holds the modes of a real function. Only those whose last index is
// 0 or more are stored, since F(−m) = conj F(m).
type Spectrum struct {
	// Modes holds the largest mode of each axis.
	Modes []int
	// Data is row-major. The last axis runs over 0..Modes[a], the others over
	// −Modes[a]..Modes[a].
	Data []complex128
}

// NewSpectrum returns a spectrum of zeros, to be filled for Type2.
func (p *Plan) NewSpectrum() *Spectrum {
	return &Spectrum{slices.Clone(p.modes), make([]complex128, halfLen(p.modes))}
}

// halfLen returns the number of modes that are stored.
func halfLen(modes []int) int {
	last := len(modes) - 1
	n := modes[last] + 1
	for _, m := range modes[:last] {
		n *= 2*m + 1
	}
	return n
}

// At returns F(m), for m of any signs.
func (s *Spectrum) At(m ...int) complex128 {
	if m[len(m)-1] < 0 {
		return cmplx.Conj(s.Data[s.index(m, -1)])
	}
	return s.Data[s.index(m, 1)]
}

// Set makes F(m) = v and F(−m) = conj v.
func (s *Spectrum) Set(v complex128, m ...int) {
	if m[len(m)-1] <= 0 {
		s.Data[s.index(m, -1)] = cmplx.Conj(v)
	}
	if m[len(m)-1] >= 0 {
		s.Data[s.index(m, 1)] = v
	}
}

// Row returns, as a part of Data, F(leading..., m) for m = 0, 1, ….
func (s *Spectrum) Row(leading ...int) []complex128 {
	var m [3]int
	last := copy(m[:], leading)
	return s.Data[s.index(m[:last+1], 1):][:s.Modes[last]+1]
}

// index returns the place of sign·m in Data.
func (s *Spectrum) index(m []int, sign int) int {
	i, last := 0, len(s.Modes)-1
	for a, top := range s.Modes {
		if m[a] > top || m[a] < -top {
			panic("nufft: the mode is not in the spectrum")
		}
		if a < last {
			i = i*(2*top+1) + top + sign*m[a]
		}
	}
	return i*(s.Modes[last]+1) + sign*m[last]
}
