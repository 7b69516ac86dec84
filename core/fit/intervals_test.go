package fit

import (
	"math"
	"reflect"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"hyperlat/core/internal/replicate"
	"hyperlat/core/internal/rng"
	"hyperlat/core/internal/testkit"
	"hyperlat/core/job"
	"hyperlat/core/model"
)

// The estimates' scatter over independent patterns says how wide the intervals must be.
func TestIntervalsCoverTheTruthAndAreNoWider(t *testing.T) {
	testkit.Slow(t)
	const trials, level = 100, 0.2
	m := model.GaussianLattice{Dim: 1, Sigma: 0.3}
	for _, method := range []string{"contrast", "likelihood"} {
		var estimates, widths, errors []float64
		missed := 0
		for seed := range uint64(trials) {
			r := testkit.Must(Fit(ctx, simulate(m, 300.5, false, seed), "gaussian", Options{RMax: 1.5, Method: method}))
			b := testkit.Must(Intervals(ctx, r, IntervalOptions{NSim: 24, Level: level, Seed: seed}))
			ends := b.Intervals["sigma"]
			if m.Sigma < ends[0] || m.Sigma > ends[1] {
				missed++
			}
			estimates, widths, errors = append(estimates, r.Params["sigma"]), append(widths, ends[1]-ends[0]), append(errors, b.StdErr["sigma"])
		}
		sd := stat.StdDev(estimates, nil)
		testkit.Rate(t, "misses by "+method, missed, trials, level)
		testkit.Close(t, "the standard error by "+method, stat.Mean(errors, nil)/sd, 1, testkit.Sigmas/math.Sqrt(2*trials))
		testkit.Close(t, "the width by "+method, stat.Mean(widths, nil)/(2*1.2816*sd), 1, testkit.Sigmas/math.Sqrt(2*trials))
	}
}

// A Poisson count n has the standard error √n, and Garwood's exact interval.
func TestTheIntervalOfAPoissonIntensity(t *testing.T) {
	const nsim, side = 999, 100
	r := testkit.Must(Fit(ctx, simulate(model.Poisson{Dim: 1, Intensity: 1}, side, false, 1), "poisson", Options{}))
	b, n := testkit.Must(Intervals(ctx, r, IntervalOptions{NSim: nsim, Level: 0.1})), float64(r.N)
	sd := math.Sqrt(n) / side
	testkit.Close(t, "the standard error", b.StdErr["intensity"], sd, testkit.Sigmas*sd/math.Sqrt(2*nsim))
	testkit.Close(t, "the bias", b.Bias["intensity"], 0, testkit.Sigmas*sd/math.Sqrt(nsim))
	// A 5% quantile has the standard error 2.1 sd/√nsim, and twice a median 2.5.
	for i, want := range []float64{distuv.ChiSquared{K: 2 * n}.Quantile(0.05), distuv.ChiSquared{K: 2*n + 2}.Quantile(0.95)} {
		testkit.Close(t, "an end", b.Intervals["intensity"][i], want/2/side, testkit.Sigmas*2.6*sd/math.Sqrt(nsim))
	}
	if len(b.Warnings) > 0 || len(b.Samples["intensity"]) != nsim {
		t.Errorf("the intervals are %v", b)
	}
}

// scored returns f at the normal scores of n ranks: refits without noise.
func scored(n int, f func(z float64) float64) (samples []float64) {
	for i := range n {
		samples = append(samples, f(distuv.UnitNormal.Quantile(float64(n-i)/float64(n+1))))
	}
	return samples
}

func intervalOf(p parameter, estimate float64, samples []float64, neverLow bool) *Bootstrap {
	b := &Bootstrap{Level: 0.05, Params: values{}, StdErr: values{}, Bias: values{}, Intervals: map[string][]float64{}, Samples: map[string][]float64{}}
	b.add(p, estimate, samples, neverLow)
	return b
}

