package spectrum

import (
	"context"
	"math"
	"sort"

	"hyperlat/core/internal/fault"
)

// The scatter between patterns is too rough to be the only ground for a standard
// error if there are fewer than fewPatterns, or correlated ones worth fewer than fewEffective.
const (
	fewPatterns  = 5
	fewEffective = 10
)

// poolErrors gives the shells r of a mean over patterns their standard errors. Each
// wave vector takes an equal part of the variance of the shell of s.Shells that it
// is in, so that those shells get their own errors back. S is the whole spectrum, or a cone of it.
func (s *Spectrum) poolErrors(ctx context.Context, r *Radial, whole *Spectrum) error {
	fine := s.Shells
	n := len(fine.KUpper)
	if n == 0 || len(fine.KLower) != n || len(fine.Count) != n || len(fine.StdErr) != n || len(fine.Effective) != n {
		return fault.Input("the shells of the mean spectrum are incomplete; estimate it again")
	}
	parts, err := whole.varianceRatios(ctx, s)
	if err != nil {
		return err
	}
	for j := range parts {
		parts[j] *= fine.StdErr[j] * fine.StdErr[j] * float64(fine.Count[j]) / s.redundancyIn(fine.KUpper[j]-fine.KLower[j])
	}
	sums := make([]float64, len(r.K))
	r.Patterns, r.Effective = s.Patterns, make([]float64, len(r.K))
	for i := range r.Effective {
		r.Effective[i] = float64(s.Patterns)
	}
	for v := range s.Value {
		k := s.length(v)
		if i := sort.SearchFloat64s(r.KUpper, k/slack); i < len(sums) && k*slack >= r.KLower[i] {
			j := min(sort.SearchFloat64s(fine.KUpper, k/slack), n-1)
			sums[i], r.Effective[i] = sums[i]+parts[j], min(r.Effective[i], fine.Effective[j])
		}
	}
	for i, sum := range sums {
		count := float64(r.Count[i])
		between := math.Sqrt(sum*s.redundancyIn(r.KUpper[i]-r.KLower[i])) / count
		// The scatter within a shell of the means allows for any correlation between
		// the patterns, but takes anisotropy and the slope of S for noise.
		rough := s.Patterns < fewPatterns || r.Effective[i] < min(fewEffective, float64(s.Patterns))
		if !rough || between > r.StdErr[i] || math.IsNaN(r.StdErr[i]) {
			r.StdErr[i] = between
		}
	}
	return nil
}
