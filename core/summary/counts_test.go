package summary_test

import (
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"hyperlat/core/internal/region/regiontest"
	"hyperlat/core/internal/rng"
	"hyperlat/core/internal/testkit"
	"hyperlat/core/model"
	"hyperlat/core/pattern"
	"hyperlat/core/summary"
	"hyperlat/core/window"
)

func TestFryHoldsTheVectorsOfEachSlab(t *testing.T) {
	inEachWindow(t, 80, func(t *testing.T, p *pattern.Pattern) {
		sample := testkit.Must(summary.Fry(t.Context(), p, summary.FryOptions{RMax: 3, Thickness: 1, MaxVectors: 11}))
		for i, slab := range testkit.Must(summary.Fry(t.Context(), p, summary.FryOptions{RMax: 3, Thickness: 1})).Slabs {
			axes := map[string][3]int{"x": {0, 1, 2}, "xy": {0, 1, 2}, "xz": {0, 2, 1}, "yz": {1, 2, 0}}[slab.Plane]
			count, moment := 0, 0.0
			allPairs(p, 3, func(_ int, _, h vec, _ float64) {
				if h = append(slices.Clone(h), 0, 0); math.Abs(h[axes[2]]) <= 0.5 {
					count, moment = count+1, moment+math.Exp(h[axes[0]]+h[axes[1]]/2)
				}
			})
			for j, x := range slab.X {
				moment -= math.Exp(x + slab.Y[j]/2)
			}
			if slab.Total != count || len(slab.X) != count || math.Abs(moment) > 1e-8 || sample.Slabs[i].Total != count || len(sample.Slabs[i].X) != 10 {
				t.Errorf("%s: %d vectors, want %d; the moments differ by %g", slab.Plane, slab.Total, count, moment)
			}
		}
	})
}

func TestNeighborAngles(t *testing.T) {
	// One pair along (1, 1, −√3), and a point that is nearer to the boundary than to them.
	p := testkit.Must(pattern.New(vec{5, 5, 5, 6, 6, 5 - math.Sqrt(3), 1, 1, 1}, cube(3, 10, false)))
	a := testkit.Must(summary.NeighborAngles(t.Context(), p, summary.NeighborAnglesOptions{Bins: 4}))
	for i, degrees := range []vec{{45, 225}, {300, 120}, {300, 120}} {
		for j, want := range degrees {
			testkit.Close(t, a.Planes[i].Plane, a.Planes[i].Angles[j]*180/math.Pi, want, 1e-12)
		}
	}
	if a.Used != 2 || !slices.Equal(a.Planes[1].Counts, []int{0, 1, 0, 1}) {
		t.Errorf("got %+v", *a)
	}
	thin := testkit.Must(window.NewBox(vec{0, 0}, vec{300, 1.5}))
	meanOver(t, "cos 2θ", model.Poisson{Dim: 2, Intensity: 1}, thin, 200, vec{0}, func(p *pattern.Pattern) vec {
		sum := 0.0
		for _, angle := range testkit.Must(summary.NeighborAngles(t.Context(), p, summary.NeighborAnglesOptions{})).Planes[0].Angles {
			sum += math.Cos(2 * angle)
		}
		return vec{sum}
	})
}

func TestBoxCounts(t *testing.T) {
	inEachWindow(t, 500, func(t *testing.T, p *pattern.Pattern) {
		b := testkit.Must(summary.BoxCounts(t.Context(), p, summary.BoxCountsOptions{Side: 1.7, Gap: 0.3}))
		for i, count := range b.Counts {
			box := testkit.Must(window.Transform(cube(p.Dim(), 1.7, false), 1, b.Lower[i*p.Dim():][:p.Dim()]))
			if inside := testkit.Must(p.Crop(box)); inside.Len() != count || len(inside.Warnings()) > 0 {
				t.Fatalf("%v holds %d points, not %d: %v", box, inside.Len(), count, inside.Warnings())
			}
		}
	})
	// Flimmel's layout.
	b := testkit.Must(summary.BoxCounts(t.Context(), uniform(cube(3, 16.877, false), 4807, 1), summary.BoxCountsOptions{Side: 2.7, Gap: 1.5}))
	testkit.Close(t, "boxes", float64(len(b.Counts)), 64, 0)
	testkit.Close(t, "dispersion", b.Dispersion, 1, testkit.Sigmas*math.Sqrt(2.0/63))
}

