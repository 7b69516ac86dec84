package stationary

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"hyperlat/core/internal/caption"
	"hyperlat/core/internal/evenness"
	"hyperlat/core/internal/raster"
	"hyperlat/core/internal/region"
)

// yardsticks is the number of further cosines against which a trend is judged.
const yardsticks = 24

// cosines returns the orders of the cosines along the axes: the constant, two for the slope and
// the bulge along each axis, and then the longest others that are odd about the middle. A round specimen
// or a lens's shading is even about it, and would inflate its own yardstick.
func (s fieldSurvey) cosines() [][3]int {
	orders, sides := [][3]int{{}}, s.g.Sides()
	for a := range sides {
		var slope, bulge [3]int
		slope[a], bulge[a] = 1, 2
		orders = append(orders, slope, bulge)
	}
	var others [][3]int
	reach := 2*yardsticks/len(sides) + 3
	top := region.Grid{Counts: slices.Repeat([]int{reach}, len(sides))}
	for cell := range int(math.Pow(float64(reach), float64(len(sides)))) {
		if m := top.Place(cell); (m[0]|m[1]|m[2])%2 == 1 && !slices.Contains(orders, m) {
			others = append(others, m)
		}
	}
	length := func(m [3]int) (k float64) {
		for a, side := range sides {
			k += float64(m[a]*m[a]) / (side * side)
		}
		return k
	}
	slices.SortStableFunc(others, func(m, n [3]int) int { return cmp.Compare(length(m), length(n)) })
	return append(orders, others[:yardsticks]...)
}

// intensities returns the spectral density in each cosine, made orthogonal in the mask to those
// before it. It is NaN for one that adds nothing to them.
func (s fieldSurvey) intensities(orders [][3]int) []float64 {
	// The cosines are smooth, so they are taken on a few dozen parts along each axis.
	parts := region.Grid{}
	size := 1
	for _, n := range s.Counts {
		parts.Counts = append(parts.Counts, min(n, leastCells*(4-s.g.Dim())))
		size *= parts.Counts[len(parts.Counts)-1]
	}
	roots, data := make([]float64, size), make([]float64, size)
	for i := range size {
		if excess, volume := s.over(evenness.PartOf(s.Counts, parts, i)); volume > 0 {
			roots[i], data[i] = math.Sqrt(volume), excess*math.Sqrt(volume)
		}
	}
	var units [][]float64
	intensities := make([]float64, len(orders))
	for j, m := range orders {
		v := slices.Clone(roots)
		for a, n := range parts.Counts {
			wave := make([]float64, n)
			for i := range wave {
				wave[i] = math.Cos(math.Pi * float64(m[a]) * (float64(i) + 0.5) / float64(n))
			}
			for i := range v {
				v[i] *= wave[parts.Place(i)[a]]
			}
		}
		for _, earlier := range units {
			floats.AddScaled(v, -floats.Dot(v, earlier), earlier)
		}
		intensities[j] = math.NaN()
		if norm := floats.Norm(v, 2); norm > 1e-6*math.Sqrt(s.g.Volume()) {
			floats.Scale(1/norm, v)
			units, intensities[j] = append(units, v), math.Pow(floats.Dot(v, data), 2)
		}
	}
	return intensities
}

