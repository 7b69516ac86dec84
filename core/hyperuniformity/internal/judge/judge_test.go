package judge

import (
	"context"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"hyperlat/core/hyperuniformity/internal/whittle"
	"hyperlat/core/internal/testkit"
)

// A parameter on its bound gives half the tail of χ² in large samples (Chernoff 1954).
func TestMain(m *testing.M) {
	pValue = func(f *whittle.Fit, _ context.Context) (float64, error) {
		if f.Statistic <= 0 {
			return 1, nil
		}
		return distuv.ChiSquared{K: 1}.Survival(f.Statistic) / 2, nil
	}
	m.Run()
}

// torus returns the spectrum without noise of a square torus with a point in each unit of area.
func torus(side int, mean func(k float64) float64) *Waves {
	step := 2 * math.Pi / float64(side)
	bins := whittle.Bins{Lowest: step}
	for i := range side / 3 {
		for j := -side / 3; j <= side/3; j++ {
			if k := step * math.Hypot(float64(i), float64(j)); (i > 0 || j > 0) && k < HighestK {
				bins.Add(k, 1, mean(k))
			}
		}
	}
	return &Waves{Orders: []Binned{{Spectrum: bins.Spectrum()}}, Dim: 2, Spacing: 1, LowestK: step, N: side * side, Samples: 1}
}

func law(s, t, exponent float64) func(float64) float64 {
	return func(k float64) float64 { return s + t*math.Pow(k, exponent) }
}

func decided(t *testing.T, w *Waves) *Decision { return testkit.Must(Decide(t.Context(), w, 0.05, 2)) }

func changed(w *Waves, change func(*Waves)) *Waves {
	change(w)
	return w
}

// The side gives some 3000 modes, from which a spectrum without noise is decided as most samples of it are.
const side = 100

func TestRulesOnSpectraWithoutNoise(t *testing.T) {
	edged := func(w *Waves) { w.Edged = true }
	voxels := func(noise float64, particles bool) func(*Waves) {
		return func(w *Waves) { w.VoxelNoise, w.Particles = noise, particles }
	}
	// The floor that an edge may add is 0.045 (2π/100)² = 1.8e-4.
	for name, c := range map[string]struct {
		w    *Waves
		want Reason
	}{
		"k²":                           {torus(side, law(0, 0.1, 2)), ClassI},
		"k⁴":                           {torus(side, law(0, 0.01, 4.2)), ClassI},
		"k":                            {torus(3*side, law(0, 0.1, 1)), ClassII},
		"k, in a small window":         {torus(side/2, law(0, 0.1, 1)), BothFit},
		"a floor of rounding under k²": {changed(torus(side, law(0, 4e-6, 2)), func(w *Waves) { w.Orders[0].Value[0] *= 4; w.Samples = 1.5 }), Negligible},
		"√k, in a small window":        {torus(side, law(0, 0.3, 0.5)), SlowOrFlat},
		"√k above random":              {torus(side, law(0, 5, 0.5)), Plateau},
		"flat":                         {torus(side, law(1, 0, 0)), Plateau},
		"high plateau":                 {torus(side, law(0.1, 0.05, 2)), Plateau},
		"slight plateau":               {torus(side, law(0.0008, 0.1, 2)), BothFit},
		"1/√k":                         {torus(side, law(0, 1, -0.5)), Rises},
		"wide clusters":                {torus(side, func(k float64) float64 { return 1 + 20*math.Exp(-25*k*k) }), Rises},
		"a hump":                       {torus(side, func(k float64) float64 { return 400 * k * k * math.Exp(-6*k*k) }), ClassI},
		"under an edge's floor":        {changed(torus(side, law(1.6e-4, 0, 0)), edged), MayBeEdge},
		"over an edge's floor":         {changed(torus(side, law(2e-4, 0, 0)), edged), Plateau},
		"no edge":                      {torus(side, law(1.6e-4, 0, 0)), Plateau},
		"the ends of a line":           {changed(torus(side, law(1.6e-4, 0, 0)), func(w *Waves) { w.Edged, w.Dim = true, 1 }), Plateau},
		"voxels of particles":          {changed(torus(side, law(0.01, 0.01, 2)), voxels(0.006, true)), OnlyVoxels},
		"voxels of a network":          {changed(torus(side, law(0.01, 0.01, 2)), voxels(0.006, false)), MayBeVoxel},
		"level as the voxels":          {changed(torus(side, law(0.01, 0.004, 2)), voxels(0.006, true)), MayBeVoxel},
		"over the voxels":              {changed(torus(side, law(0.01, 0.01, 2)), voxels(0.003, true)), Plateau},
		"under a point's 0.001":        {torus(side, law(0.9e-7, 0, 0)), Vanishes},
		"over a point's 0.001":         {torus(side, law(1.1e-7, 0, 0)), Plateau},
		"rounding":                     {torus(side, law(0, 1e-12, 2)), Vanishes},
		"two wavelengths":              {torus(5, law(1, 0, 0)), TooSmall},
	} {
		if d := decided(t, c.w); d.Reason != c.want {
			t.Errorf("%s gives %s, not %s: p = %.3g, α = %.2f", name, d.Reason, c.want, d.PValues, d.Interval)
		}
	}
}