func trend(t *testing.T, p *pattern.Pattern) *summary.Profiles {
	return testkit.Must(summary.AxisCounts(t.Context(), p, summary.AxisCountsOptions{}))
}

func TestAxisCountsFollowTheWindowsShape(t *testing.T) {
	inEachWindow(t, 20000, func(t *testing.T, p *pattern.Pattern) {
		for _, axis := range trend(t, p).Axes {
			for i, count := range axis.Counts {
				testkit.Rate(t, "points in a slab", count, p.Len(), axis.Expected[i]/float64(p.Len()))
			}
		}
	})
}

func TestStationaryPatternsRarelyHaveATrend(t *testing.T) {
	testkit.Slow(t)
	const n = 200
	for _, w := range []window.Window{cube(1, 500.3, false), cube(3, 10.5, false), regiontest.Mask(35, 31, 24), testkit.Must(window.NewCylinder(vec{0, 0, 0}, 5.2, 12.5))} {
		for _, m := range []model.Model{
			model.Poisson{Dim: w.Dim(), Intensity: 1},
			model.GaussianLattice{Dim: w.Dim(), Sigma: 0.02, Intensity: 1},
			model.GaussianLattice{Dim: w.Dim(), Sigma: 0.3, Range: 2.5, Intensity: 1},
		} {
			sampler, alarms := testkit.Must(model.NewSampler(t.Context(), m, w)), 0
			for i := range n {
				if trend(t, testkit.Must(sampler.Sample(t.Context(), 1, i))).Trend {
					alarms++
				}
			}
			if float64(alarms) > 0.01*n+testkit.Sigmas*math.Sqrt(0.01*n) {
				t.Errorf("%d of %d samples of %+v in %v have a trend", alarms, n, m, w)
			}
		}
	}
}

func TestTrendsAreFound(t *testing.T) {
	w := cube(2, 70, false)
	lattice := testkit.Must(model.Sample(t.Context(), model.GaussianLattice{Dim: 2, Sigma: 0.2, Intensity: 1}, w, 1))
	for words, keep := range map[string]func(x vec) float64{
		"falls along y":             func(x vec) float64 { return 1 - 0.25*x[1]/70 },
		"higher in the middle of x": func(x vec) float64 { return 1 - 0.4*math.Abs(x[0]/35-1) },
	} {
		var coords vec
		s := rng.New(2)
		for x := range slices.Chunk(lattice.Coords(), 2) {
			if s.Float64() < keep(x) {
				coords = append(coords, x...)
			}
		}
		if got := trend(t, testkit.Must(pattern.New(coords, w))).Warnings; len(got) != 1 || !strings.Contains(got[0], words) {
			t.Errorf("the warnings are %q, want %q", got, words)
		}
	}
}

func TestNiTiThinsAlongZ(t *testing.T) {
	var coords vec
	for _, line := range strings.Fields(string(testkit.Must(os.ReadFile(testkit.Measured(t, "niti_centres.csv")))))[1:] {
		for _, field := range strings.Split(line, ",")[:3] {
			coords = append(coords, testkit.Must(strconv.ParseFloat(field, 64)))
		}
	}
	p := testkit.Must(pattern.New(coords, testkit.Must(window.NewBox(vec{30, 30, 0}, vec{70, 70, 85}))))
	if got := trend(t, p).Warnings; len(got) != 1 || !strings.Contains(got[0], "falls along z") {
		t.Errorf("the warnings are %q", got)
	}
}
