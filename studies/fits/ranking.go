package main

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"hyperlat/core/compare"
	"hyperlat/core/model"
	"hyperlat/core/pattern"
)

// ranking compares the usual families on patterns of about 5000 points.
func ranking() {
	header("true model", "true family first", "or one that contains it", "others that came first")
	gaussian := model.GaussianLattice{Dim: 2, Sigma: 0.2}
	for _, c := range []struct {
		setting
		containing []string
	}{
		{setting{name: "Gaussian 0.2", truth: gaussian, family: "gaussian"}, []string{"gaussian-correlated", "stable", "gaussian, thinned"}},
		{setting{name: "correlated (0.32, 2.5, 2), 3D", truth: model.GaussianLattice{Dim: 3, Sigma: 0.32, Range: 2.5}, family: "gaussian-correlated"}, nil},
		{setting{name: "uniform 0.8, hexagonal", truth: model.UniformLattice{Dim: 2, A: 0.8, Lattice: "hexagonal"}, family: "uniform, hexagonal"}, nil},
		{setting{name: "stable (1.5, 0.1)", truth: model.StableLattice{Dim: 2, Alpha: 1.5, Scale: 0.1}, family: "stable"}, nil},
		{setting{name: "Poisson", truth: model.Poisson{Dim: 2, Intensity: 1}, family: "poisson"}, []string{"multi-strauss"}},
		{setting{name: "Thomas (5 points, 0.3)", truth: model.Thomas{Dim: 2, ParentIntensity: 0.2, ClusterSize: 5, Sigma: 0.3}, family: "thomas"}, nil},
		{setting{name: "Matérn cluster (5 points, 0.6)", truth: model.MaternCluster{Dim: 2, ParentIntensity: 0.2, ClusterSize: 5, Radius: 0.6}, family: "matern-cluster"}, nil},
		{setting{name: "Matérn II, distance 0.5", truth: model.MaternII{Dim: 2, Intensity: 1, Distance: 0.5}, family: "matern-ii"}, nil},
	} {
		if c.skipped() {
			continue
		}
		c.side = []float64{2: 70.7, 3: 17.1}[c.dim()]
		exact, containing, others := 0, 0, map[string]int{}
		n := c.each(10, func(p *pattern.Pattern, seed uint64) {
			r := must(compare.Models(ctx, p, compare.Options{Quick: *quick, Seed: seed}))
			switch label := r.Best.Label(); {
			case label == c.family:
				exact++
			case slices.Contains(c.containing, label):
				containing++
			default:
				others[label]++
			}
		})
		var wrong []string
		for _, label := range slices.Sorted(maps.Keys(others)) {
			wrong = append(wrong, fmt.Sprintf("%s: %d", label, others[label]))
		}
		fmt.Printf("| %s | %d of %g | %d | %s |\n", c.name, exact, n, exact+containing, strings.Join(wrong, "; "))
	}
}
