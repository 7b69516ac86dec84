package ops

import (
	"testing"
	"time"

	"hyperlat/core/internal/testkit"
	"hyperlat/core/model"
)

func TestOnlyTheSameSourcesGetWhatIsKept(t *testing.T) {
	var store kept[int]
	builds := 0
	get := func(last float64) int {
		m := model.Thinned{Model: model.PrescribedSpectrum{K: append(make([]float64, 20), last)}}
		return testkit.Must(store.get(func() (int, error) {
			time.Sleep(worthKeeping)
			builds++
			return builds, nil
		}, m))
	}
	if got := [...]int{get(1), get(1), get(2), get(2), get(1)}; got != [...]int{1, 1, 2, 2, 3} {
		t.Errorf("the builds were %v", got)
	}
}

func TestACostlySamplerIsMadeOnce(t *testing.T) {
	const options = `{"model": {"type": "gaussian_lattice", "dim": 2, "sigma": 0.3, "range": 5, "gamma": 1, "correlation": "power-law"},
		"window": {"type": "box", "lower": [0, 0], "upper": [100, 100]}}`
	run(t, "sample", options)
	first := samplers.value
	if run(t, "sample", options); first == nil || samplers.value != first {
		t.Error("the sampler was made again")
	}
}
