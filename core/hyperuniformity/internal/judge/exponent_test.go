package judge

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"hyperlat/core/internal/testkit"
)

// leaking returns waves whose modes of each order have a leak of that size, as k², k⁶, k¹⁰ and k¹⁴.
func leaking(mean func(float64) float64, leak float64, orders int) *Waves {
	w := torus(side, mean)
	w.Edged, w.Orders = true, nil
	for order := range orders {
		w.Orders = append(w.Orders, torus(side, func(k float64) float64 { return mean(k) + leak*math.Pow(k/4, float64(2+4*order)) }).Orders[0])
	}
	return w
}

func TestTheOrderIsTheLeastWithoutALeak(t *testing.T) {
	power := func(alpha float64) func(float64) float64 { return law(0, math.Pow(4, -alpha), alpha) }
	// On n modes evenly spread over a disc, the variance of α beside a term in k² is 16/(n/2), less what the lowest lack.
	plain := torus(side, power(1)).Exponent(0.05, false).StdErr
	testkit.Close(t, "the standard error", plain, math.Sqrt(32/(side*side*math.Pow(1.773, 2)/(4*math.Pi))), 0.012)
	for alpha, order := range map[float64]int{0: 0, 1: 0, 2: 0, 2.15: 0, 2.3: 1, 4: 1, 6: 1, 8: 2} {
		e := leaking(power(alpha), 0.001, Orders).Exponent(0.05, false)
		testkit.Close(t, "α", e.Exponent, alpha, 0.02)
		testkit.Close(t, "its error", e.StdErr, plain*math.Sqrt(1+0.4*float64(order)), 1e-9)
		if e.Order != order || e.Bounded() || e.Sunk {
			t.Errorf("α = %g takes the order %d, and gives %v", alpha, e.Order, e.Interval)
		}
	}
	for share, order := range map[float64]int{0.65: 1, 0.69: 0} {
		w := leaking(power(2), 0, Orders)
		for _, flatter := range w.Orders[1:] {
			floats.Scale(share, flatter.Value)
		}
		if e := w.Exponent(0.05, false); e.Order != order {
			t.Errorf("flatter modes with %g of the intensity give the order %d", share, e.Order)
		}
	}
}

func TestFewFlatModesAreTakenOnlyForALeakThatTheyShow(t *testing.T) {
	for modes, order := range map[float64]int{250: 0, 350: 1} {
		w := leaking(law(0, 0.01, 3), 0, 2)
		w.Orders[1].Spectrum = w.Orders[1].Deflated(w.Orders[1].Modes() / modes)
		if e := w.Exponent(0.05, false); e.Order != order || e.Bounded() {
			t.Errorf("%g flat modes give the order %d, and %v", modes, e.Order, e.Interval)
		}
	}
	for share, order := range map[float64]int{0.43: 1, 0.47: 0} {
		w := leaking(law(0, 0.01, 2), 0, 2)
		w.Orders[1].Spectrum = w.Orders[1].Deflated(w.Orders[1].Modes() / 250)
		if floats.Scale(share, w.Orders[1].Value); w.Exponent(0.05, false).Order != order {
			t.Errorf("few flat modes with %g of the intensity do not give the order %d", share, order)
		}
	}
}

func TestBounds(t *testing.T) {
	zero, vanishing := law(0, 0, 0), torus(side, law(1e-20, 0, 0))
	vanishing.Orders[0].Vanishing = true
	// The longest waves reach k = 4π/100, which is 1/50 of 2π.
	chord := 20 / math.Log10(50)
	for name, c := range map[string]struct {
		w           *Waves
		from, until float64
		sunk        bool
	}{
		"only leaks":             {leaking(zero, 1e9, Orders), 9.5, 10, true},
		"no room for flat modes": {leaking(law(0, 0.01, 4), 0, 1), 2, 2, false},
		"vanishing":              {vanishing, chord - 1e-9, chord + 1e-9, true},
		"a floor":                {torus(side, law(1e-20, 0, 0)), chord - 1e-9, chord + 1e-9, true},
		"a step":                 {changed(torus(side, law(0, 1e-5, 14)), func(w *Waves) { w.Fixed = true }), 10, 10, true},
		"rounding":               {torus(side, law(0, 1e-12, 2)), 1.7, 1.8, true},
		"along an axis":          {changed(torus(side, law(0, 0.01, 2)), func(w *Waves) { w.Around = torus(side, law(1, 0, 0)) }), 1.7, 1.8, false},
	} {
		if e := c.w.Exponent(0.05, false); !e.Bounded() || e.Sunk != c.sunk || e.Interval[0] < c.from || e.Interval[0] > c.until {
			t.Errorf("%s gives %v, sunk %v", name, e.Interval, e.Sunk)
		}
	}
	for name, w := range map[string]*Waves{
		"k⁸, whose longest waves are negligible": torus(side, law(0, 1e-5, 8)),
		"as steep beside the axis":               changed(torus(side, law(0, 0.01, 2)), func(w *Waves) { w.Around = torus(side, law(0, 0.1, 2)) }),
		"over half as steep beside it":           changed(torus(side, law(0, 0.01, 2)), func(w *Waves) { w.Around = torus(side, law(0, 0.1, 1.3)) }),
		"flat beside it and along it":            changed(torus(side, law(1, 0, 0)), func(w *Waves) { w.Around = torus(side, law(1, 0, 0)) }),
	} {
		if e := w.Exponent(0.05, false); e.Bounded() {
			t.Errorf("%s gives %v", name, e.Interval)
		}
	}
}

func TestScatterCallsForTheSpreadability(t *testing.T) {
	// Pairs x, 1/x have the scatter log cosh(log x), where exponential variables have Euler's constant.
	for _, c := range []struct {
		ratio float64
		pairs int
		want  bool
	}{{1.35, 2000, true}, {1.25, 2000, false}, {1.5, 50, false}, {1.6, 50, true}} {
		w, x := leaking(law(0, 0.1, 2), 0, Orders), math.Exp(math.Acosh(math.Exp(0.5772*c.ratio)))
		for range c.pairs {
			w.Orders[0].Scatter.Add(0, 1, x)
			w.Orders[0].Scatter.Add(0, 1, 1/x)
		}
		d := decided(t, w)
		if d.Scattered != c.want || d.Spread != c.want || (d.Reason == SpreadFast) != c.want || (d.Order == 1) != c.want || (d.PValues == nil) != c.want {
			t.Errorf("%+v gives %s at the order %d", c, d.Reason, d.Order)
		}
	}
}

func TestAFixedBandIsFittedWhole(t *testing.T) {
	w := torus(side, func(k float64) float64 { return 0.01*k + 0.1*math.Pow(k, 4)/(1+k*k*k*k) })
	narrowed := w.Exponent(0.05, false)
	w.Fixed = true
	if whole := w.Exponent(0.05, false); whole.KMax != w.Orders[0].Top() || !whole.Narrowed || narrowed.KMax > 1.3 {
		t.Errorf("the bands end at %g and %g", whole.KMax, narrowed.KMax)
	}
}