func TestRulesAtTheirLevels(t *testing.T) {
	square, linear := decided(t, torus(side, law(0, 0.1, 2))), decided(t, torus(3*side, law(0, 0.1, 1)))
	with := func(d Decision, first, second float64) Reason {
		d.FirstP, d.PValues = first, []float64{first, second}
		d.Apply()
		return d.Reason
	}
	for i, c := range [][2]Reason{
		{with(*square, 0.076, 0), ClassI}, {with(*square, 0.075, 0), BothFit}, {with(*square, 0.051, 0), BothFit},
		{with(*linear, 0, 0.051), ClassII}, {with(*linear, 0, 0.05), SlowOrFlat}, {with(*linear, 0.05, 0), SlowOrFlat},
		// A flat spectrum is of no class, whatever the tests say.
		{with(*decided(t, torus(side, law(1, 0, 0))), 1, 1), BothFit},
	} {
		if c[0] != c[1] {
			t.Errorf("case %d gives %s, not %s", i, c[0], c[1])
		}
	}
	// A power that beats the best plateau by over 4 is no plateau, and one that loses by over 4 is no power.
	for margin, want := range map[float64]Reason{-4.1: SlowPower, -3.9: SlowOrFlat, 3.9: SlowOrFlat, 4.1: Plateau} {
		d := decided(t, torus(side, law(0, 0.3, 0.5)))
		d.Fits[0].Likelihood = whittle.FitSlope(d.Fits[0].Band).Likelihood + margin/2
		if got := with(*d, 0, 0); got != want {
			t.Errorf("a margin of %g gives %s, not %s", margin, got, want)
		}
	}
	testkit.Close(t, "the margin", clearly(0.05), 3.841459, 1e-6)
	testkit.Close(t, "z", Z(0.05), 1.959964, 1e-6)
	for interval, want := range map[[2]float64]Reason{
		{0.51, 1}: SpreadFast, {0.5, 1}: SpreadOpen, {0.01, 0.99}: SpreadSlow, {0.6, 0.99}: SpreadSlow, {0, 0.99}: SpreadFlat, {-1, 1}: SpreadOpen,
	} {
		if got := bySpreadability(interval[0], interval[1]); got != want {
			t.Errorf("α in %v gives %s, not %s", interval, got, want)
		}
	}
}

func TestASteepLawIsTestedAsItIs(t *testing.T) {
	d := decided(t, torus(side, law(0, 0.01, 4.2)))
	testkit.Close(t, "α", d.Slope.Exponent, 4.2, 0.005)
	// The interval starts near 4.2 − 2 × 0.13.
	testkit.Close(t, "the law of class I", d.First.Best.Exponent, 3.5, 0)
	testkit.Close(t, "that for k²", decided(t, torus(side, law(0, 0.1, 2.4))).First.Best.Exponent, 2, 0)
}

