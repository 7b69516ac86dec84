package cells

import (
	"fmt"
	"math"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"hyperlat/core/internal/rng"
	"hyperlat/core/internal/testkit"
	"hyperlat/core/job"
	"hyperlat/core/pattern"
	"hyperlat/core/window"
)

// printed fails unless got rounds to want, which has six digits.
func printed(t *testing.T, what string, got, want float64) {
	t.Helper()
	testkit.Close(t, what, got, want, 0.500001*math.Pow(10, math.Floor(math.Log10(want))-5))
}

func TestAgreesWithVoro(t *testing.T) {
	var cases []struct {
		Name                 string
		Sides, Points, Radii []float64
		Periodic             []bool
		Cells                map[int][]float64
	}
	testkit.Reference(t, "voro.json", &cases)
	testkit.EachLevel(t, func(t *testing.T) {
		empty := 0
		for _, c := range cases {
			w := testkit.Must(window.NewBox([]float64{0, 0, 0}, c.Sides, c.Periodic...))
			r := compute(patternOf(w, c.Points...), Options{Radii: c.Radii})
			fills(t, r, true)
			empty += r.NEmpty
			for i := range r.N {
				want, name := c.Cells[i], fmt.Sprintf("%s, cell %d", c.Name, i)
				if r.Empty[i] != (want == nil) {
					t.Fatalf("%s: empty is %v", name, r.Empty[i])
				} else if want == nil {
					continue
				}
				printed(t, name+": volume", r.Volume[i], want[0])
				printed(t, name+": surface", r.Surface[i], want[1])
				testkit.Close(t, name+": centroid", apart(w, r.Centroid[3*i:][:3], want[2:5]), 0, 1e-5)
				var neighbors []int32
				for _, j := range want[5:] {
					if j >= 0 {
						neighbors = append(neighbors, int32(j))
					}
				}
				if got := slices.Sorted(slices.Values(r.Neighbors(i))); r.Faces[i] != len(want)-5 || !slices.Equal(got, neighbors) {
					t.Errorf("%s has %d faces and the neighbours %v, want %v", name, r.Faces[i], got, want[5:])
				}
			}
		}
		if empty < 10 {
			t.Errorf("only %d cells are empty", empty)
		}
	})
}

// measuredColumns returns three columns of a file of measured numbers, as rows, and the column after them.
func measuredColumns(t *testing.T, name string, first int) (coords, next []float64) {
	for line := range strings.Lines(string(testkit.Must(os.ReadFile(testkit.Measured(t, name))))) {
		var row [5]float64
		if n, _ := fmt.Sscan(strings.ReplaceAll(line, ",", " "), &row[0], &row[1], &row[2], &row[3], &row[4]); n > 0 {
			coords, next = append(coords, row[first:first+3]...), append(next, row[first+3])
		}
	}
	return coords, next
}

func measuredGrains(t *testing.T) *Result {
	coords, radii := measuredColumns(t, "niti_generators.txt", 1)
	return compute(patternOf(testkit.Must(window.NewBox([]float64{30, 30, 0}, []float64{70, 70, 85}, true)), coords...), Options{Radii: radii})
}

// The values are those of voro++ 0.4.6, and the centroids come from voxels of 0.25.
func TestMeasuredGrains(t *testing.T) {
	r := measuredGrains(t)
	w := r.Pattern.Window()
	fills(t, r, true)
	printed(t, "the volume's sd", r.VolumeSD, 58.8755)
	printed(t, "mean faces", r.Typical.Faces, 14.9817)
	printed(t, "mean surface", r.Typical.Surface, 92.4103)
	printed(t, "the first volume", r.Volume[0], 81.3165)
	printed(t, "the first surface", r.Surface[0], 111.354)
	if r.NEmpty != 0 || r.Faces[0] != 17 {
		t.Errorf("%d cells are empty, and the first has %d faces", r.NEmpty, r.Faces[0])
	}
	// The file leaves out the cells that held no voxel. Of a cell of a few voxels, it has only a place in the cell.
	centres, _ := measuredColumns(t, "niti_centres.csv", 0)
	const voxel = 0.25
	var errors []float64
	for i, volume := range r.Volume {
		distance, small := apart(w, centres[:3], r.Centroid[3*i:][:3]), volume < 4*voxel*voxel*voxel
		if distance <= voxel || small && distance < r.Diameter[i] {
			centres, errors = centres[3:], append(errors, distance)
		} else if !small {
			t.Fatalf("the centroid of cell %d is %g from %v", i, distance, centres[:3])
		}
	}
	slices.Sort(errors)
	testkit.Close(t, "the centroids matched", float64(len(errors)), 1960, 0)
	t.Logf("the median distance is %.3g, and the largest are %.3g", errors[980], errors[1955:])
}

