package window_test

import (
	"encoding/json"
	"math"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"hyperlat/core/internal/region"
	"hyperlat/core/internal/region/regiontest"
	"hyperlat/core/internal/rng"
	"hyperlat/core/internal/testkit"
	"hyperlat/core/window"
)

type vec = []float64

func each(t *testing.T, test func(t *testing.T, w window.Window)) {
	for _, w := range regiontest.Windows() {
		t.Run(w.Name, func(t *testing.T) { test(t, w.Window) })
	}
}

func direction(s *rng.Source, d int, length float64) vec {
	for h := make(vec, d); ; {
		for a := range h {
			h[a] = 2*s.Float64() - 1
		}
		if norm := floats.Norm(h, 2); norm <= 1 {
			return floats.ScaleTo(h, length/norm, h)
		}
	}
}

func reaches(w window.Window, x, h vec) bool {
	y := floats.AddTo(make(vec, len(x)), x, h)
	w.Wrap(y)
	return w.Contains(y)
}

func TestVolumeAndCovarianceAgreeWithContains(t *testing.T) {
	each(t, func(t *testing.T, w window.Window) {
		const n = 20000
		bounds, hits := testkit.Must(window.NewBox(w.Bounds())), 0
		for x := range slices.Chunk(regiontest.Uniform(bounds, n, 1), w.Dim()) {
			if w.Contains(x) {
				hits++
			}
		}
		testkit.Rate(t, "points inside", hits, n, min(w.Volume()/bounds.Volume(), 1))
		s, points := rng.New(2), regiontest.Uniform(w, n, 3)
		for _, r := range []float64{0, 0.7, 3, 9} {
			h, fixed, turning := direction(s, w.Dim(), r), 0, 0
			for x := range slices.Chunk(points, w.Dim()) {
				if reaches(w, x, h) {
					fixed++
				}
				if reaches(w, x, direction(s, w.Dim(), r)) {
					turning++
				}
			}
			testkit.Rate(t, "shifted points inside", fixed, n, w.SetCovariance(h)/w.Volume())
			testkit.Rate(t, "points inside, shifted any way", turning, n, min(w.MeanSetCovariance(r)/w.Volume(), 1-1e-15))
		}
	})
}

func TestPreparedCovarianceIsTheSame(t *testing.T) {
	each(t, func(t *testing.T, w window.Window) {
		s := rng.New(4)
		for _, reach := range []float64{1, 15} {
			fast := testkit.Must(region.Covariogram(t.Context(), w, reach))
			for i := range 1000 {
				h := direction(s, w.Dim(), reach*s.Float64())
				if i%4 == 0 {
					h[s.IntN(len(h))] = 0
				}
				testkit.Close(t, "c(h)", fast(h), w.SetCovariance(h), 1e-13*w.Volume())
			}
		}
	})
}

func TestBoundaryDistanceIsThatOfTheLargestBall(t *testing.T) {
	each(t, func(t *testing.T, w window.Window) {
		s := rng.New(5)
		for x := range slices.Chunk(regiontest.Uniform(w, 20, 6), w.Dim()) {
			b := w.BoundaryDistance(x)
			testkit.Close(t, "clearance", region.Clearance(w, x, 0.8), min(b, 0.8), 0)
			leaves := math.IsInf(b, 1)
			for range 4000 {
				if !reaches(w, x, direction(s, w.Dim(), min(b, 50))) {
					t.Fatalf("the ball of radius %g about %v leaves the window", b, x)
				}
				leaves = leaves || !reaches(w, x, direction(s, w.Dim(), 1.1*b+0.01))
			}
			if !leaves {
				t.Errorf("a ball larger than %g fits about %v", b, x)
			}
		}
	})
}

func TestMaxRadiusIsWhereTheOverlapEnds(t *testing.T) {
	each(t, func(t *testing.T, w window.Window) {
		s, ends := rng.New(7), len(w.Periods()) > 0
		for range 3000 {
			if h := direction(s, w.Dim(), 0.99*w.MaxRadius()*math.Sqrt(s.Float64())); w.SetCovariance(h) <= 0 {
				t.Fatalf("no overlap at %v, below %g", h, w.MaxRadius())
			}
			ends = ends || w.SetCovariance(direction(s, w.Dim(), 1.05*w.MaxRadius())) == 0
		}
		if !ends {
			t.Errorf("the overlap goes on beyond %g", w.MaxRadius())
		}
	})
}

