package modes

import (
	"context"
	"math"
	"math/cmplx"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"

	"hyperlat/core/internal/testkit"
	"hyperlat/core/model"
	"hyperlat/core/window"
)

var ctx = context.Background()

// The oracle is Bessel's integral, since math.Jn fails at the zeros of J₀.
func TestBesselAgainstItsIntegral(t *testing.T) {
	for _, x := range []float64{1e-9, 0.3, 1, 2.404825557695773, 17.5, 211.7} {
		for _, orders := range []int{1, 2, 12, 300} {
			table := make([]float64, orders)
			cylindrical.fill(table, x)
			for n, v := range table {
				want := 0.0
				for i := range 400 {
					angle := math.Pi * (float64(i) + 0.5) / 400
					want += math.Cos(float64(n)*angle-x*math.Sin(angle)) / 400
				}
				testkit.Close(t, "J", v, want, 1e-13)
			}
		}
	}
}

// sphericalByIntegral is jₗ(x) = ½ (−i)ˡ ∫ exp(ixt) Pₗ(t) dt.
func sphericalByIntegral(l int, x float64) float64 {
	return quad.Fixed(func(t float64) float64 {
		p, previous := 1.0, 0.0
		for i := 1.0; i <= float64(l); i++ {
			p, previous = ((2*i-1)*t*p-(i-1)*previous)/i, p
		}
		return math.Cos(x*t-float64(l)*math.Pi/2) * p / 2
	}, -1, 1, 60, quad.Legendre{}, 0)
}

func TestZeros(t *testing.T) {
	// Abramowitz and Stegun, tables 9.5 and 10.6.
	j, half := testkit.Must(cylindrical.zeros(ctx, 300)), testkit.Must(spherical.zeros(ctx, 20))
	testkit.Close(t, "j(0,1)", j[0][0], 2.4048255577, 1e-10)
	testkit.Close(t, "j(1,2)", j[1][1], 7.01559, 1e-5)
	testkit.Close(t, "j(8,1)", j[8][0], 12.22509, 1e-5)
	testkit.Close(t, "j(3/2,1)", half[1][0], 4.493409, 1e-6)
	testkit.Close(t, "j(5/2,2)", half[2][1], 9.095011, 1e-6)
	count := 0
	for n, zeros := range j {
		count += len(zeros) * min(n+1, 2)
		for i, z := range zeros {
			testkit.Close(t, "J at its zero", math.Jn(n, z), 0, 1e-13)
			if n > 0 && !(j[n-1][i] < z && (i+1 == len(j[n-1]) || z < j[n-1][i+1])) {
				t.Fatalf("zero %d of order %d does not interlace", i, n)
			}
		}
	}
	// Weyl's law for the disc, whose remainder is O(k^(2/3)).
	testkit.Close(t, "count", float64(count), 300*300/4-300/2, math.Pow(300, 2.0/3))
}

type example struct {
	name     string
	window   window.Window
	periodic []bool
	kmax     float64
}

func examples() []example {
	box := testkit.Must(window.NewBox([]float64{1e4, -3, 2}, []float64{1e4 + 5, 1, 8}))
	return []example{
		{"interval", testkit.Must(window.NewBall([]float64{3}, 20)), []bool{false}, 2},
		{"rectangle", testkit.Must(window.NewBox([]float64{1, 2}, []float64{9, 7})), []bool{false, false}, 4},
		{"box", box, []bool{false, false, false}, 3},
		{"slab", box, []bool{true, false, true}, 3},
		{"rod", box, []bool{false, true, false}, 3},
		{"torus", box, []bool{true, true, true}, 3.5},
		{"cell", testkit.Must(window.NewCell([][]float64{{6, 1}, {-9, 4}}, []float64{2, 3})), []bool{true, true}, 4},
		{"disc", testkit.Must(window.NewBall([]float64{5, -1}, 6)), nil, 3},
		{"cylinder", testkit.Must(window.NewCylinder([]float64{5, -1, 2}, 3, 5)), nil, 3},
		{"ball", testkit.Must(window.NewBall([]float64{5, -1, 2}, 3)), nil, 3.5},
	}
}

