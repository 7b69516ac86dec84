package analysis

import (
	"slices"

	"hyperlat/core/cells"
	"hyperlat/core/figure"
	"hyperlat/core/internal/central"
	"hyperlat/core/pattern"
)

// Cells describes the typical Voronoi cell, and the order of the bonds between neighbours.
// For a large pattern it is of a central part, whose points N counts.
type Cells struct {
	cells.Summary
	// BondOrder is the global ψ₆ or Q₆, and LocalBondOrder the mean of the local one.
	BondOrder      float64 `json:"bond_order"`
	LocalBondOrder float64 `json:"local_bond_order"`
}

// cellPoints give the typical cell's means to about a thousandth, in under a second.
const cellPoints = 80_000

func (a *analyst) tessellate(p *pattern.Pattern) (err error) {
	a.grains(p)
	ctx, whole := named(a.ctx, "cells"), p.Len()
	if whole > 2*cellPoints {
		if p, err = central.Part(ctx, p, cellPoints); err != nil {
			return err
		}
	}
	found, err := cells.Compute(ctx, p, cells.Options{})
	if err != nil {
		return err
	}
	bonds, err := cells.BondOrder(ctx, p, cells.BondOptions{})
	if err != nil {
		return err
	}
	a.Cells = &Cells{found.Summary, bonds.Value, bonds.Mean}
	// Doubts about the cells bear on nothing else in the report, so they stand beside them.
	card := found.Card()
	for _, warning := range card.Warnings {
		card.Notes = append(card.Notes, capital(warning)+".")
	}
	card.Warnings = nil
	if p.Len() < whole {
		card.Rows = slices.Insert(card.Rows, 0, figure.Row{Name: "central part", Value: p.Window().String()})
	}
	a.Pictures["cells"] = card
	if found.NInterior > 0 {
		bonds.Warnings = nil
		a.Pictures["bonds"] = bonds.Card()
	}
	return nil
}

// cellsGuide quotes the Poisson values, as studies/cells measures them.
func cellsGuide(dim int) string {
	if dim == 2 {
		return "For random points the standard deviation of its area is 0.53 of the mean, and the local bond order is about 0.36; in a hexagonal lattice they are 0 and 1."
	}
	return "For random points the standard deviation of its volume is 0.42 of the mean, and the local bond order is about 0.25; in a face-centred cubic lattice they are 0 and 0.57."
}
