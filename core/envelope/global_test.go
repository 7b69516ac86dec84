package envelope_test

import (
	"context"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"hyperlat/core/envelope"
	"hyperlat/core/internal/rng"
	"hyperlat/core/internal/testkit"
)

var (
	ctx   = context.Background()
	kinds = []string{"rank", "erl", "cont", "area", "st", "qdir"}
)

// walks returns n Gaussian random walks of m steps.
func walks(seed uint64, n, m int) [][]float64 {
	s, curves := rng.New(seed), make([][]float64, n)
	for i := range curves {
		curves[i] = make([]float64, m)
		s.Normals(curves[i])
		floats.CumSum(curves[i], curves[i])
	}
	return curves
}

func global(curves [][]float64, kind string) *envelope.Result {
	return testkit.Must(envelope.Global(ctx, curves[0], curves[1:], envelope.GlobalOptions{Kind: kind}))
}

func warns(r *envelope.Result, words string) bool {
	return strings.Contains(strings.Join(r.Warnings, "\n"), words)
}

func TestGlobalMatchesGET(t *testing.T) {
	var reference struct {
		Cases []struct {
			Observed  []float64
			Simulated [][]float64
			Results   map[string]struct {
				P            float64
				Lower, Upper []float64
				PInterval    []float64 `json:"p_interval"`
			}
		}
	}
	testkit.Reference(t, "global_envelope.json", &reference)
	compared := 0
	for i, c := range reference.Cases {
		for kind, want := range c.Results {
			got := global(append([][]float64{c.Observed}, c.Simulated...), kind)
			if !floats.EqualApprox(slices.Concat([]float64{got.PValue}, got.PInterval, got.Lower, got.Upper),
				slices.Concat([]float64{want.P}, want.PInterval, want.Lower, want.Upper), 1e-10) {
				t.Errorf("case %d, %s: got %v %v %v %v, want %v", i, kind, got.PValue, got.PInterval, got.Lower, got.Upper, want)
			}
			compared++
		}
	}
	if compared != 10 {
		t.Errorf("compared %d results, want 10", compared)
	}
}

// Whichever of 40 curves is called the observed one, exactly 2 are rejected, and
// those are the ones that leave the envelope.
func TestExactLevelAndEnvelopeAgree(t *testing.T) {
	curves := walks(1, 40, 20)
	for _, kind := range kinds {
		rejected := 0
		for i := range curves {
			r := global(slices.Concat(curves[i:], curves[:i]), kind)
			leaves := false
			for k, v := range r.Observed {
				leaves = leaves || v < r.Lower[k]-1e-12 || v > r.Upper[k]+1e-12
			}
			if leaves != r.Reject && (kind != "rank" || leaves) {
				t.Errorf("%s, curve %d: p = %g, but leaving the envelope is %v", kind, i, r.PValue, leaves)
			}
			if r.Reject {
				rejected++
			}
		}
		if rejected != 2 {
			t.Errorf("%s rejects %d of 40 curves, want 2", kind, rejected)
		}
	}
}

func TestNaNAndConstantArgumentsHaveNoEffect(t *testing.T) {
	curves := walks(2, 200, 8)
	padded := make([][]float64, len(curves))
	for i, curve := range curves {
		padded[i] = append([]float64{0.1, float64(i)}, curve...)
	}
	padded[7][1] = math.NaN()
	for _, kind := range kinds {
		want, got := global(curves, kind), global(padded, kind)
		if got.PValue != want.PValue || !slices.Equal(got.Upper[2:], want.Upper) || got.Lower[0] != 0.1 || got.Upper[0] != 0.1 || !math.IsNaN(got.Lower[1]) {
			t.Errorf("%s: got p = %g and %v to %v, want p = %g", kind, got.PValue, got.Lower, got.Upper, want.PValue)
		}
		if !warns(got, "NaN at 1 of the 10") || strings.Contains(got.SVG(), "NaN") {
			t.Errorf("%s: the warnings are %q, or the figure has a NaN", kind, got.Warnings)
		}
		if same := global(slices.Repeat(curves[:1], 20), kind); same.PValue != 1 || !warns(same, "the same") {
			t.Errorf("%s on equal curves: %v", kind, same)
		}
	}
}

func TestMirrorImageHasTheSameP(t *testing.T) {
	curves, mirrored := walks(3, 200, 10), walks(3, 200, 10)
	for i := range curves {
		for k, v := range curves[i] {
			curves[i][k], mirrored[i][k] = math.Round(4*v), -8*math.Round(4*v)
		}
	}
	for _, kind := range kinds {
		a, b := global(curves, kind), global(mirrored, kind)
		if floats.Scale(-8, a.Lower); a.PValue != b.PValue || !floats.EqualApprox(a.Lower, b.Upper, 1e-12) {
			t.Errorf("%s: p is %g and %g, and the bounds %v and %v", kind, a.PValue, b.PValue, a.Lower, b.Upper)
		}
	}
}

func BenchmarkGlobal(b *testing.B) {
	curves := walks(4, 1000, 151)
	for _, kind := range kinds {
		b.Run(kind, func(b *testing.B) {
			for b.Loop() {
				global(curves, kind)
			}
		})
	}
}

func TestTheFewestSimulationsThatCanReject(t *testing.T) {
	for level, least := range map[float64]int{0.5: 2, 0.1: 9, 0.03: 33, 1.0 / 49: 48} {
		curves, opt := walks(1, least+1, 3), envelope.GlobalOptions{Level: level}
		curves[0][0] = 1e140
		r := testkit.Must(envelope.Global(ctx, curves[0], curves[1:], opt))
		if !r.Reject || r.PValue != 1/float64(least+1) || !slices.Equal(r.R, []float64{1, 2, 3}) || len(r.Warnings) > 0 {
			t.Errorf("at the level %g: %v", level, r)
		}
		_, err := envelope.Global(ctx, curves[0], curves[2:], opt)
		testkit.Refused(t, err, "cannot reject")
	}
}

// Each of the first curves is the highest or the lowest somewhere, so all of them have the extreme rank 1.
func TestTiedExtremeRanksAreWarnedOf(t *testing.T) {
	for _, c := range []struct {
		tied, observed int
		interval       []float64
		warned         bool
	}{{4, 0, []float64{0, 0.1}, true}, {2, 0, []float64{0, 0.05}, false}, {2, 2, []float64{0.05, 1}, false}} {
		curves := make([][]float64, 40)
		for i := range curves {
			if curves[i] = make([]float64, c.tied/2); i < c.tied {
				curves[i][i/2] = float64(1 - 2*(i%2))
			}
		}
		r := global(slices.Concat(curves[c.observed:], curves[:c.observed]), "rank")
		if !slices.Equal(r.PInterval, c.interval) || warns(r, "both sides") != c.warned {
			t.Errorf("%+v: %v", c, r)
		}
	}
}

// At the first argument the 2.5% and 97.5% quantiles are both the mean, so it has no scale.
func TestASideWithoutAScaleIsNotTested(t *testing.T) {
	curves := walks(1, 100, 2)
	for i := range curves {
		curves[i][0] = map[int]float64{0: 5, 1: -5}[i]
	}
	curves[0][1], curves[1][1] = 0, 0
	for first := range 2 {
		if r := global(slices.Concat(curves[first:], curves[:first]), "qdir"); r.Reject || r.Lower[0] != -5 || r.Upper[0] != 5 {
			t.Errorf("the test is %v", r)
		}
	}
}
