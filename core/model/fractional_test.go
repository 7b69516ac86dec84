package model

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"hyperlat/core/internal/linear"
	"hyperlat/core/internal/testkit"
	"hyperlat/core/pattern"
	"hyperlat/core/window"
)

func fractionalLattice(d int, hurst ...float64) FractionalLattice {
	return FractionalLattice{Dim: d, Hurst: hurst}
}

func TestFractionalStructureFactorOnTheLine(t *testing.T) {
	// From an independent SciPy computation, to five digits.
	k := []float64{0.1, 0.3, 1}
	allClose(t, "S, h = 0.25", testkit.Must(StructureFactor(background, fractionalLattice(1, 0.25), k)), []float64{0.19776, 0.33989, 0.60635}, 5e-6, 0)
	allClose(t, "S, h = 0.75", testkit.Must(StructureFactor(background, fractionalLattice(1, 0.75), k)), []float64{4.6557, 2.8926, 1.2853}, 5e-5, 0)
	// A random walk's sum is geometric.
	for _, k := range []float64{1e-6, 0.01, 0.9, 1.1, math.Pi, 2 * math.Pi, 20} {
		m, c := FractionalLattice{Dim: 1, Hurst: []float64{0.5}, Sigma: 0.3, Intensity: 2}, 0.09*k*k/2
		want := math.Sinh(c) / (2 * (math.Pow(math.Sinh(c/2), 2) + math.Pow(math.Sin(k/2), 2)))
		allClose(t, fmt.Sprint("Brownian S at ", k), testkit.Must(StructureFactor(background, m, []float64{2 * k})), []float64{want}, 0, 1e-8)
	}
}

// The transform of −½k²|x|^(2h) gives S near 0 in any dimension.
func TestFractionalStructureFactorNearZero(t *testing.T) {
	for d := 1; d <= 3; d++ {
		for _, h := range []float64{0.1, 0.25, 0.6} {
			const k = 1e-12
			m, n := fractionalLattice(d, h), float64(d)
			want := math.Pow(4, h) / 2 * math.Pow(math.Pi, n/2) * math.Gamma(n/2+h) / -math.Gamma(-h) * math.Pow(k, testkit.Must(Describe(m)).Exponent) * math.Exp2(n)
			allClose(t, fmt.Sprintf("S, d = %d, h = %g", d, h), testkit.Must(StructureFactor(background, m, []float64{k})), []float64{want}, 0, 1e-6)
		}
	}
}

func TestFractionalSumsAgreeWithDirectOnes(t *testing.T) {
	for _, m := range []FractionalLattice{fractionalLattice(2, 0.45), fractionalLattice(2, 0.3, 0.6), fractionalLattice(3, 0.6, 0.5, 0.7)} {
		d, span := m.Dim, []int{0, 250, 45}[m.Dim-1]
		k, want := linear.VectorOf([]float64{0.4, 0.7, -0.6}[:d]), 0.0
		for i := range int(math.Pow(float64(2*span+1), float64(d))) {
			var n linear.Vector
			for a := range d {
				n[a], i = float64(i%(2*span+1)-span), i/(2*span+1)
			}
			exponent := 0.0
			for a := range d {
				exponent += k[a] * k[a] * math.Pow(n.Norm(), 2*m.index(a)) / 2
			}
			want += math.Exp(-exponent) * math.Cos(k.Dot(n))
		}
		allClose(t, fmt.Sprint("S of ", m), testkit.Must(StructureFactorAt(background, m, k[:d])), []float64{want}, 0, 1e-8)
	}
	// Rotation means, by shells and an integral against the means of vectors.
	m, x := fractionalLattice(2, 0.55), []float64{0.5, 2, 6.3}
	plain := theory{sAt: m.structureFactorAt, gAt: m.pairCorrelationAt}.complete(testkit.Must(Describe(m)))
	allClose(t, "S", testkit.Must(StructureFactor(background, m, x)), testkit.Must(plain.s(background, x)), 1e-8, 0)
	allClose(t, "g", testkit.Must(PairCorrelation(background, m, x)), testkit.Must(plain.g(background, x)), 1e-8, 0)
}

