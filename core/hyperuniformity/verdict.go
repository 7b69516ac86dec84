package hyperuniformity

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"hyperlat/core/hyperuniformity/internal/whittle"
	"hyperlat/core/internal/chunk"
	"hyperlat/core/internal/fault"
	"hyperlat/core/pattern"
	"hyperlat/internal/option"
)

// VerdictOptions are the choices of Verdict. The zero value gives the defaults.
type VerdictOptions struct {
	// Level is that of each test, and 1 less the coverage of each interval: from
	// 0.001 to 0.2. The default is 0.05.
	Level float64 `json:"level,omitzero" default:"0.05" help:"the significance level, and 1 less the intervals' coverage"`
}

// VerdictResult says whether a pattern is hyperuniform. A number that the data do
// not give is NaN. Lengths and wave numbers are in the data's units.
type VerdictResult struct {
	// Verdict is Consistent, SlowDecay, NotHyperuniform, Undecided or NotStationary.
	Verdict string `json:"verdict"`
	// Explanation is the verdict as a paragraph of plain words.
	Explanation string `json:"explanation"`

	// PValues has, for each α in Exponents (2, 1 and 0.5), the p-value of the law
	// S = t k^α exp(b k²) against the same law above a plateau.
	Exponents []float64 `json:"exponents"`
	PValues   []float64 `json:"pvalues"`
	// Alpha is Whittle's estimate of the exponent, from the modes up to AlphaKMax.
	Alpha         float64   `json:"alpha"`
	AlphaInterval []float64 `json:"alpha_interval"`
	AlphaKMax     float64   `json:"alpha_kmax"`
	// S estimates S(0) in the law (s + t k²) exp(b k²). SInterval starts at 0 unless
	// the verdict is NotHyperuniform or NotStationary.
	S         float64   `json:"s"`
	SInterval []float64 `json:"s_interval"`
	// HIndex is S over Peak, the height of the main peak of the structure factor.
	HIndex    float64   `json:"h_index"`
	HInterval []float64 `json:"h_interval"`
	Peak      float64   `json:"peak"`
	// Wavelength is that of the longest mode. Nothing is known of longer waves.
	Wavelength float64 `json:"wavelength"`
	// PointsNeeded is about how many points, in a window of the same shape, would
	// decide. It is 0 unless the verdict is Undecided.
	PointsNeeded int `json:"points_needed"`

	// K, Value and Weight are the spectrum in bins: the wave number, the mean
	// intensity, and half the number of independent real modes.
	K      []float64 `json:"k"`
	Value  []float64 `json:"value"`
	Weight []float64 `json:"weight"`
	// Laws holds a law for each of Exponents, then the plateau, then the law of Alpha.
	Laws []Law `json:"laws"`

	// N is the number of points in all NSamples patterns, which are worth
	// EffectiveSamples independent ones at the longest waves.
	N                int     `json:"n"`
	NSamples         int     `json:"n_samples"`
	EffectiveSamples float64 `json:"effective_samples"`
	// Dim is the number of directions judged, and Covered the share of the window used.
	Dim     int     `json:"dim"`
	Covered float64 `json:"covered"`
	Level   float64 `json:"level"`

	// For fields, S, Peak, Value and Laws are of the spectral density. Grain is the mean spacing of
	// equal balls that resemble the field, and N and PointsNeeded count those. Voxels is the number
	// in all fields, and VoxelsNeeded stands for PointsNeeded. VoxelNoise is about what cutting
	// sharp phases into whole voxels adds to the spectral density.
	Grain        float64 `json:"grain,omitzero"`
	Voxels       int     `json:"voxels,omitzero"`
	VoxelsNeeded int     `json:"voxels_needed,omitzero"`
	VoxelNoise   float64 `json:"voxel_noise,omitzero"`

	Warnings []string `json:"warnings"`
}

// Law is the curve S(k) = (S + T x^Exponent) exp(Bend x²), where x = k/KMax, fitted up to KMax.
type Law struct {
	S        float64 `json:"s"`
	T        float64 `json:"t"`
	Exponent float64 `json:"exponent"`
	Bend     float64 `json:"bend"`
	KMax     float64 `json:"kmax"`
}

// At returns the curve at a wave number.
func (l Law) At(k float64) float64 { return whittle.Law(l).At(k) }

