// Package rng is the library's random number generator, xoshiro256++. It is
// our own so that a seed gives the same numbers with every version of Go.
package rng

import (
	"math/bits"

	"gonum.org/v1/gonum/stat/distuv"
)

// Source is one stream of random numbers. It is not safe for concurrent use.
// It is a rand.Source, so gonum's distributions can draw from it.
type Source struct{ a, b, c, d uint64 }

// New returns the stream named by a seed and a path, such as a replicate's
// number and then a chunk's. Different paths give independent streams.
func New(seed uint64, path ...uint64) *Source {
	x := Derive(seed, path...)
	return &Source{mix(x), mix(x + golden), mix(x + 2*golden%(1<<64)), mix(x + 3*golden%(1<<64))}
}

// Derive returns a seed for a part of a larger random computation.
func Derive(seed uint64, path ...uint64) uint64 {
	x := mix(seed)
	for _, step := range path {
		x = mix(x ^ mix(^step))
	}
	return x
}

const golden = 0x9e3779b97f4a7c15

// mix is one output of SplitMix64.
func mix(x uint64) uint64 {
	x += golden
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

// Uint64 returns 64 random bits.
func (s *Source) Uint64() uint64 {
	a, b, c, d := s.a, s.b, s.c^s.a, s.d^s.b
	out := bits.RotateLeft64(a+s.d, 23) + a
	*s = Source{a ^ d, b ^ c, c ^ b<<17, bits.RotateLeft64(d, 45)}
	return out
}

// Float64 returns a uniform number in [0, 1).
func (s *Source) Float64() float64 { return unit(s.Uint64()) }

func unit(u uint64) float64 { return float64(int64(u>>11)) * 0x1p-53 }

// Open returns a uniform number in (0, 1), safe for logarithms.
func (s *Source) Open() float64 { return (float64(int64(s.Uint64()>>12)) + 0.5) * 0x1p-52 }

// IntN returns an integer in [0, n), uniform to within n/2⁶⁴.
func (s *Source) IntN(n int) int {
	hi, _ := bits.Mul64(s.Uint64(), uint64(n))
	return int(hi)
}

// Poisson returns a Poisson count.
func (s *Source) Poisson(mean float64) int {
	if mean <= 0 {
		return 0
	}
	return int(distuv.Poisson{Lambda: mean, Src: s}.Rand())
}
