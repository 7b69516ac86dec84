package rng

import (
	"math"
	"math/bits"
)

// ziggurat covers a decreasing density with 256 layers of equal area
// (Marsaglia and Tsang 2000). Layer i is x[i] wide and lies between the
// heights y[i] and y[i+1]; layer 0 holds the tail beyond x[1].
type ziggurat struct{ x, y [257]float64 }

func newZiggurat(edge, tail float64, density, inverse func(float64) float64) *ziggurat {
	var z ziggurat
	area := edge*density(edge) + tail
	z.x[0], z.x[1], z.y[1], z.y[256] = area/density(edge), edge, density(edge), 1
	for i := 2; i < 256; i++ {
		z.y[i] = z.y[i-1] + area/z.x[i-1]
		z.x[i] = inverse(z.y[i])
	}
	return &z
}

// height draws a height within a layer.
func (z *ziggurat) height(s *Source, layer uint64) float64 {
	return z.y[layer] + s.Float64()*(z.y[layer+1]-z.y[layer])
}

const (
	normalEdge      = 3.6541528853610088
	exponentialEdge = 7.69711747013104972
)

var (
	normal = newZiggurat(normalEdge, math.Sqrt(math.Pi/2)*math.Erfc(normalEdge/math.Sqrt2),
		func(x float64) float64 { return math.Exp(-x * x / 2) },
		func(y float64) float64 { return math.Sqrt(-2 * math.Log(y)) })
	exponential = newZiggurat(exponentialEdge, math.Exp(-exponentialEdge),
		func(x float64) float64 { return math.Exp(-x) },
		func(y float64) float64 { return -math.Log(y) })
)

// Normal returns a standard Gaussian number.
func (s *Source) Normal() float64 {
	var x [1]float64
	s.Normals(x[:])
	return x[0]
}

// Normals fills dst with the numbers that repeated calls of Normal would give.
func (s *Source) Normals(dst []float64) {
	z := normal
	for i := 0; i < len(dst); {
		// The generator is stepped in registers while draws fall inside their layer.
		a, b, c, d := s.a, s.b, s.c, s.d
		var layer uint64
		var x float64
		for ; i < len(dst); i++ {
			u := bits.RotateLeft64(a+d, 23) + a
			c, d = c^a, d^b
			a, b, c, d = a^d, b^c, c^b<<17, bits.RotateLeft64(d, 45)
			layer = u & 255
			x = float64(int64(u)>>11) * 0x1p-52 * z.x[layer]
			if math.Abs(x) >= z.x[layer+1] {
				break
			}
			dst[i] = x
		}
		*s = Source{a, b, c, d}
		switch {
		case i == len(dst):
		case layer == 0:
			dst[i] = math.Copysign(s.normalTail(), x)
			i++
		case z.height(s, layer) < math.Exp(-x*x/2):
			dst[i] = x
			i++
		}
	}
}

func (s *Source) normalTail() float64 {
	for {
		if x := s.Exp() / normalEdge; 2*s.Exp() > x*x {
			return normalEdge + x
		}
	}
}

// Exp returns an exponential number with mean 1.
func (s *Source) Exp() float64 {
	for {
		u := s.Uint64()
		layer := u & 255
		x := unit(u) * exponential.x[layer]
		switch {
		case x < exponential.x[layer+1]:
			return x
		case layer == 0:
			return exponentialEdge - math.Log(s.Open())
		case exponential.height(s, layer) < math.Exp(-x):
			return x
		}
	}
}
