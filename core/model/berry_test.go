package model

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"hyperlat/core/internal/testkit"
	"hyperlat/core/window"
)

func TestBerryExtremaHaveTheKacRiceIntensity(t *testing.T) {
	checkEdges(t, BerryExtrema{0.2}, 200, 10, 300)
}

func TestBerryWaveHasBesselCovariance(t *testing.T) {
	lags := []int{0, 3, 8, 19}
	products := make([][]float64, len(lags))
	for seed := range uint64(1500) {
		wave := testkit.Must(BerryWave(background, cube(2, 10), BerryWaveOptions{Wavenumber: 0.7, Spacing: 0.5, Seed: seed}))
		for j, lag := range lags {
			products[j] = append(products[j], wave.Value[0]*wave.Value[lag*wave.Shape[1]+lag])
		}
	}
	for j, lag := range lags {
		testkit.Mean(t, fmt.Sprint("product at lag ", lag), products[j], math.J0(0.7*0.5*math.Sqrt2*float64(lag)))
	}
}

func TestBerryExtremaBelongToTheWave(t *testing.T) {
	w := testkit.Must(window.NewBox([]float64{-3, 100}, []float64{12, 110}))
	wave := testkit.Must(BerryWave(background, w, BerryWaveOptions{Wavenumber: 2, Spacing: 0.02, Seed: 5}))
	p, ny, found := testkit.Must(Sample(background, BerryExtrema{2}, w, 5)), len(wave.Y), 0
	for i := 1; i < len(wave.X)-1; i++ {
		for j := 1; j < ny-1; j++ {
			c := i*ny + j
			around := slices.Concat(wave.Value[c-ny-1:c-ny+2], wave.Value[c-1:c+2], wave.Value[c+ny-1:c+ny+2])
			if wave.Value[c] != slices.Max(around) && wave.Value[c] != slices.Min(around) {
				continue
			}
			found++
			if !slices.ContainsFunc(slices.Collect(slices.Chunk(p.Coords(), 2)), func(x []float64) bool { return math.Hypot(x[0]-wave.X[i], x[1]-wave.Y[j]) < 0.2 }) {
				t.Errorf("the image has an extremum at %g, %g, and the pattern has none", wave.X[i], wave.Y[j])
			}
		}
	}
	if found < p.Len()-2 || p.Len() < 15 {
		t.Errorf("the image has %d extrema, and the pattern %d", found, p.Len())
	}
}
