package modes

import (
	"context"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"

	"hyperlat/core/internal/nufft"
	"hyperlat/core/internal/region"
	"hyperlat/core/internal/special"
)

// Where a lattice's layers are parallel to a flat face, the face cuts all of
// them at the same phase. That adds to the lowest modes a term which is not
// random, and which in three dimensions grows with the window: at σ = 0.18 in a
// cube of side 25 it is as large as their fluctuation. The layers show as Bragg
// peaks along the face's normal, from which the term follows in closed form.

// faced is a family whose window may have flat faces.
type faced interface {
	// normals returns the axes along which the modes are sines.
	normals() []int
	// across returns the mean of a mode's other factors over a section normal
	// to an axis, times the constant that combine leaves in its sum.
	across(m mode, axis int) complex128
}

func (b *box) normals() (axes []int) {
	for a, sine := range b.sine {
		if sine {
			axes = append(axes, a)
		}
	}
	return axes
}

func (b *box) across(m mode, axis int) complex128 {
	factor := -1i
	for a, index := range m.index {
		switch {
		case a == axis || !b.sine[a] && index == 0:
		case b.sine[a] && index%2 == 1:
			factor *= complex(0, -2*math.Sqrt2/(math.Pi*float64(index)))
		default:
			return 0
		}
	}
	return factor
}

func (d *disc) normals() []int {
	if d.height > 0 {
		return []int{2}
	}
	return nil
}

func (d *disc) across(m mode, _ int) complex128 {
	if m.index[0] > 0 {
		return 0
	}
	return complex(0, -2/d.zeros[0][m.index[1]])
}

// RemoveLayers subtracts from the sums over coords what is due to layers
// parallel to the window's faces, and reports whether it found any. Sums that
// vanish already are left alone, as are those in one dimension, where the term
// is negligible.
func (b *Basis) RemoveLayers(ctx context.Context, sums []complex128, coords []float64) (found bool, err error) {
	return b.RemoveWeightedLayers(ctx, sums, coords, nil)
}

// RemoveWeightedLayers is RemoveLayers for WeightedSums, whose weights have the mean square 1.
func (b *Basis) RemoveWeightedLayers(ctx context.Context, sums []complex128, coords, weights []float64) (found bool, err error) {
	f, ok := b.family.(faced)
	d := b.window.Dim()
	if !ok || d == 1 || len(f.normals()) == 0 {
		return false, nil
	}
	n, vanish := len(coords)/d, true
	for j, floor := range b.Floor(n) {
		vanish = vanish && cmplx.Abs(sums[j]) <= math.Sqrt(floor*float64(n))
	}
	if vanish {
		return false, nil
	}
	frame := region.FrameOf(b.window)
	spacing := special.Spacing(d, float64(n)/b.window.Volume())
	centred := make([]float64, n)
	for _, axis := range f.normals() {
		side := frame.Length(axis)
		for i := range centred {
			centred[i] = frame.Fraction(axis, coords[i*d:][:d]) - 0.5
		}
		waves, err := braggPeaks(ctx, centred, weights, b.K[len(b.K)-1]*side/math.Pi, peakReach*side/spacing)
		if err != nil {
			return false, err
		}
		found = found || len(waves) > 0
		for j, m := range b.modes {
			if factor := f.across(m, axis); factor != 0 {
				for _, w := range waves {
					sums[j] -= factor * complex(w.overlap(m.index[axis]), 0)
				}
			}
		}
	}
	return found, nil
}

// wave is the density 2 Re(amplitude·exp(2πi·cycles·v)) on −½ ≤ v ≤ ½.
type wave struct {
	amplitude complex128
	cycles    float64
}

// overlap returns the integral of the wave times √2 sin(π m (v + ½)), for even m.
func (w wave) overlap(m int) float64 {
	mu, omega := math.Pi*float64(m), 2*math.Pi*w.cycles
	return 4 * math.Sqrt2 * imag(w.amplitude) * math.Sin(omega/2) * mu / (mu*mu - omega*omega)
}

const (
	// peakReach is how far peaks are sought, in cycles for each mean spacing.
	peakReach = 8
	// peakHeight is the least intensity of a peak, over the background. Noise
	// reaches it with probability exp(−25).
	peakHeight = 25
	// maxPeaks bounds the work; those of lowest frequency matter most.
	maxPeaks = 64
	// oversampling is the number of frequencies tried for each cycle.
	oversampling = 4
)

// braggPeaks returns the waves, between two numbers of cycles, that stand out
// of the Hann-tapered spectrum of points in [−½, ½]. It overwrites the points.
func braggPeaks(ctx context.Context, v, weights []float64, from, to float64) (waves []wave, err error) {
	const guard = 3 * oversampling // no side lobe is the highest within this distance
	first, last := int(from*oversampling+0.37)+guard, int(to*oversampling+0.37)
	if first >= last {
		return nil, nil
	}
	taper := make([]float64, len(v))
	for i, x := range v {
		taper[i], v[i] = (1+math.Cos(2*math.Pi*x))/2, x/oversampling
	}
	if weights != nil {
		floats.Mul(taper, weights)
	}
	plan, err := nufft.New([]int{last + guard}, 1e-7)
	if err != nil {
		return nil, err
	}
	spectrum, err := plan.Type1(ctx, v, taper)
	if err != nil {
		return nil, err
	}
	power := make([]float64, len(spectrum.Data))
	for j, f := range spectrum.Data {
		power[j] = real(f)*real(f) + imag(f)*imag(f)
	}
	// The background is at least that of independent points.
	sorted := slices.Sorted(slices.Values(power[first:last]))
	threshold := peakHeight * max(0.375*float64(len(v)), sorted[len(sorted)/2]/math.Ln2)
	for j := first; j < last && len(waves) < maxPeaks; j++ {
		if power[j] < threshold || power[j] <= slices.Max(power[j-guard:j]) || power[j] < slices.Max(power[j:j+guard]) {
			continue
		}
		// The peak's logarithm is nearly a parabola, and its phase constant.
		left, right := math.Log(power[j-1]/power[j]), math.Log(power[j+1]/power[j])
		if shift := (left - right) / (2 * (left + right)); math.Abs(shift) <= 1 {
			gain := math.Exp((right - left) * shift / 8)
			waves = append(waves, wave{spectrum.Data[j] * complex(2*gain, 0), (float64(j) + shift) / oversampling})
		}
	}
	return waves, ctx.Err()
}
