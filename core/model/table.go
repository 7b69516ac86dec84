package model

import "hyperlat/core/figure"

// Table has a row for each peak.
func (p *Peaks) Table() figure.Table {
	return figure.Vectors("k", p.K, p.Dim).With("weight", p.Weight)
}
