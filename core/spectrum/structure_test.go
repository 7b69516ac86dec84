package spectrum_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/stat"

	"hyperlat/core/internal/testkit"
	"hyperlat/core/model"
	. "hyperlat/core/spectrum"
	"hyperlat/core/window"
)

// TestTapersAgainstTheirDefinition takes each taper's transform by quadrature.
func TestTapersAgainstTheirDefinition(t *testing.T) {
	const width, height = 12.0, 9.0
	origin := []float64{-700, 50}
	type weight = func(x []float64) float64
	sine := func(i, j float64) weight {
		return func(x []float64) float64 { return math.Sin(math.Pi*i*x[0]/width) * math.Sin(math.Pi*j*x[1]/height) }
	}
	across := func(j float64) weight {
		return func(x []float64) float64 { return math.Sin(math.Pi * j * x[1] / height) }
	}
	bell := func(u float64) float64 {
		return math.Exp(-18*(u-0.5)*(u-0.5)) - math.Exp(-18*(u+0.5)*(u+0.5)) - math.Exp(-18*(u-1.5)*(u-1.5))
	}
	// Gauss rules on the box, and in polar coordinates on its largest disc.
	nodes, weights := make([]float64, 48), make([]float64, 48)
	quad.Legendre{}.FixedLocations(nodes, weights, 0, 1)
	integral := func(disc bool, k []float64, f weight) (sum complex128) {
		for i, u := range nodes {
			for j, v := range nodes {
				x, area := []float64{u * width, v * height}, width*height
				if r := u * height / 2; disc {
					x, area = []float64{width/2 + r*math.Cos(2*math.Pi*v), height/2 + r*math.Sin(2*math.Pi*v)}, math.Pi*r*height
				}
				sum += complex(area*weights[i]*weights[j], 0) * directSum(x, []float64{0, 0}, k, f)
			}
		}
		return sum
	}
	for _, c := range []struct {
		method   string
		periodic bool
		tapers   []weight
	}{
		{"multitaper", false, []weight{sine(1, 1), sine(1, 2), sine(2, 1), sine(2, 2)}},
		{"three orders", true, []weight{across(1), across(2), across(3)}},
		{"sine", true, []weight{sine(1, 1)}},
		{"gaussian", false, []weight{func(x []float64) float64 { return bell(x[0]/width) * bell(x[1]/height) }}},
		{"cube", false, []weight{flat}},
		{"ball", false, []weight{flat}},
	} {
		p := poisson(testkit.Must(window.NewBox(origin, []float64{origin[0] + width, origin[1] + height}, c.periodic, false)), 5)
		opt, disc, zero := allMethods[c.method], c.method == "ball", []float64{0, 0}
		opt.KMax = 2.5
		s := testkit.Must(StructureFactor(ctx, p, opt))
		var used []float64
		for x := range slices.Chunk(p.Coords(), 2) {
			if !disc || math.Hypot(x[0]-origin[0]-width/2, x[1]-origin[1]-height/2) <= height/2 {
				used = append(used, x...)
			}
		}
		volume := real(integral(disc, zero, flat))
		intensity := float64(len(used)/2) / volume
		for i, got := range s.Value {
			k, sum, divisor := s.K[2*i:][:2], 0.0, 0.0
			for _, f := range c.tapers {
				norm, transform := real(integral(disc, zero, func(x []float64) float64 { return f(x) * f(x) })), integral(disc, k, f)
				sum += power(directSum(used, origin, k, f)-complex(intensity, 0)*transform) / norm
				divisor += intensity * (1 - power(transform)/norm/volume)
			}
			testkit.Close(t, fmt.Sprint(c.method, " at ", k), got, sum/divisor, 2e-8)
		}
		if s.N != len(used)/2 || s.Tapers != len(c.tapers) || disc != (len(s.Warnings) > 0) {
			t.Errorf("%s describes itself wrongly:\n%v", c.method, s)
		}
	}
}

// shellMeans returns, for each shell, the radial means of n samples and their
// standard errors, and the last spectrum.
func shellMeans(m model.Model, w window.Window, opt Options, edges []float64, n int) (values, errors [][]float64, s *Spectrum) {
	values, errors = make([][]float64, len(edges)-1), make([][]float64, len(edges)-1)
	for seed := range n {
		s = testkit.Must(StructureFactor(ctx, sample(m, w, seed), opt))
		r := testkit.Must(s.Radial(ctx, RadialOptions{Edges: edges}))
		for j := range values {
			values[j], errors[j] = append(values[j], r.Value[j]), append(errors[j], r.StdErr[j])
		}
	}
	return values, errors, s
}

func TestPoissonGivesOneDownToTheLowestWaveNumber(t *testing.T) {
	for _, w := range []window.Window{
		cube(1, 100), cube(3, 6, true, false, false),
		testkit.Must(window.NewBall([]float64{0, 0}, 7)),
		testkit.Must(window.NewCell([][]float64{{10, 0}, {14, 9}}, nil)),
	} {
		for name, opt := range allMethods {
			if opt.KMax = 3; name == "fft" || name == "three orders" {
				continue
			}
			first := testkit.Must(StructureFactor(ctx, poisson(w, 0), opt))
			lowest := math.Inf(1)
			for i := range first.Value {
				lowest = min(lowest, waveNumber(first, i))
			}
			values, _, _ := shellMeans(model.Poisson{Dim: w.Dim(), Intensity: 1}, w, opt, []float64{0, lowest, 3}, 120)
			for j := range values {
				testkit.Mean(t, fmt.Sprintf("%s in %v, shell %d", name, w, j), values[j], 1)
			}
		}
	}
}

