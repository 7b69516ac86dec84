package compare

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"hyperlat/core/internal/ignored"
	"hyperlat/core/internal/pixel"
	"hyperlat/core/internal/special"
	"hyperlat/core/model"
	"hyperlat/core/pattern"
	"hyperlat/core/spectrum"
	"hyperlat/core/summary"
)

// The four summaries, in the order of their bins.
const (
	pairCounts = iota
	neighbors
	emptySpace
	longWaves
	kinds
)

var statistics = [kinds]string{"L", "G", "F", "S"}

const (
	// pairBins is the number of bins of the pair counts, and finer the number of
	// distances in each at which L is compared.
	pairBins, finer = 40, 3
	// The spectrum is compared in so many shells up to kmax over the mean spacing.
	// Its peaks lie beyond, and the pair counts hold them.
	shells, kmax = 8, 4
	// leastS keeps the logarithm of a perfect lattice's spectrum from being that of rounding.
	leastS = 1e-4
)

// The bins of G and F end where the data's functions reach these levels. F has
// fewer, since its values are far more alike.
var levels = [kinds][]float64{
	neighbors:  {0.02, 0.1, 0.2, 0.35, 0.5, 0.65, 0.8, 0.9, 0.98},
	emptySpace: {0.3, 0.6, 0.8, 0.92, 0.98},
}

// leastVariance bounds the variance of a bin, which is 1 for Poisson counts. Without
// it, a bin that is always empty in the leading model would decide everything. The
// empty space of a regular pattern varies far less than a count.
var leastVariance = [kinds]float64{pairCounts: 0.5, neighbors: 0.5, emptySpace: 0.05, longWaves: 0.1}

// summaries describes one pattern.
type summaries struct {
	curves [kinds][]float64
	// bins holds twice the root of each count, and the logarithm of each shell's mean
	// times the root of its number of waves, so that all vary about alike.
	bins [kinds][]float64
}

// scorer measures the data and the simulations in one way, and scores the differences.
type scorer struct {
	n    float64
	grid pixel.Grid
	// at holds the arguments of the curves, and cuts the indices in them at which bins end.
	at   [kinds][]float64
	cuts [kinds][]int
	// edges are those of the shells, and waves their numbers of wave vectors.
	edges []float64
	waves []int
	data  *summaries
	noise [kinds]noise
}

// newScorer measures p. Fitted holds the distances of the likeliest fit, which has
// adapted them to the width of any clusters.
func newScorer(ctx context.Context, p *pattern.Pattern, fitted []float64) (*scorer, error) {
	u := &scorer{n: float64(p.Len()), grid: pixel.Find(p), edges: floats.Span(make([]float64, shells+1), 0, kmax/p.Spacing())}
	p, err := u.grid.Snap(p)
	if err != nil {
		return nil, err
	}
	span := func(from, to float64, steps int) []float64 { return floats.Span(make([]float64, steps+1), from, to) }
	limit := p.Window().MaxRadius() / 2
	near, far := min(3*p.Spacing(), limit), fitted[len(fitted)-1]
	near, far = min(near, far), max(near, far)
	if far < 1.4*near {
		near = far / 2
	}
	u.at[pairCounts] = slices.Concat(span(0, near, finer*pairBins/2), span(near, far, finer*pairBins/2)[1:])
	u.at[neighbors] = span(0, min(2*p.Spacing(), limit), 200)
	// Clusters leave wide gaps.
	u.at[emptySpace] = span(0, min(max(1.5*p.Spacing(), far/2), limit), 150)
	u.data = &summaries{}
	for kind := range longWaves {
		if u.data.curves[kind], err = u.curve(ctx, p, kind); err != nil {
			return nil, err
		}
	}
	means, err := u.spectrum(ctx, p)
	if err != nil {
		return nil, err
	}
	u.at[longWaves], u.waves, u.data.curves[longWaves] = means.K, means.Count, means.Value
	u.cut()
	u.data.bins = u.binned(u.data.curves, p)
	return u, nil
}

// cut chooses the bins from the data's curves.
func (u *scorer) cut() {
	for i := finer; i < len(u.at[pairCounts]); i += finer {
		u.cuts[pairCounts] = append(u.cuts[pairCounts], i)
	}
	for _, kind := range []int{neighbors, emptySpace} {
		curve := u.data.curves[kind]
		for _, level := range levels[kind] {
			i := slices.IndexFunc(curve, func(v float64) bool { return v >= level })
			if i < 0 {
				i = len(curve) - 1
			}
			u.cuts[kind] = append(u.cuts[kind], i)
		}
		// The last bin holds all the longer distances.
		u.cuts[kind] = append(slices.Compact(u.cuts[kind]), len(curve))
	}
	for i, waves := range u.waves {
		if waves > 0 {
			u.cuts[longWaves] = append(u.cuts[longWaves], i)
		}
	}
}

