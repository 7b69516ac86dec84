package sample

import (
	"context"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"
)

const (
	// weakestReach, in radians for each spacing, ends the long waves.
	weakestReach = 1.5
	// weakestLevel is that of the test for directions, which is made on every verdict.
	weakestLevel = 0.001
	// leastContrast is the least share by which the waves along an axis are below the mean, to be worth a word.
	leastContrast = 0.25
	// hannVariance is how much the taper of one axis raises the variance of a sum of intensities: ∫h⁴/(∫h²)².
	hannVariance = 35.0 / 18
)

// Weakest returns the axis along which the long waves are weakest, or nil if they do not clearly depend
// on direction. It tests the second harmonic of the intensities over their mean in each shell.
func (s *Set) Weakest(ctx context.Context) ([]float64, error) {
	d := s.Dim
	if d == 1 || s.Long != nil || s.direction != nil {
		return nil, nil
	}
	p, err := s.tapered(ctx, weakestReach/s.Spacing)
	if err != nil {
		return nil, err
	}
	shells := map[int][]int{}
	for j := range p.value {
		// Nearer to 0, the taper mixes in the mean, and directions.
		if shell := int(floats.Norm(p.vector(j), 2) / p.step); shell >= 3 {
			shells[shell] = append(shells[shell], j)
		}
	}
	tensor := mat.NewSymDense(d, nil)
	var count, squares float64
	for _, shell := range slices.Sorted(maps.Keys(shells)) {
		mean := 0.0
		for _, j := range shells[shell] {
			mean += p.value[j] / float64(len(shells[shell]))
		}
		for _, j := range shells[shell] {
			if k, excess := p.vector(j), p.value[j]/mean-1; mean > 0 {
				tensor.SymRankOne(tensor, excess/floats.Dot(k, k), mat.NewVecDense(d, k))
				count, squares = count+1, squares+excess*excess
			}
		}
	}
	// The tensor has no trace. For a unit vector u at random, each of its freedoms has the variance 2/(d(d + 2)).
	var eigen mat.EigenSym
	if squares == 0 || !eigen.Factorize(tensor, true) {
		return nil, nil
	}
	values, share := eigen.Values(nil), 2/float64(d*(d+2))
	statistic := floats.Dot(values, values) / (share * squares * math.Pow(hannVariance, float64(p.tapers)))
	freedom := float64(d*(d+1)/2 - 1)
	if (distuv.ChiSquared{K: freedom}).Survival(statistic) > weakestLevel || -values[0]/share/count < leastContrast {
		return nil, nil
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	axis := mat.Col(nil, 0, &vectors)
	if slices.Max(axis) < -slices.Min(axis) {
		floats.Scale(-1, axis)
	}
	return axis, nil
}
