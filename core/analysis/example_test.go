package analysis_test

import (
	"context"
	"fmt"
	"log"

	"hyperlat/core/analysis"
	"hyperlat/core/model"
	"hyperlat/core/window"
)

func ExampleAnalyze() {
	ctx := context.Background()
	w, err := window.NewBox([]float64{0}, []float64{2000})
	if err != nil {
		log.Fatal(err)
	}
	simulated, err := model.Sample(ctx, model.GaussianLattice{Dim: 1, Sigma: 0.2}, w, 1)
	if err != nil {
		log.Fatal(err)
	}
	report, err := analysis.Analyze(ctx, simulated, analysis.Options{NSim: 19, Seed: 1})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s: sigma %.1f\n", report.Fits[0].Family, report.Fits[0].Params["sigma"])
	// Output: gaussian: sigma 0.2
}