func (u *scorer) curve(ctx context.Context, p *pattern.Pattern, kind int) ([]float64, error) {
	estimate := [...]func(context.Context, *pattern.Pattern, summary.Options) (*summary.Curve, error){summary.L, summary.G, summary.F}[kind]
	c, err := estimate(ctx, p, summary.Options{R: u.at[kind]})
	if err != nil {
		return nil, err
	}
	return c.Value, nil
}

func (u *scorer) spectrum(ctx context.Context, p *pattern.Pattern) (*spectrum.Radial, error) {
	// The tolerance is that of the amplitudes, so its square is far below leastS.
	s, err := spectrum.StructureFactor(ctx, p, spectrum.Options{KMax: u.edges[shells], Tolerance: 1e-3})
	if err != nil {
		return nil, err
	}
	return s.Radial(ctx, spectrum.RadialOptions{Edges: u.edges})
}

// simulated measures a simulated pattern, rounded as the data are.
func (u *scorer) simulated(ctx context.Context, q *pattern.Pattern) (*summaries, error) {
	q, err := u.grid.Round(ignored.Positions(q))
	if err != nil {
		return nil, err
	}
	s := &summaries{}
	for kind := range longWaves {
		if s.curves[kind], err = u.curve(ctx, q, kind); err != nil {
			return nil, err
		}
	}
	means, err := u.spectrum(ctx, q)
	if err != nil {
		return nil, err
	}
	s.curves[longWaves] = means.Value
	s.bins = u.binned(s.curves, q)
	return s, nil
}

// binned returns the bins of p's curves, as counts in a pattern of the data's size.
func (u *scorer) binned(curves [kinds][]float64, p *pattern.Pattern) (bins [kinds][]float64) {
	for kind := range longWaves {
		below := 0.0
		for _, i := range u.cuts[kind] {
			count := u.n
			if kind == pairCounts {
				count *= float64(p.Len()-1) / p.Window().Volume() * special.BallVolume(p.Dim(), curves[kind][i]) / 2
			} else if i < len(curves[kind]) {
				count *= curves[kind][i]
			}
			bins[kind], below = append(bins[kind], 2*math.Sqrt(max(count-below, 0))), count
		}
	}
	for _, i := range u.cuts[longWaves] {
		bins[longWaves] = append(bins[longWaves], math.Sqrt(float64(u.waves[i]))*math.Log(curves[longWaves][i]+leastS))
	}
	return bins
}

// gather returns the bins and the curves of one summary, a row for each sample.
func gather(samples []*summaries, kind int) (bins, curves [][]float64) {
	for _, s := range samples {
		bins, curves = append(bins, s.bins[kind]), append(curves, s.curves[kind])
	}
	return bins, curves
}

// calibrate takes the bins' noise from samples of one model.
func (u *scorer) calibrate(samples []*summaries) {
	for kind := range kinds {
		bins, _ := gather(samples, kind)
		u.noise[kind] = newNoise(bins, leastVariance[kind])
	}
}

// bins returns the number of bins, and matched that of those which a reconstruction was made to match.
func (u *scorer) bins() int    { return len(slices.Concat(u.cuts[:]...)) }
func (u *scorer) matched() int { return u.bins() - len(u.cuts[emptySpace]) }

func (u *scorer) charge(parameters int) float64 { return float64(parameters) * math.Log(u.n) }

// judge sets e's standing from its samples.
func (u *scorer) judge(e *entry) {
	var misfits [kinds]float64
	for kind := range kinds {
		bins, _ := gather(e.samples, kind)
		misfits[kind] = u.noise[kind].misfit(u.data.bins[kind], bins)
	}
	s := Standing{Simulations: len(e.samples), Errors: map[string]float64{}, Parameters: len(e.Params)}
	if _, follows := e.Params["parent_intensity"]; follows {
		s.Parameters--
	}
	s.Misfit = max(floats.Sum(misfits[:]), 0)
	s.Score = s.Misfit + u.charge(s.Parameters)
	if e.Family == reconstruction {
		s.Parameters = u.matched()
		unseen := max(misfits[emptySpace], 0)
		s.Score = unseen + max(s.Misfit-unseen, u.charge(s.Parameters))
	}
	for kind, name := range statistics {
		s.Errors[name] = 0
		for i, mean := range meanCurve(e.samples, kind) {
			// An empty shell has no value.
			if gap := math.Abs(mean - u.data.curves[kind][i]); gap > s.Errors[name] {
				s.Errors[name] = gap
			}
		}
	}
	info, _ := model.Describe(e.Model)
	s.Class, s.Hyperuniform = info.Class, slices.Contains([]string{"I", "II", "III"}, info.Class)
	e.Standing = s
}

func meanCurve(samples []*summaries, kind int) []float64 {
	_, curves := gather(samples, kind)
	return meanOf(curves)
}

// curves returns the data's curves beside the means of the entries'.
func (u *scorer) curves(entries []*entry) (all []Curves) {
	for kind, name := range statistics {
		c := Curves{Statistic: name, At: u.at[kind], Observed: u.data.curves[kind]}
		for _, e := range entries {
			c.Means = append(c.Means, meanCurve(e.samples, kind))
		}
		all = append(all, c)
	}
	return all
}
