package fit

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"hyperlat/core/internal/central"
	"hyperlat/core/internal/fabric"
	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/linear"
	"hyperlat/core/internal/pairs"
	"hyperlat/core/internal/region"
	"hyperlat/core/internal/special"
	"hyperlat/core/pattern"
	"hyperlat/core/window"
)

const (
	// stretchLevel is the chance that grains without a stretch are given one.
	stretchLevel = 0.001
	// stretchGrains is about the most that are used. They give a stretch to 1%.
	stretchGrains = 20_000
	// Two grains count fully if their centroids are less than touching times the sum of their radii
	// apart, and not at all beyond parted. Between those, the number of pairs rises most steeply.
	touching, parted = 0.6, 1.1
	// longestStretch is the most by which an axis is taken to be longer than the mean.
	longestStretch = 3
)

// stretch is a symmetric matrix that keeps volumes, by its logarithm.
type stretch struct{ log *mat.SymDense }

// power returns the matrix to a power.
func (s stretch) power(exponent float64) linear.Matrix {
	var scaled, m mat.Dense
	scaled.Scale(exponent, s.log)
	m.Exp(&scaled)
	return linear.MatrixOf(slices.Collect(slices.Chunk(m.RawMatrix().Data, s.log.SymmetricDim())))
}

func (s stretch) rows() (rows []float64) {
	m, d := s.power(1), s.log.SymmetricDim()
	for _, row := range m[:d] {
		rows = append(rows, row[:d]...)
	}
	return rows
}

// ratio returns that of the longest axis to the shortest.
func (s stretch) ratio() float64 {
	var eigen mat.EigenSym
	eigen.Factorize(s.log, false)
	values := eigen.Values(nil)
	return math.Exp(slices.Max(values) - slices.Min(values))
}

// undo returns the specimen without its stretch, in a triclinic cell.
func (s stretch) undo(ctx context.Context, p *pattern.Pattern) (*pattern.Pattern, error) {
	p, _, err := fabric.Boxed(ctx, p)
	if err != nil {
		return nil, err
	}
	frame, inverse, d := region.FrameOf(p.Window()), s.power(-1), p.Dim()
	edges, coords := linear.MatrixOf(frame.Edges).Times(inverse), make([]float64, 0, len(p.Coords()))
	for point := range slices.Chunk(p.Coords(), d) {
		x := linear.VectorOf(point).Plus(-1, linear.VectorOf(frame.Origin)).Times(&inverse)
		coords = append(coords, x[:d]...)
	}
	w, err := window.New(window.Spec{Type: "cell", Basis: [][]float64{edges[0][:d], edges[1][:d], edges[2][:d]}[:d], Periodic: frame.Periodic})
	if err != nil {
		return nil, err
	}
	round, err := pattern.NewContext(ctx, coords, w)
	if err != nil {
		return nil, err
	}
	return round.WithMarks(pattern.Marks{Weights: p.Weights()})
}

// contact is a pair of grains: the vector between their centroids over the sum of their radii, and its edge correction.
type contact struct {
	step   linear.Vector
	weight float64
}

// findStretch returns the stretch whose undoing leaves no direction preferred among grains that
// nearly touch, or nil if chance explains their directions as they are.
func findStretch(ctx context.Context, p *pattern.Pattern) (_ *stretch, err error) {
	if p.Len() > 1.5*stretchGrains {
		if p, err = central.Part(ctx, p, stretchGrains); err != nil {
			return nil, err
		}
	}
	contacts, err := contactsOf(ctx, p)
	if err != nil {
		return nil, err
	}
	d := float64(p.Dim())
	s := &stretch{mat.NewSymDense(p.Dim(), nil)}
	for step := 0; step < 100; step++ {
		excess, total, squares := s.directions(contacts)
		// For independent, uniform directions this has the law χ². Grains that keep apart have less.
		size := mat.Norm(excess, 2)
		if step == 0 && !(size*size*d*(d+2)/2/squares > distuv.ChiSquared{K: d*(d+1)/2 - 1}.Quantile(1-stretchLevel)) {
			return nil, nil
		}
		if size < 1e-5*total || ctx.Err() != nil {
			break
		}
		// Close pairs abound along the short axes. The excess changes by about as much as the logarithm, or less.
		excess.ScaleSym(-1/total, excess)
		if s.log.AddSym(s.log, excess); s.ratio() > longestStretch*longestStretch {
			return nil, fault.Input("the grains are over %d times as long as they are wide, or lie in rows; divide the coordinates along them by that factor, and the volumes too", longestStretch*longestStretch)
		}
	}
	return s, ctx.Err()
}

// contactsOf lists the pairs that could nearly touch once some stretch is undone.
func contactsOf(ctx context.Context, p *pattern.Pattern) (contacts []contact, err error) {
	d, w, radii := p.Dim(), p.Window(), make([]float64, p.Len())
	for i, volume := range p.Weights() {
		radii[i] = math.Pow(volume/special.BallVolume(d, 1), 1/float64(d))
	}
	// The few largest grains would set the cost, so no radius counts as larger than most.
	largest := stat.Quantile(0.9, stat.Empirical, slices.Sorted(slices.Values(radii)), nil)
	reach := min(longestStretch*parted*2*largest, 0.8*w.MaxRadius())
	covariance, err := region.Covariogram(ctx, w, reach)
	if err != nil {
		return nil, err
	}
	err = pairs.Each(ctx, pairs.Set{Coords: p.Coords(), Dim: d, Periods: w.Periods(), Turns: region.Turns(w)}, reach, func(b *pairs.Batch) {
		for k, j := range b.J {
			sum, delta := min(radii[b.I], largest)+min(radii[j], largest), b.Delta[k*d:][:d]
			if b.Distance[k] > 0 && b.Distance[k] < longestStretch*parted*sum {
				contacts = append(contacts, contact{linear.VectorOf(delta).Scaled(1 / sum), w.Volume() / covariance(delta)})
			}
		}
	})
	return contacts, err
}

// directions sums n nᵀ − I/d over the unit vectors n of the close contacts, with the stretch undone.
// It also returns the sums of their weights, and of the squares of those.
func (s stretch) directions(contacts []contact) (excess *mat.SymDense, total, squares float64) {
	d, inverse := s.log.SymmetricDim(), s.power(-1)
	var sum linear.Matrix
	for _, c := range contacts {
		step := c.step.Times(&inverse)
		squared := step.Dot(step)
		if squared >= parted*parted {
			continue
		}
		weight := c.weight * min((parted-math.Sqrt(squared))/(parted-touching), 1)
		total, squares = total+weight, squares+weight*weight
		for a := range d {
			sum[a] = sum[a].Plus(weight*step[a]/squared, step)
			sum[a][a] -= weight / float64(d)
		}
	}
	excess = mat.NewSymDense(d, nil)
	for a := range d {
		for b := range a + 1 {
			excess.SetSym(a, b, sum[a][b])
		}
	}
	return excess, total, squares
}
