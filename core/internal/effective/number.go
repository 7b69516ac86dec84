package effective

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"hyperlat/core/internal/rng"
)

// Least is the length below which a series does not show its correlation.
const Least = 5

// Number returns the effective number, from 1 to Len, of the components lo to
// hi−1 together. It is Len if that is below Least, or if none of them varies.
//
// The mean of each component is taken from the series. So a part of it that never
// changes, as in a glass, is not seen: the number is that for the mean over time
// of this one sample.
func (s *Series) Number(lo, hi int) float64 { return s.number(lo, s.autocorrelations(lo, hi)) }

// Numbers returns the effective number of each component, judged together with
// those up to reach away on either side.
func (s *Series) Numbers(reach int) []float64 {
	each := s.autocorrelations(0, len(s.Count))
	numbers := make([]float64, len(each))
	for j := range numbers {
		// At an end the neighbourhood narrows, to at least a third, so that a trend
		// in the correlation time biases it less.
		r := max(min(reach, j, len(each)-1-j), reach/3)
		numbers[j] = s.number(max(j-r, 0), each[max(j-r, 0):min(j+r+1, len(each))])
	}
	return numbers
}

// autocorrelations returns Σₜ xₜ xₜ₊ₕ / n for the deviations x of each component
// that has them, at the lags h up to n/2 + 1.
func (s *Series) autocorrelations(lo, hi int) [][]float64 {
	each := make([][]float64, hi-lo)
	for i := range each {
		x := s.deviations(lo + i)
		for h := 0; h < min(len(x)/2+2, len(x)); h++ {
			each[i] = append(each[i], floats.Dot(x[h:], x[:len(x)-h])/float64(len(x)))
		}
	}
	return each
}

// number returns the effective number for the mean of the autocorrelations of the
// components from lo on.
func (s *Series) number(lo int, each [][]float64) float64 {
	n := s.N / s.BlockSize
	if n < Least {
		return float64(s.N)
	}
	mean, neighbourly, count := make([]float64, n/2+2), 0.0, 0.0
	for i, c := range each {
		if c != nil {
			neighbourly += s.neighbourly(lo + i)
			floats.Add(mean, c)
			count++
		}
	}
	if !(mean[0] > 0) {
		return float64(s.N)
	}
	floats.Scale(1/count, mean)
	// The sum sees slow tails, and the fit a decay that outlasts the series.
	variance := max(summed(mean, n)*float64(n*s.BlockSize)/float64(s.N), exponential(neighbourly/count, s.N))
	return min(1+1/variance, float64(s.N))
}

// summed returns the variance of the mean of n values with the sample
// autocovariances c, by Geyer's rule: their sum up to the first two lags that
// together are negligible. Taking the mean from the series lowered each of
// them by that very variance, which is put back.
func summed(c []float64, n int) (variance float64) {
	length := float64(n)
	// What is put back is about c[0]/n even for independent values. Asking for half of
	// that keeps the noise of the long lags out of their sum.
	negligible := c[0] / (2 * length)
	// Further passes change little, or run on to the longest lag on noise alone.
	for range 3 {
		restored := func(h int) float64 { return c[h]*length/float64(n-h) + variance }
		last := 1
		for last+2 <= n/2 && restored(last+1)+restored(last+2) > negligible {
			last += 2
		}
		variance = max(variance, (2*floats.Sum(c[:last+1])-c[0])*length/float64((n-last)*(n-last-1)))
	}
	return variance
}

// exponential is summed for a sample variance of 1 and a correlation that decays
// as φʰ. The sample's φ is too low by about (1 + 4φ)/n, which is made up for.
func exponential(sample float64, n int) float64 {
	length := float64(n)
	// The bound stands for a series that is worth hardly more than one value.
	phi := min(max((sample*length+1)/(length-4), 0), 1-0.3/length)
	share := ((1+phi)/(1-phi) - 2*phi*(1-math.Pow(phi, length))/(length*(1-phi)*(1-phi))) / length
	return share / (1 - share)
}

// shuffles is the number of other orders that Serial tries, and so 1 in 1000
// series of independent vectors pass for correlated.
const shuffles = 999

// Serial reports whether neighbours in the series are more alike, in the components
// lo to hi−1, than in each of 999 fixed shuffles of it. A series of fewer than 7
// has too few orders for that.
func (s *Series) Serial(lo, hi int) bool {
	n := s.N / s.BlockSize
	products := make([]float64, n*n)
	for j := lo; j < hi; j++ {
		x := s.deviations(j)
		for t, v := range x {
			floats.AddScaled(products[t*n:][:n], v, x)
		}
	}
	order := make([]int, n)
	for t := range order {
		order[t] = t
	}
	// The squared length of the path through the vectors.
	path := func() (length float64) {
		for t := 1; t < n; t++ {
			a, b := order[t-1], order[t]
			length += products[a*n+a] + products[b*n+b] - 2*products[a*n+b]
		}
		return length
	}
	observed, random := path(), rng.New(0)
	for range shuffles {
		for t := 1; t < n; t++ {
			other := random.IntN(t + 1)
			order[t], order[other] = order[other], order[t]
		}
		if path() <= observed*(1+1e-9) {
			return false
		}
	}
	return true
}