// Verdict says whether p is hyperuniform, from the intensities of its longest modes.
//
// It tests the laws S = t k^α exp(b k²) for α = 2, 1 and 0.5, each against the same
// law above a plateau, on a band that narrows until the law describes it. Unlike
// Test, it therefore keeps its level where S bends. The modes are those of Test, but
// that a polygon or a mask is filled with boxes and balls, and that a thin window is
// judged in its long directions. With weights on the points, S is |Σ w φ(x)|²/Σ w².
func Verdict(ctx context.Context, p *pattern.Pattern, opt VerdictOptions) (*VerdictResult, error) {
	return VerdictPooled(ctx, []*pattern.Pattern{p}, opt)
}

// VerdictPooled is Verdict for several samples of one process. Neighbours in the list
// that share a window or a trajectory may be correlated, and count for what they are worth.
func VerdictPooled(ctx context.Context, patterns []*pattern.Pattern, opt VerdictOptions) (*VerdictResult, error) {
	return verdictOn(ctx, opt, func(s *workshop) (*hearing, error) { return s.prepare(ctx, patterns) })
}

// VerdictOfChunks is Verdict for a pattern that is never held whole, and gives the same
// result to the accuracy of the sums. It goes through the chunks twice; a thin window, a
// polygon or a mask, or a dense cluster in the middle takes a few passes more.
func VerdictOfChunks(ctx context.Context, chunks pattern.Chunks, opt VerdictOptions) (*VerdictResult, error) {
	return verdictOn(ctx, opt, func(s *workshop) (*hearing, error) {
		set, err := chunk.Open(ctx, chunks)
		if err == nil {
			err = checkJudged(set, "the pattern")
		}
		if err != nil {
			return nil, err
		}
		return s.hear(ctx, []*chunk.Set{set})
	})
}

// verdictOn returns the verdict of the hearing that prepare makes.
func verdictOn(ctx context.Context, opt VerdictOptions, prepare func(*workshop) (*hearing, error)) (*VerdictResult, error) {
	level := option.Filled(opt).Level
	if err := checkVerdictLevel(level); err != nil {
		return nil, err
	}
	c, err := prepare(new(workshop))
	if err != nil {
		return nil, err
	}
	peak, err := c.peak(ctx)
	if err == nil {
		err = c.decide(ctx, level, len(exponents))
	}
	if err != nil {
		return nil, err
	}
	r := c.result(level)
	r.setPeak(peak)
	r.Explanation = r.explain(c)
	return r, nil
}

// result returns all but what depends on the main peak, and the explanation.
func (c *hearing) result(level float64) *VerdictResult {
	nan := math.NaN()
	r := &VerdictResult{Verdict: c.verdict, Exponents: slices.Clone(exponents), PValues: []float64{nan, nan, nan},
		Alpha: nan, AlphaInterval: []float64{nan, nan}, AlphaKMax: nan, S: nan, SInterval: []float64{nan, nan},
		Wavelength: 2 * math.Pi / c.lowest, K: c.K, Value: c.Value, Weight: c.Weight,
		N: c.n, NSamples: c.given, EffectiveSamples: c.samples, Dim: c.dim, Covered: c.covered, Level: level, Warnings: c.warnings}
	switch {
	case c.vanishing:
		r.S, r.SInterval = 0, []float64{0, c.Lowest(leastLawModes).Mean()}
	case c.evidence != nil:
		r.estimate(c.evidence)
	}
	if r.Verdict == Undecided {
		r.PointsNeeded = c.pointsNeeded(level)
	}
	return r
}

func (r *VerdictResult) setPeak(peak float64) {
	r.Peak, r.HIndex, r.HInterval = peak, r.S/peak, []float64{r.SInterval[0] / peak, r.SInterval[1] / peak}
}

func checkVerdictLevel(level float64) error {
	if !(level >= 0.001 && level <= 0.2) {
		return fault.Input("the level is %g; a verdict takes one from 0.001 to 0.2", level)
	}
	return nil
}

