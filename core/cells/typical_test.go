package cells

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"hyperlat/core/internal/rng"
	"hyperlat/core/internal/testkit"
	"hyperlat/core/window"
)

// shapes returns windows of each kind within a cube of side 12.
func shapes() map[string]window.Window {
	inside := make([]bool, 36)
	for k := range inside {
		inside[k] = k/6 < 4 || k%6 < 4
	}
	return map[string]window.Window{
		"square":   box(false, 9, 10),
		"disc":     testkit.Must(window.NewBall([]float64{6, 6}, 6)),
		"polygon":  testkit.Must(window.NewPolygon([]float64{0, 0, 12, 0, 12, 9, 9, 9, 8, 12, 0, 12}, []float64{1, 1, 2, 1, 2, 2})),
		"mask":     testkit.Must(window.NewMask(inside, []int{6, 6}, []float64{2}, nil)),
		"rhombus":  testkit.Must(window.New(window.Spec{Type: "cell", Basis: [][]float64{{9, 0}, {3, 11}}, Periodic: []bool{false, false}})),
		"cube":     box(false, 7, 7, 7),
		"cylinder": testkit.Must(window.NewCylinder([]float64{6, 6, 6}, 4.5, 8)),
	}
}

func TestInteriorCellsAreThoseOfALargerPattern(t *testing.T) {
	for name, w := range shapes() {
		d := w.Dim()
		whole := uniform(box(true, []float64{12, 12, 12}[:d]...), []int{400, 2500}[d-2], 1)
		radii := randomRadii(whole.Len(), whole.Spacing(), 1)
		var rows []int
		var coords, kept []float64
		for i := range radii {
			radii[i] = min(radii[i], 0.8*whole.Spacing()) // So the largest radius is in the window.
			if x := whole.Coords()[i*d:][:d]; w.Contains(x) {
				rows, coords, kept = append(rows, i), append(coords, x...), append(kept, radii[i])
			}
		}
		all, part := compute(whole, Options{Radii: radii}), compute(patternOf(w, coords...), Options{Radii: kept})
		empty := 0
		for i, row := range rows {
			if part.Interior[i] || name != "square" && name != "cube" && name != "rhombus" && part.Volume[i] > 0 {
				testkit.Close(t, name+": a known volume", part.Volume[i], all.Volume[row], 1e-12)
				testkit.Close(t, name+": its faces", float64(part.Faces[i]), float64(all.Faces[row]), 0)
			}
			if part.Interior[i] && part.Empty[i] {
				empty++
			}
		}
		if part.NInterior < part.N/8 || empty == 0 {
			t.Errorf("%s: %d of %d cells are interior, and %d of those empty", name, part.NInterior, part.N, empty)
		}
	}
}

// The weights add up to the expected number of points, and the weighted volumes to the window's. So
// the typical volume is 1 over the intensity, though the plain mean of the interior cells is far less.
func TestWeightsAreUnbiasedInSmallWindows(t *testing.T) {
	testkit.Slow(t)
	for name, w := range shapes() {
		for _, most := range []float64{0, 0.7} {
			var counts, volumes []float64
			for seed := range uint64([]int{150, 50}[w.Dim()-2]) {
				p := uniform(w, rng.New(seed, 1).Poisson(w.Volume()), seed)
				r, volume := compute(p, Options{Radii: randomRadii(p.Len(), most, seed)}), 0.0
				for i, weight := range r.Weight {
					if weight > 0 {
						volume += weight * r.Volume[i]
					}
				}
				counts, volumes = append(counts, floats.Sum(r.Weight)/w.Volume()), append(volumes, volume/w.Volume())
			}
			testkit.Mean(t, name+": the weights", counts, 1)
			testkit.Mean(t, name+": the weighted volumes", volumes, 1)
		}
	}
}

// Meijering (1953) and Gilbert (1962) give the Poisson values.
func TestThePoissonTypicalCell(t *testing.T) {
	for _, c := range []struct {
		w                  window.Window
		surface, faces, sd float64
	}{{box(false, 150, 150), 4, 6, 0.5293}, {box(false, 30, 30, 30), 5.8209, 2 + 48*math.Pi*math.Pi/35, 0.4231}} {
		p := uniform(c.w, int(c.w.Volume()), 4)
		r := compute(p, Options{})
		testkit.Close(t, "volume", r.Typical.Volume, 1, testkit.Sigmas*r.StdErr.Volume)
		testkit.Close(t, "surface", r.Typical.Surface, c.surface, testkit.Sigmas*r.StdErr.Surface)
		testkit.Close(t, "faces", r.Typical.Faces, c.faces, testkit.Sigmas*r.StdErr.Faces)
		testkit.Close(t, "the volume's sd", r.VolumeSD, c.sd, testkit.Sigmas*r.StdErr.Volume)
		// The mean volume is as uncertain as the count. That estimate has some 30 degrees of freedom.
		testkit.Close(t, "the volume's error", r.StdErr.Volume*math.Sqrt(float64(r.NInterior)), 1, testkit.Sigmas/math.Sqrt(60))
		below := 0.0
		for i, weight := range r.Weight {
			if r.Volume[i] <= 1 {
				below += weight
			}
		}
		if got := testkit.Must(VolumeDistribution(ctx, p, []float64{0, 1, 9})); !floats.EqualApprox(got, []float64{0, below / floats.Sum(r.Weight), 1}, 1e-12) {
			t.Errorf("the distribution is %v", got)
		}
	}
}

func TestTooFewCellsAreWarnedOf(t *testing.T) {
	r := compute(uniform(box(false, 2, 2, 2), 8, 1), Options{})
	if !math.IsNaN(r.Typical.Volume) || len(r.Warnings) != 1 || slices.Contains(r.Interior, true) || r.SVG() == "" {
		t.Errorf("got %v", r)
	}
}