// slopeAndBulge returns the sum of the spectral densities in the two longest cosines along an axis, or
// NaN. They fade out at the ends and are taken on thin slabs, or else a lattice's layers would add to them.
func (s fieldSurvey) slopeAndBulge(ctx context.Context, axis int) (sum float64, err error) {
	const mostSlabs, fade = 1 << 14, 0.125
	counts := []int{1, 1, 1}[:s.g.Dim()]
	counts[axis] = mostSlabs
	slabs, err := s.g.Blocks(ctx, counts)
	if err != nil {
		return 0, err
	}
	cells := slabs.Cells[slices.IndexFunc(slabs.Cells, func(c raster.Cell) bool { return c.Inside > 0 }):]
	for cells[len(cells)-1].Inside == 0 {
		cells = cells[:len(cells)-1]
	}
	n := len(cells)
	roots, data, taper := make([]float64, n), make([]float64, n), make([]float64, n)
	for i, c := range cells {
		if c.Inside > 0 {
			roots[i], data[i] = math.Sqrt(float64(c.Inside)), c.Sum/math.Sqrt(float64(c.Inside))
		}
		end := (float64(min(i, n-1-i)) + 0.5) / float64(n)
		taper[i] = roots[i] * math.Pow(math.Sin(math.Pi/2*min(end/fade, 1)), 2)
	}
	before := make([]float64, n)
	for order := 1.0; order <= 2; order++ {
		v := make([]float64, n)
		for i := range v {
			v[i] = taper[i] * math.Cos(math.Pi*order*(float64(i)+0.5)/float64(n))
		}
		floats.AddScaled(v, -floats.Dot(v, roots)/floats.Dot(taper, roots), taper)
		floats.AddScaled(v, -floats.Dot(v, before), before)
		norm := floats.Norm(v, 2)
		if norm < 1e-6*floats.Norm(roots, 2) {
			return math.NaN(), nil
		}
		floats.ScaleTo(before, 1/norm, v)
		sum += s.g.Voxel() * math.Pow(floats.Dot(before, data), 2)
	}
	return sum, nil
}

// trend looks for a slope or a bulge along an axis that stands out both from the field's other
// long waves and from those of grains at random.
func (s fieldSurvey) trend(ctx context.Context, fields int) (string, error) {
	others := slices.DeleteFunc(s.intensities(s.cosines())[1+2*s.g.Dim():], math.IsNaN)
	if len(others) == 0 {
		return "", nil
	}
	count := float64(len(others))
	worst, least := 0, 1.0
	for a := range s.g.Dim() {
		both, err := s.slopeAndBulge(ctx, a)
		if err != nil {
			return "", err
		}
		if _, spread := s.extremes(a); math.IsNaN(both) || s.g.Periodic[a] && !gross(spread, s.g.Volume()/s.grain()/slabs) {
			continue
		}
		// This is the tail of Fisher's law with 2 and count degrees of freedom.
		own := math.Pow(1+both/floats.Sum(others), -count/2)
		if p := max(own, distuv.ChiSquared{K: 2}.Survival(both/s.Unit)); p < least {
			worst, least = a, p
		}
	}
	if least >= evenness.TrendLevel/float64(s.g.Dim()*fields) {
		return "", nil
	}
	text, _ := s.extremes(worst)
	return fmt.Sprintf("its mean changes along %s (%s): %s; crop or mask the image to the specimen, or correct uneven lighting",
		s.Axes[worst], caption.P(least, false), text), nil
}

// slabs is the number in which a trend is described.
const slabs = 8

// extremes says in which slabs along an axis the mean is highest and lowest. It gives the difference
// too, as that in the density of grains, over their mean density, which would cause it.
func (s fieldSurvey) extremes(axis int) (text string, spread float64) {
	across := region.Grid{Counts: []int{1, 1, 1}[:s.g.Dim()]}
	across.Counts[axis] = slabs
	var means []float64
	var texts []string
	for i := range slabs {
		b := evenness.PartOf(s.Counts, across, i)
		if excess, volume := s.over(b); volume > 0 {
			means = append(means, excess)
			texts = append(texts, fmt.Sprintf("%.4g from %.5g to %.5g", s.g.Mean+excess, s.place(axis, b.From[axis]), s.place(axis, b.To[axis])))
		}
	}
	return fmt.Sprintf("it is %s, and %s", texts[floats.MaxIdx(means)], texts[floats.MinIdx(means)]), (slices.Max(means) - slices.Min(means)) / math.Sqrt(s.Unit/s.grain())
}