// If the estimate of f(x) is f(x + bias + Z), the exact interval from f(0) is f(−bias ± 1.96).
func TestIntervalsOfKnownLaws(t *testing.T) {
	const z = 1.95996
	lognormal := func(x float64) float64 { return math.Exp(0.1 * x) }
	skewed := func(x float64) float64 { return 1 / (1 - 0.2*x) }
	capped := func(x float64) float64 { return min(lognormal(x), 1) }
	floored := func(x float64) float64 { return max(0.1*x, 0) }
	free, share := logarithmic("x", 0.01, 100, "", ""), logarithmic("x", 0, 1, "", "")
	for name, c := range map[string]struct {
		p                  parameter
		f                  func(float64) float64
		bias, lower, upper float64
		warning            string
	}{
		"plain":          {free, lognormal, 0, -z, z, ""},
		"biased":         {free, lognormal, -0.4, 0.4 - z, 0.4 + z, ""},
		"skewed":         {free, skewed, 0.3, -0.3 - z, -0.3 + z, ""},
		"high":           {free, lognormal, 1.6, -1.6 - z, -1.6 + z, ""},
		"low":            {free, lognormal, -1.6, 1.6 - z, 1.6 + z, ""},
		"far too low":    {free, lognormal, -2.5, 0, 2.5 + z, "strongly biased"},
		"far too high":   {free, lognormal, 2.5, -2.5 - z, 0, "strongly biased"},
		"beyond all":     {free, lognormal, -6, 0, 6 + z, "strongly biased"},
		"below all":      {free, lognormal, 6, -6 - z, 0, "strongly biased"},
		"on the top":     {share, capped, 0, -z, 0, "reach a bound"},
		"on zero":        {share, floored, 0, 0, z, "reach a bound"},
		"always on zero": {share, floored, -9, 0, 0, "reach a bound"},
	} {
		samples := scored(1999, func(x float64) float64 { return c.f(x + c.bias) })
		b := intervalOf(c.p, c.f(0), samples, false)
		// An end may be off by 0.1 standard errors in the far tail, and 0.01 elsewhere.
		slack := 0.01 + math.Abs(c.bias)/50
		for i, want := range []float64{c.lower, c.upper} {
			if got := b.Intervals["x"][i]; !(got >= c.f(want-slack) && got <= c.f(want+slack)) {
				t.Errorf("%s: an end is %g, want %g", name, got, c.f(want))
			}
		}
		testkit.Close(t, name+": the bias", b.Bias["x"], floats.Sum(samples)/1999-c.f(0), 1e-12)
		if (len(b.Warnings) > 0) != (c.warning != "") || !warns(b.Warnings, c.warning) {
			t.Errorf("%s: the warnings are %q", name, b.Warnings)
		}
	}
	// With few refits the interval is wider, by the factor √(1 + (2π − 4)/n). The tolerance is the
	// error of a straight line between the last two.
	ends := intervalOf(free, 1, scored(79, lognormal), false).Intervals["x"]
	testkit.Close(t, "an end from 79 refits", math.Log(ends[1]), 0.1*z*math.Sqrt(1+2.283/79), 0.001)
	// Of 1.001, …, 1.199 times the estimate, 95% are under 1.19 times it.
	b := intervalOf(free, 2, floats.Span(make([]float64, 199), 2.002, 2.398), true)
	if !floats.EqualApprox(b.Intervals["x"], []float64{2 / 1.19, 2}, 1e-12) || len(b.Warnings) > 0 {
		t.Errorf("a hard core has %v", b)
	}
}

func TestRefitsAreThoseOfTheSimulations(t *testing.T) {
	for family, c := range map[string]struct {
		m   model.Model
		opt Options
	}{
		"gaussian":  {model.GaussianLattice{Dim: 1, Sigma: 0.2}, Options{}},
		"matern-ii": {model.MaternII{Dim: 1, Intensity: 1, Distance: 0.3}, Options{}},
	} {
		r := testkit.Must(Fit(ctx, simulate(c.m, 100, true, 1), family, c.opt))
		b := testkit.Must(Intervals(ctx, r, IntervalOptions{NSim: 3, Level: 0.25, Seed: 7}))
		source := testkit.Must(replicate.New(ctx, r.Model, r.Window, rng.Derive(7, bootstrapStream)))
		for i := range 3 {
			for name, want := range testkit.Must(Fit(ctx, testkit.Must(source.Draw(ctx, i)), family, c.opt)).Params {
				testkit.Close(t, name, b.Samples[name][i], want, 1e-4)
			}
		}
		// Only a hard core's interval ends at its estimate, and is then no bias to warn of.
		if family == "matern-ii" && (b.Intervals["distance"][1] != r.Params["distance"] || warns(b.Warnings, "distance")) {
			t.Errorf("the intervals are %v", b)
		}
		_, err := Intervals(ctx, r, IntervalOptions{NSim: 2, Level: 0.25})
		testkit.Refused(t, err, "from 3")
		testkit.Must(Intervals(ctx, r, IntervalOptions{NSim: 2, Level: 0.5}))
		_, err = Intervals(ctx, r, IntervalOptions{Level: 1e-5})
		testkit.Refused(t, err, "from 99999")
	}
}

func TestIntervalsOnATorusAndOnAnyThreads(t *testing.T) {
	testkit.Slow(t)
	// Thinning leaves a number of points that no square lattice on this torus has.
	p := testkit.Must(simulate(model.GaussianLattice{Dim: 2, Sigma: 0.35, Range: 2}, 30, true, 1).Thin(0.99, 1))
	r := testkit.Must(Fit(ctx, p, correlated, Options{Weighted: true, NSim: 39}))
	opt := IntervalOptions{NSim: 39, Seed: 4}
	want := testkit.Must(Intervals(job.WithThreads(ctx, 1), r, opt))
	if got := testkit.Must(Intervals(job.WithThreads(ctx, 2), r, opt)); !reflect.DeepEqual(got, want) {
		t.Errorf("2 threads give %v, and 1 gives %v", got, want)
	}
	for name, v := range r.Params {
		if ends := want.Intervals[name]; !(ends[0] <= v && v <= ends[1] && ends[0] < ends[1]) {
			t.Errorf("%s is %g, and its interval %v", name, v, ends)
		}
	}
	if !warns(want.Warnings, "strained") || !warns(r.Warnings, "strained") || !strings.Contains(want.SVG(), "Refitted range") {
		t.Errorf("got %v and %v", r, want)
	}
}