func TestLatticesHaveTheirKnownCells(t *testing.T) {
	tilted := testkit.Must(window.NewCell([][]float64{{0, 0.5, 0.5}, {0.5, 0, 0.5}, {3.5, 4, 6.5}}, nil)) // A long basis of fcc.
	far := crystal(5, []float64{0.1, 0.1, 0.1}, fcc...)
	shifted := slices.Clone(far.Coords())
	floats.AddConst(1000, shifted)
	for name, c := range map[string]struct {
		p    *pattern.Pattern
		want Measures
	}{
		"square":        {crystal(7, []float64{1, 1}, 0, 0), Measures{1, 4, math.Sqrt2, 4}},
		"hexagonal":     {hexagonal, Measures{math.Sqrt(3) / 2, 2 * math.Sqrt(3), 2 / math.Sqrt(3), 6}},
		"one point":     {crystal(1, []float64{1, 2, 3}, 0.3, 0.3, 0.3), Measures{6, 22, math.Sqrt(14), 6}},
		"simple cubic":  {crystal(7, []float64{0.3, 0.3, 0.3}, 0, 0, 0), Measures{0.027, 0.54, 0.3 * math.Sqrt(3), 6}},
		"fcc":           {crystal(4, unitCube, fcc...), Measures{0.25, 1.5 * math.Sqrt2, 1, 12}},
		"fcc, tilted":   {patternOf(tilted, 0.1, 0.2, 0.3), Measures{0.25, 1.5 * math.Sqrt2, 1, 12}},
		"bcc":           {crystal(5, unitCube, bcc...), Measures{0.5, (6 + 12*math.Sqrt(3)) / 8, math.Sqrt(5) / 2, 14}},
		"fcc, far away": {patternOf(testkit.Must(window.NewBox([]float64{1000, 1000, 1000}, []float64{1000.5, 1000.5, 1000.5}, true)), shifted...), Measures{0.25e-3, 0.015 * math.Sqrt2, 0.1, 12}},
	} {
		t.Run(name, func(t *testing.T) {
			r := compute(c.p, Options{})
			fills(t, r, true)
			for i := range r.N {
				got := []float64{r.Volume[i] / c.want.Volume, r.Surface[i] / c.want.Surface, r.Diameter[i] / c.want.Diameter, float64(r.Faces[i]) / c.want.Faces}
				if !floats.EqualApprox(got, []float64{1, 1, 1, 1}, 1e-10) {
					t.Fatalf("cell %d has these multiples of the volume, surface, diameter and faces: %v", i, got)
				}
			}
		})
	}
}

// Noise of about the slack is what could tear a cell.
func TestNearlyDegenerateLattices(t *testing.T) {
	testkit.EachLevel(t, func(t *testing.T) {
		for _, p := range []*pattern.Pattern{crystal(6, unitCube, 0, 0, 0), crystal(4, unitCube, fcc...), crystal(16, []float64{1, 1}, 0, 0)} {
			for noise := 1e-16; noise < 1e-7; noise *= 2.5 {
				coords, random := slices.Clone(p.Coords()), rng.New(1)
				for i := range coords {
					coords[i] += 0.25 + noise*(random.Open()-0.5)
				}
				r := compute(patternOf(p.Window(), coords...), Options{})
				fills(t, r, false)
				testkit.Close(t, "the spread of the volumes", slices.Max(r.Volume)-slices.Min(r.Volume), 0, 1e-11+10*noise)
				testkit.Close(t, "the spread of the surfaces", slices.Max(r.Surface)-slices.Min(r.Surface), 0, 1e-10+40*noise)
			}
		}
	})
}

