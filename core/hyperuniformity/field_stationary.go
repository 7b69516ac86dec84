package hyperuniformity

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"hyperlat/core/internal/raster"
	"hyperlat/core/internal/region"
)

// checkStationarity says how one of the fields is not stationary, if it is not.
func (c *fieldHearing) checkStationarity(ctx context.Context) error {
	for i, g := range c.grids {
		var counts []int
		for _, side := range g.Sides() {
			counts = append(counts, int(min(max(side/c.spacing, leastCells), float64(region.MostCells(c.dim)))))
		}
		blocks, err := g.Blocks(ctx, counts)
		if err != nil {
			return err
		}
		s := fieldSurvey{c, g, blocks}
		if c.uneven = s.gap(); c.uneven == "" {
			c.uneven = cmp.Or(s.trend(), s.lump())
		}
		if c.uneven != "" && c.given > 1 {
			c.uneven = fmt.Sprintf("in %s, %s", fieldName(i, c.given), c.uneven)
		}
		if c.uneven != "" || ctx.Err() != nil {
			break
		}
	}
	return ctx.Err()
}

// leastCells along each axis resolve the cosines of the test for a trend.
const leastCells = 32

// fieldSurvey is one field in cells of about a grain's spacing.
type fieldSurvey struct {
	c *fieldHearing
	g *raster.Grid
	*raster.Blocks
}

// place returns the coordinate at which a cell begins along an axis.
func (s fieldSurvey) place(axis, cell int) float64 {
	return s.g.Origin[axis] + float64(s.Edge(axis, cell))*s.g.Spacing[axis]
}

func (s fieldSurvey) describe(b region.Block) string {
	var ranges []string
	for a, name := range s.c.axes {
		ranges = append(ranges, fmt.Sprintf("%s from %.5g to %.5g", name, s.place(a, b.From[a]), s.place(a, b.To[a])))
	}
	return strings.Join(ranges, ", ")
}

// over returns the mean in a block less that of the field, and the volume of the mask there.
func (s fieldSurvey) over(b region.Block) (excess, volume float64) {
	var sum, voxels float64
	for cell := range s.CellsOf(b) {
		sum, voxels = sum+s.Cells[cell].Sum, voxels+float64(s.Cells[cell].Inside)
	}
	return sum / voxels, voxels * s.g.Voxel()
}

// whole returns the block of all cells.
func (s fieldSurvey) whole() region.Block {
	b := region.Block{To: [3]int{1, 1, 1}}
	copy(b.To[:], s.Counts)
	return b
}

// As for points, a gap is gapFactor times as large as the largest void of random grains,
// and twice that times the field's own void of rank usualVoid.
const (
	usualVoid = 8
	gapFactor = 3.5
)

// gap looks for a block of one value that dwarfs the others.
func (s fieldSurvey) gap() string {
	blank := make([]bool, len(s.Cells))
	for i, cell := range s.Cells {
		blank[i] = s.Inside[i] && cell.Least == cell.Most
	}
	grain := math.Pow(s.c.spacing, float64(s.c.dim))
	random := (math.Log(max(s.g.Volume()/grain, 1)) + 2) * grain
	var voids []region.Block
	var volumes []float64
	for range usualVoid {
		void := s.LargestBlock(blank)
		_, volume := s.over(void)
		voids, volumes = append(voids, void), append(volumes, volume)
		if volumes[0] < gapFactor*random {
			return ""
		}
		for cell := range s.CellsOf(void) {
			blank[cell] = false
		}
	}
	if volumes[0] < 2*gapFactor*volumes[usualVoid-1] {
		return ""
	}
	return fmt.Sprintf("there is a blank at %s, as large as %.0f grains; crop the image, or give a mask that leaves it out", s.describe(voids[0]), volumes[0]/grain)
}

// yardsticks is the number of further cosines against which a trend is judged.
const yardsticks = 24

