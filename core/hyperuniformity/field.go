package hyperuniformity

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"hyperlat/core/field"
	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/raster"
	"hyperlat/internal/option"
)

// FieldVerdict is VerdictPooled for one field or several, whose spectral density takes the
// place of the structure factor.
//
// The mean spacing is that of equal balls with the field's variance, skewness and surface. A
// mask is filled with boxes. A field of sharp phases is Consistent too if its spectral density
// falls to what the voxels alone add, which hides anything lower.
func FieldVerdict(ctx context.Context, fields []*field.Field, opt VerdictOptions) (*VerdictResult, error) {
	level := option.Filled(opt).Level
	if err := checkVerdictLevel(level); err != nil {
		return nil, err
	}
	c, err := prepareFields(ctx, fields)
	if err != nil {
		return nil, err
	}
	if err := c.decide(ctx, level, len(exponents)); err != nil {
		return nil, err
	}
	peak, err := c.mainPeak(ctx)
	if err != nil {
		return nil, err
	}
	r := c.result(level)
	r.Grain, r.Voxels, r.VoxelNoise = c.spacing, c.voxels, c.voxelNoise*c.unit
	if r.PointsNeeded > 0 {
		r.VoxelsNeeded = rounded(float64(r.PointsNeeded) * float64(c.voxels) / c.grains)
	}
	r.S, r.Value = r.S*c.unit, c.inUnits(r.Value)
	r.SInterval = c.inUnits(r.SInterval)
	for i := range r.Laws {
		r.Laws[i].S, r.Laws[i].T = r.Laws[i].S*c.unit, r.Laws[i].T*c.unit
	}
	if r.S > peak { // The spectrum is highest at k = 0, where the shells are too wide to show it.
		peak = r.S
	}
	r.setPeak(peak)
	r.Explanation = r.explainField(c)
	return r, nil
}

// FieldExponentOptions are the options of FieldExponent.
type FieldExponentOptions struct {
	// Level is 1 less the interval's coverage; the default is 0.05.
	Level float64 `json:"level,omitzero" default:"0.05" help:"1 less the interval's coverage"`
}

// FieldExponent estimates α in χ(k) ~ |k|^α for one field or several, by the method "whittle" of Exponent.
func FieldExponent(ctx context.Context, fields []*field.Field, opt FieldExponentOptions) (*ExponentResult, error) {
	if err := (ExponentOptions{Level: opt.Level}).check(1); err != nil {
		return nil, err
	}
	c, err := prepareFields(ctx, fields)
	if err != nil {
		return nil, err
	}
	box, err := raster.Of(fields[0]).Box()
	if err != nil {
		return nil, err
	}
	r, err := c.exponent(box, option.Filled(opt).Level)
	if err != nil {
		return nil, err
	}
	if doubt := c.doubtSlope(); doubt != "" {
		r.Warnings = append(r.Warnings, doubt)
	}
	r.S, r.Fitted, r.Voxels = c.inUnits(r.S), c.inUnits(r.Fitted), c.voxels
	return r, nil
}

// fieldHearing is a hearing of fields. Its spectrum is the spectral density over unit, which makes
// it about 1 for grains at random, as the thresholds expect.
type fieldHearing struct {
	hearing
	// grids are those that were judged: of thin fields, their means across.
	grids []*raster.Grid
	// axes names their axes.
	axes         []string
	unit, grains float64
	voxels       int
}

func (c *fieldHearing) inUnits(values []float64) []float64 {
	return floats.ScaleTo(make([]float64, len(values)), c.unit, values)
}

func fieldName(i, count int) string {
	if count == 1 {
		return "the field"
	}
	return fmt.Sprintf("field %d of %d", i+1, count)
}

// prepareFields returns a hearing that has the fields' spectrum and no verdict yet.
func prepareFields(ctx context.Context, fields []*field.Field) (*fieldHearing, error) {
	if len(fields) == 0 {
		return nil, fault.Input("no fields were given; give one or more independent samples")
	}
	c := &fieldHearing{hearing: hearing{given: len(fields), longWaves: &longWaves{}}}
	for i, f := range fields {
		switch {
		case f == nil || f.Len() == 0:
			return nil, fault.Input("%s is missing", fieldName(i, len(fields)))
		case f.Dim() != fields[0].Dim():
			return nil, fault.Input("%s has %d dimensions and the first %d; pool samples of one process", fieldName(i, len(fields)), f.Dim(), fields[0].Dim())
		case (f.Flags() == nil) != (fields[0].Flags() == nil):
			return nil, fault.Input("only one of %s and the first has two phases; give a threshold to all samples or to none", fieldName(i, len(fields)))
		}
		c.grids, c.voxels, c.warnings = append(c.grids, raster.Of(f)), c.voxels+f.Len(), appendNew(c.warnings, f.Warnings())
	}
	if err := c.measure(ctx); err != nil {
		return nil, err
	}
	c.doubtMeans()
	if err := c.flatten(ctx); err != nil {
		return nil, err
	}
	if err := fault.First(c.checkStationarity(ctx), c.gather(ctx)); err != nil {
		return nil, err
	}
	if c.covered < 0.5 {
		c.warnings = append(c.warnings, fmt.Sprintf("the mask is so ragged that the boxes in it cover only %.0f%% of it; the other voxels are not used", 100*c.covered))
	}
	return c, nil
}

