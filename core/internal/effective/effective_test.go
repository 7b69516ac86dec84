package effective

import (
	"fmt"
	"math"
	"testing"

	"hyperlat/core/internal/rng"
	"hyperlat/core/internal/testkit"
)

// autoregressive returns n vectors whose components have the mean 0, the variance 1
// and the correlation φʰ, and their true effective number.
func autoregressive(seed uint64, n, width int, phi float64) (*Series, float64) {
	random, s, x := rng.New(seed), NewSeries(width), make([]float64, width)
	inflation := 1.0
	for t := range n {
		for j := range x {
			if t == 0 {
				x[j] = random.Normal()
			} else {
				x[j] = phi*x[j] + math.Sqrt(1-phi*phi)*random.Normal()
			}
		}
		s.Add(x)
		inflation += 2 * (1 - float64(t+1)/float64(n)) * math.Pow(phi, float64(t+1))
	}
	return s, float64(n) / inflation
}

func TestNumberOfAnExponentialDecay(t *testing.T) {
	const width, replicates = 300, 8
	for _, c := range []struct {
		n   int
		phi float64
	}{{20, 0}, {20, 0.5}, {100, 0.8}, {1001, 0}, {1001, 0.9}, {3000, 0.99}} {
		ratio := 0.0
		for seed := range uint64(replicates) {
			s, want := autoregressive(seed, c.n, width, c.phi)
			ratio += s.Number(0, width) / want / replicates
			if len(s.Blocks) > mostBlocks {
				t.Errorf("%d blocks are kept", len(s.Blocks))
			}
		}
		// This bounds the bias. One of 15% here is one of 7% in a standard error.
		testkit.Close(t, fmt.Sprint("the mean number for ", c), ratio, 1, 0.15)
	}
}

func TestOnlyKnownMeansShowAFrozenPart(t *testing.T) {
	random, s := rng.New(2), NewSeries(500)
	frozen, x := make([]float64, 500), make([]float64, 500)
	for j := range frozen {
		frozen[j] = random.Normal()
	}
	for range 20 {
		for j := range x {
			x[j] = frozen[j] + 0.1*random.Normal()
		}
		s.Add(x)
	}
	testkit.Close(t, "the number", s.Number(0, 500), 20, 2)
}

func TestSerial(t *testing.T) {
	alarms := 0
	for seed := range uint64(1500) {
		if s, _ := autoregressive(seed, 12, 3, 0); s.Serial(0, 3) {
			alarms++
		}
	}
	testkit.Rate(t, "false alarms", alarms, 1500, 1.0/(shuffles+1))
	if s, _ := autoregressive(1, 20, 30, 0.5); !s.Serial(0, 30) {
		t.Error("a correlation of 0.5 went unseen")
	}
}

func TestMissingAndConstantComponents(t *testing.T) {
	s, nan := NewSeries(3), math.NaN()
	for _, x := range [][]float64{{1, 7, nan}, {nan, 7, nan}, {3, 7, nan}, {2, 7, nan}, {2, 7, nan}} {
		s.Add(x)
	}
	testkit.Close(t, "the mean", s.Mean(0), 2, 0)
	testkit.Close(t, "its error", s.StdErr(0, s.Numbers(1)[0]), math.Sqrt(2.0/3/4), 1e-15)
	testkit.Close(t, "a constant's error", s.StdErr(1, s.Number(0, 3)), 0, 0)
	if !math.IsNaN(s.Mean(2)) || s.Serial(0, 3) {
		t.Error("nothing gave something")
	}
}
