package fit

import (
	"slices"
	"testing"

	"hyperlat/core/internal/testkit"
	"hyperlat/core/pattern"
	"hyperlat/core/pointio"
	"hyperlat/core/window"
)

var (
	nitiBox  = testkit.Must(window.NewBox([]float64{30, 30, 0}, []float64{70, 70, 85}))
	steelBox = testkit.Must(window.NewBox([]float64{-980, -880}, []float64{-20, -20}))
)

func measured(t *testing.T, file string, w window.Window, columns ...string) *pattern.Pattern {
	return testkit.Must(pointio.Read(ctx, testkit.Measured(t, file), pointio.ReadOptions{Window: w, Columns: columns, Crop: true}))
}

// The expected values are from an independent SciPy computation.
func TestMeasuredGrainCentres(t *testing.T) {
	for _, c := range []struct {
		p                                    *pattern.Pattern
		independent, sigma, extent, contrast float64
	}{
		{measured(t, "niti_centres.csv", nitiBox, "x", "y", "z"), 0.171, 0.263, 1.96, 0.00249},
		{measured(t, "steel_ebsd.txt", steelBox, "0", "1"), 0.241, 0.69, 9.5, 0.00720},
	} {
		independent := testkit.Must(Fit(ctx, c.p, "gaussian", Options{}))
		testkit.Close(t, "independent sigma", independent.Params["sigma"], c.independent, 0.005)
		r := testkit.Must(Fit(ctx, c.p, correlated, Options{}))
		testkit.Close(t, "sigma", r.Params["sigma"], c.sigma, 0.005)
		testkit.Close(t, "range", r.Params["range"], c.extent, 0.01*c.extent)
		testkit.Close(t, "contrast", r.Contrast, c.contrast, 0.01*c.contrast)
		if r.Params["gamma"] != 2 || !slices.Equal(r.OnBound, []string{"gamma"}) {
			t.Errorf("gamma is not on its bound: %v", r)
		}
	}
}

// The same computation found a false minimum near (0.46, 0.1, 1).
func TestMeasuredGeneratorsAvoidTheFalseMinimum(t *testing.T) {
	r := testkit.Must(Fit(ctx, measured(t, "niti_generators.txt", nitiBox, "1", "2", "3"), correlated, Options{}))
	testkit.Close(t, "sigma", r.Params["sigma"], 0.42, 0.005)
	testkit.Close(t, "range", r.Params["range"], 1, 0.05)
	testkit.Close(t, "gamma", r.Params["gamma"], 2, 0)
}
