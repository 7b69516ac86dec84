package hyperuniformity

import (
	"fmt"
	"math"
	"strings"

	"hyperlat/core/figure"
	"hyperlat/core/internal/caption"
	"hyperlat/core/internal/ignored"
)

// Card returns a row for each value of the parameter, and α, S(0) and H against it.
func (r *SeriesResult) Card() figure.Card {
	card := figure.Card{Title: "Hyperuniformity along a parameter", Warnings: r.Warnings,
		Notes: []string{fmt.Sprintf("All verdicts use the wave numbers from %.3g to %.3g.", r.KMin, r.KMax)}}
	if len(r.Verdicts) == 0 || len(r.Verdicts) != len(r.Parameter) {
		return card
	}
	alpha, s, h := bounded{side: "lower bound"}, bounded{side: "upper bound"}, bounded{side: "upper bound"}
	name := spectrumName(r.Verdicts[0].Voxels > 0 || r.Verdicts[0].Particles) + "(0)"
	for i, v := range r.Verdicts {
		x := r.Parameter[i]
		if v == nil || len(v.AlphaInterval)+len(v.SInterval)+len(v.HInterval) != 6 {
			return card
		}
		card.Rows = append(card.Rows, figure.Row{Name: fmt.Sprintf("%.6g", x), Value: fmt.Sprintf("%s; α %s; %s %s",
			strings.ReplaceAll(v.Verdict, "_", " "), caption.Exponent(v.Alpha, v.AlphaInterval), name, heightText(v.S, v.SInterval))})
		alpha.add(x, v.Alpha, v.AlphaInterval, math.IsInf(v.AlphaInterval[1], 1), 0)
		s.add(x, v.S, v.SInterval, v.SInterval[0] == 0, 1)
		h.add(x, v.HIndex, v.HInterval, v.HInterval[0] == 0, 1)
	}
	card.Rows = append(card.Rows, ignored.Rows(r.Ignored)...)
	card.Figures = []figure.Figure{alpha.figure("Exponent", "α", false), s.figure("Long-wave limit", name, true), h.figure("H index", "H", true)}
	return card
}

// bounded holds estimates with their intervals, and the bounds that stand for the others.
type bounded struct {
	side              string
	estimates, bounds figure.Layer
}

func (b *bounded) add(x, value float64, interval []float64, onlyBound bool, end int) {
	if onlyBound {
		b.bounds.X, b.bounds.Y = append(b.bounds.X, x), append(b.bounds.Y, interval[end])
		return
	}
	e := &b.estimates
	e.X, e.Y, e.Lower, e.Upper = append(e.X, x), append(e.Y, value), append(e.Lower, interval[0]), append(e.Upper, interval[1])
}

func (b *bounded) figure(title, name string, logarithmic bool) figure.Figure {
	f := figure.Figure{Title: title, XLabel: "parameter", YLabel: name, LogY: logarithmic}
	b.estimates.Label, b.bounds.Label, b.bounds.Color = "estimate, with its interval", b.side, 1
	for _, layer := range []figure.Layer{b.estimates, b.bounds} {
		if layer.Kind = figure.Points; len(layer.X) > 0 {
			f.Layers = append(f.Layers, layer)
		}
	}
	return f
}

// Table has a row for each value of the parameter.
func (r *SeriesResult) Table() figure.Table {
	return figure.NewTable("parameter verdict s s_lower s_upper h_index h_lower h_upper alpha alpha_lower alpha_upper",
		r.Parameter, r.Verdict, r.S, r.SLower, r.SUpper, r.HIndex, r.HLower, r.HUpper, r.Alpha, r.AlphaLower, r.AlphaUpper)
}

// String returns the card as text.
func (r *SeriesResult) String() string { return r.Card().String() }

// HTML returns the card as HTML.
func (r *SeriesResult) HTML() string { return r.Card().HTML() }

// SVG returns the card's figures as SVG.
func (r *SeriesResult) SVG() string { return r.Card().SVG() }
