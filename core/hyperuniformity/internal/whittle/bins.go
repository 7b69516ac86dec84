package whittle

import "math"

// binWidth is the width of a bin in log k. Within one, a law varies so little
// that the sum of its intensities is one gamma variable.
const binWidth = 0.1

// Bins collects modes. Its edges follow from the lowest wave number alone.
type Bins struct {
	Lowest float64
	// Mixed says that the modes are mixtures of waves.
	Mixed bool
	bins  []bin
}

// bin holds sums over modes, each times its weight.
type bin struct {
	weight, intensity float64
	moments           [Powers]float64
}

// Index returns the bin of a wave number.
func (b *Bins) Index(k float64) int { return max(int(math.Log(k/b.Lowest)/binWidth+0.5), 0) }

// Middle returns the wave number in the middle of a bin.
func (b *Bins) Middle(bin int) float64 { return b.Lowest * math.Exp(binWidth*float64(bin)) }

// Edge returns the edge between bins that is nearest to k.
func (b *Bins) Edge(k float64) float64 {
	return b.Lowest * math.Exp(binWidth*(math.Floor(math.Log(k/b.Lowest)/binWidth)+0.5))
}

// Add takes in a mode.
func (b *Bins) Add(k, weight, intensity float64) {
	b.AddMixture(k, [Powers]float64{k * k / (b.Lowest * b.Lowest)}, weight, intensity)
}

// AddMixture takes in a mode near k, with its means of (k/Lowest)², (k/Lowest)⁴, ….
func (b *Bins) AddMixture(k float64, moments [Powers]float64, weight, intensity float64) {
	i := b.Index(k)
	for len(b.bins) <= i {
		b.bins = append(b.bins, bin{})
	}
	to := &b.bins[i]
	to.weight, to.intensity = to.weight+weight, to.intensity+weight*intensity
	for power, moment := range moments {
		to.moments[power] += weight * moment
	}
}

// Spectrum returns the bins that hold a mode.
func (b *Bins) Spectrum() (s Spectrum) {
	for _, c := range b.bins {
		if c.weight == 0 {
			continue
		}
		s.K, s.Value, s.Weight = append(s.K, b.Lowest*math.Sqrt(c.moments[0]/c.weight)), append(s.Value, c.intensity/c.weight), append(s.Weight, c.weight)
		if b.Mixed {
			for power, moment := range c.moments {
				c.moments[power] = b.Lowest * math.Pow(moment/c.weight, 0.5/float64(power+1))
			}
			s.Roots = append(s.Roots, c.moments)
		}
	}
	return s
}
