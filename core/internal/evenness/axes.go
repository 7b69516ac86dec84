package evenness

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"hyperlat/core/internal/chunk"
	"hyperlat/core/internal/memory"
	"hyperlat/core/internal/parallel"
	"hyperlat/core/internal/region"
)

// Profile is the counts in slabs across one axis, and their test for a trend.
// It has the fields of summary.Profile, which describes them.
type Profile struct {
	Axis                 string
	Edges                []float64
	Counts               []int
	Expected             []float64
	Slope, Bulge, PValue float64
	Trend                bool
}

// TrendLevel is the level of the test for a trend, over all axes together.
const TrendLevel = 0.01

const (
	// The share of the window below a point is interpolated between so many even cuts.
	knots = 4096
	// The harmonics follow from the first powers of that share's offset within its bin.
	// For the tenth, the series then errs by under 10⁻¹⁴.
	bins, powers = 512, 8
	// A task takes taskPoints, and locates stepPoints of them at a time, which stay in the cache.
	taskPoints, stepPoints = 1 << 17, 512
)

// axis is what is summed along one: the moments in each bin, and then the count in each slab.
type axis struct {
	frame         *region.Frame
	number, slabs int
	// shares is nil if the window fills its frame.
	shares []float64
}

// AskProfiles asks for the profile along each axis, in so many slabs.
func AskProfiles(set *chunk.Set, slabs int) chunk.Answer[[]Profile] {
	return chunk.Ask(set, func(ctx context.Context) (sum chunk.Sum[[]Profile], err error) {
		axes, size := make([]axis, set.Dim()), bins*powers+slabs
		for a := range axes {
			axes[a] = axis{frame: region.FrameOf(set.Window), number: a, slabs: slabs}
			if !axes[a].frame.Filled && err == nil {
				axes[a].shares, err = axes[a].cuts(ctx, knots)
			}
		}
		sum.Size = len(axes) * size
		sum.Add = func(ctx context.Context, p chunk.Points, sums *chunk.Sums) (err error) {
			for a := 0; a < len(axes) && err == nil; a++ {
				err = axes[a].add(ctx, p, sums.Added[a*size:][:size])
			}
			return err
		}
		sum.Finish = func(ctx context.Context, sums chunk.Sums) ([]Profile, error) {
			var noise []float64
			profiles := make([]Profile, len(axes))
			for a, x := range axes {
				own := sums.Added[a*size:][:size]
				if err := x.describe(ctx, &profiles[a], set, own[bins*powers:]); err != nil {
					return nil, err
				}
				// The harmonics stay below those of the mean spacing, where a lattice has its peaks.
				n := int(min(max(x.frame.Length(a)/set.Spacing()/2+1e-6, 4), 10))
				noise = append(noise, profiles[a].contrast(harmonics(own, n, set.N))...)
			}
			for a := range profiles {
				profiles[a].test(noise)
				profiles[a].Trend = profiles[a].PValue < TrendLevel/float64(len(axes))
			}
			return profiles, nil
		}
		return sum, err
	})
}

func edges(from, to float64, n int) []float64 {
	ends := floats.Span(make([]float64, n+1), from, to)
	ends[n] = to
	return ends
}

// cuts returns the share of the window's volume below each of n+1 even cuts.
func (x axis) cuts(ctx context.Context, n int) ([]float64, error) {
	cuts := edges(0, 1, n)
	return cuts, parallel.Chunks(ctx, n+1, 64, func(_, lo, hi int) error {
		for i := lo; i < hi; i++ {
			cuts[i] = x.frame.Share(x.number, cuts[i])
		}
		return nil
	})
}

func (x axis) add(ctx context.Context, p chunk.Points, sums []float64) error {
	// Counts are exact in any order, so each thread has its own. Moments are kept by task.
	moments := make([][bins * powers]float64, (p.Len()+taskPoints-1)/taskPoints)
	counts, slabs := make([][]float64, parallel.Threads(ctx)), x.frame.Slabs(x.number, float64(x.slabs))
	if err := memory.Check(8*float64(x.slabs*min(len(counts), len(moments))), "the counts in the slabs"); err != nil {
		return err
	}
	err := parallel.Chunks(ctx, p.Len(), taskPoints, func(worker, lo, hi int) error {
		if counts[worker] == nil {
			counts[worker] = make([]float64, x.slabs)
		}
		var room [stepPoints]float64
		for i, own := lo, counts[worker]; i < hi; i += stepPoints {
			fractions := room[:min(stepPoints, hi-i)]
			x.frame.Fractions(fractions, x.number, p.Coords[i*p.Dim:])
			for _, u := range fractions {
				own[slabs.Of(u)]++
			}
			x.addMoments(&moments[lo/taskPoints], fractions)
		}
		return nil
	})
	for i := range moments {
		floats.Add(sums[:bins*powers], moments[i][:])
	}
	for _, own := range counts {
		floats.Add(sums[bins*powers:][:len(own)], own)
	}
	return err
}

