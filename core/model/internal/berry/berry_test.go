package berry

import (
	"context"
	"math"
	"slices"
	"testing"

	"hyperlat/core/internal/rng"
	"hyperlat/core/internal/testkit"
)

var background = context.Background()

// direct sums the plane waves and their derivatives.
func (w *Wave) direct(x, y float64) (value float64, j jet) {
	for i, weight := range w.weights {
		kx, ky := w.directions[2*i], w.directions[2*i+1]
		sin, cos := math.Sincos(kx*x + ky*y)
		f, slope := weight*(cos+sin), weight*(cos-sin)
		value, j = value+f, jet{j.x + kx*slope, j.y + ky*slope, j.xx - kx*kx*f, j.xy - kx*ky*f, j.yy - ky*ky*f}
	}
	return value, j
}

func TestCovarianceIsJ0(t *testing.T) {
	for _, diameter := range []float64{0.1, 5, 100, 3000} {
		w, covariance := New(rng.New(1), diameter), 0.0
		for k := range slices.Chunk(w.directions, 2) {
			covariance += math.Cos(k[0]*diameter) / float64(len(w.weights))
		}
		testkit.Close(t, "covariance", covariance, math.J0(diameter), 1e-13)
	}
}

func TestImageIsTheSum(t *testing.T) {
	w, g := New(rng.New(1), 100), Grid{3, -2, 7.1, 501, 970}
	image := testkit.Must(w.Image(background, g))
	for i := len(image) - 1; i >= 0; i -= 479 {
		want, _ := w.direct(g.X+float64(i/g.Ny)*g.Step, g.Y+float64(i%g.Ny)*g.Step)
		testkit.Close(t, "wave", image[i], want, 1e-9)
	}
}

func TestExtremaAreExactAndComplete(t *testing.T) {
	testkit.Slow(t)
	const side = 300
	w := New(rng.New(1), 1.5*side)
	var counts []int
	for _, step := range []float64{Step, Step / 3} {
		count := 0
		for x := range slices.Chunk(testkit.Must(w.extrema(background, side, side, step)), 2) {
			if min(x[0], x[1]) < 0 || max(x[0], x[1]) > side {
				continue
			}
			count++
			_, j := w.direct(x[0], x[1])
			if u, v := j.newton(); !(math.Hypot(u, v) < 1e-3*j.det()) {
				t.Errorf("%v is %g from a critical point, whose Hessian has the determinant %g", x, math.Hypot(u, v)/j.det(), j.det())
			}
		}
		counts = append(counts, count)
	}
	if counts[0] != counts[1] {
		t.Errorf("found %d extrema, but %d with smaller pixels", counts[0], counts[1])
	}
}