// measure sets the scales, from the mean texture of the grids.
func (c *fieldHearing) measure(ctx context.Context) error {
	var mean raster.Texture
	var volume, coarsest float64
	for i, g := range c.grids {
		t, err := g.Texture(ctx)
		if err != nil {
			return err
		}
		if t.Grain == 0 {
			return fault.Input("%s does not change from one voxel to the next, within its mask and along its long axes, so it has nothing to judge; check the data and the mask", fieldName(i, c.given))
		}
		v := g.Volume()
		mean = raster.Texture{Grain: mean.Grain + v*t.Grain, Level: mean.Level + v*t.Level, Noise: mean.Noise + v*t.Noise}
		volume, coarsest = volume+v, max(coarsest, slices.Max(g.Spacing))
	}
	c.dim, c.spacing = c.grids[0].Dim(), max(mean.Grain/volume, coarsest)
	c.unit, c.voxelNoise = mean.Level/volume, mean.Noise/mean.Level
	c.grains = volume / math.Pow(c.spacing, float64(c.dim))
	c.n = int(math.Ceil(c.grains))
	return nil
}

// doubtMeans warns of the first field whose mean is further from the first one's than grains at random would put it.
func (c *fieldHearing) doubtMeans() {
	first := c.grids[0]
	for i, g := range c.grids {
		if math.Abs(g.Mean-first.Mean) > 5*math.Sqrt(c.unit/g.Volume()+c.unit/first.Volume()) {
			c.warnings = append(c.warnings, fmt.Sprintf("%s has the mean %.4g, and the first %.4g; pooling assumes samples of one process, with one threshold or exposure", fieldName(i, c.given), g.Mean, first.Mean))
			return
		}
	}
}

// flatten replaces the grids by their means across the axes along which the first is thin.
func (c *fieldHearing) flatten(ctx context.Context) (err error) {
	sides := c.grids[0].Sides()
	var long []int
	var names []string
	for a, side := range sides {
		if side >= min(thinSide*c.spacing, thinShare*slices.Max(sides)) {
			long, names = append(long, a), append(names, "xyz"[a:a+1])
		}
	}
	c.axes = names
	if len(long) == len(sides) {
		return nil
	}
	c.thin = fmt.Sprintf("The field is too thin for a long wave across it, so its mean across is judged, along %s alone. "+
		"A thin slice of a larger hyperuniform medium is usually not hyperuniform in that sense.", strings.Join(names, " and "))
	for i, g := range c.grids {
		if c.grids[i], err = g.Averaged(ctx, long); err != nil {
			return err
		}
	}
	return c.measure(ctx)
}

// mainPeak returns the highest mean of the spectral density over shells of at least peakVectors
// wave vectors, in the first fields that hold peakPoints grains.
func (c *fieldHearing) mainPeak(ctx context.Context) (float64, error) {
	var shells [int(peakReach/peakShell) + 1]raster.Shell
	for used, i := 0.0, 0; used < peakPoints && i < len(c.grids); i++ {
		fine, err := c.grids[i].Shells(ctx, peakReach/c.spacing)
		if err != nil {
			return 0, err
		}
		for _, s := range fine {
			shells[min(int(s.K/s.Count*c.spacing/peakShell), len(shells)-1)].Add(s)
		}
		used += c.grids[i].Volume() / math.Pow(c.spacing, float64(c.dim))
	}
	var peak float64
	var wide raster.Shell
	for _, s := range shells {
		wide.Add(s)
		if wide.Count >= peakVectors {
			peak, wide = max(peak, wide.Value/wide.Count), raster.Shell{}
		}
	}
	if peak == 0 {
		return wide.Value / wide.Count, nil
	}
	return peak, nil
}
