// Package effective finds how many independent values a series of correlated
// ones is worth, such as the estimates from the frames of a trajectory. The
// effective number is the variance of one value over that of their mean.
//
// A Series takes vectors, one at a time, in memory that does not grow with their
// number. Components that relax alike are judged together, which is what makes
// the estimate usable for a few dozen frames.
package effective

import (
	"math"
	"slices"
)

// Moments holds the running mean and scatter of each component of some vectors.
// A component that is NaN is missing, and is not counted.
type Moments struct {
	Count   []float64 `json:"count"`
	Average []float64 `json:"average"`
	// Squares is the sum of the squared deviations from the mean.
	Squares []float64 `json:"squares"`
}

// NewMoments returns the moments of no vectors of the given width.
func NewMoments(width int) *Moments {
	return &Moments{make([]float64, width), make([]float64, width), make([]float64, width)}
}

// Add takes in a vector.
func (m *Moments) Add(x []float64) {
	for j, v := range x {
		if !math.IsNaN(v) {
			m.Count[j]++
			shift := v - m.Average[j]
			m.Average[j] += shift / m.Count[j]
			m.Squares[j] += shift * (v - m.Average[j])
		}
	}
}

// Mean returns the mean of component j, or NaN if it was always missing.
func (m *Moments) Mean(j int) float64 {
	if m.Count[j] == 0 {
		return math.NaN()
	}
	return m.Average[j]
}

// Variance returns the mean squared deviation of component j from its mean.
func (m *Moments) Variance(j int) float64 { return m.Squares[j] / m.Count[j] }

// StdErr returns the standard error of the mean of component j, given the effective
// number of its values. It is NaN unless that is above 1.
func (m *Moments) StdErr(j int, number float64) float64 {
	if number = min(number, m.Count[j]); !(number > 1) {
		return math.NaN()
	}
	return math.Sqrt(m.Variance(j) / (number - 1))
}

// varies reports whether component j scatters by more than rounding.
func (m *Moments) varies(j int) bool { return m.Variance(j) > 1e-24*m.Average[j]*m.Average[j] }

// mostBlocks bounds the length of the series that is kept. Beyond it neighbouring
// blocks merge, so that from 128 to 256 remain, which resolve a correlation time
// of any length that the series can show at all.
const mostBlocks = 256

// BytesPerComponent is the most memory that a Series takes for each component.
const BytesPerComponent = 8 * (2*mostBlocks + 6)

// Series holds vectors in their order, as sums over blocks of equal length.
// It is plain data, so that a front end can hold it between two calls.
type Series struct {
	Moments
	N         int `json:"n"`
	BlockSize int `json:"block_size"`
	// Blocks has the sums; the last one may be incomplete.
	Blocks [][]float64 `json:"blocks"`
	First  []float64   `json:"first"`
	Last   []float64   `json:"last"`
	// Steps has the sums of the squared differences between neighbouring vectors.
	Steps []float64 `json:"steps"`
}

// NewSeries returns an empty series of vectors of the given width.
func NewSeries(width int) *Series { return &Series{Moments: *NewMoments(width), BlockSize: 1} }

// Len returns the number of vectors added.
func (s *Series) Len() int { return s.N }

// Add appends a vector. A component that is ever missing has no say in an effective number.
func (s *Series) Add(x []float64) {
	if s.N == mostBlocks*s.BlockSize {
		for i := range mostBlocks / 2 {
			s.Blocks[i] = s.Blocks[2*i]
			for j, v := range s.Blocks[2*i+1] {
				s.Blocks[i][j] += v
			}
		}
		s.Blocks, s.BlockSize = s.Blocks[:mostBlocks/2], 2*s.BlockSize
	}
	if s.N%s.BlockSize == 0 {
		s.Blocks = append(s.Blocks, make([]float64, len(x)))
	}
	if s.N == 0 {
		s.First, s.Last, s.Steps = slices.Clone(x), slices.Clone(x), make([]float64, len(x))
	}
	for j, v := range x {
		s.Blocks[len(s.Blocks)-1][j] += v
		s.Steps[j] += (v - s.Last[j]) * (v - s.Last[j])
		s.Last[j] = v
	}
	s.Moments.Add(x)
	s.N++
}

// deviations returns the means over the complete blocks of component j, less their
// own mean and in units of the component's standard deviation. It returns nil for
// a component that is constant or was ever missing.
func (s *Series) deviations(j int) []float64 {
	if int(s.Count[j]) < s.N || !s.varies(j) {
		return nil
	}
	x, mean := make([]float64, s.N/s.BlockSize), 0.0
	for i := range x {
		x[i] = s.Blocks[i][j] / float64(s.BlockSize)
		mean += x[i] / float64(len(x))
	}
	for i := range x {
		x[i] = (x[i] - mean) / math.Sqrt(s.Variance(j))
	}
	return x
}

// neighbourly returns the sample correlation of component j between neighbouring vectors.
func (s *Series) neighbourly(j int) float64 {
	first, last := s.First[j]-s.Average[j], s.Last[j]-s.Average[j]
	return 1 - (s.Steps[j]+first*first+last*last)/(2*s.Squares[j])
}
