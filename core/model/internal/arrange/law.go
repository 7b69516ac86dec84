package arrange

import (
	"math"
	"sort"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"hyperlat/core/internal/radial"
	"hyperlat/core/internal/rng"
	"hyperlat/core/internal/special"
)

// bins is the number of equal bins of distance. At a reach of three mean
// spacings they are 0.0015 of one wide.
const bins = 2048

// Law says that a point has on average Count[i] distances of some kind up to
// R[i]. Between these the count is linear in the volume of the ball.
type Law struct{ R, Count []float64 }

// At returns the count up to r, in d dimensions.
func (l Law) At(d int, r float64) float64 {
	i := sort.Search(len(l.R), func(i int) bool { return l.R[i] > r })
	switch i {
	case 0:
		return 0
	case len(l.R):
		return l.Count[i-1]
	}
	from, to := special.BallVolume(d, l.R[i-1]), special.BallVolume(d, l.R[i])
	return l.Count[i-1] + (l.Count[i]-l.Count[i-1])*(special.BallVolume(d, r)-from)/(to-from)
}

// quota holds the number of distances that one sample should have in each of the
// equal bins from a core to a reach. All others should be beyond the reach.
type quota struct {
	core, width float64
	counts      []float64
}

// newQuota returns the mean quota of n points, whose distances are those of l times stretch.
func newQuota(d int, l Law, n, stretch, core, reach float64) quota {
	q, before := quota{core, (reach - core) / bins, make([]float64, bins)}, 0.0
	for j := range q.counts {
		upTo := n * l.At(d, (core+float64(j+1)*q.width)/stretch)
		q.counts[j], before = max(upTo-before, 0), upTo
	}
	return q
}

// Distances come in twos where both points count them. That doubles the variance
// of a count of pairs; among near neighbours about 0.6 are mutual.
const pairDispersion, neighborDispersion = 2, 1.6

// scatter returns a random count with the given mean, and dispersion times that as its variance.
func scatter(s *rng.Source, mean, dispersion float64) float64 {
	if mean < 1e-9 {
		return mean
	}
	return dispersion * distuv.Gamma{Alpha: mean / dispersion, Beta: 1, Src: s}.Rand()
}

// roughen gives the mean quotas of n points the fluctuations of one sample. They
// must agree with each other and with the spectrum's, or they would cancel: so the
// pairs inherit those of the neighbours, and at long waves those of the bands.
func roughen(s *rng.Source, n float64, pairs quota, orders []quota, f *spectrum) {
	mean, covered, drawn := append([]float64(nil), pairs.counts...), make([]float64, bins), make([]float64, bins)
	for _, q := range orders {
		floats.Add(covered, q.counts)
		total := scatter(s, max(n-floats.Sum(q.counts), 0), neighborDispersion)
		for j, count := range q.counts {
			q.counts[j] = scatter(s, count, neighborDispersion)
			total += q.counts[j]
		}
		floats.Scale(n/total, q.counts)
		floats.Add(drawn, q.counts)
	}
	for j, count := range mean {
		pairs.counts[j] = scatter(s, max(count-covered[j], 0), pairDispersion)
		if covered[j] > 0 {
			pairs.counts[j] += drawn[j] * min(1, count/covered[j])
		}
	}
	followBands(n, pairs, mean, f)
}

// followBands replaces the long waves in the fluctuation of q about its mean by
// those of the bands' targets, through δg(r) = Σ δS(k) exp(ik·r) / n.
func followBands(n float64, q quota, mean []float64, f *spectrum) {
	// The waves are level over this many bins.
	const block = 16
	var excess, change, wave [bins / block]float64
	for j := range mean {
		excess[j/block] += q.counts[j] - mean[j]
	}
	for i, b := range f.list {
		for j := range wave {
			wave[j] = radial.Wave(f.dim, b.k*(q.core+(float64(j)+0.5)*block*q.width))
		}
		lacking := f.target[i] - b.s - floats.Dot(excess[:], wave[:])/n
		floats.AddScaled(change[:], lacking*b.count/n, wave[:])
	}
	// A bin cannot give more than it has, and owes the rest to the next.
	owed := 0.0
	for j := range mean {
		count := q.counts[j] + change[j/block]*min(mean[j], n*q.shell(f.dim, j)) + owed
		q.counts[j], owed = max(count, 0), min(count, 0)
	}
}

