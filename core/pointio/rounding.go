package pointio

import (
	"context"
	"math"
	"slices"
	"strconv"
	"strings"

	"hyperlat/core/internal/region"
	"hyperlat/core/internal/special"
	"hyperlat/core/window"
)

// settle wraps the points into w, moves to its boundary those that only the
// file's rounding puts outside, and reports whether any are still outside.
func (r *reading) settle(ctx context.Context, w window.Window) (moved int, outside bool, err error) {
	if w == nil {
		return 0, false, nil
	}
	if held, err := region.BoxHoldsMany(ctx, w, r.coords); held || err != nil {
		return 0, false, err
	}
	var rounding func(v float64) float64
	written := slices.Clone(r.coords[:min(len(r.coords), roundingSample)]) // Wrapping adds digits.
	lower, upper := w.Bounds()
	for i := 0; i < len(r.coords); i += r.dim {
		if i%(6<<12) == 0 && ctx.Err() != nil {
			return 0, false, ctx.Err()
		}
		x := r.coords[i : i+r.dim]
		if w.Contains(x) {
			continue
		}
		w.Wrap(x)
		if w.Contains(x) {
			continue
		}
		if rounding == nil {
			rounding = findRounding(written, special.Spacing(r.dim, float64(len(r.coords)/r.dim)/w.Volume()))
		}
		if nudge(x, w, lower, upper, rounding) {
			moved++
		} else {
			outside = true
		}
	}
	return moved, outside, nil
}

func (r *reading) warnOfRounding(moved, n int) {
	if moved > 0 {
		r.warn("%d of %d points lay outside the window by no more than the file's rounding, and were moved to its boundary", moved, n)
	}
}

// roundingSample is enough values to show the digits that a file keeps.
const roundingSample = 6000

// findRounding returns how far writing may have moved a value, among points of that spacing.
// The file may keep so many decimals, so many significant digits, or single precision.
func findRounding(coords []float64, spacing float64) func(v float64) float64 {
	limit := spacing / 20 // However coarse the numbers, a point far out was not rounded to there.
	decimals, digits, single := 0, 1, true
	for _, v := range coords[:min(len(coords), roundingSample)] {
		mantissa, power, _ := strings.Cut(strconv.FormatFloat(math.Abs(v), 'e', -1, 64), "e")
		exponent, _ := strconv.Atoi(power)
		n := max(len(mantissa)-1, 1)
		decimals, digits, single = max(decimals, n-1-exponent), max(digits, n), single && float64(float32(v)) == v
	}
	return func(v float64) float64 {
		unit := max(math.Pow10(-decimals), math.Pow(10, math.Floor(math.Log10(math.Abs(v)))+1-float64(digits)))
		if single {
			unit = max(unit, 0x1p-23*math.Abs(v))
		}
		return min(0.5*unit*(1+1e-6), limit)
	}
}

// nudge moves x into w, if that takes no more than its rounding along each axis.
func nudge(x []float64, w window.Window, lower, upper []float64, rounding func(float64) float64) bool {
	var slack, clamped, trial [3]float64
	d, steps := len(x), 1
	for a, v := range x {
		slack[a], clamped[a], steps = rounding(v), min(max(v, lower[a]), upper[a]), 3*steps
		if !(math.Abs(clamped[a]-v) <= slack[a]) {
			return false
		}
	}
	if w.Contains(clamped[:d]) {
		copy(x, clamped[:d])
		return true
	}
	for direction := range steps {
		inside := func(share float64) bool {
			for a, rest := 0, direction; a < d; a, rest = a+1, rest/3 {
				trial[a] = x[a] + share*slack[a]*[3]float64{0, 1, -1}[rest%3]
			}
			return w.Contains(trial[:d])
		}
		if !inside(1) {
			continue
		}
		share := 1.0
		for step := 0.5; step > 1e-6; step /= 2 {
			if inside(share - step) {
				share -= step
			}
		}
		inside(share)
		copy(x, trial[:d])
		return true
	}
	return false
}