// cosines returns the orders of the cosines along the axes: the constant, two for the slope and
// the bulge along each axis, and then the longest others.
func (s fieldSurvey) cosines() [][3]int {
	orders, sides := [][3]int{{}}, s.g.Sides()
	for a := range sides {
		var slope, bulge [3]int
		slope[a], bulge[a] = 1, 2
		orders = append(orders, slope, bulge)
	}
	var others [][3]int
	top := region.Grid{Counts: slices.Repeat([]int{yardsticks + 3}, len(sides))}
	for cell := range int(math.Pow(yardsticks+3, float64(len(sides)))) {
		if m := top.Place(cell); !slices.Contains(orders, m) {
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
		parts.Counts = append(parts.Counts, min(n, leastCells*(4-s.c.dim)))
		size *= parts.Counts[len(parts.Counts)-1]
	}
	roots, data := make([]float64, size), make([]float64, size)
	for i := range size {
		if excess, volume := s.over(s.part(parts, i)); volume > 0 {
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

// part returns the cells of one of the parts of a coarser grid.
func (s fieldSurvey) part(parts region.Grid, i int) region.Block {
	b, at := s.whole(), parts.Place(i)
	for a, n := range parts.Counts {
		b.From[a], b.To[a] = at[a]*s.Counts[a]/n, (at[a]+1)*s.Counts[a]/n
	}
	return b
}

// trend looks for a slope or a bulge along an axis that stands out both from the field's other
// long waves and from those of grains at random.
func (s fieldSurvey) trend() string {
	intensities := s.intensities(s.cosines())
	others := slices.DeleteFunc(slices.Clone(intensities[1+2*s.c.dim:]), math.IsNaN)
	if len(others) == 0 {
		return ""
	}
	count := float64(len(others))
	worst, least := 0, 1.0
	for a := range s.c.dim {
		both := intensities[1+2*a] + intensities[2+2*a]
		if math.IsNaN(both) {
			continue
		}
		// This is the tail of Fisher's law with 2 and count degrees of freedom.
		own := math.Pow(1+both/floats.Sum(others), -count/2)
		if p := max(own, distuv.ChiSquared{K: 2}.Survival(both/s.c.unit)); p < least {
			worst, least = a, p
		}
	}
	if least >= trendLevel/float64(s.c.dim*s.c.given) {
		return ""
	}
	return fmt.Sprintf("its mean changes along %s (p %s): %s; crop or mask the image to the specimen, or correct uneven lighting",
		s.c.axes[worst], formatP(least, false), s.extremes(worst))
}

// extremes says in which of eight slabs along an axis the mean is highest and lowest.
func (s fieldSurvey) extremes(axis int) string {
	const slabs = 8
	var means []float64
	var texts []string
	for i := range slabs {
		b := s.whole()
		b.From[axis], b.To[axis] = i*s.Counts[axis]/slabs, (i+1)*s.Counts[axis]/slabs
		if excess, volume := s.over(b); volume > 0 {
			means = append(means, excess)
			texts = append(texts, fmt.Sprintf("%.4g from %.5g to %.5g", s.g.Mean+excess, s.place(axis, b.From[axis]), s.place(axis, b.To[axis])))
		}
	}
	return fmt.Sprintf("it is %s, and %s", texts[floats.MaxIdx(means)], texts[floats.MinIdx(means)])
}

// lumpLimit is the deviation of one part's mean, in units of the others' scatter, that makes it a fault.
const lumpLimit = 10

// lump cuts the field into some dozens of parts, and looks for one whose mean stands out.
func (s fieldSurvey) lump() string {
	across := []int{32, 6, 4}[s.c.dim-1]
	grid := region.Grid{Counts: slices.Repeat([]int{across}, s.c.dim)}
	count := int(math.Pow(float64(across), float64(s.c.dim)))
	var parts []region.Block
	var means, volumes []float64
	for i := range count {
		part := s.part(grid, i)
		if excess, volume := s.over(part); volume > s.g.Volume()/float64(2*count) {
			parts, means, volumes = append(parts, part), append(means, excess), append(volumes, volume)
		}
	}
	if len(parts) < usualVoid {
		return ""
	}
	median := func(values []float64) float64 { return slices.Sorted(slices.Values(values))[len(values)/2] }
	usual, deviations := median(means), make([]float64, len(parts))
	for i, volume := range volumes {
		// The unit is the scatter of grains at random, or half a lattice's layer if that is more.
		grains := volume / math.Pow(s.c.spacing, float64(s.c.dim))
		deviations[i] = math.Abs(means[i]-usual) * math.Sqrt(volume/s.c.unit) / max(1, math.Pow(grains, 0.5-1/float64(s.c.dim))/2)
	}
	const medianOfNormal = 0.6745
	worst := floats.MaxIdx(deviations)
	if deviations[worst] < lumpLimit*max(median(deviations)/medianOfNormal, 1) {
		return ""
	}
	return fmt.Sprintf("its mean is uneven: at %s it is %.4g, and in a typical part %.4g; crop the image, or give a mask that leaves that part out",
		s.describe(parts[worst]), s.g.Mean+means[worst], s.g.Mean+usual)
}
