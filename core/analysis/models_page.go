package analysis

import (
	"fmt"
	"slices"
	"strings"

	"hyperlat/core/figure"
)

// modelsHeadline returns what the top of the page says of the models.
func (r *Report) modelsHeadline() (rows []figure.Row) {
	tested, rejected := 0, 0
	for _, f := range r.Fits {
		if f.Envelope != nil {
			if tested++; f.Envelope.Reject {
				rejected++
			}
		}
	}
	if tested > 0 {
		rows = append(rows, row("Lattice models", "%d of %d rejected", rejected, tested))
	}
	if c := r.Comparison; c != nil && len(c.Fits) > 0 {
		best := c.Fits[0].Label()
		if c.Outcome == "none_fits" {
			best = "none fits; nearest is " + best
		} else if len(c.Tied) > 0 {
			best += ", in a tie"
		}
		rows = append(rows, row("Best model", "%s", best))
	}
	return rows
}

// writeComparison writes the ranking of the families.
func (r *Report) writeComparison(p *page) {
	c := r.Comparison
	if c == nil {
		return
	}
	card := c.Card()
	p.add(`<h2>Which model</h2><p class="guide">%s</p>`, card.Notes[0])
	p.add(`<div class="scroll"><table><tr><th>Model</th><th>Score</th><th>Error in L</th><th>in G</th><th>in F</th><th>in S</th><th>The model is</th></tr>`)
	for i := range c.Fits {
		f := &c.Fits[i]
		p.add(`<tr><th scope="row">%s</th><td>%s</td>`, f.Label(), fmt.Sprintf("%.0f", f.Score))
		for _, name := range []string{"L", "G", "F", "S"} {
			p.add("<td>%s</td>", fmt.Sprintf("%.2g", f.Errors[name]))
		}
		p.add("<td>%s</td></tr>", f.Hyperuniformity())
	}
	p.add("</table></div>\n")
	p.block("The leading models beside the data", "A model that matches the data stays near 0 in the first three figures.", figure.Card{Figures: card.Figures, Notes: card.Notes[1:]})
}

func (r *Report) writeModels(p *page) {
	r.writeComparison(p)
	p.block("Data and simulation", "A simulated pattern from the best model, in the same window and shown in the same way.", r.Pictures["simulation"])
	p.add(`<h2>Gaussian perturbed lattices</h2><p class="guide">%s</p>`, "Each site of a cubic lattice is displaced by a Gaussian vector whose coordinates have the standard deviation sigma. "+
		"In the correlated model, sites a distance r apart have the correlation exp(−r^gamma / range). Lengths are in lattice spacings, and 95% intervals are under the estimates.")
	p.add(`<div class="scroll"><table><tr><th>Model</th><th>sigma</th><th>range</th><th>gamma</th><th>Contrast</th><th>Envelope test</th></tr>`)
	for i := range r.Fits {
		f := &r.Fits[i]
		p.add(`<tr><th scope="row">%s</th>`, capital(f.shortLabel()))
		for _, name := range parameters {
			v, ok := f.Params[name]
			switch {
			case !ok:
				p.add("<td></td>")
			case slices.Contains(f.OnBound, name):
				p.add("<td>%s (bound)<small>%s</small></td>", fmt.Sprintf("%.3g", v), f.interval(name))
			default:
				p.add("<td>%s<small>%s</small></td>", fmt.Sprintf("%.3g", v), f.interval(name))
			}
		}
		scale := ""
		if f.Weighted {
			scale = "on another scale"
		}
		p.add("<td>%s<small>%s</small></td><td>%s</td></tr>", fmt.Sprintf("%.3g", f.Contrast), scale, f.verdict())
	}
	p.add("</table></div>\n")
	for i := range r.Fits {
		f := &r.Fits[i]
		guide := "The fit minimises the contrast between the K functions of the model and of the data."
		if f.Weighted {
			guide = "A second fit gives more weight to the distances at which the model's L function varies least."
		}
		if f.Envelope != nil {
			guide += fmt.Sprintf(" The family is rejected if the data's curve leaves the band anywhere. The band is made from %d simulations, each refitted, so it allows for the fitting.", f.Envelope.NSim)
		}
		card := figuresOf(f.Card())
		if len(card.Figures) > 0 {
			card.Figures[0].Title = "Fitted L function"
		}
		if f.Bootstrap != nil && len(card.Figures) < 3 {
			spread := f.Bootstrap.Card().Figures
			card.Figures = append(card.Figures, spread[:min(1, len(spread))]...)
		}
		p.block(capital(f.label())+": "+f.verdict(), guide, card)
	}
	p.block("Exact theory beside the data", "The models were fitted to K alone. Their S(k) is drawn without its Bragg peaks.", r.Pictures["theory"])
}

func (f *Fit) say() string {
	var values []string
	for _, name := range parameters {
		v, ok := f.Params[name]
		if !ok {
			continue
		}
		text := fmt.Sprintf("%s = %.3g", name, v)
		if slices.Contains(f.OnBound, name) {
			text += " (on its bound)"
		} else if interval := f.interval(name); interval != "" {
			text += " (" + interval + ")"
		}
		values = append(values, text)
	}
	return fmt.Sprintf("The %s has %s, and is %s.", f.label(), strings.Join(values, ", "), f.verdict())
}

// sayModels concludes on the Gaussian lattices, and says which family is best.
func (r *Report) sayModels() string {
	if r.Comparison == nil {
		return r.sayLattices()
	}
	return r.sayLattices() + " " + r.Comparison.Summary()
}

func (r *Report) sayLattices() string {
	const units = " These models are cubic lattices with Gaussian displacements; their parameters are in lattice spacings, with 95% intervals."
	switch {
	case len(r.Fits) == 0:
		return "No model could be fitted."
	case slices.ContainsFunc(r.Fits, func(f Fit) bool { return f.Envelope != nil && !f.Envelope.Reject }):
		return "A model that is not rejected matches the data's L function; other models may match it too." + units
	case slices.ContainsFunc(r.Fits, func(f Fit) bool { return f.Envelope == nil }):
		return units[1:]
	}
	return "No Gaussian lattice describes the data, so the intervals, which assume the model, are only a guide." + units
}