func TestARiseRejectsEveryLaw(t *testing.T) {
	d := decided(t, torus(side, func(k float64) float64 { return 1 + 20*math.Exp(-25*k*k) }))
	if slices.Max(d.PValues) > 1e-6 {
		t.Errorf("the p-values are %v", d.PValues)
	}
	// The ratio of two means of 6 and of 24 exponential variables has Fisher's law with 12 and 48 degrees of freedom.
	band := whittle.Spectrum{K: []float64{1, 2, 3, 4, 5}, Weight: []float64{2, 4, 6, 12, 24}, Value: []float64{3, 3, 2, 5, 1}}
	testkit.Close(t, "the p-value", rise(band, 0.05), distuv.F{D1: 12, D2: 48}.Survival(3), 1e-12)
	// Beyond the fourth group, the waves count only if the longest are also far above random: χ² with 12 degrees of freedom.
	for level, want := range map[float64]float64{2: 0.5, 9: distuv.ChiSquared{K: 12}.Survival(12 * 9 / 3.0)} {
		wide := whittle.Spectrum{K: []float64{1, 2, 3, 4, 5}, Weight: []float64{6, 6, 12, 24, 48}, Value: []float64{level, level, level, level, 0.1}}
		testkit.Close(t, "the p-value from far waves", rise(wide, 0.05), want, 0.08*want)
	}
	// Four groups share the level.
	for p, want := range map[float64]bool{0.012: true, 0.013: false} {
		band.Value[3] = 3 / distuv.F{D1: 12, D2: 24}.Quantile(p)
		if hump := rise(band, 0.05) == 1; hump != want {
			t.Errorf("a hump with p = %g counts: %v", p, hump)
		}
	}
}

func TestTheHeightAndItsInterval(t *testing.T) {
	d := decided(t, torus(side, law(0.3, 0, 0)))
	s, lower, upper := d.Height(true)
	testkit.Close(t, "S(0)", s, 0.3, 0.002)
	// With k² even over the band, the intercept of log S = a + b k² has 4 times the variance of a mean.
	// That bounds S from above; below it, the term t k² gives more room.
	testkit.Close(t, "the upper end", math.Log(upper/s), 1.96*2/math.Sqrt(d.First.Band.Modes()/2), 0.02)
	if _, none, same := d.Height(false); lower < 0.2 || lower > 0.27 || none != 0 || same != upper {
		t.Errorf("the intervals are %g to %g, and %g to %g", lower, upper, none, same)
	}
	// The longest waves are 12 modes, for which χ² has the quantiles 4.404 and 23.337.
	d = decided(t, torus(side, law(0, 0.1, 2)))
	s, lower, upper = d.Height(true)
	testkit.Close(t, "the longest waves", s, 0.1*math.Pow(2*math.Pi/side, 2)*(1+2+4)/3, 1e-12)
	testkit.Close(t, "their lower end", lower, s*12/23.337, 1e-4*s)
	testkit.Close(t, "their upper end", upper, s*12/4.404, 1e-3*s)
	s, lower, upper = decided(t, torus(side, law(1e-20, 0, 0))).Height(false)
	testkit.Close(t, "the bound in a gap", s+lower+upper, 1e-20*12/4.404, 1e-23)
}

