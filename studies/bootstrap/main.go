// Command bootstrap measures the bias of minimum-contrast fits to simulated
// patterns, and how often their 95% bootstrap intervals hold the truth.
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"slices"

	"gonum.org/v1/gonum/stat"

	"hyperlat/core/fit"
	"hyperlat/core/model"
	"hyperlat/core/window"
)

type design struct {
	truth    model.GaussianLattice
	side     float64
	weighted bool
}

func main() {
	samples := flag.Int("samples", 60, "patterns for each design")
	nsim := flag.Int("nsim", 79, "simulations for each interval")
	flag.Parse()
	fmt.Println("| d | side | fit | parameter | truth | mean | sd | coverage |\n|---|---|---|---|---|---|---|---|")
	for _, d := range []design{
		{model.GaussianLattice{Dim: 2, Sigma: 0.25}, 30.4, false},
		{model.GaussianLattice{Dim: 3, Sigma: 0.18}, 12.5, false},
		{model.GaussianLattice{Dim: 3, Sigma: 0.32, Range: 2.5, Gamma: 2}, 12.5, true},
	} {
		if err := d.run(context.Background(), *samples, *nsim); err != nil {
			log.Fatal(err)
		}
	}
}

func (d design) run(ctx context.Context, samples, nsim int) error {
	w, err := window.NewBox(make([]float64, d.truth.Dim), slices.Repeat([]float64{d.side}, d.truth.Dim))
	if err != nil {
		return err
	}
	family, names, truth := "gaussian", []string{"sigma"}, []float64{d.truth.Sigma, d.truth.Range, d.truth.Gamma}
	if d.truth.Range > 0 {
		family, names = "gaussian-correlated", []string{"sigma", "range", "gamma"}
	}
	estimates, covered := make([][]float64, len(names)), make([]float64, len(names))
	for seed := range uint64(samples) {
		p, err := model.Sample(ctx, d.truth, w, seed)
		if err != nil {
			return err
		}
		f, err := fit.Fit(ctx, p, family, fit.Options{Weighted: d.weighted, NSim: nsim, Seed: seed})
		if err != nil {
			return err
		}
		b, err := fit.Intervals(ctx, f, fit.IntervalOptions{NSim: nsim, Seed: seed})
		if err != nil {
			return err
		}
		for a, name := range names {
			estimates[a] = append(estimates[a], f.Params[name])
			if ends := b.Intervals[name]; ends[0] <= truth[a] && truth[a] <= ends[1] {
				covered[a]++
			}
		}
	}
	if d.weighted {
		family += ", weighted"
	}
	for a, name := range names {
		mean, sd := stat.MeanStdDev(estimates[a], nil)
		fmt.Printf("| %d | %g | %s | %s | %g | %.3f | %.3f | %.2f |\n", d.truth.Dim, d.side, family, name, truth[a], mean, sd, covered[a]/float64(samples))
	}
	return nil
}
