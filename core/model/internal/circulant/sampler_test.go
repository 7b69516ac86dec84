package circulant

import (
	"context"
	"fmt"
	"math"
	"testing"

	"hyperlat/core/internal/linear"
	"hyperlat/core/internal/testkit"
	"hyperlat/core/lattice"
	"hyperlat/core/model/internal/sites"
	"hyperlat/core/window"
)

func poweredExponential(scale, gamma float64) func(float64) float64 {
	return func(r float64) float64 { return -math.Expm1(-math.Pow(r, gamma) / scale) }
}

func prepare(name string, sides []float64, periodic []bool, c Correlation) (*sites.Grid, *Sampler) {
	l := testkit.Must(lattice.Named(name, len(sides)))
	w := testkit.Must(window.NewBox(make([]float64, len(sides)), sides, periodic...))
	g := testkit.Must(sites.New(l, 1, c.Absolute, w, 2))
	c.Shortest = l.Shortest()
	return g, testkit.Must(New(context.Background(), g, c))
}

func TestToleranceIsReachedWithoutPeriods(t *testing.T) {
	for _, sides := range [][]float64{{300}, {20, 20}, {100, 2}, {3, 3, 3}} {
		for _, p := range [][2]float64{{2.5, 2}, {2.5, 0.3}, {50, 2}, {50, 1}, {1000, 1.5}, {1e5, 2}} {
			if _, s := prepare("cubic", sides, nil, Correlation{Variogram: poweredExponential(p[0], p[1])}); s.Error > Tolerance {
				t.Errorf("sides %v, range and gamma %v: error %g", sides, p, s.Error)
			}
		}
	}
}

func TestFieldsHaveTheVariogram(t *testing.T) {
	for _, c := range []struct {
		name         string
		sides        []float64
		periodic     []bool
		scale, gamma float64
		split        bool
	}{
		{"cubic", []float64{40}, nil, 8, 0.7, false},
		{"cubic", []float64{12}, nil, 1000, 1.9, true},
		{"hexagonal", []float64{8, 6}, nil, 200, 1.5, true},
		{"cubic", []float64{1, 2, 1}, nil, 50, 1, true},
		{"hexagonal", []float64{15, 14}, []bool{true}, 2.5, 2, false},
		{"bcc", []float64{13, 3, 3}, []bool{true, false, false}, 2, 2, false},
	} {
		variogram := poweredExponential(c.scale, c.gamma)
		g, s := prepare(c.name, c.sides, c.periodic, Correlation{Variogram: variogram, Absolute: true})
		if s.Error > Tolerance || (s.smooth != nil) != c.split {
			t.Errorf("%+v: error %g, split %v", c, s.Error, s.smooth != nil)
		}
		d := g.Dim
		probes := [][3]int{{}, {1}, {2}, {1}}
		for a := range d {
			probes[2][a], probes[3][a] = 2%g.Shape[a], max(g.Lags[a]-1, g.Shape[a]/2)
		}
		probes[1][0] %= g.Shape[0]
		samples := map[string][]float64{}
		for seed := range uint64(500) {
			f, z := testkit.Must(s.Draw(context.Background(), seed)), make([]float64, 4*d)
			for i, site := range probes {
				f.Read(nil, site, z[i*d:][:d])
			}
			f.Release()
			for a := range d {
				note := func(what string, v float64) { samples[fmt.Sprint(what, a)] = append(samples[fmt.Sprint(what, a)], v) }
				note("variance", z[a]*z[a]-1)
				if d > 1 {
					note("cross-covariance", z[a]*z[d+(a+1)%d])
				}
				for i, site := range probes[1:] {
					gap := z[(i+1)*d+a] - z[a]
					note(fmt.Sprint("variogram at ", site), gap*gap/2-variogram(g.Distance(linear.Vector{float64(site[0]), float64(site[1]), float64(site[2])})))
				}
			}
		}
		for what, excess := range samples {
			testkit.Mean(t, fmt.Sprintf("%+v: excess %s", c, what), excess, 0)
		}
	}
}
