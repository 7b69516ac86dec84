package hyperuniformity

import (
	"math"
	"slices"
	"strings"
	"testing"

	"hyperlat/core/internal/radial"
	"hyperlat/core/internal/special"
	"hyperlat/core/internal/testkit"
	"hyperlat/core/model"
	"hyperlat/core/packing"
	"hyperlat/core/pattern"
	"hyperlat/core/window"
)

func TestAdsorbedDiscsBecomeHyperuniformByTheirCells(t *testing.T) {
	testkit.Slow(t)
	ctx, radius := t.Context(), math.Sqrt(0.4/math.Pi)
	p := testkit.Must(model.Sample(ctx, model.RSA{Dim: 2, Fraction: 0.4}, testkit.Must(window.NewBox([]float64{0, 0}, []float64{100, 100}, true)), 1))
	equal := testkit.Must(packing.New(ctx, p, packing.Options{Radii: []float64{radius}}))
	points, discs := testkit.Must(Verdict(ctx, p, VerdictOptions{})), testkit.Must(PackingVerdict(ctx, []*packing.Packing{equal}, VerdictOptions{}))
	if discs.Verdict != NotHyperuniform || !strings.Contains(discs.Explanation, "χ(0)") {
		t.Errorf("adsorbed discs: %s", discs.Explanation)
	}
	// Equal discs have χ = ρ m̃² S.
	for i, k := range points.K {
		want := math.Pow(2*math.Pi*radius*math.J1(k*radius)/k, 2) * points.Value[i]
		// Within a bin, m̃² changes by up to a percent.
		testkit.Close(t, "χ", discs.Value[i], want, 0.01*want)
	}
	shares := testkit.Must(packing.FromCells(ctx, p, packing.CellOptions{}))
	// A crop of the torus has particles missing beyond its edge.
	marked := testkit.Must(testkit.Must(p.WithMarks(pattern.Marks{Weights: shares.Radii})).Crop(testkit.Must(window.NewBox([]float64{3, 3}, []float64{95, 92}))))
	for _, b := range []*packing.Packing{shares, testkit.Must(packing.New(ctx, marked, packing.Options{Radii: marked.Weights()}))} {
		if v := testkit.Must(PackingVerdict(ctx, []*packing.Packing{b}, VerdictOptions{})); v.Verdict != Consistent {
			t.Errorf("in %v: %s", b.Pattern.Window(), v.Explanation)
		}
	}
	// Kim and Torquato (2019) give α = 4.
	e := testkit.Must(PackingExponent(ctx, []*packing.Packing{shares}, FieldExponentOptions{}))
	testkit.Close(t, "α", e.Alpha, 4, testkit.Sigmas*e.StdErr)
	weighted := testkit.Must(p.WithMarks(pattern.Marks{Weights: slices.Repeat([]float64{2}, p.Len())}))
	if v := testkit.Must(Verdict(ctx, weighted, VerdictOptions{})); !strings.Contains(v.Explanation, "shape") || strings.Contains(points.Explanation+discs.Explanation, "shape") {
		t.Errorf("weighted points: %s", v.Explanation)
	}
}

// A lone ball of radius R keeps the share ∫ (its overlap with itself at h) × (the heat kernel) of a
// solute. The spreadability of a dilute packing is that, less its fraction, until the next ball is felt.
func TestSpreadabilityOfSeparateSpheres(t *testing.T) {
	testkit.Slow(t)
	ctx, radius := t.Context(), 0.2
	p := testkit.Must(model.Sample(ctx, model.GaussianLattice{Dim: 3, Sigma: 0.03}, testkit.Must(window.NewBox([]float64{0, 0, 0}, []float64{6, 6, 6}, true)), 1))
	b := testkit.Must(packing.New(ctx, p, packing.Options{Radii: []float64{radius}}))
	r := testkit.Must(PackingSpreadability(ctx, []*packing.Packing{b}, SpreadabilityOptions{T: []float64{1e-5, 0.004, 0.008}}))
	for i, time := range r.T {
		kept := radial.Gauss(400).Integral(0, 2*radius, func(h float64) float64 {
			return special.BallOverlap(3, radius, h) * special.SphereArea(3, h) * math.Exp(-h*h/(4*time))
		}) / math.Pow(4*math.Pi*time, 1.5) / special.BallVolume(3, radius)
		testkit.Close(t, "the spreadability", r.Value[i], kept-b.Fraction, 0.002)
	}
}
