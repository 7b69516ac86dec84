package hyperuniformity

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"hyperlat/core/figure"
	"hyperlat/core/model"
)

// Card returns the rejection rates, and plots them against 1 − keep.
func (r *PowerResult) Card() figure.Card {
	card := figure.Card{Title: "Power of the test of hyperuniformity", Warnings: r.Warnings}
	info, err := model.Describe(r.Model)
	if err != nil {
		return card
	}
	card.Rows = []figure.Row{
		{Name: "model", Value: info.Name},
		{Name: "window", Value: fmt.Sprint(r.Window)},
		{Name: "samples", Value: fmt.Sprintf("%d simulated, seed %d", r.NSim, r.Seed)},
		{Name: "test", Value: fmt.Sprintf("%s modes, exponent %g, %s null law, level %g", r.Modes, r.Exponent, r.Null, r.Level)},
	}
	card.Notes = []string{"Each rate is the share of samples rejected, with its standard error."}
	if r.Verdicts != nil {
		card.Title, card.Rows[3] = "Power of the verdict on hyperuniformity", figure.Row{Name: "level", Value: fmt.Sprint(r.Level)}
		card.Notes = []string{"Each rate is the share of slow decay and not hyperuniform together, with its standard error."}
	}
	var all, thinned []int
	for j, keep := range r.Keep {
		card.Rows = append(card.Rows, figure.Row{Name: fmt.Sprintf("keep %.10g", keep),
			Value: fmt.Sprintf("rate %.3f ± %.3f (%s)", r.Rate[j], r.StdErr[j], r.detail(j))})
		if all = append(all, j); keep < 1 {
			thinned = append(thinned, j)
		}
	}
	// A logarithmic axis has no place for the unthinned model, so it needs two other rates.
	shown, log := all, len(thinned) >= 2
	if log {
		shown = thinned
	}
	if len(shown) == 0 {
		return card
	}
	slices.SortFunc(shown, func(a, b int) int { return cmp.Compare(r.Keep[b], r.Keep[a]) })
	rates := figure.Layer{Kind: figure.Points, Label: "rate, with its 95% interval"}
	for _, j := range shown {
		lower, upper := wilsonInterval(r.Rate[j], float64(r.NSim))
		rates.X, rates.Y = append(rates.X, 1-r.Keep[j]), append(rates.Y, r.Rate[j])
		rates.Lower, rates.Upper = append(rates.Lower, lower), append(rates.Upper, upper)
	}
	across := []float64{rates.X[0], rates.X[len(shown)-1]}
	if !log {
		across = []float64{0, cmp.Or(across[1], 1)}
	}
	card.Figures = []figure.Figure{{Title: "Power against thinning", XLabel: "share of points removed, 1 − keep", YLabel: "rejection rate", LogX: log,
		Layers: []figure.Layer{
			{Kind: figure.Reference, Label: "level", X: across, Y: []float64{r.Level, r.Level}},
			{Kind: figure.Line, X: rates.X, Y: rates.Y},
			rates,
		}}}
	return card
}

// detail describes the thinning of a number: its modes, or the shares of its verdicts.
func (r *PowerResult) detail(j int) string {
	if r.Verdicts == nil {
		return fmt.Sprintf("%d modes below %.4g", r.NModes[j], r.KMax[j])
	}
	var shares []string
	for _, name := range verdicts {
		if share := r.Verdicts[name][j]; share > 0 {
			shares = append(shares, fmt.Sprintf("%s %.3f", strings.ReplaceAll(name, "_", " "), share))
		}
	}
	return strings.Join(shares, ", ")
}

// wilsonInterval returns the 95% score interval of a rate in n trials, which
// unlike the standard error does not vanish at 0 and 1.
func wilsonInterval(rate, n float64) (lower, upper float64) {
	const z = 1.959963984540054
	middle, half := rate+z*z/(2*n), z*math.Sqrt(rate*(1-rate)/n+z*z/(4*n*n))
	return min((middle-half)/(1+z*z/n), rate), max((middle+half)/(1+z*z/n), rate)
}

// String returns the card as text.
func (r *PowerResult) String() string { return r.Card().String() }

// HTML returns the card as HTML.
func (r *PowerResult) HTML() string { return r.Card().HTML() }

// SVG returns the card's figure as SVG.
func (r *PowerResult) SVG() string { return r.Card().SVG() }