func TestModelsAgreeWithTheory(t *testing.T) {
	edges := []float64{1, 1.5, 2.5, 4}
	for _, c := range []struct {
		m       model.Model
		w       window.Window
		methods []string
	}{
		{model.GaussianLattice{Dim: 1, Sigma: 0.3}, cube(1, 1000.3), []string{"multitaper", "gaussian"}},
		{model.GaussianLattice{Dim: 2, Sigma: 0.3}, cube(2, 70.4), []string{"multitaper", "sine"}},
		{model.GaussianLattice{Dim: 3, Sigma: 0.25}, cube(3, 12, true), []string{"multitaper"}},
		{model.MaternCluster{Dim: 2, ParentIntensity: 0.25, ClusterSize: 4, Radius: 0.8}, cube(2, 50), []string{"multitaper", "fft"}},
	} {
		for _, name := range c.methods {
			opt := allMethods[name]
			opt.KMax = 4
			values, _, s := shellMeans(c.m, c.w, opt, edges, 20)
			theory := *s
			theory.Value = testkit.Must(model.StructureFactorAt(ctx, c.m, s.K))
			for j, want := range testkit.Must(theory.Radial(ctx, RadialOptions{Edges: edges})).Value {
				testkit.Mean(t, fmt.Sprintf("%s for %T in %v from k = %g", name, c.m, c.w, edges[j]), values[j], want)
			}
		}
	}
}

// TestTapersRemoveTheEdgesFloor uses S = 1 − exp(−σ²k²) ≈ σ²k². Smoothing by sine
// tapers of the orders 1 and 2 adds σ² times their mean (π·order/L)² on each axis.
func TestTapersRemoveTheEdgesFloor(t *testing.T) {
	const side, sigma = 60.5, 0.25
	m, edges := model.GaussianLattice{Dim: 2, Sigma: sigma}, []float64{4 * math.Pi / side, 0.4}
	values, _, s := shellMeans(m, cube(2, side), Options{KMax: 0.4}, edges, 100)
	theory := *s
	for i := range s.Value {
		theory.Value[i] = -math.Expm1(-sigma * sigma * (math.Pow(waveNumber(s, i), 2) + 5*math.Pow(math.Pi/side, 2)))
	}
	want := testkit.Must(theory.Radial(ctx, RadialOptions{Edges: edges})).Value[0]
	testkit.Mean(t, "the multitaper estimate", values[0], want)
	testkit.Close(t, "kmin", s.KMin, edges[0], 1e-12)
	if bare, _, _ := shellMeans(m, cube(2, side), Options{KMax: 0.4, Method: "tapered", Taper: "cube"}, edges, 100); stat.Mean(bare[0], nil) < 2*want {
		t.Errorf("without a taper the mean is %g, against %g: this case shows no floor", stat.Mean(bare[0], nil), want)
	}
}

// TestStandardErrors compares them with the spread between samples, for thin and
// thick shells. Sampling gives the ratio an error of 1/√(2n); the formula treats
// the correlations as Gaussian, for which the manual allows 25%.
func TestStandardErrors(t *testing.T) {
	testkit.Slow(t)
	const n = 200
	for name, opt := range allMethods {
		opt.KMax = 3
		values, errors, _ := shellMeans(model.Poisson{Dim: 2, Intensity: 1}, cube(2, 24), opt, []float64{1.5, 1.76, 3}, n)
		for j := range values {
			ratio := math.Sqrt(stat.MomentAbout(2, errors[j], 0, nil)) / stat.StdDev(values[j], nil)
			testkit.Close(t, fmt.Sprintf("log of the reported over the true error, %s, shell %d", name, j), math.Log(ratio), 0, max(0.25, testkit.Sigmas/math.Sqrt(2*n)))
		}
	}
}

func TestTorusNeedsNoTaper(t *testing.T) {
	p := poisson(cube(2, 15, true), 6)
	s, plain := testkit.Must(StructureFactor(ctx, p, Options{Orders: 3})), testkit.Must(ScatteringIntensity(ctx, p, ScatteringOptions{}))
	if !slices.Equal(s.Value, plain.Value) || !strings.Contains(s.String(), "orders has no effect") {
		t.Errorf("on a torus the multitaper estimate should be the scattering intensity, and say so:\n%v", s)
	}
}

func TestBallTaperUsesAllOfABall(t *testing.T) {
	p := poisson(testkit.Must(window.NewBall([]float64{1, 2, 3}, 5)), 7)
	if s := testkit.Must(StructureFactor(ctx, p, allMethods["ball"])); s.N != p.Len() || len(s.Warnings) > 0 {
		t.Errorf("got\n%v", s)
	}
	if s := testkit.Must(StructureFactor(ctx, p, Options{KMax: 3})); s.N >= p.Len() || !strings.Contains(s.String(), "37% of the window") {
		t.Errorf("got\n%v", s)
	}
}

func TestPolygonUsesABoxInside(t *testing.T) {
	p := poisson(testkit.Must(window.NewPolygon([]float64{0, 0, 15, 0, 15, 9, 7, 9, 7, 14, 0, 14})), 8)
	s := testkit.Must(StructureFactor(ctx, p, Options{KMax: 3}))
	part := testkit.Must(p.Crop(testkit.Must(window.NewBox([]float64{0, 0}, []float64{15, 9}))))
	want := testkit.Must(StructureFactor(ctx, part, Options{KMax: 3}))
	if s.N != part.Len() || !floats.EqualApprox(s.Value, want.Value, 1e-3) || !strings.Contains(s.String(), "79% of the window") {
		t.Errorf("got\n%v\nwant that of\n%v", s, want)
	}
}