// A Palm sample has on average K(r) further points within r of the origin.
func TestFractionalPalmSamplesAgreeWithK(t *testing.T) {
	testkit.Slow(t)
	r := []float64{0.5, 1.2, 2}
	for _, m := range []FractionalLattice{
		fractionalLattice(1, 0.25), fractionalLattice(1, 0.75), fractionalLattice(2, 0.4), fractionalLattice(2, 0.15, 0.45),
		{Dim: 2, Hurst: []float64{0.8}, Sigma: 0.3}, {Dim: 3, Hurst: []float64{0.25}, Sigma: 0.5},
	} {
		m.Palm = true
		ball := testkit.Must(window.NewBall(make([]float64, m.Dim), 2))
		checkMeans(t, "points near the origin", m, ball, 1200/m.Dim, append(testkit.Must(KFunction(background, m, r)), 1), func(p *pattern.Pattern) []float64 {
			counts := []float64{-1, -1, -1, 0}
			for x := range slices.Chunk(p.Coords(), m.Dim) {
				for j, radius := range append(r, 0) {
					if linear.VectorOf(x).Norm() <= radius {
						counts[j]++
					}
				}
			}
			return counts
		})
	}
}

// Without the weighting by 1/N, the mean count here would be too large by its variance over its mean.
func TestFractionalSamplesAreStationary(t *testing.T) {
	checkEdges(t, fractionalLattice(1, 0.7), 64, 2, 4000)
	checkEdges(t, fractionalLattice(2, 0.2, 0.4), 12, 1, 400)
	checkK(t, fractionalLattice(1, 0.7), cube(1, 64), 2000, []float64{0.5, 3, 20})
	checkShells(t, FractionalLattice{Dim: 2, Hurst: []float64{0.3}, Sigma: 0.3, Intensity: 4}, cube(2, 6), 300, 0, 0.3, 0.45, 0.6, 1)
}

// The taper Π sin² vanishes at the edge with its slope, and is orthogonal to these waves.
func TestFractionalSamplesAgreeWithS(t *testing.T) {
	testkit.Slow(t)
	for _, m := range []FractionalLattice{fractionalLattice(1, 0.25), fractionalLattice(1, 0.75), fractionalLattice(2, 0.2, 0.4)} {
		d := m.Dim
		side := []float64{600, 40}[d-1]
		k := torusModes(d, side, side/5, side/4, side/2)
		checkMeans(t, "S", m, cube(d, side), 1000/(d*d), testkit.Must(StructureFactorAt(background, m, k)), func(p *pattern.Pattern) (s []float64) {
			for v := range slices.Chunk(k, d) {
				var re, im float64
				for x := range slices.Chunk(p.Coords(), d) {
					taper := 1.0
					for _, u := range x {
						taper *= (1 - math.Cos(2*math.Pi*u/side)) / math.Sqrt(1.5*side)
					}
					sin, cos := math.Sincos(linear.VectorOf(v).Dot(linear.VectorOf(x)))
					re, im = re+taper*cos, im+taper*sin
				}
				s = append(s, re*re+im*im)
			}
			return s
		})
	}
}

func TestFractionalNumberVarianceGrowsAsRToThe2h(t *testing.T) {
	const side, n = 1 << 15, 100
	m, r := fractionalLattice(1, 0.25), []float64{32, 128, 512, 1024}
	sampler := testkit.Must(NewSampler(background, m, cube(1, side)))
	variances := make([][]float64, len(r))
	for i := range n {
		x := testkit.Must(sampler.Sample(background, 1, i)).Coords()
		for j, radius := range r {
			counts := make([]float64, side/int(2*radius))
			for _, v := range x {
				counts[int(v/(2*radius))]++
			}
			variances[j] = append(variances[j], stat.MomentAbout(2, counts, 2*radius, nil))
		}
	}
	var logR, logVariance []float64
	for j, want := range testkit.Must(NumberVariance(background, m, r)) {
		testkit.Mean(t, fmt.Sprint("number variance at ", r[j]), variances[j], want)
		logR, logVariance = append(logR, math.Log(r[j])), append(logVariance, math.Log(stat.Mean(variances[j], nil)))
	}
	_, slope := stat.LinearRegression(logR, logVariance, nil, false)
	testkit.Close(t, "exponent", slope, 0.5, 0.03)
	t.Log("exponent", slope)
}

func TestPerturbFractionalHasTheVariogram(t *testing.T) {
	p := testkit.Must(Sample(background, Poisson{2, 4}, cube(2, 2), 1))
	opt, last := FractionalOptions{Hurst: []float64{0.2, 0.8}, Sigma: 0.5}, 2*p.Len()-2
	var squares [2][]float64
	for opt.Seed = range 2000 {
		moved := testkit.Must(PerturbFractional(background, p, opt)).Coords()
		for a := range squares {
			squares[a] = append(squares[a], math.Pow((moved[a]-p.Coords()[a]-moved[last+a]+p.Coords()[last+a])/p.Spacing(), 2))
		}
	}
	r := math.Hypot(p.Coords()[0]-p.Coords()[last], p.Coords()[1]-p.Coords()[last+1]) / p.Spacing()
	for a, h := range opt.Hurst {
		testkit.Mean(t, "squared increment", squares[a], 0.25*math.Pow(r, 2*h))
	}
}
