package whittle

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// Law is the curve (S + T x^Exponent) exp(Bend x²), where x = k/KMax.
type Law struct{ S, T, Exponent, Bend, KMax float64 }

// At returns the curve at a wave number.
func (l Law) At(k float64) float64 {
	x := k / l.KMax
	return (l.S + l.T*math.Pow(x, l.Exponent)) * math.Exp(l.Bend*x*x)
}

// family holds the laws of one exponent on one band. Its nodes are the shares
// S/(S + T) that are tried, from 0 (a pure power) to 1 (a flat spectrum).
type family struct {
	band     Spectrum
	exponent float64
	nodes    []float64
	// scaled has, for each node, each bin's weight over the law's shape.
	scaled [][]float64
	// penalty is Σ weight·log shape at each node.
	penalty []float64
	// bent has the term k², and further has k⁴ too.
	bent, further *regression
}

// The ratio of neighbouring values of S/T. A parabola through three coarse ones
// gives the likelihood's maximum to about 0.01; intervals are read off fine ones.
const (
	coarse = 2.0
	fine   = 1.08
)

func newFamily(band Spectrum, exponent, ratio float64) *family {
	q, u := band.powers(2), band.powers(exponent)
	f := &family{band: band, exponent: exponent, nodes: []float64{0},
		bent: newRegression(band.Weight, q), further: newRegression(band.Weight, q, band.powers(4))}
	// Beyond these ends the plateau, or the power, is under 3% of the law in every bin.
	for odds := 0.03 * u[0]; odds < 30; odds *= ratio {
		f.nodes = append(f.nodes, odds/(1+odds))
	}
	f.nodes = append(f.nodes, 1)
	for _, share := range f.nodes {
		row, penalty := make([]float64, len(u)), 0.0
		for j, w := range band.Weight {
			shape := share + (1-share)*u[j]
			row[j], penalty = w/shape, penalty+w*math.Log(shape)
		}
		f.scaled, f.penalty = append(f.scaled, row), append(f.penalty, penalty)
	}
	return f
}

// profile returns the best estimate at each node, for the values of the band's bins.
func (f *family) profile(r *regression, values []float64) []estimate {
	estimates, y := make([]estimate, len(f.nodes)), make([]float64, f.band.Len())
	var beta [2]float64
	for i := range f.nodes {
		estimates[i] = r.solve(floats.MulTo(y, f.scaled[i], values[:len(y)]), beta)
		estimates[i].likelihood -= f.penalty[i]
		beta = estimates[i].beta
	}
	return estimates
}

// peak returns the best node of a profile, and the maximum about it.
func peak(profile []estimate) (node int, likelihood float64) {
	for i, e := range profile {
		if e.likelihood > profile[node].likelihood {
			node = i
		}
	}
	likelihood = profile[node].likelihood
	if node > 1 && node < len(profile)-2 { // The ends are not evenly spaced.
		left, right := likelihood-profile[node-1].likelihood, likelihood-profile[node+1].likelihood
		likelihood += (left - right) * (left - right) / (8*(left+right) + math.SmallestNonzeroFloat64)
	}
	return node, likelihood
}

func (f *family) law(profile []estimate, node int) Law {
	scale := math.Exp(f.bent.intercept(profile[node]))
	return Law{scale * f.nodes[node], scale * (1 - f.nodes[node]), f.exponent, profile[node].beta[0], f.band.K[f.band.Len()-1]}
}

// A band is halved while a term in k⁴ raises twice the log-likelihood by more than
// bendLimit, as it does by chance one time in ten, but not below leastModes.
const (
	bendLimit  = 2.7
	leastModes = 35
)

// ladder holds the family of one exponent on a band and on its halvings.
type ladder []*family

func newLadder(s Spectrum, exponent float64) (l ladder) {
	for _, band := range s.halvings(leastModes) {
		l = append(l, newFamily(band, exponent, coarse))
	}
	return l
}

// statistic chooses the band, and returns twice the gain in log-likelihood from a plateau.
func (l ladder) statistic(values []float64) (*family, float64) {
	for i := 0; ; i++ {
		f := l[i]
		profile := f.profile(f.bent, values)
		_, best := peak(profile)
		if i+1 < len(l) {
			if _, further := peak(f.profile(f.further, values)); 2*(further-best) > bendLimit {
				continue
			}
		}
		return f, 2 * (best - profile[0].likelihood)
	}
}

// Fit compares a pure power law with the same law above a plateau.
type Fit struct {
	// Band holds the lowest bins, as many as the law with a plateau describes.
	Band Spectrum
	// Statistic is twice the gain in log-likelihood from the plateau.
	Statistic float64
	// Power has no plateau, and Best the most likely one.
	Power, Best Law
	// Likelihood is the log-likelihood of Best, to compare with others on the same band.
	Likelihood float64

	whole   Spectrum
	family  *family
	profile []estimate
}

// FitPlateau fits (S + T k^exponent) exp(b k²), with S, T ≥ 0, to a usable spectrum.
func FitPlateau(s Spectrum, exponent float64) *Fit {
	chosen, statistic := newLadder(s, exponent).statistic(s.Value)
	f := newFamily(chosen.band, exponent, fine)
	profile := f.profile(f.bent, s.Value)
	node, best := peak(profile)
	return &Fit{Band: f.band, Statistic: statistic, Power: f.law(profile, 0), Best: f.law(profile, node),
		Likelihood: best, whole: s, family: f, profile: profile}
}

// PlateauLikelihood returns the log-likelihood of the best law with a plateau, on the whole of a band.
func PlateauLikelihood(band Spectrum, exponent float64) float64 {
	f := newFamily(band, exponent, coarse)
	_, best := peak(f.profile(f.bent, band.Value))
	return best
}

// PowerLikelihood returns the log-likelihood of T k^exponent exp(b k²) on a band.
func PowerLikelihood(band Spectrum, exponent float64) float64 {
	shape := band.powers(exponent)
	y, penalty := make([]float64, band.Len()), 0.0
	for j, w := range band.Weight {
		y[j], penalty = w*band.Value[j]/shape[j], penalty+w*math.Log(shape[j])
	}
	return newRegression(band.Weight, band.powers(2)).solve(y, [2]float64{}).likelihood - penalty
}

// Interval returns the least and the greatest S whose profile likelihood is within z²/2 of the best.
func (f *Fit) Interval(z float64) (lower, upper float64) {
	bent := f.family.bent
	_, slopeVariance := bent.project(f.Band.Weight, f.Band.Value)
	// At a fixed node, the logarithm of the law's scale has this standard error.
	stderr := math.Sqrt(1/bent.total + bent.means[0]*bent.means[0]*slopeVariance)
	lower = math.Inf(1)
	for node, e := range f.profile {
		if slack := z*z - 2*(f.Likelihood-e.likelihood); slack >= 0 {
			s, factor := f.family.law(f.profile, node).S, math.Exp(stderr*math.Sqrt(slack))
			lower, upper = min(lower, s/factor), max(upper, s*factor)
		}
	}
	return min(lower, f.Best.S), max(upper, f.Best.S)
}
