package spectrum

import (
	"context"
	"math"
	"slices"
	"sort"

	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/linear"
	"hyperlat/core/internal/parallel"
)

// RadialOptions choose the shells of a radial mean. By default they widen from
// the spacing of the wave vectors to KMax/80, and empty ones are left out.
type RadialOptions struct {
	// Bins is a number of equal shells from 0 to KMax.
	Bins int `json:"bins,omitzero" help:"the number of equal shells"`
	// Edges are the shells' increasing bounds. A shell includes its upper bound,
	// and the first its lower bound too.
	Edges []float64 `json:"edges" help:"the bounds of the shells"`
	// Direction, if given, keeps only the wave vectors within Angle degrees of it or of its
	// opposite. It has any length but 0. The default Angle is 15.
	Direction []float64 `json:"direction" help:"average only over a cone about this vector"`
	Angle     float64   `json:"angle,omitzero" default:"15" help:"the cone's half angle, in degrees"`
}

// Radial is a spectrum averaged over shells of |k|.
type Radial struct {
	// Method is that of the spectrum.
	Method string `json:"method"`
	// K is the mean |k| in each shell, and Value the mean estimate. Both are NaN
	// in an empty shell.
	K     []float64 `json:"k"`
	Value []float64 `json:"value"`
	// StdErr is the standard error of Value, from the scatter within the shell.
	// It is NaN where the shell has fewer than about two independent values. For a
	// mean over patterns it is from the scatter between them, or the larger of the
	// two for fewer than 5 patterns, or correlated ones that are worth fewer than 10.
	StdErr []float64 `json:"stderr"`
	// Count is the number of wave vectors in each shell.
	Count []int `json:"count"`
	// KLower and KUpper are the bounds of each shell.
	KLower []float64 `json:"k_lower"`
	KUpper []float64 `json:"k_upper"`
	// KMin is the smallest trustworthy wave number.
	KMin float64 `json:"kmin"`
	// Direction is the unit axis of the cone, and Angle its half angle in degrees. They are
	// empty for a mean over all directions.
	Direction []float64 `json:"direction,omitempty"`
	Angle     float64   `json:"angle,omitzero"`
	// Between, Weighted, Ignored and Patterns are those of the spectrum. Effective is how many
	// independent patterns each shell's mean is worth.
	Between   [2]string `json:"between,omitzero"`
	Weighted  bool      `json:"weighted,omitzero"`
	Ignored   []string  `json:"ignored,omitempty"`
	Patterns  int       `json:"patterns,omitzero"`
	Effective []float64 `json:"effective,omitempty"`

	Warnings []string `json:"warnings"`
}

// maxBins bounds the number of shells.
const maxBins = 1 << 20

// Radial returns the means of s over shells of |k|, or over their parts in a cone. For a shell of n values
// with variance v (over n), of which each R carry as much as one independent
// value, the standard error is √(vR/(n − R)). R follows from s.Redundancy,
// s.Resolution and the shell's width.
func (s *Spectrum) Radial(ctx context.Context, opt RadialOptions) (*Radial, error) {
	if err := s.check(); err != nil {
		return nil, err
	}
	edges, err := s.edges(opt)
	if err != nil {
		return nil, err
	}
	whole := s
	axis, angle, err := opt.cone(s.Dim)
	if axis != nil {
		s, err = s.within(ctx, axis, angle)
	}
	if err != nil {
		return nil, err
	}
	shells, err := s.collect(ctx, edges)
	if err != nil {
		return nil, err
	}
	r := &Radial{Method: s.Method, KMin: s.KMin, Direction: axis, Angle: angle, Between: s.Between, Weighted: s.Weighted, Ignored: s.Ignored, Warnings: slices.Clone(s.Warnings)}
	for i, shell := range shells {
		if shell.n == 0 && opt.Bins == 0 && opt.Edges == nil {
			continue
		}
		n, k, value, stderr := shell.n, math.NaN(), math.NaN(), math.NaN()
		if n > 0 {
			k, value = shell.lengths/n, shell.mean
		}
		if same := s.redundancyIn(edges[i+1] - edges[i]); n >= 1.5*same {
			stderr = math.Sqrt(shell.squares / n * same / (n - same))
		}
		r.K, r.Value, r.StdErr, r.Count = append(r.K, k), append(r.Value, value), append(r.StdErr, stderr), append(r.Count, int(n))
		r.KLower, r.KUpper = append(r.KLower, edges[i]), append(r.KUpper, edges[i+1])
	}
	if s.Shells != nil {
		if err := s.poolErrors(ctx, r, whole); err != nil {
			return nil, err
		}
	}
	return r, nil
}

