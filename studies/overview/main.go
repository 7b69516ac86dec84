// Command overview redraws the README's figure, docs/overview.svg.
package main

import (
	"context"
	"fmt"
	"log"
	"os"

	"hyperlat/core/envelope"
	"hyperlat/core/figure"
	"hyperlat/core/fit"
	"hyperlat/core/hyperuniformity"
	"hyperlat/core/model"
	"hyperlat/core/window"
)

func main() {
	if err := draw(context.Background(), "docs/overview.svg"); err != nil {
		log.Fatal(err)
	}
}

func draw(ctx context.Context, path string) error {
	box, err := window.NewBox([]float64{0, 0}, []float64{60, 60})
	if err != nil {
		return err
	}
	p, err := model.Sample(ctx, model.GaussianLattice{Dim: 2, Sigma: 0.25}, box, 1)
	if err != nil {
		return err
	}
	verdict, err := hyperuniformity.Verdict(ctx, p, hyperuniformity.VerdictOptions{})
	if err != nil {
		return err
	}
	fitted, err := fit.Fit(ctx, p, "gaussian", fit.Options{})
	if err != nil {
		return err
	}
	band, err := envelope.TestFit(ctx, p, fitted, envelope.Options{Seed: 1})
	if err != nil {
		return err
	}
	panels := []figure.Figure{p.Card().Figures[0], verdict.Card().Figures[0], band.Card().Figures[0]}
	panels[0].Title = fmt.Sprintf("%d simulated points", p.Len())
	panels[1].Title = "Hyperuniformity: " + verdict.Verdict
	panels[2].Title = fmt.Sprintf("Envelope test of the fitted lattice: p = %.2g", band.PValue)
	return os.WriteFile(path, []byte(figure.Card{Title: "A simulated pattern, its verdict and its fit", Figures: panels}.SVG()), 0o644)
}
