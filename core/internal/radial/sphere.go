package radial

import (
	"context"
	"math"

	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/linear"
)

// RotationMean returns the mean of a smooth even function over the sphere of
// radius r. The function takes vectors as rows, and its spectrum lies within
// about band of the origin; the rule grows until two sizes agree to tolerance.
func RotationMean(ctx context.Context, d int, r, band, tolerance float64, f Curve) (float64, error) {
	if d == 1 || r == 0 {
		x := linear.Vector{r}
		y, err := f(ctx, x[:d])
		if err != nil {
			return 0, err
		}
		return y[0], nil
	}
	previous := math.NaN()
	for size := 8 + 0.55*r*band; math.Pow(size, float64(d-1)) < 1<<22; size *= 1.4 {
		// Equal steps over half a turn, and Gauss's rule along the axis.
		n := int(size)
		heights := Rule{[]float64{0.5}, []float64{1}}
		if d == 3 {
			heights = Gauss(n)
		}
		circle, x := make([]float64, 2*n), make([]float64, d*n)
		for j := range n {
			circle[2*j], circle[2*j+1] = math.Sincos(math.Pi * (float64(j) + 0.3) / float64(n))
		}
		mean := 0.0
		for i, t := range heights.X {
			across := 2 * r * math.Sqrt(t*(1-t))
			for j := range n {
				v := linear.Vector{across * circle[2*j], across * circle[2*j+1], r * (2*t - 1)}
				copy(x[j*d:], v[:d])
			}
			y, err := f(ctx, x)
			if err != nil {
				return 0, err
			}
			for _, v := range y {
				mean += v * heights.W[i] / float64(n)
			}
		}
		if math.Abs(mean-previous) <= tolerance*math.Abs(mean)+1e-15 {
			return mean, nil
		}
		previous = mean
	}
	return 0, fault.Unsupported("the model's theory varies too quickly with direction to average it at %.4g times its scale; ask for smaller arguments", r)
}

// InCube returns the share of the sphere of radius r that lies in [−1, 1]ᵈ.
func InCube(d int, r float64) float64 {
	switch {
	case r <= 1:
		return 1
	case r*r >= float64(d):
		return 0
	case d == 2:
		return 1 - 4*math.Acos(1/r)/math.Pi
	case r*r <= 2:
		return 3/r - 2
	}
	// Six caps are cut off, and overlap along the twelve edges.
	edge := (math.Acos(1/(r*r-1)) - 2*math.Acos(1/math.Sqrt(r*r-1))/r) / (2 * math.Pi)
	return 3/r - 2 + 12*edge
}
