package hyperuniformity

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"hyperlat/core/hyperuniformity/internal/lrt"
	"hyperlat/core/internal/ignored"
	"hyperlat/core/internal/modes"
	"hyperlat/core/internal/parallel"
	"hyperlat/core/internal/special"
	"hyperlat/core/pattern"
	"hyperlat/core/window"
)

// TestResult is the outcome of the likelihood-ratio test.
type TestResult struct {
	// Statistic is twice the gain in log-likelihood from allowing s > 0.
	Statistic float64 `json:"statistic"`
	// PValue is the probability of a Statistic at least as large if s = 0. It is
	// 1 where Statistic is 0, as it is for over half of hyperuniform patterns.
	PValue float64 `json:"pvalue"`
	// PValueIsBound says that Statistic lies beyond the reach of the null law,
	// so that PValue is an upper bound.
	PValueIsBound bool `json:"pvalue_is_bound"`
	// Reject says that PValue ≤ Level: S(0) > 0, or S does not follow t k^α up
	// to KMax. False does not show that the pattern is hyperuniform.
	Reject bool `json:"reject"`
	// Critical is the Statistic above which the test rejects.
	Critical float64 `json:"critical"`

	// S and T are the estimates of s ≥ 0 and t in S(k) = s + t k^α; T may be
	// negative. T0 is the estimate of t if s = 0.
	S  float64 `json:"s"`
	T  float64 `json:"t"`
	T0 float64 `json:"t0"`
	// SInterval holds the ends of the two-sided profile-likelihood interval for
	// S(0), of confidence 1 − Level.
	SInterval []float64 `json:"s_interval"`

	// NModes counts the modes: pairs ±k if Modes is "fourier", and real
	// functions if it is "sine", which includes Bessel and mixed modes.
	NModes int    `json:"n_modes"`
	Modes  string `json:"modes"`
	// KMax, Exponent, Level and Null are the options, with their defaults.
	KMax     float64 `json:"kmax"`
	Exponent float64 `json:"exponent"`
	Level    float64 `json:"level"`
	Null     string  `json:"null"`
	// N is the number of points used, in all NSamples patterns.
	N        int `json:"n"`
	NSamples int `json:"n_samples"`
	// Window is the region used, of the first pattern: its own window, or a box
	// inscribed in it.
	Window window.Window `json:"window"`
	// LayersRemoved says that the points form layers parallel to a flat face of
	// the window, and that what this adds to the mode sums was subtracted.
	LayersRemoved bool `json:"layers_removed"`

	// K holds the wave numbers, ascending, and Value the intensities
	// |Σ φ(x)|²/N, for modes φ of mean square 1. Weight is 1 for a complex mode
	// and ½ for a real one.
	K      []float64 `json:"k"`
	Value  []float64 `json:"value"`
	Weight []float64 `json:"weight"`

	// ScanKMax holds smaller choices of kmax, and KMax last. ScanPValue holds
	// their p-values, all but the last from a shorter simulation.
	ScanKMax   []float64 `json:"scan_kmax"`
	ScanPValue []float64 `json:"scan_pvalue"`

	// Ignored lists what the pattern carries and this does not use.
	Ignored  []string `json:"ignored,omitempty"`
	Warnings []string `json:"warnings"`
}

// Test tests the hypothesis that p is hyperuniform, by the likelihood ratio of
// Klatt, Last and Henze. The intensities x = |Σ φ(x)|²/N of the modes φ with
// wave numbers k < kmax are taken as independent, with mean s + t k^α, and
//
//	T = 2 (max over s ≥ 0 and t − max over t at s = 0) of Σ −w (log μ + x/μ),
//
// where μ is that mean, and w is 1 for a complex mode and ½ for a real one.
//
// On a torus the modes are exp(−ik·x). Elsewhere they are the eigenfunctions of
// the Laplacian that vanish on the boundary and have mean zero: sines in a box,
// and Bessel modes in a disc, a ball or a cylinder. A polygon or a mask is
// replaced by a large inscribed box, with a warning. Where a lattice's layers
// are parallel to a flat face, their mean contribution to each sum is removed.
//
// An S that bends below kmax can make the test reject. Verdict allows for that.
func Test(ctx context.Context, p *pattern.Pattern, opt TestOptions) (*TestResult, error) {
	return TestPooled(ctx, []*pattern.Pattern{p}, opt)
}

