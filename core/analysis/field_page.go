package analysis

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"hyperlat/core/figure"
	"hyperlat/core/hyperuniformity"
	"hyperlat/core/internal/caption"
)

func (r *FieldReport) title() string {
	if r.Name == "" {
		return "Analysis of an image"
	}
	return "Analysis of " + r.Name
}

func (r *FieldReport) meanName() string {
	if r.Field.Binary {
		return "volume fraction"
	}
	return "mean value"
}

// summarize says what was found.
func (r *FieldReport) summarize() []string {
	verdict := "No verdict on hyperuniformity could be given."
	if r.Verdict != nil {
		verdict = r.Verdict.Explanation
	}
	phases := "The image has grey values, which were analysed as they are. Noise in them adds a floor to the spectral density; for two phases, give a threshold or a phase."
	if r.Field.Binary && r.Field.Selection != "" {
		phases = fmt.Sprintf("The phase is the voxels with %s, and fills %.4g%% of the image.", r.Field.Selection, 100*r.Field.Mean)
	} else if r.Field.Binary {
		phases = fmt.Sprintf("The phase fills %.4g%% of the image.", 100*r.Field.Mean)
	}
	return slices.DeleteFunc([]string{verdict, phases, r.sayParticles(), r.sayCorrelation()}, func(s string) bool { return s == "" })
}

func (r *FieldReport) sayParticles() string {
	switch p := r.Particles; {
	case p == nil:
		return ""
	case p.Largest > 0.5:
		return fmt.Sprintf("One connected piece holds %.4g%% of the phase, so it is a network or the background, not separate particles.", 100*p.Largest)
	case math.IsNaN(p.Size):
		return fmt.Sprintf("The phase has %d connected pieces, and %d touch the edge.", p.N, p.Cut)
	default:
		return fmt.Sprintf("The phase has %d connected pieces. The %d that do not touch the edge have a mean %s of %.4g, with a standard deviation of %.2g; their centres can be analysed as a pattern.",
			p.N, p.N-p.Cut, sizeName(r.Field.Dim), p.Size, p.SizeSD)
	}
}

// halfDistance returns where a two-point function has first come half way to its limit, or NaN.
func halfDistance(r, values []float64, limit float64) float64 {
	half := (values[0] + limit) / 2
	i := slices.IndexFunc(values, func(v float64) bool { return v < half })
	if i < 1 {
		return math.NaN()
	}
	return r[i-1] + (r[i]-r[i-1])*(values[i-1]-half)/(values[i-1]-values[i])
}

func (r *FieldReport) sayCorrelation() string {
	t := r.TwoPoint
	if t == nil {
		return ""
	}
	distance := halfDistance(t.R, t.Value, t.Mean*t.Mean)
	if math.IsNaN(distance) {
		return fmt.Sprintf("The correlation between two places has not fallen to half at a distance of %.4g.", t.R[len(t.R)-1])
	}
	text := fmt.Sprintf("The correlation between two places falls to half at a distance of %.3g", distance)
	var axes []string
	for a, column := range figure.Vectors("", t.Along, t.Dim) {
		along := fmt.Sprintf("%.3g", halfDistance(t.R, column.Values.([]float64), t.Mean*t.Mean))
		axes = append(axes, fmt.Sprintf("%s along %c", strings.Replace(along, "NaN", "further", 1), "xyz"[a]))
	}
	if t.Dim == 1 {
		return text + "."
	}
	return text + " (" + strings.Join(axes, ", ") + ")."
}

// Card returns the summary in words, and the main figures.
func (r *FieldReport) Card() figure.Card {
	card := figure.Card{Title: r.title(), Warnings: r.Warnings, Rows: r.Pictures["field"].Rows, Notes: r.Summary}
	if r.Verdict != nil {
		card.Rows = append([]figure.Row{row("verdict", "%s", verdictName(r.Verdict))}, card.Rows...)
	}
	for _, c := range []figure.Card{cardOf(r.Verdict), r.Pictures["field"], cardOf(r.SpectralDensity), cardOf(r.TwoPoint), cardOf(r.Variance), r.Pictures["sizes"], r.Pictures["values"]} {
		card.Figures = append(card.Figures, c.Figures[:min(1, len(c.Figures))]...)
	}
	return card
}

// String returns the summary in words.
func (r *FieldReport) String() string { return r.Card().String() }