// shell returns the volume of bin j.
func (q quota) shell(d, j int) float64 {
	return special.SphereArea(d, q.core+(float64(j)+0.5)*q.width) * q.width
}

// tally is a histogram of distances over equal bins from 0 to a reach. Its sums are
// whole numbers, so they do not depend on the order of the terms.
type tally [bins + 1]struct{ count, sum int64 }

// ticks is the number of units of a tally's sums in a bin.
const ticks = 1 << 20

// add counts a distance that is given in bins.
func (t *tally) add(at float64) {
	bin := &t[min(int(at), bins)]
	bin.count++
	bin.sum += int64(at * ticks)
}

func (t *tally) merge(other *tally) {
	for j := range t {
		t[j].count += other[j].count
		t[j].sum += other[j].sum
	}
}

// fading is the share of the reach over which distances cease to count. A sudden end
// would leave a ridge or a trench in the pair correlation there.
const fading = 0.4

// warp returns the distance r on a scale that levels off towards the reach, and the slope of that scale.
func warp(r, reach float64) (warped, slope float64) {
	length := fading * reach
	u := 1 - (reach-r)/length
	if u <= 0 {
		return r, 1
	}
	return reach - length + length*u*(1-u*u*(1-u/2)), 1 - u*u*(3-2*u)
}

// match pairs off the distances of t with those of q, both in increasing order, and
// returns the sum of the squared differences of their warps: the Wasserstein distance,
// with whatever either lacks placed at the reach. It sets half of that sum's
// derivative by a distance in each bin.
func (q quota) match(t *tally, reach float64, slopes *[bins + 1]float64) (squares float64) {
	end, _ := warp(reach, reach)
	next, left := 0, q.counts[0]
	// take returns the sum of the next n warped distances of q.
	take := func(n float64) (sum float64) {
		for n > 0 && next < bins {
			part := min(n, left)
			if part > 0 {
				r, _ := warp(q.core+(float64(next)+1-(left-part/2)/q.counts[next])*q.width, reach)
				sum += part * r
			}
			n, left = n-part, left-part
			if left <= 0 {
				next++
				left = q.counts[min(next, bins-1)]
			}
		}
		return sum + n*end
	}
	for j, bin := range t {
		slopes[j] = 0
		if bin.count > 0 {
			n := float64(bin.count)
			r, slope := warp(float64(bin.sum)/n/ticks*reach/bins, reach)
			excess := r - take(n)/n
			slopes[j] = excess * slope
			squares += n * excess * excess
		}
	}
	for next < bins {
		r, _ := warp(q.core+(float64(next)+0.5)*q.width, reach)
		squares += left * (end - r) * (end - r)
		next++
		left = q.counts[min(next, bins-1)]
	}
	return squares
}

// gap returns the largest difference between the cumulative counts of t and q,
// short of where they fade, after allowing each distance to be off by slack.
func (q quota) gap(t *tally, reach, slack float64) (largest float64) {
	cumulative := floats.CumSum(make([]float64, bins), q.counts)
	upTo := func(r float64) float64 {
		j := int(math.Floor((r - q.core) / q.width))
		if j < 0 {
			return 0
		}
		return cumulative[min(j, bins-1)]
	}
	count := 0.0
	for j, bin := range t[:int(math.Floor(bins*(1-fading)))] {
		count += float64(bin.count)
		r := float64(j+1) * reach / bins
		largest = max(largest, count-upTo(r+slack), upTo(r-slack)-count)
	}
	return largest
}