func TestAwkwardPatternsFillTheirWindows(t *testing.T) {
	windows := []window.Window{
		box(false, 7, 9), box(true, 7, 9), box(false, 4, 5, 6), box(true, 4, 5, 6), box(true, 30, 30, 0.01), box(false, 1000, 1, 1),
		testkit.Must(window.NewCell([][]float64{{0, 5}, {6, 17}}, []float64{-3, 2})),
		testkit.Must(window.NewCell([][]float64{{5, 0, 0}, {12, 4, 0}, {-3, 7, -5}}, nil)),
		testkit.Must(window.New(window.Spec{Type: "cell", Basis: [][]float64{{5, 0, 0}, {7, 4, 0}, {3, 2, 5}}, Periodic: []bool{true, false, true}})),
		testkit.Must(window.New(window.Spec{Type: "cell", Basis: [][]float64{{5, 0, 0}, {2, 4, 0}, {3, 2, -5}}, Periodic: []bool{false, false, false}})),
	}
	testkit.EachLevel(t, func(t *testing.T) {
		for k, w := range windows {
			d, seed := w.Dim(), uint64(k)
			even := uniform(w, 400, seed)
			clustered, line := slices.Clone(even.Coords()), slices.Clone(even.Coords())
			for i := range clustered {
				first, second := even.Coords()[i%d], even.Coords()[d+i%d]
				line[i] = first + float64(i/d)/400*(second-first)
				if i > 20*d {
					clustered[i] = first + 1e-4*(clustered[i]-first)
				}
			}
			giant := randomRadii(400, even.Spacing()/2, seed)
			giant[7] = 4 * even.Spacing()
			for name, c := range map[string]struct {
				p     *pattern.Pattern
				radii []float64
			}{
				"one": {uniform(w, 1, seed), nil}, "three": {uniform(w, 3, seed), []float64{0, 2, 1}}, "even": {even, nil},
				"radii": {even, randomRadii(400, 2*even.Spacing(), seed)}, "giant": {even, giant},
				"clustered": {patternOf(w, clustered...), nil}, "line": {patternOf(w, line...), nil},
			} {
				t.Run(fmt.Sprint(k, name), func(t *testing.T) { fills(t, compute(c.p, Options{Radii: c.radii}), true) })
			}
		}
	})
}

func TestACellWithThousandsOfFaces(t *testing.T) {
	coords := []float64{2, 2, 2}
	for x := range slices.Chunk(uniform(testkit.Must(window.NewBall([]float64{0, 0, 0}, 1)), 3000, 1).Coords(), 3) {
		norm := floats.Norm(x, 2)
		coords = append(coords, 2+x[0]/norm, 2+x[1]/norm, 2+x[2]/norm)
	}
	r := compute(patternOf(box(false, 4, 4, 4), coords...), Options{})
	fills(t, r, true)
	testkit.Close(t, "faces", float64(r.Faces[0]), 3000, 0)
	testkit.Close(t, "the volume, nearly a ball's", r.Volume[0], math.Pi/6, 0.002)
}

func TestDuplicatesAndFlatCellsAreEmpty(t *testing.T) {
	p := uniform(box(true, 3, 3, 3), 50, 1)
	once, thrice := compute(p, Options{}), compute(patternOf(p.Window(), slices.Repeat(p.Coords(), 3)...), Options{})
	fills(t, thrice, true)
	if thrice.NEmpty != 100 || !floats.EqualApprox(thrice.Volume[:50], once.Volume, 1e-12) || !slices.Equal(thrice.Faces[:50], once.Faces) {
		t.Errorf("%d cells are empty, or the first of each point differ", thrice.NEmpty)
	}
	for name, c := range map[string]struct {
		p           *pattern.Pattern
		radii, want []float64
	}{
		"the larger takes all": {patternOf(box(false, 2, 1), 0.5, 0.5, 0.5, 0.5, 1.5, 0.5), []float64{0.1, 0.2, 0.2}, []float64{0, 1, 1}},
		"across a period":      {patternOf(box(true, 2, 1), 2, 0.5, 0, 0.5, 1, 0.5), nil, []float64{1, 0, 1}},
		"squeezed flat":        {patternOf(box(false, 4, 1), 2, 0.5, 1, 0.5, 3, 0.5), []float64{0, 1, 1}, []float64{0, 2, 2}},
		"all in one place":     {patternOf(box(false, 2, 1), slices.Repeat([]float64{1, 1}, 5000)...), nil, append([]float64{2}, make([]float64, 4999)...)},
	} {
		r := compute(c.p, Options{Radii: c.radii})
		if fills(t, r, true); !floats.EqualApprox(r.Volume, c.want, 1e-12) {
			t.Errorf("%s: the volumes are %v", name, r.Volume[:3])
		}
	}
}