func TestPointsNeeded(t *testing.T) {
	// A plateau is decided once it shows against the law k, and a law once it beats its rival: by (0.84 + 1.64)².
	const needed = 6.18
	for name, c := range map[string]struct {
		side    int
		mean    func(float64) float64
		decides func(whittle.Spectrum) float64
		pvalues []float64
	}{
		"plateau": {40, law(0.01, 0.06, 2), func(s whittle.Spectrum) float64 { return whittle.FitPlateau(s, 1).Statistic }, []float64{0.05, 0.05}},
		"k²":      {10, law(0, 0.1, 2), overFlat, []float64{1, 1}},
		"k":       {50, law(0, 0.1, 1), overPlateau, []float64{0.05, 1}},
	} {
		// Each case leaves only its own law open.
		d := decided(t, torus(c.side, c.mean))
		if d.PValues = c.pvalues; name != "plateau" {
			d.Fits[0].Best.S = 0
		}
		n := d.PointsNeeded(1)
		at := func(points float64) float64 {
			w := torus(int(math.Sqrt(points)), c.mean)
			return c.decides(w.forLaws(w.Orders[0].Spectrum))
		}
		// The search goes in steps of 1.5, from twice the size on.
		if small, large := at(float64(n)/2.4), at(float64(n)*1.3); small > needed || large < needed {
			t.Errorf("%s asks for %d points, about which the statistic goes from %g to %g", name, n, small, large)
		}
	}
	// 1200 modes below k = 2 take 1200 π points.
	tiny, scattered := decided(t, torus(5, law(1, 0, 0))), Decision{Waves: &Waves{N: 3000, Dim: 2}, Exponent: Exponent{Scattered: true}}
	got := []int{tiny.PointsNeeded(1), scattered.PointsNeeded(3), (&Decision{Waves: &Waves{N: 5000, Dim: 2}}).PointsNeeded(1), Rounded(1201), Rounded(99)}
	if !slices.Equal(got, []int{3800, 4000, 10_000, 1300, 99}) {
		t.Errorf("got %v", got)
	}
}

func TestBands(t *testing.T) {
	// A square of area A has A k²/4π modes below k.
	below := func(modes, area float64) float64 { return math.Sqrt(4 * math.Pi * modes / area) }
	for name, c := range map[string]struct {
		w                  Waves
		volume, kmin, want float64
	}{
		"small":     {Waves{N: 1000, Spacing: 2, LowestK: 0.1}, 4000, 0, 1},
		"medium":    {Waves{N: 30_000, Spacing: 2, LowestK: 0.01}, 120_000, 0, math.Pow(10, -0.1)},
		"large":     {Waves{N: 1e6, Spacing: 1, LowestK: 0.01}, 1e6, 0, below(30_000, 1e6)},
		"from kmin": {Waves{N: 1e6, Spacing: 1, LowestK: 0.01}, 1e6, 0.5, math.Hypot(0.5, below(30_000, 1e6))},
		"vast":      {Waves{N: 1e8, Spacing: 1, LowestK: 0.001}, 1e8, 0, below(1.7*120_000, 1e8)},
		"pooled":    {Waves{N: 1e6, Spacing: 1, LowestK: 0.3}, 1e6, 0, 1.2},
	} {
		c.w.Dim = 2
		testkit.Close(t, name, c.w.Wanted(c.volume, c.kmin), c.want, 1e-12)
	}
	w := torus(200, law(1, 0, 0))
	all := w.Orders[0].Spectrum
	if band := w.forLaws(all); band.Modes() < 2400 || band.First(band.Len()-1).Modes() >= 2400 {
		t.Errorf("40,000 points give the laws %g modes", band.Modes())
	}
	w.LowestK = 0.4
	testkit.Close(t, "the reach", w.forLaws(all).Top(), 1.52, 0.08)
}

func TestDetrended(t *testing.T) {
	lifted := func(mean func(float64) float64, factor float64) *Waves {
		return changed(torus(side, mean), func(w *Waves) { w.Orders[0].Value[0] *= factor })
	}
	square, slight := law(0, 0.1, 2), law(1e-4, 0.1, 2)
	// The first bin has 4 modes, whose χ² passes 11.67 = 4 × 2.92 one time in 50.
	for want, spectra := range map[int][]*Waves{
		0:  {lifted(square, 2.85), lifted(square, 1), lifted(square, 1)},
		1:  {lifted(square, 3), lifted(square, 1), lifted(square, 1)},
		2:  {lifted(slight, 1000), lifted(slight, 100), lifted(slight, 4), lifted(square, 1)},
		-1: {lifted(square, 1000), lifted(square, 100), lifted(square, 1)},
	} {
		if got := Detrended(spectra, 0.05); got != want {
			t.Errorf("got %d, not %d", got, want)
		}
	}
	if Detrended([]*Waves{lifted(square, 100)}, 0.05) != 0 {
		t.Error("one spectrum has nothing to be held against")
	}
}
