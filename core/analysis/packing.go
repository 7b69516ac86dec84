package analysis

import (
	"context"
	"fmt"
	"slices"

	"hyperlat/core/field"
	"hyperlat/core/figure"
	"hyperlat/core/hyperuniformity"
	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/memory"
	"hyperlat/core/internal/parallel"
	"hyperlat/core/job"
	"hyperlat/core/packing"
	"hyperlat/core/pattern"
)

// PackingReport is the analysis of particles with radii. A part that could not be done is nil, and a warning says why.
type PackingReport struct {
	// Format is the version of this structure as JSON, and Version the library's.
	Format  int    `json:"format"`
	Version string `json:"version"`
	Name    string `json:"name"`
	// N, Fraction and Overlap are those of the packing.
	N        int     `json:"n"`
	Fraction float64 `json:"fraction"`
	Overlap  float64 `json:"overlap"`
	// Summary says what was found, in plain words.
	Summary  []string `json:"summary"`
	Warnings []string `json:"warnings"`

	// Verdict is on the particles' volume, and CentersVerdict on their centres as plain points.
	Verdict         *hyperuniformity.VerdictResult `json:"verdict"`
	CentersVerdict  *hyperuniformity.VerdictResult `json:"centers_verdict"`
	SpectralDensity *field.Spectrum                `json:"spectral_density"`
	Variance        *field.Variance                `json:"volume_fraction_variance"`

	// Pictures holds the part that is kept as figures only: "particles".
	Pictures map[string]figure.Card `json:"pictures,omitempty"`
}

// AnalyzePacking returns the report on b. It depends on the packing alone.
func AnalyzePacking(ctx context.Context, b *packing.Packing, opt FieldOptions) (*PackingReport, error) {
	// A bad setting in the environment is an error once, not a warning from each part.
	if err := fault.First(b.Check(), memory.Check(0, ""), parallel.For(ctx, 0, nil)); err != nil {
		return nil, err
	}
	r := &PackingReport{Format: 1, Version: job.Version, Name: opt.Name, N: b.Len(), Fraction: b.Fraction, Overlap: b.Overlap}
	a := &analyst{ctx: ctx, Report: &Report{Warnings: slices.Clone(b.Warnings)}} // It collects the warnings.
	quiet := *b                                                                  // Every part would repeat them.
	quiet.Warnings = nil
	r.Pictures = map[string]figure.Card{"particles": quiet.Card()}
	r.Verdict = try(a, "verdict", func(ctx context.Context) (*hyperuniformity.VerdictResult, error) {
		return hyperuniformity.PackingVerdict(ctx, []*packing.Packing{&quiet}, hyperuniformity.VerdictOptions{})
	})
	r.CentersVerdict = try(a, "verdict on the centres", func(ctx context.Context) (*hyperuniformity.VerdictResult, error) {
		centres, err := b.Pattern.WithMarks(pattern.Marks{})
		if err != nil {
			return nil, err
		}
		return hyperuniformity.Verdict(ctx, centres, hyperuniformity.VerdictOptions{})
	})
	r.SpectralDensity = try(a, "spectral density", func(ctx context.Context) (*field.Spectrum, error) {
		return packing.SpectralDensity(ctx, &quiet, packing.SpectrumOptions{})
	})
	r.Variance = try(a, "variance in balls", func(ctx context.Context) (*field.Variance, error) {
		return packing.VolumeFractionVariance(ctx, &quiet, packing.VarianceOptions{})
	})
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	r.Warnings, r.Summary = a.Warnings, r.summarize()
	return r, nil
}

func (r *PackingReport) summarize() []string {
	summary := []string{"No verdict on hyperuniformity could be given.", fmt.Sprintf("The %d particles fill %.4g%% of the window.", r.N, 100*r.Fraction)}
	if r.Verdict != nil {
		summary[0] = r.Verdict.Explanation
	}
	if r.CentersVerdict != nil {
		summary = append(summary, fmt.Sprintf("The verdict on their centres, as points without sizes, is: %s.", verdictName(r.CentersVerdict)))
	}
	if v := r.Variance; v != nil {
		last := len(v.R) - 1
		summary = append(summary, fmt.Sprintf("The hyperuniformity length is %.3g in balls of radius %.3g, and %.3g in those of radius %.3g.", v.Length[0], v.R[0], v.Length[last], v.R[last]))
	}
	return summary
}

func (r *PackingReport) title() string {
	if r.Name == "" {
		return "Analysis of a packing"
	}
	return "Analysis of " + r.Name
}

// headline returns the few results that stand at the top.
func (r *PackingReport) headline() (rows []figure.Row) {
	if v := r.Verdict; v != nil {
		rows = append(rows, row("Hyperuniformity", "%s", verdictName(v)))
		if v.Verdict != hyperuniformity.NotStationary && len(v.Laws) > 0 && len(v.AlphaInterval) == 2 {
			rows = append(rows, row("Exponent α", "%.2f (%.2f to %.2f)", v.Alpha, v.AlphaInterval[0], v.AlphaInterval[1]))
		}
	}
	return append(rows, row("Particles", "%d", r.N), row("Volume fraction", "%.4g", r.Fraction))
}

// Card returns the summary in words, and the main figures.
func (r *PackingReport) Card() figure.Card {
	return figure.Card{Title: r.title(), Warnings: r.Warnings, Rows: r.headline(), Notes: r.Summary,
		Figures: slices.Concat(cardOf(r.Verdict).Figures, r.Pictures["particles"].Figures, cardOf(r.SpectralDensity).Figures, cardOf(r.Variance).Figures)}
}

// String returns the summary in words.
func (r *PackingReport) String() string { return r.Card().String() }

// SVG returns the main figures as one image.
func (r *PackingReport) SVG() string { return r.Card().SVG() }

// HTML returns the whole report as one page, which loads nothing and has no script.
func (r *PackingReport) HTML() string {
	p := mediumPage(r.title(), "Particles with radii", r.headline(), r.Summary, r.Warnings)
	p.add("<h2>The particles</h2>")
	p.block("As they were analysed", "Check that the particles touch, or keep apart, as they should: diameters that were taken for radii overlap.", r.Pictures["particles"])
	p.mediumVerdict(r.Verdict)
	p.add("<h2>Fluctuations</h2>")
	spectrum := cardOf(r.SpectralDensity)
	spectrum.Rows = nil
	p.block("Over long distances", "χ(k) measures the fluctuations of the volume at the wavelength 2π/k. The hyperuniformity length is the depth from a ball's surface within which "+
		"random particles would give the same variance: it levels off in a packing of class I, and otherwise grows.", spectrum, figuresOf(cardOf(r.Variance)))
	p.add("<footer>%s</footer></main></body></html>\n", fmt.Sprintf("Made by hyperlat %s. Distances are in the data's units, and wave numbers in radians per unit.", r.Version))
	return p.String()
}
