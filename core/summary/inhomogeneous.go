package summary

import (
	"context"
	"fmt"
	"math"
	"slices"

	"hyperlat/core/internal/density"
	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/memory"
	"hyperlat/core/pattern"
)

// intensities is the options of an inhomogeneous estimate.
type intensities struct {
	trend  int
	values *[]float64
	power  *int
}

func (opt Options) intensities() intensities {
	return intensities{opt.Trend, opt.Intensity, opt.NormPower}
}

func (in intensities) asked() bool { return in.trend != 0 || in.values != nil }

func (in intensities) check(p *pattern.Pattern) error {
	switch {
	case in.trend != 0 && in.values != nil:
		return fault.Input("both trend and intensity were given; leave one out")
	case in.power != nil && !in.asked():
		return fault.Input("normpower has no effect without trend or intensity; give one of those, or leave it out")
	case in.power != nil && (*in.power < 0 || *in.power > 2):
		return fault.Input("normpower is %d; it must be 0, 1 or 2", *in.power)
	case in.values == nil:
		return density.CheckDegree(in.trend)
	case len(*in.values) != p.Len():
		return fault.Input("intensity has %d values and the pattern %d points; give the intensity at each point", len(*in.values), p.Len())
	}
	for i, v := range *in.values {
		if !(v > 0 && fault.Finite(v) && fault.Finite(1/v)) {
			return fault.Input("the intensity at point %d, counting from 1, is %g; each must be a finite number above 0", i+1, v)
		}
	}
	return nil
}

// weigh gives each point of q, which was taken from p, the weight of its kind's mean intensity over its own.
func (c *Curve) weigh(ctx context.Context, p *pattern.Pattern, q *pairing, in intensities) error {
	if err := in.check(p); err != nil || !in.asked() {
		return err
	}
	if err := memory.Check(24*float64(q.Len()), "the intensities"); err != nil {
		return err
	}
	c.Inhomogeneous, c.Trend = true, in.trend
	q.weights, q.norm = make([]float64, q.Len()), 1
	power, kinds := 1, []string{""}
	if in.power != nil {
		power = *in.power
	}
	selected := c.Between != [2]string{}
	if selected {
		kinds = slices.Compact(slices.Clone(c.Between[:]))
	}
	for k, label := range kinds {
		values, err := in.of(ctx, p, selected, label)
		if err != nil {
			return err
		}
		// The mean weight is Σ 1/λ over |W|, which is 1 on average.
		mean, n := 0.0, float64(len(values))
		for i := range q.weights {
			if q.isCentre(i) == (k == 0) {
				q.weights[i], values = n/p.Window().Volume()/values[0], values[1:]
				mean += q.weights[i] / n
			}
		}
		q.norm *= math.Pow(mean, float64(power)/float64(len(kinds)))
		// By chance the mean is rarely off by 2, and then only where the intensity nearly vanishes.
		if in.values != nil && !(mean > 0.5 && mean < 2) {
			c.Warnings = append(c.Warnings, fmt.Sprintf("the reciprocal intensities should sum to about the window's volume, and sum to %.3g times that; "+
				"check that they are in points per unit of volume, and that none is nearly 0", mean))
		}
	}
	return fault.Positive("the sum of the reciprocal intensities", q.norm)
}

// of returns the intensities at the points with a label if one is selected, and otherwise at all.
func (in intensities) of(ctx context.Context, p *pattern.Pattern, selected bool, label string) (values []float64, err error) {
	switch labels := p.Labels(); {
	case in.values != nil && !selected:
		return *in.values, nil
	case in.values != nil:
		for i, code := range labels.Codes {
			if labels.Names[code] == label {
				values = append(values, (*in.values)[i])
			}
		}
		return values, nil
	case selected:
		if p, err = p.Select(label); err != nil {
			return nil, err
		}
	}
	return density.Intensities(ctx, p, in.trend)
}
