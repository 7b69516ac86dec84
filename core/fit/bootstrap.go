package fit

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"hyperlat/core/figure"
)

// Bootstrap holds intervals for a fit's parameters. Its maps have the keys of Params.
type Bootstrap struct {
	Family   string             `json:"family"`
	Weighted bool               `json:"weighted"`
	Params   map[string]float64 `json:"params"`
	// Intervals holds each parameter's lower and upper end.
	Intervals map[string][]float64 `json:"intervals"`
	// Samples holds the estimates from the simulated patterns, StdErr their standard
	// deviation, and Bias their mean less the simulated value.
	Samples map[string][]float64 `json:"samples"`
	StdErr  map[string]float64   `json:"stderr"`
	Bias    map[string]float64   `json:"bias"`

	Level    float64  `json:"level"`
	NSim     int      `json:"nsim"`
	Seed     uint64   `json:"seed"`
	Warnings []string `json:"warnings"`
}

// Card returns the intervals, and a histogram of each parameter's estimates.
func (b *Bootstrap) Card() figure.Card {
	card := figure.Card{Title: title("Bootstrap intervals", b.Family, b.Weighted), Warnings: b.Warnings,
		Notes: []string{units(b.Family) + " The intervals assume that the data come from this family, which an envelope test checks."}}
	coverage := fmt.Sprintf("%.4g%% interval", 100*(1-b.Level))
	for _, name := range inOrder(b.Params) {
		ends, samples, estimate := b.Intervals[name], b.Samples[name], b.Params[name]
		if len(ends) != 2 || len(samples) == 0 {
			continue
		}
		n := digits(name)
		card.Rows = append(card.Rows, row(name, "%.*g, %s %.*g to %.*g, standard error %.2g", n, estimate, coverage, n, ends[0], n, ends[1], b.StdErr[name]))
		bars := histogram(samples)
		top := slices.Max(bars.Y)
		card.Figures = append(card.Figures, figure.Figure{Title: "Refitted " + name, XLabel: name, YLabel: "simulations", Layers: []figure.Layer{
			bars,
			{Kind: figure.Reference, Label: coverage, X: []float64{ends[0], ends[0], math.NaN(), ends[1], ends[1]}, Y: []float64{0, top, math.NaN(), 0, top}},
			{Kind: figure.Line, Label: "estimate", X: []float64{estimate, estimate}, Y: []float64{0, top}},
		}})
	}
	card.Rows = append(card.Rows, row("simulations", "%d (seed %d)", b.NSim, b.Seed))
	return card
}

func histogram(samples []float64) figure.Layer {
	const bins = 20
	upper := slices.Max(samples)
	lower := min(slices.Min(samples), upper-max(0.001*upper, 1e-300))
	bars := figure.Layer{Kind: figure.Bars, Color: 1, X: floats.Span(make([]float64, bins+1), lower, upper), Y: make([]float64, bins)}
	for _, v := range samples {
		bars.Y[min(max(int(bins*(v-lower)/(upper-lower)), 0), bins-1)]++
	}
	return bars
}

// String returns the card as text.
func (b *Bootstrap) String() string { return b.Card().String() }

// HTML returns the card as a fragment of a page.
func (b *Bootstrap) HTML() string { return b.Card().HTML() }

// SVG returns the card's figures as an image.
func (b *Bootstrap) SVG() string { return b.Card().SVG() }
