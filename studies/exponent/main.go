// Command exponent measures the bias of the default exponent estimator, and the
// coverage of its 95% interval, on simulated Poisson points (α = 0) and stable lattices.
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"slices"

	"gonum.org/v1/gonum/stat"

	"hyperlat/core/hyperuniformity"
	"hyperlat/core/model"
	"hyperlat/core/window"
)

func main() {
	samples := flag.Int("samples", 200, "patterns for each row")
	scale := flag.Float64("scale", 0.15, "the stable law's scale, in spacings")
	dim := flag.Int("dim", 0, "with -side, the only box to study")
	side := flag.Float64("side", 0, "the side of that box, in spacings")
	flag.Parse()
	type box struct {
		dim  int
		side float64
	}
	boxes := []box{{1, 2000.4}, {2, 32.4}, {2, 70.4}, {2, 150.4}, {3, 16.877}, {3, 30.4}}
	if *dim != 0 {
		boxes = []box{{*dim, *side}}
	}
	fmt.Println("| d | side | order | α | bias | sd | stated error | covers | warns | covers or warns |\n|---|---|---|---|---|---|---|---|---|---|")
	for _, b := range boxes {
		for i, alpha := range []float64{0, 0.5, 1, 1.5, 2} {
			var m model.Model = model.StableLattice{Dim: b.dim, Alpha: alpha, Scale: *scale}
			if alpha == 0 {
				m = model.Poisson{Dim: b.dim, Intensity: 1}
			}
			if err := study(context.Background(), m, alpha, b.dim, b.side, *samples, uint64(i)); err != nil {
				log.Fatal(err)
			}
		}
	}
}

func study(ctx context.Context, m model.Model, alpha float64, dim int, side float64, samples int, seed uint64) error {
	w, err := window.NewBox(make([]float64, max(dim, 0)), slices.Repeat([]float64{side}, max(dim, 0)))
	if err != nil {
		return err
	}
	sampler, err := model.NewSampler(ctx, m, w)
	if err != nil {
		return err
	}
	var estimates, stated []float64
	var covers, warns, either float64
	order, share := 0, 1/float64(samples)
	for i := range samples {
		p, err := sampler.Sample(ctx, seed, i)
		if err != nil {
			return err
		}
		r, err := hyperuniformity.Exponent(ctx, p, hyperuniformity.ExponentOptions{})
		if err != nil {
			return err
		}
		estimates, stated, order = append(estimates, r.Alpha), append(stated, r.StdErr), r.Order
		covered, warned := r.Interval[0] <= alpha && alpha <= r.Interval[1], len(r.Warnings) > 0
		if covered {
			covers += share
		}
		if warned {
			warns += share
		}
		if covered || warned {
			either += share
		}
	}
	mean, sd := stat.MeanStdDev(estimates, nil)
	fmt.Printf("| %d | %g | %d | %g | %+.2f | %.2f | %.2f | %.2f | %.2f | %.2f |\n", dim, side, order, alpha, mean-alpha, sd, stat.Mean(stated, nil), covers, warns, either)
	return nil
}