// TestPooled is Test for independent samples of one process, which share s and
// t. Their windows may differ. The default kmax follows their joint intensity.
func TestPooled(ctx context.Context, patterns []*pattern.Pattern, opt TestOptions) (*TestResult, error) {
	opt, err := opt.resolve()
	if err != nil {
		return nil, err
	}
	pool, err := newPool(ctx, patterns, opt.Modes)
	if err != nil {
		return nil, err
	}
	dim := patterns[0].Dim()
	spacing := special.Spacing(dim, float64(pool.n)/pool.volume)
	c, err := newCut(ctx, pool.domains, opt.KMax, spacing)
	if err != nil {
		return nil, err
	}
	design, err := c.design(ctx, c.n, opt.Exponent)
	if err != nil {
		return nil, err
	}
	r := &TestResult{NModes: c.count(c.n), Modes: c.kind, KMax: c.kmax, Exponent: opt.Exponent, Level: opt.Level, Null: opt.Null,
		N: pool.n, NSamples: len(patterns), Window: pool.domains[0].window, K: c.k[:c.n], Weight: c.weight[:c.n],
		Ignored: ignored.Marks(patterns[0]), Warnings: slices.Concat(pool.warnings, c.warnings, opt.lawWarnings(dim, c.kind))}
	var floor []float64
	if r.Value, floor, err = pool.intensities(ctx, c); err != nil {
		return nil, err
	}
	r.LayersRemoved = pool.layered
	if err := r.doubtSamples(ctx, patterns); err != nil {
		return nil, err
	}
	law, err := opt.law(ctx, design, lrt.Fine)
	if err != nil {
		return nil, err
	}
	r.Critical = lrt.Critical(law, opt.Level)
	x, resolved := raise(r.Value, floor)
	if resolved == c.n {
		r.PValue, r.SInterval = 1, []float64{0, slices.Max(floor)}
		r.ScanKMax, r.ScanPValue = []float64{r.KMax}, []float64{1}
		r.warn("every intensity below kmax is zero up to rounding, as for a perfect lattice or a stealthy pattern; there is nothing to fit, and T is set to 0")
		return r, nil
	}
	fit, err := design.Fit(ctx, x)
	if err != nil {
		return nil, err
	}
	r.Statistic, r.S, r.T, r.T0 = fit.Statistic, fit.S, fit.T, fit.T0
	r.PValue, r.PValueIsBound = law.PValue(fit.Statistic)
	r.Reject = r.PValue <= opt.Level
	z := distuv.UnitNormal.Quantile(opt.Level / 2)
	lower, upper, err := fit.Interval(max(z*z, r.Critical))
	if err != nil {
		return nil, err
	}
	r.SInterval = []float64{lower, upper}
	r.diagnose(x, floor, fit.Means(), spacing)
	if err := r.scan(ctx, c, x, resolved, opt); err != nil {
		return nil, err
	}
	r.doubtReach(spacing)
	return r, r.doubtBend(ctx, x)
}

// raise returns the intensities, each at least its floor, since an exact zero
// has no likelihood. It also returns the position of the first that is above
// its floor, or their number if none is.
func raise(values, floor []float64) (x []float64, resolved int) {
	x, resolved = make([]float64, len(values)), len(values)
	for j, v := range values {
		if x[j] = max(v, floor[j]); v > floor[j] {
			resolved = min(resolved, j)
		}
	}
	return x, resolved
}

// The scan has at most scanSteps values of kmax, and the least has scanModes modes.
const (
	scanSteps = 12
	scanModes = 8
)

// scan repeats the test at smaller kmax, evenly spaced in log k.
func (r *TestResult) scan(ctx context.Context, c *cut, x []float64, resolved int, opt TestOptions) error {
	var counts []int
	if least := c.shortest(scanModes); least > 0 {
		ends := lrt.Shells(r.K)
		for i := range scanSteps - 1 {
			k := c.k[least-1] * math.Pow(c.k[c.n-1]/c.k[least-1], float64(i)/(scanSteps-1))
			shell, _ := slices.BinarySearch(ends, modes.Below(r.K, k*(1-2*lrt.Tie))+1)
			if n := max(ends[shell], least); n < c.n {
				counts = append(counts, n)
			}
		}
	}
	counts = slices.Compact(counts)
	r.ScanKMax, r.ScanPValue = make([]float64, len(counts)), make([]float64, len(counts))
	err := parallel.Replicates(ctx, "p-value against kmax", len(counts), func(ctx context.Context, _, i int) error {
		n := counts[i]
		if r.ScanKMax[i], r.ScanPValue[i] = c.between(n, c.kmax), 1; n <= resolved {
			return nil
		}
		design, err := c.design(ctx, n, opt.Exponent)
		if err != nil {
			return err
		}
		fit, err := design.Fit(ctx, x[:n])
		if err != nil || fit.Statistic == 0 {
			return err
		}
		law, err := opt.law(ctx, design, lrt.Rough)
		if err == nil {
			r.ScanPValue[i], _ = law.PValue(fit.Statistic)
		}
		return err
	})
	r.ScanKMax, r.ScanPValue = append(r.ScanKMax, r.KMax), append(r.ScanPValue, r.PValue)
	return err
}

func (r *TestResult) warn(format string, args ...any) {
	r.Warnings = append(r.Warnings, fmt.Sprintf(format, args...))
}
