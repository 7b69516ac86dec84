package hyperuniformity

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/modes"
	"hyperlat/core/pattern"
)

// pool is the samples of one test, each cut to its domain.
type pool struct {
	domains  []*domain
	coords   [][]float64
	counts   []int
	n        int
	volume   float64
	warnings []string
	layered  bool // set by intensities, if it removed the layers of any sample
}

func newPool(ctx context.Context, patterns []*pattern.Pattern, choice string) (*pool, error) {
	if err := checkSamples(patterns); err != nil {
		return nil, err
	}
	s := &pool{}
	var d *domain
	for i, p := range patterns {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		name := sampleName(i, patterns)
		if i == 0 || !sameWindow(p.Window(), patterns[i-1].Window()) {
			var err error
			if d, err = newDomain(ctx, p.Window(), choice); err != nil {
				return nil, err
			}
		}
		coords := d.points(p)
		n := len(coords) / p.Dim()
		if n < 2 {
			return nil, fault.Input("%s is too small to test: it has %d points in %v; give a larger sample", name, n, d.window)
		}
		if j := slices.IndexFunc(s.coords, func(c []float64) bool { return slices.Equal(c, coords) }); j >= 0 {
			return nil, fault.Input("%s has the same points as sample %d; pool independent samples, each once", name, j+1)
		}
		s.domains, s.coords, s.counts = append(s.domains, d), append(s.coords, coords), append(s.counts, n)
		s.n, s.volume = s.n+n, s.volume+d.window.Volume()
		s.warnings = appendNew(appendNew(s.warnings, p.Warnings()), d.warnings)
	}
	volumes := make([]float64, len(s.domains))
	for i, d := range s.domains {
		volumes[i] = d.window.Volume()
	}
	s.warnings = append(s.warnings, doubtIntensities(s.counts, volumes)...)
	return s, nil
}

func sampleName(i int, patterns []*pattern.Pattern) string {
	if len(patterns) == 1 {
		return "the pattern"
	}
	return fmt.Sprintf("sample %d of %d", i+1, len(patterns))
}

// checkSamples returns an error unless there are patterns, all of one dimension.
func checkSamples(patterns []*pattern.Pattern) error {
	if len(patterns) == 0 {
		return fault.Input("no patterns were given; give one or more independent samples")
	}
	for i, p := range patterns {
		if p == nil || p.Window() == nil {
			return fault.Input("%s is missing; give a pattern with its window", sampleName(i, patterns))
		}
		if p.Dim() != patterns[0].Dim() {
			return fault.Input("%s has %d dimensions and the first %d; pool samples of one process", sampleName(i, patterns), p.Dim(), patterns[0].Dim())
		}
	}
	return nil
}

// doubtIntensities warns of the first sample whose count does not suit the joint intensity.
func doubtIntensities(counts []int, volumes []float64) []string {
	total, volume := 0, floats.Sum(volumes)
	for _, n := range counts {
		total += n
	}
	for i, n := range counts {
		expected := float64(total) * (volumes[i] / volume)
		if math.Abs(float64(n)-expected) > max(5*math.Sqrt(expected), 0.05*expected) {
			return []string{fmt.Sprintf("sample %d has %d points where the joint intensity gives %.0f; pooling assumes samples of one process, in one unit", i+1, n, expected)}
		}
	}
	return nil
}

// appendNew appends the warnings that are not yet in the list.
func appendNew(list, warnings []string) []string {
	for _, warning := range warnings {
		if !slices.Contains(list, warning) {
			list = append(list, warning)
		}
	}
	return list
}

// intensities returns the intensity of each mode of a cut, and the floor below
// which it is numerical error.
func (s *pool) intensities(ctx context.Context, c *cut) (values, floor []float64, err error) {
	sums, floors := make([][]complex128, len(c.bases)), make([][]float64, len(c.bases))
	var plan *modes.Plan
	for i, basis := range c.bases {
		if i == 0 || basis != c.bases[i-1] {
			if plan, err = basis.Plan(); err != nil {
				return nil, nil, err
			}
		}
		if sums[i], err = plan.Sums(ctx, s.coords[i]); err != nil {
			return nil, nil, err
		}
		layered, err := basis.RemoveLayers(ctx, sums[i], s.coords[i])
		if err != nil {
			return nil, nil, err
		}
		s.layered = s.layered || layered
		floors[i] = basis.Floor(s.counts[i])
	}
	values, floor = make([]float64, c.n), make([]float64, c.n)
	for j, o := range c.origin[:c.n] {
		values[j], floor[j] = modeIntensity(sums[o[0]][o[1]], s.counts[o[0]]), floors[o[0]][o[1]]
	}
	return values, floor, nil
}

func modeIntensity(sum complex128, n int) float64 {
	return (real(sum)*real(sum) + imag(sum)*imag(sum)) / float64(n)
}