func TestSpecSurvivesJSON(t *testing.T) {
	each(t, func(t *testing.T, w window.Window) {
		var spec window.Spec
		if err := json.Unmarshal(testkit.Must(json.Marshal(w.Spec())), &spec); err != nil {
			t.Fatal(err)
		}
		if again := testkit.Must(window.New(spec)); !reflect.DeepEqual(again.Spec(), w.Spec()) || again.String() != w.String() {
			t.Errorf("got %v, want %v", again, w)
		}
	})
}

func TestTransform(t *testing.T) {
	each(t, func(t *testing.T, w window.Window) {
		d := w.Dim()
		for _, scale := range []float64{1e-9, 370} {
			shift := vec{1e5 * scale, -3 * scale, 2e4 * scale}[:d]
			moved, factor := testkit.Must(window.Transform(w, scale, shift)), math.Pow(scale, float64(d))
			h := vec{1.1, -0.4, 0.9}[:d]
			testkit.Close(t, "c(h)", moved.SetCovariance(floats.ScaleTo(make(vec, d), scale, h))/factor, w.SetCovariance(h), 1e-9*w.Volume())
			testkit.Close(t, "MaxRadius", moved.MaxRadius()/scale, w.MaxRadius(), 1e-8)
			for x := range slices.Chunk(regiontest.Uniform(w, 100, 8), d) {
				y := floats.AddScaledTo(make(vec, d), shift, scale, x)
				if testkit.Close(t, "b", moved.BoundaryDistance(y)/scale, w.BoundaryDistance(x), 1e-9); !moved.Contains(y) {
					t.Errorf("%v is lost", x)
				}
			}
		}
	})
}

// An L with a hole, as a polygon and as a mask: two independent exact methods.
func TestPolygonEqualsMask(t *testing.T) {
	inside := make([]bool, 8*6)
	for i := range inside {
		x, y := i/6, i%6
		inside[i] = (x < 5 || y < 3) && !(x >= 1 && x < 3 && y == 2)
	}
	mask := testkit.Must(window.NewMask(inside, []int{8, 6}, vec{1}, nil))
	polygon := testkit.Must(window.NewPolygon(vec{0, 0, 0, 6, 5, 6, 5, 3, 8, 3, 8, 0, 0, 0}, vec{1, 2, 3, 2, 3, 3, 1, 3}))
	s := rng.New(9)
	for i := range 3000 {
		h := direction(s, 2, 9*s.Float64())
		if i%2 == 0 {
			h = vec{math.Round(h[0]), math.Round(h[1])}
		}
		testkit.Close(t, "c(h)", polygon.SetCovariance(h), mask.SetCovariance(h), 1e-12)
		if polygon.Contains(h) != mask.Contains(h) {
			t.Fatalf("they differ on whether %v is inside", h)
		}
		if mask.Contains(h) {
			testkit.Close(t, "b", polygon.BoundaryDistance(h), mask.BoundaryDistance(h), 1e-14)
		}
	}
	testkit.Close(t, "the mask's MaxRadius", mask.MaxRadius(), math.Hypot(5, 3), 1e-14)
	testkit.Close(t, "the polygon's MaxRadius", polygon.MaxRadius(), math.Hypot(5, 3), 0.05)
}

func TestManySidedPolygonIsNearlyADisc(t *testing.T) {
	var vertices vec
	for i := range 4000 {
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / 4000)
		vertices = append(vertices, cos, sin)
	}
	polygon, disc := testkit.Must(window.NewPolygon(vertices)), testkit.Must(window.NewBall(vec{0, 0}, 1))
	// Their areas differ by 1.3e-6.
	testkit.Close(t, "mean c", polygon.MeanSetCovariance(0.2), disc.MeanSetCovariance(0.2), 3e-6)
	testkit.Close(t, "c", polygon.SetCovariance(vec{1, 1}), disc.SetCovariance(vec{1, 1}), 3e-6)
	testkit.Close(t, "width", polygon.MaxRadius(), 2*math.Cos(math.Pi/4000), 1e-12)
}

func TestBoundingIsUnbiased(t *testing.T) {
	box := testkit.Must(window.NewBox(vec{1, 0}, vec{3, 5}))
	var volumes, lefts vec
	for seed := range uint64(4000) {
		w := testkit.Must(window.Bounding(regiontest.Uniform(box, 6, seed), 2))
		volumes, lefts = append(volumes, w.Volume()), append(lefts, w.Spec().Lower[0])
	}
	testkit.Mean(t, "the volume", volumes, 10)
	testkit.Mean(t, "the left face", lefts, 1)
}