// check refuses a spectrum that does not hang together, as one edited by hand may not.
func (s *Spectrum) check() error {
	if s == nil {
		return fault.Input("no spectrum was given")
	}
	if err := fault.Dim(s.Dim); err != nil {
		return err
	}
	if len(s.Value) == 0 || len(s.K) != s.Dim*len(s.Value) {
		return fault.Input("the spectrum has %d values and %d components of wave vectors in %d dimensions; give a vector for each value, and at least one",
			len(s.Value), len(s.K), s.Dim)
	}
	if len(s.Steps) > 0 && (len(s.Steps) != s.Dim || slices.ContainsFunc(s.Steps, func(row []float64) bool { return len(row) != s.Dim }) ||
		fault.Positive("", s.cell()) != nil) {
		return fault.Input("the spectrum's steps are %v; they must be %d independent vectors", s.Steps, s.Dim)
	}
	return fault.First(fault.NonNegative("kmax", s.KMax), fault.NonNegative("redundancy", s.Redundancy), fault.NonNegative("resolution", s.Resolution))
}

// cell returns the volume of k-space for each wave vector of the lattice.
func (s *Spectrum) cell() float64 { return math.Abs(linear.MatrixOf(s.Steps).Det()) }

func (s *Spectrum) edges(opt RadialOptions) ([]float64, error) {
	bins := opt.Bins
	switch {
	case opt.Edges != nil && bins != 0:
		return nil, fault.Input("both bins and edges were given; leave one out")
	case opt.Edges != nil:
		return opt.Edges, checkEdges(opt.Edges)
	case bins < 0 || bins > maxBins:
		return nil, fault.Input("bins is %d; it must be from 1 to %d", bins, maxBins)
	case bins == 0 && len(s.Steps) == 0:
		bins = min(80, int(math.Sqrt(float64(len(s.Value)))))
	}
	edges := []float64{0}
	if bins > 0 {
		for i := range bins {
			edges = append(edges, s.KMax*float64(i+1)/float64(bins))
		}
		return edges, nil
	}
	// The narrowest shells are one step wide, or in 1D hold a few independent
	// values. Their bounds fall between the shortest vectors.
	step := max(math.Pow(s.cell(), 1/float64(s.Dim)), 1e-9*s.KMax)
	narrowest := step
	if s.Dim == 1 {
		narrowest *= math.Ceil(4 * max(s.Redundancy, 1) / slack)
	}
	for k := step/2 + narrowest; k+narrowest/2 < s.KMax; k += max(narrowest, min(k/8, s.KMax/80)) {
		edges = append(edges, k)
	}
	return append(edges, s.KMax), nil
}

func checkEdges(edges []float64) error {
	if len(edges) < 2 || len(edges) > maxBins+1 {
		return fault.Input("there are %d edges; give from 2 to %d", len(edges), maxBins+1)
	}
	for i, k := range edges {
		if err := fault.NonNegative("an edge", k); err != nil {
			return err
		}
		if i > 0 && k <= edges[i-1] {
			return fault.Input("in edges, %g is followed by %g; give increasing wave numbers", edges[i-1], k)
		}
	}
	return nil
}

// shell holds the moments of the values in a shell.
type shell struct{ n, lengths, mean, squares float64 }

func (a *shell) add(b shell) {
	if b.n > 0 {
		shift := b.mean - a.mean
		a.n, a.lengths = a.n+b.n, a.lengths+b.lengths
		a.mean += shift * b.n / a.n
		a.squares += b.squares + shift*(b.mean-a.mean)*b.n
	}
}

func (s *Spectrum) collect(ctx context.Context, edges []float64) ([]shell, error) {
	size := max(1<<18, 4*len(edges))
	parts := make([][]shell, (len(s.Value)+size-1)/size)
	err := parallel.Chunks(ctx, len(s.Value), size, func(_, lo, hi int) error {
		shells, upper, j := make([]shell, len(edges)-1), edges[1:], 0
		parts[lo/size] = shells
		for i := lo; i < hi; i++ {
			k := s.length(i)
			if !fault.Finite(k) || !fault.Finite(s.Value[i]) {
				return fault.Input("the spectrum has the value %g at |k| = %g; both must be finite", s.Value[i], k)
			}
			if k*slack < edges[0] || k/slack > upper[len(upper)-1] {
				continue
			}
			if k/slack <= edges[j] || k/slack > upper[j] { // Neighbours mostly share a shell.
				j = sort.SearchFloat64s(upper, k/slack)
			}
			shells[j].add(shell{n: 1, lengths: k, mean: s.Value[i]})
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	for _, part := range parts[1:] {
		for j, shell := range part {
			parts[0][j].add(shell)
		}
	}
	return parts[0], nil
}

// redundancyIn returns the sum of a value's correlations with those in a shell
// of the given width, taking their radial extent for a Gaussian.
func (s *Spectrum) redundancyIn(width float64) float64 {
	share := 1.0
	if s.Resolution > 0 && width > 0 {
		x := math.SqrtPi * width / s.Resolution
		share = math.Erf(x) + math.Expm1(-x*x)/(x*math.SqrtPi)
	}
	return max(1, s.Redundancy*share)
}
