package model

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"hyperlat/core/internal/radial"
	"hyperlat/core/internal/special"
	"hyperlat/core/internal/testkit"
)

var someRadii = []float64{0, 0.3, 0.8, 1, 1.45, 2.1}

// Each model's K and number variance have formulas of their own, so integrating its g checks all three.
func TestKAndVarianceFollowFromG(t *testing.T) {
	testkit.Slow(t)
	for _, m := range []Model{
		GaussianLattice{Dim: 1, Sigma: 0.3, Range: 5, Gamma: 1}, GaussianLattice{Dim: 2, Sigma: 0.02, Intensity: 2}, GaussianLattice{Dim: 2, Sigma: 1.5, Range: 50},
		GaussianLattice{Dim: 3, Sigma: 0.32, Range: 2.5, Lattice: "bcc"}, GaussianLattice{Dim: 3, Sigma: 0.01, Lattice: "fcc"},
		UniformLattice{Dim: 1, A: 1.3}, UniformLattice{Dim: 2, A: 0.4, Lattice: "hexagonal"}, UniformLattice{Dim: 2, A: 1.7, Intensity: 0.7}, UniformLattice{Dim: 3, A: 1},
		StableLattice{Dim: 3, Alpha: 1, Scale: 0.2}, FejerLattice{Dim: 2}, Thinned{GaussianLattice{Dim: 2, Sigma: 0.2}, 0.6},
	} {
		known, info, _ := theoryOf(m)
		derived := theory{g: known.g}.complete(info)
		allClose(t, "K of "+info.Name, testkit.Must(known.k(background, someRadii)), testkit.Must(derived.k(background, someRadii)), 1e-8, 1e-8)
		allClose(t, "variance of "+info.Name, testkit.Must(known.variance(background, someRadii[:4])), testkit.Must(derived.variance(background, someRadii[:4])), 1e-6, 0)
	}
}

func TestRotationMeansFollowFromVectors(t *testing.T) {
	for _, m := range []Model{
		GaussianLattice{Dim: 2, Sigma: 0.3, Range: 2.5}, GaussianLattice{Dim: 3, Sigma: 0.3, Range: 1, Lattice: "fcc"}, StableLattice{Dim: 2, Alpha: 1.3, Scale: 0.25},
		GaussianLattice{Dim: 2, Covariance: [][]float64{{0.09, 0.03}, {0.03, 0.02}}, Range: 2, Intensity: 2},
		GaussianLattice{Dim: 2, Sigma: 0.3, Range: 2, Correlation: "power-law", Gamma: 1.5},
	} {
		known, info, _ := theoryOf(m)
		derived := theory{gAt: known.gAt, sAt: known.sAt}.complete(info)
		allClose(t, "g of "+info.Name, testkit.Must(known.g(background, someRadii[:4])), testkit.Must(derived.g(background, someRadii[:4])), 1e-8, 0)
		allClose(t, "S of "+info.Name, testkit.Must(known.s(background, someRadii[:4])), testkit.Must(derived.s(background, someRadii[:4])), 1e-9, 0)
	}
	m := FejerLattice{Dim: 3, Lattice: "bcc"}
	known, info, _ := theoryOf(m)
	allClose(t, "g of "+info.Name, testkit.Must(known.g(background, someRadii)), testkit.Must(theory{gAt: known.gAt}.complete(info).g(background, someRadii)), 1e-10, 0)
}

// The uniform lattice's g has kinks, which only many directions resolve.
func TestUniformGInSpace(t *testing.T) {
	const n = 200000
	for _, m := range []UniformLattice{{Dim: 3, A: 0.5}, {Dim: 3, A: 1.2, Lattice: "fcc"}} {
		for _, r := range []float64{0.9, 2.6} {
			var x []float64
			for i := range n {
				z := 2*(float64(i)+0.5)/n - 1
				sin, cos := math.Sincos(float64(i) * 2 * math.Pi / math.Phi)
				x = append(x, r*math.Sqrt(1-z*z)*cos, r*math.Sqrt(1-z*z)*sin, r*z)
			}
			mean := 0.0
			for _, g := range testkit.Must(PairCorrelationAt(background, m, x)) {
				mean += g / n
			}
			allClose(t, fmt.Sprintf("g(%g) of %+v", r, m), testkit.Must(PairCorrelation(background, m, []float64{r})), []float64{mean}, 2e-5, 0)
		}
	}
}

