// Package ignored lets a result say what its pattern carried and it did not use.
// That is no doubt about the result, so it is a field and a row, and no warning.
package ignored

import (
	"strings"

	"hyperlat/core/figure"
	"hyperlat/core/pattern"
)

// What a pattern may carry besides its positions, as results name it.
const (
	Weights     = "weights"
	Labels      = "labels"
	Periodicity = "periodicity"
)

// Of returns those of the things that p carries.
func Of(p *pattern.Pattern, things ...string) (carried []string) {
	for _, thing := range things {
		if thing == Weights && p.Weights() != nil || thing == Labels && p.Labels().Names != nil || thing == Periodicity && len(p.Window().Periods()) > 0 {
			carried = append(carried, thing)
		}
	}
	return carried
}

// Marks is Of for a method of the positions alone.
func Marks(p *pattern.Pattern) []string { return Of(p, Weights, Labels) }

// Positions returns p without its weights and labels. Data and simulations must
// both pass through it, or neither: weights raise a spectrum by their own noise.
func Positions(p *pattern.Pattern) *pattern.Pattern {
	bare, _ := p.WithMarks(pattern.Marks{}) // No marks suit every pattern.
	return bare
}

// Rows returns the row of a card that lists the things, or none.
func Rows(things []string) []figure.Row {
	if len(things) == 0 {
		return nil
	}
	return []figure.Row{{Name: "ignored", Value: "the pattern's " + strings.Join(things, ", ")}}
}
