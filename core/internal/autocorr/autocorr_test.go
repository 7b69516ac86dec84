package autocorr

import (
	"slices"
	"testing"

	"hyperlat/core/internal/parallel"
	"hyperlat/core/internal/rng"
	"hyperlat/core/internal/testkit"
)

func TestLagsEqualADirectSum(t *testing.T) {
	defer func(bytes int) { bandBytes = bytes }(bandBytes)
	for _, c := range []struct {
		shape, lags []int
		periodic    []bool
	}{
		{[]int{37}, []int{37}, []bool{false}},
		{[]int{37}, []int{20}, []bool{true}},
		{[]int{1, 9}, []int{1, 3}, []bool{false, false}},
		{[]int{19, 22}, []int{5, 0}, []bool{false, true}},
		{[]int{7, 6, 11}, []int{3, 5, 4}, []bool{false, false, false}},
		{[]int{7, 6, 11}, []int{4, 2, 6}, []bool{true, false, true}},
	} {
		d, size, s := len(c.shape), 1, rng.New(1)
		for _, n := range c.shape {
			size *= n
		}
		values := make([]float64, size)
		for i := range values {
			values[i] = s.Float64() - 0.3
		}
		f := Array{c.shape, c.periodic, func(i int, dst []float64) { copy(dst, values[i*len(dst):]) }}
		bandBytes = 1 << 20
		got := testkit.Must(Lags(parallel.WithThreads(t.Context(), 1), f, c.lags))
		bandBytes = 1
		if !slices.Equal(got, testkit.Must(Lags(parallel.WithThreads(t.Context(), 3), f, c.lags))) {
			t.Errorf("%v: passes or threads change the result", c.shape)
		}
		for lag := range got {
			want := 0.0
			for i, v := range values {
				j := i
				for a, x, h, stride := d-1, i, lag, 1; a >= 0; a-- {
					n, width := c.shape[a], 2*c.lags[a]+1
					to := x%n + h%width - c.lags[a]
					if to != wrap(to, n) && !c.periodic[a] {
						v = 0
					}
					j, x, h, stride = j+(wrap(to, n)-x%n)*stride, x/n, h/width, stride*n
				}
				want += v * values[j]
			}
			testkit.Close(t, "the autocorrelation", got[lag], want, 1e-12)
		}
	}
}
