package analysis

import (
	_ "embed"
	"fmt"
	"html"
	"math"
	"slices"
	"strings"

	"hyperlat/core/figure"
	"hyperlat/core/hyperuniformity"
	"hyperlat/core/internal/caption"
)

//go:embed page.css
var styleSheet string

// page is an HTML document being written.
type page struct{ strings.Builder }

// add writes markup in which each %s takes a text, escaped.
func (p *page) add(markup string, texts ...string) {
	escaped := make([]any, len(texts))
	for i, text := range texts {
		escaped[i] = html.EscapeString(strings.ToValidUTF8(text, "\ufffd"))
	}
	fmt.Fprintf(p, markup, escaped...)
}

func (p *page) list(class string, items []string) {
	if len(items) == 0 {
		return
	}
	p.add(`<ul class="%s">`, class)
	for _, item := range items {
		p.add("<li>%s</li>", capital(item))
	}
	p.add("</ul>\n")
}

func (p *page) facts(class string, rows []figure.Row) {
	p.add(`<dl class="%s">`, class)
	for _, r := range rows {
		p.add("<div><dt>%s</dt><dd>%s</dd></div>", r.Name, r.Value)
	}
	p.add("</dl>\n")
}

// block writes a heading, how to read what follows, and the cards' tables, figures
// and notes. Their warnings are at the top of the page.
func (p *page) block(heading, guide string, cards ...figure.Card) {
	var all figure.Card
	for _, c := range cards {
		all.Rows, all.Figures, all.Notes = append(all.Rows, c.Rows...), append(all.Figures, c.Figures...), append(all.Notes, c.Notes...)
	}
	if len(all.Rows)+len(all.Figures) == 0 {
		return
	}
	p.add(`<div class="block"><h3>%s</h3><p class="guide">%s</p>`, heading, guide)
	p.facts("facts", all.Rows)
	p.figures(all)
	p.add("</div>\n")
}

// figures writes a card's figures, and its notes under them.
func (p *page) figures(c figure.Card) {
	p.add(`<div class="figures">`)
	for _, f := range c.Figures {
		p.WriteString(f.SVG() + "\n")
	}
	p.add("</div>")
	if len(c.Notes) > 0 {
		p.add(`<p class="note">%s</p>`, strings.Join(c.Notes, " "))
	}
}

func figuresOf(c figure.Card) figure.Card { return figure.Card{Figures: c.Figures} }

// HTML returns the whole report as one page, which loads nothing and has no
// script. Its style touches only itself, so a notebook can show it too.
func (r *Report) HTML() string {
	p := &page{}
	p.add(`<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width,initial-scale=1">
<title>%s</title>
`, r.title())
	p.WriteString("<style>\n" + styleSheet + "</style></head>\n")
	p.add(`<body><main class="hyperlat-report"><h1>%s</h1><p class="guide">%s</p>`, r.title(), fmt.Sprintf("%d points in %v", r.Pattern.N, r.Pattern.Window))
	p.facts("headline", r.headline())
	p.add(`<h2>Findings</h2><div class="beside"><div>`)
	p.list("findings", slices.Concat(r.Summary, r.Reductions))
	p.add("</div><div>")
	p.figures(r.Pictures["pattern"])
	p.add("</div></div>")
	if len(r.Warnings) > 0 {
		p.add(`<div class="warnings"><h3>Warnings</h3>`)
		p.list("", r.Warnings)
		p.add("</div>")
	}

	r.writeVerdicts(p)

	p.add("<h2>The pattern</h2>")
	p.block("Counts along each axis", "All methods assume that the density is the same everywhere, so the bars should follow the expected counts.", figuresOf(cardOf(r.AxisCounts)))
	p.block("Distances between points", "Dashed lines are completely random (Poisson) points. A curve below its dashed line at short distances means that points keep apart, and above it that they cluster.",
		figuresOf(cardOf(r.L)), figuresOf(cardOf(r.PairCorrelation)), figuresOf(cardOf(r.G)))
	p.block("Directions", "A Fry plot shows the vectors between close points. Without a preferred direction it looks the same when turned, and the angles to nearest neighbours are evenly spread. The test sums angular harmonics at each distance and wave number, and rejects isotropy where a score is above the dashed line.",
		r.Pictures["anisotropy"], figuresOf(r.Pictures["fry"]), figuresOf(r.Pictures["angles"]))
	p.block("Cells", "A point's Voronoi cell is the region nearer to it than to any other. "+cellsGuide(r.Pattern.Dim), r.Pictures["cells"], r.Pictures["bonds"])
	p.block("Grains", grainsGuide, r.Pictures["grains"])

	p.add("<h2>Fluctuations over long distances</h2>")
	p.block("Counts in boxes and balls", "For random points the variance of a count equals its mean. In a hyperuniform pattern their ratio falls towards 0 as the region grows.",
		cardOf(r.BoxCounts), figuresOf(cardOf(r.NumberVariance)))
	p.block("Structure factor", "S(k) measures the fluctuations of wavelength 2π/k. It is 1 for random points, and tends to 0 at small k for hyperuniform ones.", r.Pictures["spectrum"])
	p.add(`<div class="beside">`)
	p.block("Likelihood-ratio test", "The test of Klatt, Last and Henze asks whether S(k) = s + t k² fits better with s above 0. A bend in S(k) can make it reject; where it differs from the verdict, trust the verdict.", cardOf(r.Hyperuniformity))
	p.block("Exponent from tapers", "The slope of S(k) against k on logarithmic axes, by the estimator of Mastrilli, Błaszczyszyn and Lavancier. A bend in S(k) lowers it, and the verdict's exponent allows for that.", cardOf(r.Exponent))
	p.add("</div>")

	if len(r.Fits) > 0 {
		r.writeModels(p)
	}
	p.add("<footer>%s</footer></main></body></html>\n", fmt.Sprintf("Made by hyperlat %s with the seed %d. Distances are in the data's units, and wave numbers in radians per unit.", r.Version, r.Seed))
	return p.String()
}

// headline returns the few results that stand at the top.
func (r *Report) headline() []figure.Row {
	var rows []figure.Row
	if v := r.Verdict; v != nil {
		rows = append(rows, row("Hyperuniformity", "%s", verdictName(v)))
		if len(v.AlphaInterval) == 2 && !math.IsNaN(v.AlphaInterval[0]) && v.Verdict != hyperuniformity.NotStationary {
			rows = append(rows, row("Exponent α", "%s", caption.Exponent(v.Alpha, v.AlphaInterval)))
		}
	}
	rows = append(rows, row("Mean spacing", "%.4g", r.Pattern.Spacing))
	found := map[bool]string{true: "found", false: "none found"}
	if r.AxisCounts != nil {
		rows = append(rows, row("Trend in density", "%s", found[r.AxisCounts.Trend]))
	}
	if r.Directions != nil {
		rows = append(rows, row("Preferred directions", "%s", found[r.Directions.Preferred]))
	}
	return append(rows, r.modelsHeadline()...)
}
