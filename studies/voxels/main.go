// Command voxels runs the pair correlation by FFT at the two sizes of Ohser's
// paper, with lags up to 10 spacings, and reports the memory that it took.
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"math"
	"runtime"

	"hyperlat/core/model"
	"hyperlat/core/summary"
	"hyperlat/core/window"
)

func main() {
	ball := flag.Bool("ball", false, "use the ball inside the grid as the window")
	flag.Parse()
	fmt.Println("| points | voxels | g at 10 spacings | peak memory |\n|---|---|---|---|")
	// The smaller size is first: the memory that Go has taken never falls.
	for _, size := range []struct {
		dim          int
		points, side float64
	}{{2, 124_000, 8192}, {3, 285_000, 1024}} {
		if err := run(size.dim, size.points, size.side, *ball); err != nil {
			log.Fatal(err)
		}
	}
}

func run(d int, points, side float64, ball bool) error {
	ctx := context.Background()
	w, err := window.NewBox(make([]float64, d), []float64{side, side, side}[:d])
	if ball {
		w, err = window.NewBall(make([]float64, d), side/2)
	}
	if err != nil {
		return err
	}
	p, err := model.Sample(ctx, model.Poisson{Dim: d, Intensity: points / math.Pow(side, float64(d))}, w, 1)
	if err != nil {
		return err
	}
	g, err := summary.PairCorrelation(ctx, p, summary.PairCorrelationOptions{R: []float64{10 * p.Spacing()}, Method: "fft", Voxel: 1})
	if err != nil {
		return err
	}
	var memory runtime.MemStats
	runtime.ReadMemStats(&memory)
	fmt.Printf("| %d | %g^%d | %.4f | %.2f GB |\n", p.Len(), side, d, g.Value[0], float64(memory.Sys)/1e9)
	return nil
}
