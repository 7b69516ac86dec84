package model

import (
	"errors"
	"math"
	"slices"
	"testing"

	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/parallel"
	"hyperlat/core/internal/testkit"
	"hyperlat/core/pattern"
	"hyperlat/core/window"
)

// joined draws the tiles last to first, each from a sampler of its own, and puts them in order.
func joined(t *testing.T, m Model, w window.Window, opt TileOptions) (coords []float64) {
	for i := testkit.Must(NewTiles(m, w, opt)).Len() - 1; i >= 0; i-- {
		tile := testkit.Must(testkit.Must(NewTiles(m, w, opt)).Tile(parallel.WithThreads(t.Context(), 1+i%2), i))
		coords = slices.Concat(tile.Coords(), coords)
	}
	return coords
}

func TestTilesAreTheWholeSample(t *testing.T) {
	disc := testkit.Must(window.NewBall([]float64{3, 4}, 140))
	for _, c := range []struct {
		m Model
		w window.Window
	}{
		{GaussianLattice{Dim: 1, Sigma: 3}, cube(1, 1e5)},
		{&GaussianLattice{Dim: 2, Sigma: 0.3, Lattice: "hexagonal"}, disc},
		{UniformLattice{Dim: 3, A: 2, Lattice: "fcc"}, cube(3, 42, true, false, true)},
		{StableLattice{Dim: 2, Alpha: 2, Scale: 0.2}, cube(2, 270)},
		{StableLattice{Dim: 2, Alpha: 0.5, Scale: 0.2}, cube(2, 270, true)},
		{FejerLattice{Dim: 2}, cube(2, 270.3, true)},
	} {
		whole := testkit.Must(testkit.Must(NewSampler(t.Context(), c.m, c.w)).Sample(t.Context(), 5, 2))
		for _, size := range []int{1, 50_000} {
			opt := TileOptions{Seed: 5, Replicate: 2, Size: size}
			tiles := testkit.Must(NewTiles(c.m, c.w, opt))
			if tiles.Len() < 2 || !slices.Equal(joined(t, c.m, c.w, opt), whole.Coords()) || !slices.Equal(tiles.Warnings(), whole.Warnings()) {
				t.Errorf("%+v: the %d tiles are not the sample", c.m, tiles.Len())
			}
		}
	}
}

// A point that was lost or doubled where tiles meet, or coins that repeated, would show in S.
func TestThinnedTilesHaveTheirTheory(t *testing.T) {
	const side = 270
	m, w := Thinned{Thinned{GaussianLattice{Dim: 2, Sigma: 0.5}, 0.99}, 0.99}, cube(2, side, true)
	var k, ratios, counts []float64
	for i := range 20 {
		k = append(k, float64(i+1)*2*math.Pi/side, 0, 0, float64(i+1)*2*math.Pi/side)
	}
	theory := testkit.Must(StructureFactorAt(t.Context(), m, k))
	for seed := range uint64(5) {
		coords := joined(t, m, w, TileOptions{Seed: seed, Size: 1})
		if !slices.Equal(coords, joined(t, m, w, TileOptions{Seed: seed})) {
			t.Fatal("the sample depends on the size of its tiles")
		}
		for j, s := range scattering(testkit.Must(pattern.New(coords, w)), k) {
			ratios = append(ratios, s/theory[j])
		}
		counts = append(counts, float64(len(coords)/2))
	}
	testkit.Mean(t, "S over its theory", ratios, 1)
	testkit.Rate(t, "the share kept", int(counts[0]), side*side, 0.99*0.99)
}

func TestATileOfAVastWindow(t *testing.T) {
	const side = 2e6
	tiles := testkit.Must(NewTiles(UniformLattice{Dim: 2, A: 1}, cube(2, side, true), TileOptions{Size: 1}))
	last := testkit.Must(tiles.Tile(t.Context(), tiles.Len()-1))
	if (tiles.Len()-1)*32768+last.Len() != side*side {
		t.Errorf("%d tiles, the last with %d points", tiles.Len(), last.Len())
	}
	_, err := tiles.Tile(t.Context(), tiles.Len())
	testkit.Refused(t, err, "no tile")
}

func TestWhatCannotBeTiled(t *testing.T) {
	for _, m := range []Model{Poisson{2, 1}, GaussianLattice{Dim: 2, Sigma: 0.3, Range: 2}, Thinned{ParetoLattice{Dim: 2, Alpha: 3, Scale: 1}, 0.5}} {
		if _, err := NewTiles(m, cube(2, 10, true, false), TileOptions{}); !errors.Is(err, fault.ErrUnsupported) {
			t.Errorf("%+v: %v", m, err)
		}
	}
}
