package pattern

import "hyperlat/core/figure"

// Table has a row for each point: its coordinates, and its label and weight if it has them.
func (p *Pattern) Table() figure.Table {
	t := figure.Vectors("", p.coords, p.Dim())
	if l := p.Labels(); l.Names != nil {
		names := make([]string, len(l.Codes))
		for i, code := range l.Codes {
			names[i] = l.Names[code]
		}
		t = t.With("label", names)
	}
	if p.Weights() != nil {
		t = t.With("weight", p.Weights())
	}
	return t
}
