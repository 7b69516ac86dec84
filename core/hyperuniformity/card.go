package hyperuniformity

import (
	"fmt"
	"math"

	"hyperlat/core/figure"
	"hyperlat/core/internal/caption"
	"hyperlat/core/internal/ignored"
)

// Card returns the verdict, the spectrum with both fitted curves, and the
// p-value against kmax.
func (r *TestResult) Card() figure.Card {
	card := figure.Card{Title: "Likelihood-ratio test of hyperuniformity", Warnings: r.Warnings}
	if len(r.SInterval) != 2 || len(r.K) == 0 {
		return card
	}
	verdict := "not rejected"
	note := fmt.Sprintf("Not rejecting does not show that S(0) = 0: the data allow any S(0) up to %.2g.", r.SInterval[1])
	if r.Reject {
		verdict = "rejected"
		note = fmt.Sprintf("Either S(0) > 0, or S(k) does not follow t %s up to kmax.", powerName(r.Exponent))
		if r.SInterval[0] == 0 {
			note += " The interval still reaches 0, because it is two-sided and the test one-sided."
		}
	}
	points := fmt.Sprint(r.N)
	if r.NSamples > 1 {
		points += fmt.Sprintf(", in %d samples", r.NSamples)
	}
	card.Notes = []string{note}
	if r.LayersRemoved {
		card.Notes = append(card.Notes, "The points form layers parallel to a face of the window; their effect on the modes was subtracted.")
	}
	card.Rows = []figure.Row{
		{Name: "hyperuniformity", Value: fmt.Sprintf("%s at the %.4g%% level", verdict, 100*r.Level)},
		{Name: "statistic", Value: fmt.Sprintf("T = %.4g, %s (%s null law, critical value %.3g)", r.Statistic, caption.P(r.PValue, r.PValueIsBound), r.Null, r.Critical)},
		{Name: "S(0)", Value: fmt.Sprintf("%.3g, %.12g%% interval %.3g to %.3g", r.S, 100*(1-r.Level), r.SInterval[0], r.SInterval[1])},
		{Name: "t", Value: fmt.Sprintf("%.4g in S(k) = s + t %s; %.4g if s = 0", r.T, powerName(r.Exponent), r.T0)},
		{Name: "modes", Value: fmt.Sprintf("%d %s modes below kmax = %.4g", r.NModes, r.Modes, r.KMax)},
		{Name: "points", Value: points},
	}
	card.Rows = append(card.Rows, ignored.Rows(r.Ignored)...)
	if r.T0 > 0 {
		card.Figures = append(card.Figures, r.spectrumFigure())
	}
	if len(r.ScanKMax) > 1 {
		card.Figures = append(card.Figures, r.scanFigure())
	}
	return card
}

// spectrumFigure shows the mean intensity in bands, with 95% intervals.
func (r *TestResult) spectrumFigure() figure.Figure {
	data := bandLayer(r.bands(r.Value))
	free := figure.Layer{Kind: figure.Line, Label: "s + t " + powerName(r.Exponent), Color: 1}
	null := figure.Layer{Kind: figure.Line, Label: "s = 0", Color: 2}
	if r.S == 0 {
		null.Label = "s = 0, the same curve"
	}
	const steps = 80
	for i := range steps + 1 {
		k := r.K[0] * math.Pow(r.K[len(r.K)-1]/r.K[0], float64(i)/steps)
		kappa := math.Pow(k, r.Exponent)
		free.X, free.Y = append(free.X, k), append(free.Y, r.S+r.T*kappa)
		null.X, null.Y = append(null.X, k), append(null.Y, r.T0*kappa)
	}
	return figure.Figure{Title: "Spectrum and fitted curves", XLabel: "k", YLabel: "S(k)", LogX: true, LogY: true, Layers: []figure.Layer{free, null, data}}
}

func (r *TestResult) scanFigure() figure.Figure {
	f := figure.Figure{Title: "p-value against kmax", XLabel: "kmax", YLabel: "p-value", LogX: true, LogY: true}
	p := make([]float64, len(r.ScanPValue))
	for i, v := range r.ScanPValue {
		if p[i] = max(v, caption.LeastP); v < caption.LeastP {
			f.YLabel = fmt.Sprintf("p-value, cut off at %g", caption.LeastP)
		}
	}
	f.Layers = []figure.Layer{
		{Kind: figure.Reference, Label: "level", X: []float64{r.ScanKMax[0], r.KMax}, Y: []float64{r.Level, r.Level}},
		{Kind: figure.Line, X: r.ScanKMax, Y: p},
		{Kind: figure.Points, X: r.ScanKMax, Y: p},
	}
	return f
}

// String returns the card as text.
func (r *TestResult) String() string { return r.Card().String() }

// HTML returns the card as HTML.
func (r *TestResult) HTML() string { return r.Card().HTML() }

// SVG returns the card's figures as SVG.
func (r *TestResult) SVG() string { return r.Card().SVG() }
