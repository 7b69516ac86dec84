package window

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/integrate/quad"

	"hyperlat/core/internal/linear"
)

// rule is Gauss–Legendre's on [0, 1].
type rule struct{ nodes, weights []float64 }

func newRule(n int) rule {
	r := rule{make([]float64, n), make([]float64, n)}
	quad.Legendre{}.FixedLocations(r.nodes, r.weights, 0, 1)
	return r
}

// Between its kinks a product of two tents is a trigonometric polynomial of
// degree 2, which 10 nodes integrate to 1e-9. Along the pole the kinks are
// weak and not looked for, and 96 nodes leave about 1e-6.
var arcRule, poleRule = newRule(10), newRule(96)

// meanOfTents returns the mean of Π max(1 − |s·u|, 0), a product over the slopes
// s, over the unit vectors u in d dimensions. It is the mean set covariance of a
// parallelepiped of volume 1.
func meanOfTents(d int, slopes []linear.Vector) float64 {
	switch {
	case len(slopes) == 0 || slopes[0].Norm() == 0:
		return 1
	case d == 1:
		return max(1-slopes[0].Norm(), 0)
	case d == 2:
		var tents []tent
		for _, s := range slopes {
			tents = append(tents, tent{0, s[0], s[1]})
		}
		return circleMean(tents)
	}
	// With the first slope as the pole, its tent depends on the height alone.
	steepness := slopes[0].Norm()
	top := min(1, 1/steepness)
	if len(slopes) == 1 {
		return top * (1 - steepness*top/2)
	}
	pole := slopes[0].Scaled(1 / steepness)
	east := pole.Cross(slopes[1])
	east = east.Scaled(1 / east.Norm())
	north, highest, sum := pole.Cross(east), math.Asin(top), 0.0
	tents := make([]tent, len(slopes)-1)
	for i, node := range poleRule.nodes {
		z, across := math.Sincos(highest * node)
		for j, s := range slopes[1:] {
			tents[j] = tent{z * s.Dot(pole), across * s.Dot(east), across * s.Dot(north)}
		}
		sum += poleRule.weights[i] * across * (1 - steepness*z) * circleMean(tents)
	}
	return sum * highest
}

// tent is max(1 − |offset + cos·cos φ + sin·sin φ|, 0), a function of the angle φ.
type tent struct{ offset, cos, sin float64 }

// circleMean returns the mean of a product of tents over the angle.
func circleMean(tents []tent) float64 {
	kinks := []float64{0, math.Pi, 2 * math.Pi}
	for _, t := range tents {
		phase := math.Atan2(t.sin, t.cos)
		for _, level := range []float64{-1, 0, 1} {
			if cos := (level - t.offset) / math.Hypot(t.cos, t.sin); math.Abs(cos) < 1 {
				kinks = append(kinks, math.Mod(phase+math.Acos(cos)+2*math.Pi, 2*math.Pi), math.Mod(phase-math.Acos(cos)+2*math.Pi, 2*math.Pi))
			}
		}
	}
	slices.Sort(kinks)
	sum := 0.0
	for i, from := range kinks[:len(kinks)-1] {
		arc := kinks[i+1] - from
		for j, node := range arcRule.nodes {
			sin, cos := math.Sincos(from + arc*node)
			term := arc * arcRule.weights[j]
			for _, t := range tents {
				term *= max(1-math.Abs(t.offset+t.cos*cos+t.sin*sin), 0)
			}
			sum += term
		}
	}
	return sum / (2 * math.Pi)
}