func TestGaussianKInThePlaneMatchesPoissonMixtures(t *testing.T) {
	// Sigma 0.02 takes the rule for narrow shells, and 0.03 the longest series.
	for _, sigma := range []float64{0.02, 0.03} {
		r, kappa := []float64{0.85, 0.95, 1, 1.05, 1.15}, 2*sigma*sigma
		want := make([]float64, len(r))
		for i := range r {
			for j := 0.0; j < 2000; j++ {
				weight := distuv.Poisson{Lambda: 0.5 / kappa}.Prob(j) + distuv.Poisson{Lambda: 1 / kappa}.Prob(j)
				want[i] += 4 * weight * distuv.ChiSquared{K: 2 + 2*j}.CDF(r[i]*r[i]/kappa)
			}
		}
		allClose(t, fmt.Sprint("K at sigma ", sigma), testkit.Must(KFunction(background, GaussianLattice{Dim: 2, Sigma: sigma}, r)), want, 0, 1e-9)
	}
}

func TestPerfectLatticeCountsTies(t *testing.T) {
	allClose(t, "K", testkit.Must(KFunction(background, UniformLattice{Dim: 3, Intensity: 1000}, []float64{0, 0.0999, 0.1, 0.1 * math.Sqrt2, 0.2})), []float64{0, 0, 0.006, 0.018, 0.032}, 1e-15, 0)
	// An interval of length n + f holds n + 1 points with probability f.
	allClose(t, "variance", testkit.Must(NumberVariance(background, GaussianLattice{Dim: 1}, []float64{0.1, 1, 10.25})), []float64{0.16, 0, 0.25}, 1e-12, 0)
}

// On the line, the difference of two Cauchy numbers has a wrapped density in closed form.
func TestCauchyLatticeOnTheLine(t *testing.T) {
	for _, scale := range []float64{0.002, 0.1, 3} {
		c, want := 2*scale, make([]float64, len(someRadii))
		for i, r := range someRadii {
			want[i] = math.Sinh(2*math.Pi*c)/(math.Cosh(2*math.Pi*c)-math.Cos(2*math.Pi*r)) - c/(math.Pi*(c*c+r*r))
		}
		allClose(t, fmt.Sprint("g at scale ", scale), testkit.Must(PairCorrelation(background, StableLattice{Dim: 1, Alpha: 1, Scale: scale}, someRadii)), want, 1e-9, 1e-9)
	}
}

func TestParetoTransformMatchesQuadrature(t *testing.T) {
	rule := radial.Gauss(16)
	for d := 1; d <= 3; d++ {
		for _, alpha := range []float64{2, 2.5, 20} {
			for _, k := range []float64{0.3, 1.9, 2.1, 37.3, 125} {
				phi := 0.0
				for lo := 1.0; lo < 3000/k+20; lo += min(4/k, lo/4) {
					phi += rule.Integral(lo, lo+min(4/k, lo/4), func(t float64) float64 { return alpha * radial.Form(d, k*t) * math.Pow(t, -alpha-1) })
				}
				allClose(t, fmt.Sprint("S at d, alpha, k = ", d, alpha, k), testkit.Must(StructureFactor(background, ParetoLattice{Dim: d, Alpha: alpha, Scale: 1}, []float64{k})), []float64{1 - phi*phi}, 1e-11, 0)
			}
		}
	}
}

func TestLongRangeSMatchesADirectSum(t *testing.T) {
	m, k := GaussianLattice{Dim: 1, Sigma: 0.4, Range: 3, Gamma: 0.5}, []float64{0.01, 1, 6.2, 9}
	want := make([]float64, len(k))
	for j, k := range k {
		v := 0.16 * k * k
		want[j] = 1 - math.Exp(-v)
		for i := 1.0; i < 20000; i++ {
			want[j] += 2 * math.Cos(k*i) * math.Exp(-v) * math.Expm1(v*math.Exp(-math.Sqrt(i)/3))
		}
	}
	allClose(t, "S", testkit.Must(StructureFactor(background, m, k)), want, 0, 1e-9)
	allClose(t, "S at vectors", testkit.Must(StructureFactorAt(background, m, k)), want, 0, 1e-9)
}

func TestClassesAndExponentsAreThoseOfS(t *testing.T) {
	powerLaw := func(d int, gamma float64) Model {
		return GaussianLattice{Dim: d, Sigma: 0.3, Range: 1, Correlation: "power-law", Gamma: gamma}
	}
	for _, c := range []struct {
		m           Model
		class, note string
	}{
		{GaussianLattice{Dim: 2, Sigma: 0.3, Range: 2, Correlation: "matern"}, "I", "holds"}, {powerLaw(2, 4.5), "I", "holds"}, {powerLaw(2, 4), "I", "does not hold"},
		{powerLaw(2, 1), "II", "does not hold"}, {powerLaw(3, 1.5), "III", "does not hold"}, {powerLaw(3, 1), "none", ""}, {powerLaw(3, 0.5), "none", ""},
		{UniformLattice{Dim: 3, A: 1}, "I", ""}, {FejerLattice{Dim: 2}, "II", ""}, {StableLattice{Dim: 2, Alpha: 1, Scale: 1}, "II", ""},
		{ParetoLattice{Dim: 2, Alpha: 0.5, Scale: 1}, "III", ""}, {ParetoLattice{Dim: 1, Alpha: 3, Scale: 1}, "I", ""},
		{Thinned{FejerLattice{Dim: 1}, 0.99}, "none", ""}, {Perturbed{Model: UniformLattice{Dim: 1, A: 1}, Law: "stable", Alpha: 0.7, Scale: 1}, "III", ""},
	} {
		info := testkit.Must(Describe(c.m))
		if info.Class != c.class || !strings.Contains(info.Note, c.note) {
			t.Errorf("%+v, want class %s and %q", info, c.class, c.note)
		}
		s := testkit.Must(StructureFactor(background, c.m, []float64{1e-7, 1e-6}))
		testkit.Close(t, "slope of "+info.Name, math.Log10(s[1]/s[0]), info.Exponent, 0.002)
	}
}