// direct evaluates a mode from its definition.
func direct(b *Basis, m mode, x []float64) complex128 {
	switch f := b.family.(type) {
	case *disc:
		n, z := m.index[0], f.zeros[m.index[0]][m.index[1]]
		r, angle := cmplx.Polar(complex(x[0]-f.center[0], x[1]-f.center[1]))
		v := math.Jn(n, z*r/f.radius) / math.Jn(n+1, z)
		if f.height > 0 {
			v *= math.Sqrt2 * math.Sin(math.Pi*float64(m.index[2])*(x[2]-f.center[2]+f.height/2)/f.height)
		}
		return cmplx.Rect(v, float64(n)*angle)
	case *ball:
		l, z := m.index[0], f.zeros[m.index[0]][m.index[1]]
		across, angle := cmplx.Polar(complex(x[0]-f.center[0], x[1]-f.center[1]))
		r, polar := cmplx.Polar(complex(x[2]-f.center[2], across))
		v := sphericalByIntegral(l, z*r/f.radius) / sphericalByIntegral(l+1, z) / math.Sqrt(1.5)
		return cmplx.Rect(v*Legendre(l, m.index[2], polar), float64(m.index[2])*angle)
	case *box:
		v := complex(1, 0)
		for a := range x {
			if phase := math.Pi * float64(m.index[a]) * f.frame.Fraction(a, x); f.sine[a] {
				v *= complex(math.Sqrt2*math.Sin(phase), 0)
			} else {
				v *= cmplx.Rect(1, 2*phase)
			}
		}
		return v
	}
	panic("unknown family")
}

func scatter(w window.Window, n float64) []float64 {
	return testkit.Must(model.Sample(ctx, model.Poisson{Dim: w.Dim(), Intensity: n / w.Volume()}, w, 1)).Coords()
}

func TestSumsMatchDirectSums(t *testing.T) {
	large := example{"large disc", testkit.Must(window.NewBall([]float64{0, 0}, 100)), nil, 1.5}
	for _, e := range append(examples(), large) {
		b := testkit.Must(New(ctx, e.window, e.periodic, e.kmax))
		coords, d := append(scatter(e.window, 200), e.window.Spec().Center...), e.window.Dim()
		sums := testkit.Must(testkit.Must(b.Plan()).Sums(ctx, coords))
		if len(sums) < 10 {
			t.Errorf("%s has only %d modes", e.name, len(sums))
		}
		for j := 0; j < len(sums); j += 1 + len(sums)/200 {
			var want complex128
			for i := 0; i < len(coords); i += d {
				want += direct(b, b.modes[j], coords[i:i+d])
			}
			testkit.Close(t, e.name, cmplx.Abs(sums[j]), cmplx.Abs(want), 200*10*tolerance(d))
		}
	}
}

// The modes have mean 0 and mean square 1, are orthogonal, and solve −Δφ = k²φ.
func TestModesAreOrthonormalEigenfunctions(t *testing.T) {
	for _, e := range examples() {
		b, d := testkit.Must(New(ctx, e.window, e.periodic, e.kmax)), e.window.Dim()
		coords := scatter(e.window, 2000)
		for j := 1; j < len(b.modes); j += 1 + len(b.modes)/6 {
			var mean, square, product []float64
			for i := 0; i < len(coords); i += d {
				v, other := direct(b, b.modes[j], coords[i:i+d]), direct(b, b.modes[j-1], coords[i:i+d])
				mean, square, product = append(mean, real(v)), append(square, real(v*cmplx.Conj(v))), append(product, real(v*cmplx.Conj(other)))
			}
			testkit.Mean(t, e.name+" φ", mean, 0)
			testkit.Mean(t, e.name+" |φ|²", square, 1)
			testkit.Mean(t, e.name+" φφ′", product, 0)

			const h = 1e-3
			x := coords[:d]
			centre, laplacian := direct(b, b.modes[j], x), complex(0, 0)
			for a := range x {
				for _, step := range []float64{h, -h} {
					moved := append([]float64(nil), x...)
					moved[a] += step
					laplacian += (direct(b, b.modes[j], moved) - centre) / (h * h)
				}
			}
			testkit.Close(t, e.name+" Δφ + k²φ", cmplx.Abs(laplacian+complex(b.K[j]*b.K[j], 0)*centre), 0, 1e-3)
		}
	}
}

func TestCountsFollowWeylsLaw(t *testing.T) {
	const k, r, height = 12.0, 5.0, 8.0
	for _, c := range []struct {
		window            window.Window
		surface, excluded float64 // the latter counts the modes whose mean is not 0
	}{
		{testkit.Must(window.NewBall([]float64{0, 0, 0}, r)), 4 * math.Pi * r * r, k * r / math.Pi},
		{testkit.Must(window.NewCylinder([]float64{0, 0, 0}, r, height)), 2 * math.Pi * r * (r + height), k * k * r * height / (8 * math.Pi)},
	} {
		count := 0.0
		for _, w := range testkit.Must(New(ctx, c.window, nil, k)).Weight {
			count += 2 * w
		}
		want := c.window.Volume()*k*k*k/(6*math.Pi*math.Pi) - c.surface*k*k/(16*math.Pi) - c.excluded
		testkit.Close(t, "count", count, want, 0.01*want)
	}
}
