package sample

import (
	"fmt"
	"math"
	"reflect"
	"slices"

	"gonum.org/v1/gonum/floats"

	"hyperlat/core/internal/fault"
	"hyperlat/core/pattern"
	"hyperlat/core/window"
)

// Name names one of so many patterns.
func Name(i, count int) string { return nameOf("pattern", "sample", i, count) }

func nameOf(alone, among string, i, count int) string {
	if count == 1 {
		return "the " + alone
	}
	return fmt.Sprintf("%s %d of %d", among, i+1, count)
}

// Check returns an error unless there are patterns, all of one dimension.
func Check(patterns []*pattern.Pattern) error {
	if len(patterns) == 0 {
		return fault.Input("no patterns were given; give one or more independent samples")
	}
	for i, p := range patterns {
		if p == nil || p.Window() == nil {
			return fault.Input("%s is missing; give a pattern with its window", Name(i, len(patterns)))
		}
		if p.Dim() != patterns[0].Dim() {
			return fault.Input("%s has %d dimensions and the first %d; pool samples of one process", Name(i, len(patterns)), p.Dim(), patterns[0].Dim())
		}
	}
	return nil
}

// DoubtIntensities warns of the first sample whose count does not suit the joint
// intensity, if a count has that variance over its mean.
func DoubtIntensities(counts []int, volumes []float64, dispersion float64) []string {
	total, volume := 0, floats.Sum(volumes)
	for _, n := range counts {
		total += n
	}
	for i, n := range counts {
		expected := float64(total) * (volumes[i] / volume)
		// The box of a run at constant pressure changes by a percent.
		if math.Abs(float64(n)-expected) > max(5*math.Sqrt(dispersion*expected), 0.02*expected) {
			return []string{fmt.Sprintf("sample %d has %d points where the joint intensity gives %.0f; pooling assumes samples of one process, in one unit", i+1, n, expected)}
		}
	}
	return nil
}

// AppendNew appends the warnings that are not yet in the list.
func AppendNew(list, warnings []string) []string {
	for _, warning := range warnings {
		if !slices.Contains(list, warning) {
			list = append(list, warning)
		}
	}
	return list
}

// SameWindow reports whether two samples can share their modes.
func SameWindow(a, b window.Window) bool { return a == b || reflect.DeepEqual(a.Spec(), b.Spec()) }

// DoubtPooling is DoubtIntensities for samples whose longest waves have that intensity. A
// count varies by those waves, and by about a layer of points at the window's edge.
func (s *Set) DoubtPooling(longest float64) []string {
	return DoubtIntensities(s.counts, s.volumes, longest+math.Pow(float64(s.N)/float64(s.Given), -1/float64(s.Dim)))
}