func TestMaternCorrelationAtHalfIntegers(t *testing.T) {
	for _, x := range []float64{1e-6, 0.1, 1, 7, 40} {
		testkit.Close(t, "ν = 1/2", logMatern(0.5, x), -x, 1e-13)
		testkit.Close(t, "ν = 5/2", logMatern(2.5, x), math.Log1p(x+x*x/3)-x, 1e-13)
	}
}

func TestUnitsChangeNothing(t *testing.T) {
	const unit = 1e-3
	for d := 1; d <= 3; d++ {
		one := GaussianLattice{Dim: d, Sigma: 0.3, Range: 2}
		other := one
		other.Intensity = 1 / special.BallVolume(d, unit) * special.BallVolume(d, 1)
		r := multiplied(someRadii, unit)
		allClose(t, "K", multiplied(testkit.Must(KFunction(background, other, r)), other.Intensity), testkit.Must(KFunction(background, one, someRadii)), 0, 1e-12)
		allClose(t, "S", testkit.Must(StructureFactor(background, other, multiplied(someRadii, 1/unit))), testkit.Must(StructureFactor(background, one, someRadii)), 0, 1e-12)
		small, large := testkit.Must(Sample(background, other, cube(d, 6*unit), 1)), testkit.Must(Sample(background, one, cube(d, 6), 1))
		allClose(t, "sample", multiplied(small.Coords(), 1/unit), large.Coords(), 1e-9, 0)
	}
}

func TestWrappersCarryTheTheory(t *testing.T) {
	testkit.Slow(t)
	base := GaussianLattice{Dim: 2, Sigma: 0.3, Range: 2, Intensity: 4}
	for _, m := range []Model{
		Thinned{base, 0.7}, Perturbed{Model: base, Scale: 0.1}, Perturbed{Model: Thinned{base, 0.9}, Law: "uniform", Scale: 0.3},
		Perturbed{Model: base, Law: "stable", Alpha: 0.8, Scale: 0.05}, Perturbed{Model: base, Law: "pareto", Alpha: 1.5, Scale: 0.1}, Perturbed{Model: base, Law: "fejer", Scale: 0.03},
	} {
		k := multiplied(modes(2, 12), 2)
		if strings.Contains(testkit.Must(Describe(m)).Name, "thinned") {
			// The count varies, so the scattering is divided by its mean.
			checkUnbiasedS(t, m, cube(2, 6, true), 300, k)
		} else {
			checkS(t, m, cube(2, 6, true), 300, k)
		}
	}
	checkK(t, Perturbed{Model: base, Scale: 0.1}, cube(2, 5.2), 200, []float64{0.2, 0.5, 1})
	checkK(t, Perturbed{Model: UniformLattice{Dim: 2, A: 0.5}, Scale: 0.05}, cube(2, 9.2), 200, []float64{0.7, 1})
	checkK(t, Perturbed{Model: ParetoLattice{Dim: 2, Alpha: 1, Scale: 0.3}, Scale: 0.1}, cube(2, 9.2), 200, []float64{0.5, 1})
	checkK(t, Thinned{base, 0.5}, cube(2, 5.2), 200, []float64{0.3, 0.5, 1})
	// Two Gaussian displacements make one.
	twice, once := Perturbed{Model: GaussianLattice{Dim: 3, Sigma: 0.3}, Scale: 0.4}, GaussianLattice{Dim: 3, Sigma: 0.5}
	allClose(t, "g", testkit.Must(PairCorrelation(background, twice, someRadii)), testkit.Must(PairCorrelation(background, once, someRadii)), 1e-9, 0)
	allClose(t, "S", testkit.Must(StructureFactor(background, twice, someRadii)), testkit.Must(StructureFactor(background, once, someRadii)), 1e-14, 0)
	if a, b := testkit.Must(BraggPeaks(background, twice, 10)), testkit.Must(BraggPeaks(background, once, 10)); slices.Equal(a.K, b.K) {
		allClose(t, "weights", a.Weight, b.Weight, 0, 1e-12)
	} else {
		t.Error("the peaks have moved")
	}
}