// A prism over a cell in the plane is a cell in space, which voro++ has checked.
func TestThePlaneAgreesWithPrisms(t *testing.T) {
	for _, periodic := range []bool{false, true} {
		p, radii := uniform(box(periodic, 12, 15), 180, 2), randomRadii(180, 1, 2)
		var raised []float64
		for x := range slices.Chunk(p.Coords(), 2) {
			raised = append(raised, x[0], x[1], 0.5)
		}
		flat, prisms := compute(p, Options{Radii: radii}), compute(patternOf(box(periodic, 12, 15, 1), raised...), Options{Radii: radii})
		for i := range flat.N {
			if testkit.Close(t, "area", flat.Volume[i], prisms.Volume[i], 1e-12); flat.Empty[i] {
				continue
			}
			testkit.Close(t, "perimeter", flat.Surface[i], prisms.Surface[i]-2*prisms.Volume[i], 1e-12)
			testkit.Close(t, "diameter", math.Hypot(flat.Diameter[i], 1), prisms.Diameter[i], 1e-12)
			testkit.Close(t, "sides", float64(flat.Faces[i]+2), float64(prisms.Faces[i]), 0)
			testkit.Close(t, "centroid", apart(p.Window(), flat.Centroid[2*i:][:2], prisms.Centroid[3*i:][:2]), 0, 1e-11)
		}
	}
}

func TestCellsDoNotDependOnThreadsOrUnits(t *testing.T) {
	// The second window is long, so that the picture of its cells has few pixels.
	p, few := uniform(box(false, 13, 13, 13), 2200, 3), uniform(box(false, 25, 2), 50, 3)
	for q, opt := range map[*pattern.Pattern]Options{p: {Radii: randomRadii(2200, 0.7, 3)}, few: {Radii: randomRadii(50, 0.7, 3), Kind: johnsonMehl}} {
		text := func(threads int) string {
			r := testkit.Must(Compute(job.WithThreads(ctx, threads), q, opt))
			return fmt.Sprint(r.Summary, r.Volume, r.Centroid, r.Weight, r.NeighborList, r.Picture)
		}
		if text(1) != text(3) {
			t.Errorf("the cells of %v depend on the threads", q)
		}
	}
	usual := compute(p, Options{})
	for _, unit := range []float64{1e-40, 3e40} {
		scaled := compute(testkit.Must(p.Rescale(unit)), Options{})
		if !reflect.DeepEqual(scaled.Faces, usual.Faces) || !reflect.DeepEqual(scaled.Interior, usual.Interior) {
			t.Errorf("the cells change with the unit %g", unit)
		}
		testkit.Close(t, "the volume's error", scaled.StdErr.Volume/unit/unit/unit, usual.StdErr.Volume, 1e-12)
	}
}

func TestCenters(t *testing.T) {
	p := testkit.Must(patternOf(box(false, 4, 1), 2, 0.5, 0.2, 0.1, 3, 0.1).WithMarks(pattern.Marks{Labels: pattern.NewLabels([]string{"a", "b", "c"})}))
	centers := testkit.Must(compute(p, Options{Radii: []float64{0, 3, 3}}).Centers(CentersOptions{Weighted: true}))
	if !floats.EqualApprox(centers.Coords(), []float64{0.8, 0.5, 2.8, 0.5}, 1e-12) || !floats.EqualApprox(centers.Weights(), []float64{1.6, 2.4}, 1e-12) ||
		!slices.Equal(centers.Labels().Codes, []int32{1, 2}) || len(centers.Warnings()) != 1 {
		t.Errorf("got %v with %v and %q", centers.Coords(), centers.Marks(), centers.Warnings())
	}
}

func TestCentersKeepTheFrame(t *testing.T) {
	want := pattern.Frame{Index: 3}
	p := patternOf(box(false, 4, 1), 2, 0.5, 0.2, 0.1, 3, 0.1).WithFrame(want)
	if got, ok := testkit.Must(compute(p, Options{}).Centers(CentersOptions{})).Frame(); !ok || got != want {
		t.Errorf("got the frame %v, want %v", got, want)
	}
}