func (x axis) addMoments(moments *[bins * powers]float64, fractions []float64) {
	for _, u := range fractions {
		if x.shares != nil {
			i := min(max(int(u*knots), 0), knots-1)
			u = x.shares[i] + (u*knots-float64(i))*(x.shares[i+1]-x.shares[i])
		}
		bin := min(max(int(u*bins), 0), bins-1)
		t := u*bins - float64(bin) - 0.5
		m, t2 := (*[powers]float64)(moments[bin*powers:]), t*t
		t3, t4 := t2*t, t2*t2
		m[0], m[1], m[2], m[3] = m[0]+1, m[1]+t, m[2]+t2, m[3]+t3
		m[4], m[5], m[6], m[7] = m[4]+t4, m[5]+t4*t, m[6]+t4*t2, m[7]+t4*t3
	}
}

// harmonics returns Σ √(2/N) exp(2πi·j·u) for j from 1 to n, at those places, where u is
// the share of the window below a point.
func harmonics(moments []float64, n, points int) []complex128 {
	sums := make([]complex128, n+1)
	for bin := range bins {
		m := moments[bin*powers:][:powers]
		if m[0] == 0 {
			continue
		}
		sin, cos := math.Sincos(2 * math.Pi * (float64(bin) + 0.5) / bins)
		middle := complex(math.Sqrt(2/float64(points)), 0)
		for j := 1; j <= n; j++ {
			a := 2 * math.Pi * float64(j) / bins
			even := m[0] - a*a*(1./2)*(m[2]-a*a*(1./12)*(m[4]-a*a*(1./30)*m[6]))
			odd := a * (m[1] - a*a*(1./6)*(m[3]-a*a*(1./20)*(m[5]-a*a*(1./42)*m[7])))
			middle *= complex(cos, sin)
			sums[j] += middle * complex(even, odd)
		}
	}
	return sums
}

// describe fills in a profile's slabs.
func (x axis) describe(ctx context.Context, r *Profile, set *chunk.Set, counts []float64) error {
	a := x.number
	lower, upper := set.Window.Bounds()
	r.Axis, r.Edges = "xyz"[a:a+1], edges(lower[a], upper[a], x.slabs)
	if region.Kind(set.Window) == "cell" {
		r.Axis, r.Edges = "abc"[a:a+1], edges(0, 1, x.slabs)
	}
	cuts, err := x.cuts(ctx, x.slabs)
	for i, count := range counts {
		r.Counts, r.Expected = append(r.Counts, int(count)), append(r.Expected, float64(set.N)*(cuts[i+1]-cuts[i]))
	}
	return err
}

// contrast sets Slope and Bulge for D = 1 from the harmonics h, and returns the terms that estimate D.
func (r *Profile) contrast(h []complex128) (noise []float64) {
	r.Bulge = real(h[2]-h[1]) / math.Sqrt2
	// A straight trend gives sine j a share 1/j. Rotations gather those shares
	// into Slope, and leave terms that the trend does not touch.
	r.Slope = -imag(h[1])
	for j, gathered := 2, 1.0; j < len(h); j++ {
		share := 1 / float64(j)
		length := math.Hypot(gathered, share)
		noise = append(noise, (gathered*imag(h[j])+share*r.Slope)/length)
		r.Slope, gathered = (gathered*r.Slope-share*imag(h[j]))/length, length
		if j > 2 && j%2 == 0 {
			noise = append(noise, real(h[j]-h[j-1])/math.Sqrt2)
		}
	}
	return noise
}

// leastDispersion bounds D below, so that the slight unevenness with which a
// window cuts an almost perfect lattice is no trend.
const leastDispersion = 0.25

// test scales Slope and Bulge by the noise, and sets PValue from the F law
// with 2 and ν degrees of freedom.
func (r *Profile) test(noise []float64) {
	sd := math.Sqrt(max(floats.Dot(noise, noise)/float64(len(noise)), leastDispersion))
	r.Slope, r.Bulge = r.Slope/sd, r.Bulge/sd
	nu := float64(len(noise))
	r.PValue = math.Pow(1+(r.Slope*r.Slope+r.Bulge*r.Bulge)/nu, -nu/2)
}
