package analysis

import (
	"slices"

	"hyperlat/core/compare"
	"hyperlat/core/figure"
	"hyperlat/core/hyperuniformity"
	"hyperlat/core/internal/caption"
	"hyperlat/core/spectrum"
	"hyperlat/core/summary"
	"hyperlat/core/window"
)

// Report is the analysis of one pattern. A part that could not be done is nil,
// and a warning says why.
type Report struct {
	// Format is the version of this structure as JSON, and Version the library's.
	Format  int    `json:"format"`
	Version string `json:"version"`
	Name    string `json:"name"`
	Seed    uint64 `json:"seed"`

	Pattern Overview `json:"pattern"`
	// Summary says what was found, in plain words.
	Summary []string `json:"summary"`
	// Reductions says what was cut down for a large pattern.
	Reductions []string `json:"reductions"`
	// Warnings holds those of the pattern and of every part.
	Warnings []string `json:"warnings"`

	// Comparison ranks the families of models that are quick to fit.
	Comparison *compare.Result `json:"comparison"`

	// Verdict says whether the pattern is hyperuniform, and Labels whether each kind of point is.
	Verdict *hyperuniformity.VerdictResult `json:"verdict"`
	Labels  []LabelVerdict                 `json:"labels,omitempty"`
	// Directions is nil on a line, and where there are too few points.
	Directions *Directions `json:"directions"`

	// Cells is nil on a line.
	Cells *Cells `json:"cells,omitempty"`

	// Fits holds the independent, the correlated and the weighted correlated fit.
	Fits            []Fit                           `json:"fits"`
	Hyperuniformity *hyperuniformity.TestResult     `json:"hyperuniformity"`
	Exponent        *hyperuniformity.ExponentResult `json:"exponent"`
	Spectrum        *spectrum.Radial                `json:"spectrum"`

	K               *summary.Curve    `json:"k_function"`
	L               *summary.Curve    `json:"l_function"`
	G               *summary.Curve    `json:"g_function"`
	PairCorrelation *summary.Curve    `json:"pair_correlation"`
	NumberVariance  *summary.Curve    `json:"number_variance"`
	BoxCounts       *summary.Boxes    `json:"box_counts"`
	AxisCounts      *summary.Profiles `json:"axis_counts"`

	// Pictures holds the parts that are kept as figures only: "pattern", "fry",
	// "angles", "anisotropy", "cells", "bonds", "grains", "spectrum", "theory" and "simulation".
	Pictures map[string]figure.Card `json:"pictures,omitempty"`
}

// Overview describes a pattern without its points.
type Overview struct {
	N         int     `json:"n"`
	Dim       int     `json:"dim"`
	Intensity float64 `json:"intensity"`
	// Spacing is the mean spacing, Intensity^(−1/Dim).
	Spacing float64       `json:"spacing"`
	Window  window.Window `json:"window"`
}

// Card returns the summary in words, and the main figures.
func (r *Report) Card() figure.Card {
	card := figure.Card{Title: r.title(), Warnings: r.Warnings, Rows: []figure.Row{
		row("points", "%d", r.Pattern.N),
		row("window", "%v", r.Pattern.Window),
		row("intensity", "%.4g (mean spacing %.4g)", r.Pattern.Intensity, r.Pattern.Spacing),
		row("seed", "%d", r.Seed),
	}}
	if r.Verdict != nil {
		card.Rows = slices.Insert(card.Rows, 0, row("verdict", "%s", verdictName(r.Verdict)))
	}
	card.Notes = slices.Concat(r.Summary, r.Reductions)
	shown := []figure.Card{cardOf(r.Verdict), r.Pictures["pattern"], cardOf(r.PairCorrelation), r.Pictures["spectrum"]}
	for i := range r.Fits {
		if test := cardOf(r.Fits[i].Envelope); len(test.Figures) > 0 {
			test.Figures[0].Title = capital(r.Fits[i].label()) + ", " + caption.P(r.Fits[i].Envelope.PValue, false)
			shown = append(shown, test)
		}
	}
	for _, c := range shown {
		card.Figures = append(card.Figures, c.Figures[:min(1, len(c.Figures))]...)
	}
	return card
}

// String returns the summary in words.
func (r *Report) String() string { return r.Card().String() }

// SVG returns the main figures as one image.
func (r *Report) SVG() string { return r.Card().SVG() }

func (r *Report) title() string {
	if r.Name == "" {
		return "Analysis of a point pattern"
	}
	return "Analysis of " + r.Name
}

// cardOf returns a part's card, which is empty if the part is missing.
func cardOf[T any, P interface {
	*T
	Card() figure.Card
}](part P) figure.Card {
	if part == nil {
		return figure.Card{}
	}
	return part.Card()
}