// SVG returns the main figures as one image.
func (r *FieldReport) SVG() string { return r.Card().SVG() }

// headline returns the few results that stand at the top.
func (r *FieldReport) headline() (rows []figure.Row) {
	v := r.Verdict
	if v != nil {
		rows = append(rows, row("Hyperuniformity", "%s", verdictName(v)))
	}
	judged := v != nil && v.Verdict != hyperuniformity.NotStationary
	if judged && len(v.AlphaInterval) == 2 && !math.IsNaN(v.AlphaInterval[0]) {
		rows = append(rows, row("Exponent α", "%s", caption.Exponent(v.Alpha, v.AlphaInterval)))
	}
	rows = append(rows, row(capital(r.meanName()), "%.4g", r.Field.Mean))
	if judged {
		rows = append(rows, row("Spacing of the grains", "%.3g", v.Grain))
	}
	if r.Particles != nil {
		rows = append(rows, row("Connected pieces", "%d", r.Particles.N))
	}
	return rows
}

// pictureStyle gives the picture of a plane half of the page's width.
const pictureStyle = ".hyperlat-report .plane .figures { grid-template-columns: repeat(auto-fill, minmax(min(560px, 100%), 1fr)); }\n"

// mediumPage opens the page of a field or a packing, with its findings.
func mediumPage(title, guide string, headline []figure.Row, summary, warnings []string) *page {
	p := &page{}
	p.add(`<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width,initial-scale=1">
<title>%s</title>
`, title)
	p.WriteString("<style>\n" + styleSheet + pictureStyle + "</style></head>\n")
	p.add(`<body><main class="hyperlat-report"><h1>%s</h1><p class="guide">%s</p>`, title, guide)
	p.facts("headline", headline)
	p.add("<h2>Findings</h2>")
	p.list("findings", summary)
	if len(warnings) > 0 {
		p.add(`<div class="warnings"><h3>Warnings</h3>`)
		p.list("", warnings)
		p.add("</div>")
	}
	return p
}

// mediumVerdict writes a verdict on a spectral density, if there is one.
func (p *page) mediumVerdict(v *hyperuniformity.VerdictResult) {
	if v != nil {
		p.add("<h2>Verdict on hyperuniformity</h2>")
		card := v.Card()
		card.Notes = nil // The paragraph leads the findings.
		p.block(capital(verdictName(v)), "In a hyperuniform medium the spectral density χ(k) falls to 0 with k, so the points follow a sloping line to the left. "+
			"Each law is tested against the same law above a plateau, and is drawn over the wave numbers used for that. Intervals are of 95%.", card)
	}
}

// HTML returns the whole report as one page, which loads nothing and has no script.
func (r *FieldReport) HTML() string {
	image := r.Pictures["field"]
	p := mediumPage(r.title(), image.Title, r.headline(), r.Summary, r.Warnings)
	p.add(`<h2>The image</h2><div class="%s">`, map[int]string{2: "plane"}[r.Field.Dim])
	p.block("As it was analysed", "The axes x, y and z are those of the array, in order: an image's rows and columns, or a stack's pages, rows and columns. Check that the phase is the one you mean.", image, r.Pictures["values"])
	p.add("</div>")
	p.block("Means along each axis", "All methods assume that the image is the same everywhere, so these lines should scatter about the dashed one, without a slope or a bulge.", r.Pictures["profiles"])

	p.mediumVerdict(r.Verdict)

	p.add("<h2>Fluctuations and sizes</h2>")
	spectrum := cardOf(r.SpectralDensity)
	spectrum.Rows = nil
	p.block("Over long distances", "χ(k) measures the fluctuations of wavelength 2π/k. The variance of the mean in a ball, times the ball's volume, tends to χ(0) as the ball grows: it levels off for most media, and falls for hyperuniform ones.",
		spectrum, figuresOf(cardOf(r.Variance)))
	p.block("Over short distances", "S₂(r) is the mean product of the values at two places r apart; for two phases, the chance that both are in the phase. Curves that differ between the axes show a preferred direction.",
		figuresOf(cardOf(r.TwoPoint)), r.Pictures["sizes"])
	p.add("<footer>%s</footer></main></body></html>\n", fmt.Sprintf("Made by hyperlat %s. Distances are in the unit of the spacing, and wave numbers in radians per unit.", r.Version))
	return p.String()
}
