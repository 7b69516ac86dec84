package hyperuniformity

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"hyperlat/core/internal/fault"
	"hyperlat/core/pattern"
	"hyperlat/core/window"
)

// whittleExponent is Exponent by the method "whittle".
func whittleExponent(ctx context.Context, p *pattern.Pattern, level float64) (*ExponentResult, error) {
	c, err := new(workshop).prepare(ctx, []*pattern.Pattern{p})
	if err != nil {
		return nil, err
	}
	return c.exponent(p.Window(), level)
}

// exponent returns Whittle's estimate for a prepared hearing.
func (c *hearing) exponent(w window.Window, level float64) (*ExponentResult, error) {
	if !c.enough() {
		return nil, fault.Input("the %s is too small for an exponent: its window holds only %.0f long waves, at %d wavelengths; use a larger window", c.subject(), c.Modes(), c.Len())
	}
	if c.vanishing {
		return nil, fault.Input("the long waves vanish up to rounding: the %s is a perfect lattice or stealthy, and has no exponent to estimate", c.subject())
	}
	slope := c.fitSlope()
	r := &ExponentResult{Method: "whittle", Alpha: slope.Exponent, Interval: slope.Interval(-distuv.UnitNormal.Quantile(level / 2)), StdErr: slope.StdErr, Level: level,
		K: slope.Band.K, S: slope.Band.Value, Weight: slope.Band.Weight, Window: w, N: c.n, Warnings: c.warnings}
	for _, k := range r.K {
		r.Fitted = append(r.Fitted, slope.At(k))
	}
	if c.thin != "" {
		r.Warnings = append(r.Warnings, c.thin)
	}
	if slope.Narrowed {
		r.Warnings = append(r.Warnings, fmt.Sprintf("S(k) is no single power law, so only the modes up to k = %.3g were used; the exponent at longer waves may differ, and its interval may miss.", slope.KMax))
	}
	r.doubtStationarity(c)
	return r, nil
}

// subject says what was judged.
func (c *hearing) subject() string {
	if c.peak == nil {
		return "field"
	}
	return "pattern"
}

func (r *ExponentResult) doubtStationarity(c *hearing) {
	if c.uneven != "" {
		r.Warnings = append(r.Warnings, "The "+c.subject()+" is not stationary, so its exponent means little: "+c.uneven+".")
	}
}

// crossCheck warns where the Hermite tapers' estimate is not to be trusted: if the pattern
// is not stationary, or if neither it nor Whittle's lies in the interval of the other.
func (r *ExponentResult) crossCheck(ctx context.Context, p *pattern.Pattern) error {
	unweighted, err := pattern.New(p.Coords(), p.Window())
	if err != nil {
		return err
	}
	c, err := new(workshop).prepare(ctx, []*pattern.Pattern{unweighted})
	if err != nil {
		return err
	}
	r.doubtStationarity(c)
	if c.uneven != "" || !c.enough() || c.vanishing {
		return nil
	}
	slope := c.fitSlope()
	other := slope.Interval(-distuv.UnitNormal.Quantile(r.Level / 2))
	outside := func(alpha float64, interval []float64) bool {
		return alpha < slices.Min(interval) || alpha > slices.Max(interval)
	}
	// Two estimates that differ by less than this name the same class.
	const negligible = 0.2
	if outside(r.Alpha, other) && outside(slope.Exponent, r.Interval) && math.Abs(r.Alpha-slope.Exponent) > negligible {
		r.Warnings = append(r.Warnings, fmt.Sprintf(`The method "whittle", which allows for a bend in S(k), disagrees: it gives %.2f (%.2f to %.2f). Prefer it.`, slope.Exponent, other[0], other[1]))
	}
	return nil
}
