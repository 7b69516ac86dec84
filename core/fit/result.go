package fit

import (
	"fmt"
	"math"
	"slices"

	"hyperlat/core/figure"
	"hyperlat/core/internal/special"
	"hyperlat/core/model"
	"hyperlat/core/window"
)

// Result is a fitted model.
type Result struct {
	Family   string `json:"family"`
	Weighted bool   `json:"weighted"`
	// Params has "sigma" and, for the correlated family, "range" and "gamma", in
	// lattice spacings. OnBound names those that ended on a bound of the search.
	Params  map[string]float64 `json:"params"`
	OnBound []string           `json:"on_bound"`
	// Contrast is the minimum, with lengths in mean spacings. It compares only fits
	// with the same R and Weights.
	Contrast float64 `json:"contrast"`
	// Model has the fitted parameters and the pattern's intensity.
	Model model.Model `json:"model"`

	// R holds the distances of the last step, and Weights w(r) there. Observed and
	// Fitted are the pattern's K and the model's, in the data's units like R.
	R        []float64 `json:"r"`
	Weights  []float64 `json:"weights"`
	Observed []float64 `json:"observed"`
	Fitted   []float64 `json:"fitted"`

	// Window and N are the pattern's window and number of points.
	Window window.Window `json:"window"`
	N      int           `json:"n"`
	// NSim is the number of simulations behind the weights, or 0.
	NSim     int      `json:"nsim"`
	Seed     uint64   `json:"seed"`
	Warnings []string `json:"warnings"`
}

const units = "The parameters are in lattice spacings."

func title(what, family string, weighted bool) string {
	if weighted {
		family += ", weighted"
	}
	return what + ": " + family
}

func row(name, format string, args ...any) figure.Row {
	return figure.Row{Name: name, Value: fmt.Sprintf(format, args...)}
}

// Card returns the parameters, and L − r of the data and of the model.
func (r *Result) Card() figure.Card {
	card := figure.Card{Title: title("Minimum-contrast fit", r.Family, r.Weighted), Notes: []string{units}, Warnings: r.Warnings}
	for _, p := range parameters {
		if v, ok := r.Params[p.name]; ok && slices.Contains(r.OnBound, p.name) {
			card.Rows = append(card.Rows, row(p.name, "%.4g (on its bound)", v))
		} else if ok {
			card.Rows = append(card.Rows, row(p.name, "%.4g", v))
		}
	}
	card.Rows = append(card.Rows, row("contrast", "%.4g", r.Contrast))
	info, err := model.Describe(r.Model)
	if err != nil || len(r.R) == 0 || len(r.Observed) != len(r.R) || len(r.Fitted) != len(r.R) {
		return card
	}
	card.Rows = append(card.Rows, row("lattice spacing", "%.4g", special.Spacing(info.Dim, info.Intensity)), row("distances", "%.4g to %.4g", r.R[0], r.R[len(r.R)-1]))
	if r.Weighted {
		card.Rows = append(card.Rows, row("weights", "from %d simulations (seed %d)", r.NSim, r.Seed))
	}
	centred := func(k []float64) []float64 {
		l := make([]float64, len(k))
		for i := range l {
			l[i] = math.Pow(k[i]/special.BallVolume(info.Dim, 1), 1/float64(info.Dim)) - r.R[i]
		}
		return l
	}
	card.Figures = []figure.Figure{{Title: title("Fit", r.Family, r.Weighted), XLabel: "r", YLabel: "L(r) − r", Layers: []figure.Layer{
		{Kind: figure.Reference, Label: "Poisson", X: r.R, Y: make([]float64, len(r.R))},
		{Kind: figure.Line, Label: "data", X: r.R, Y: centred(r.Observed)},
		{Kind: figure.Line, Label: "model", Color: 1, X: r.R, Y: centred(r.Fitted)},
	}}}
	return card
}

// String returns the card as text.
func (r *Result) String() string { return r.Card().String() }

// HTML returns the card as a fragment of a page.
func (r *Result) HTML() string { return r.Card().HTML() }

// SVG returns the card's figure as an image.
func (r *Result) SVG() string { return r.Card().SVG() }