// estimate fills in what the fitted laws give.
func (r *VerdictResult) estimate(e *evidence) {
	z := -distuv.UnitNormal.Quantile(r.Level / 2)
	plateau := e.fits[0]
	r.PValues, r.S = e.pvalues, plateau.Best.S
	r.Alpha, r.AlphaInterval, r.AlphaKMax = e.slope.Exponent, e.slope.Interval(z), e.slope.KMax
	lower, upper := plateau.Interval(z)
	if r.Verdict != NotHyperuniform && r.Verdict != NotStationary {
		lower = 0
	}
	r.SInterval = []float64{lower, upper}
	for _, fit := range e.fits {
		r.Laws = append(r.Laws, Law(fit.Power))
	}
	r.Laws = append(r.Laws, Law(plateau.Best), Law(e.slope.Law))
}

// hearing is a verdict with what it rests on.
type hearing struct {
	*longWaves
	// evidence is nil if no law can be fitted.
	evidence *evidence
	verdict  string
	// given is the number of samples.
	given int
	// peak gives the height of the main peak. It is nil for fields.
	peak chunk.Answer[float64]
	// thin says which directions were judged, if not all.
	thin string
	// uneven says how the pattern is not stationary.
	uneven   string
	warnings []string
}

// prepare returns a hearing that has the samples' spectrum and no verdict yet.
func (s *workshop) prepare(ctx context.Context, patterns []*pattern.Pattern) (*hearing, error) {
	if err := checkSamples(patterns); err != nil {
		return nil, err
	}
	sets := make([]*chunk.Set, len(patterns))
	for i, p := range patterns {
		sets[i] = chunk.Whole(p)
		if sets[i].Weighted != sets[0].Weighted {
			return nil, fault.Input("only one of %s and the first has weights; give them to all samples or to none", sampleName(i, patterns))
		}
		if err := checkJudged(sets[i], sampleName(i, patterns)); err != nil {
			return nil, err
		}
	}
	return s.hear(ctx, sets)
}

// checkJudged refuses a sample of which nothing can be said.
func checkJudged(set *chunk.Set, name string) error {
	if set.N < 2 {
		return fault.Input("%s has %d points, too few to judge; check the window and the data", name, set.N)
	}
	if set.Weighted && set.Largest == 0 {
		return fault.Input("all weights of %s are 0; give others, or none", name)
	}
	return nil
}

// hear is prepare for samples that have been checked. In a thin window it replaces them by their projections.
func (s *workshop) hear(ctx context.Context, sets []*chunk.Set) (c *hearing, err error) {
	c = &hearing{given: len(sets)}
	var counts []int
	var volumes []float64
	for _, set := range sets {
		c.warnings = appendNew(c.warnings, set.Warnings)
		counts, volumes = append(counts, set.N), append(volumes, set.Window.Volume())
	}
	c.warnings = append(c.warnings, doubtIntensities(counts, volumes)...)
	if long := longAxes(sets[0]); len(long) < sets[0].Dim() {
		c.thin = thinNote(sets[0].Window, long)
		for i, set := range sets {
			if sets[i], err = project(ctx, set, long); err != nil {
				return nil, err
			}
		}
	}
	// These are asked first, so that in chunks they share a pass with the modes.
	uneven := askUnevenness(sets)
	c.peak = askPeak(sets)
	if c.longWaves, err = s.gather(ctx, sets); err != nil {
		return nil, err
	}
	if c.uneven, err = uneven(ctx); err != nil {
		return nil, err
	}
	if c.covered < 0.5 {
		c.warnings = append(c.warnings, fmt.Sprintf("the window is so ragged that the boxes and balls in it cover only %.0f%% of it; the other points are not used", 100*c.covered))
	}
	return c, nil
}

// examine judges the samples by the laws of the first so many exponents, at least two.
func (s *workshop) examine(ctx context.Context, patterns []*pattern.Pattern, level float64, laws int) (*hearing, error) {
	c, err := s.prepare(ctx, patterns)
	if err != nil {
		return nil, err
	}
	return c, c.decide(ctx, level, laws)
}

// decide gives a prepared hearing its verdict.
func (c *hearing) decide(ctx context.Context, level float64, laws int) (err error) {
	switch {
	case !c.enough():
		c.verdict, c.vanishing = Undecided, false
	case c.vanishing:
		c.verdict = Consistent
	default:
		if c.evidence, err = c.weigh(ctx, laws); err != nil {
			return err
		}
		c.verdict = c.evidence.verdict(level)
	}
	if c.uneven != "" {
		c.verdict = NotStationary
	}
	return nil
}
