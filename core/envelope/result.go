package envelope

import (
	"fmt"
	"slices"

	"hyperlat/core/figure"
	"hyperlat/core/internal/ignored"
	"hyperlat/core/model"
)

// fixedNote is the note of a test that takes its model as given.
const fixedNote = "The level is exact for a model that was chosen without these data. At parameters fitted to them it can be far off in either direction; give the test the fit itself, and it allows for that."

// Result is a global envelope test.
type Result struct {
	Kind  string  `json:"kind"`
	Level float64 `json:"level"`
	NSim  int     `json:"nsim"`
	// PValue is at least 1/(NSim + 1), and Reject is PValue ≤ Level.
	PValue float64 `json:"pvalue"`
	Reject bool    `json:"reject"`
	// PInterval holds the least and the greatest p of the kind "rank".
	PInterval []float64 `json:"p_interval,omitempty"`

	R        []float64 `json:"r"`
	Observed []float64 `json:"observed"`
	// Central is the mean of all the curves, and Lower and Upper are the envelope.
	// They are NaN at an argument that was left out.
	Central []float64 `json:"central"`
	Lower   []float64 `json:"lower"`
	Upper   []float64 `json:"upper"`

	// Statistic, Model and Seed are those of Test. Global leaves them empty.
	Statistic string      `json:"statistic"`
	Model     model.Model `json:"model"`
	Seed      uint64      `json:"seed"`

	// Refitted says that the test allowed for the fitting of Model.
	Refitted bool `json:"refitted"`
	// Trend is the degree of the trend that was fitted to the data and to each simulation, or 0.
	Trend int `json:"trend,omitzero"`
	// GridStep has, for each axis, the step to which the simulations were rounded,
	// as the data are. It is empty if they were not, and 0 along an axis without a grid.
	GridStep []float64 `json:"grid_step"`
	// Ignored names what the pattern carried and the test did not use: "weights", "labels".
	Ignored []string `json:"ignored,omitempty"`

	// Note says what was tested, and how to read the result.
	Note     string   `json:"note"`
	Warnings []string `json:"warnings"`
}

// Card returns the verdict, and the observed curve in its envelope. L is shown as
// L − r. Where the envelope is too narrow to see, a second figure subtracts the mean.
func (r *Result) Card() figure.Card {
	card := figure.Card{Title: "Global envelope test", Notes: []string{r.Note}, Warnings: r.Warnings}
	add := func(name, format string, args ...any) {
		card.Rows = append(card.Rows, figure.Row{Name: name, Value: fmt.Sprintf(format, args...)})
	}
	label := "value"
	if info, err := model.Describe(r.Model); err == nil {
		label = r.Statistic + "(" + r.argument() + ")"
		add("model", "%s", info.Name)
		add("statistic", "%s, %s measure", r.Statistic, r.Kind)
		add("simulations", "%d (seed %d)", r.NSim, r.Seed)
	} else {
		add("measure", "%s", r.Kind)
		add("simulations", "%d", r.NSim)
	}
	card.Rows = append(card.Rows, ignored.Rows(r.Ignored)...)
	verdict := "not rejected"
	if r.Reject {
		verdict = "rejected"
	}
	add("p-value", "%.3g: %s at the %.4g%% level", r.PValue, verdict, 100*r.Level)
	if len(r.PInterval) == 2 {
		add("p-interval", "%.3g to %.3g", r.PInterval[0], r.PInterval[1])
	}
	m := len(r.R)
	if m == 0 || len(r.Observed) != m || len(r.Central) != m || len(r.Lower) != m || len(r.Upper) != m {
		return card
	}
	first := r.figure(label, make([]float64, m))
	if r.Statistic == "L" {
		first = r.figure("L(r) − r", r.R)
	}
	first.Title = fmt.Sprintf("Envelope test, p = %.3g", r.PValue)
	if card.Figures = []figure.Figure{first}; narrow(first.Layers[0]) {
		second := r.figure(label+" − mean", r.Central)
		second.Title = "Departure from the mean"
		card.Figures = append(card.Figures, second)
	}
	if outside := r.outside(); len(outside) > 0 {
		add("outside the envelope", "at %d of %d values of %s, between %.4g and %.4g", len(outside), m, r.argument(), r.R[outside[0]], r.R[outside[len(outside)-1]])
	}
	return card
}

// argument names what R holds.
func (r *Result) argument() string {
	switch r.Statistic {
	case "S":
		return "k"
	case "V":
		return "volume"
	}
	return "r"
}

// outside lists the arguments at which the observed curve leaves the envelope.
func (r *Result) outside() (at []int) {
	for k, v := range r.Observed {
		if v < r.Lower[k] || v > r.Upper[k] {
			at = append(at, k)
		}
	}
	return at
}

// figure draws the curves less a baseline.
func (r *Result) figure(label string, baseline []float64) figure.Figure {
	less := func(y []float64) []float64 {
		y = slices.Clone(y)
		for k := range y {
			y[k] -= baseline[k]
		}
		return y
	}
	observed := less(r.Observed)
	f := figure.Figure{XLabel: r.argument(), YLabel: label, Layers: []figure.Layer{
		{Kind: figure.Band, Label: fmt.Sprintf("%.4g%% envelope", 100*(1-r.Level)), Color: 1, X: r.R, Lower: less(r.Lower), Upper: less(r.Upper)},
		{Kind: figure.Reference, Label: "mean", X: r.R, Y: less(r.Central)},
		{Kind: figure.Line, Label: "observed", X: r.R, Y: observed},
	}}
	marks := figure.Layer{Kind: figure.Points, Label: "outside", Color: 2}
	for _, k := range r.outside() {
		marks.X, marks.Y = append(marks.X, r.R[k]), append(marks.Y, observed[k])
	}
	if len(marks.X) > 0 {
		f.Layers = append(f.Layers, marks)
	}
	return f
}

// narrow reports whether a band's median width is under a tenth of its extent.
func narrow(band figure.Layer) bool {
	var widths, ends []float64
	for k, lower := range band.Lower {
		if upper := band.Upper[k]; upper >= lower {
			widths, ends = append(widths, upper-lower), append(ends, lower, upper)
		}
	}
	slices.Sort(widths)
	return len(widths) > 0 && widths[len(widths)/2] < (slices.Max(ends)-slices.Min(ends))/10
}

// String returns the card as text.
func (r *Result) String() string { return r.Card().String() }

// HTML returns the card as a fragment of a page.
func (r *Result) HTML() string { return r.Card().HTML() }

// SVG returns the card's figures as an image.
func (r *Result) SVG() string { return r.Card().SVG() }
