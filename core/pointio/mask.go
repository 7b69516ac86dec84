package pointio

import (
	"context"
	"math"

	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/memory"
	"hyperlat/core/window"
)

// ReadMask returns the window made of the voxels that are not zero in a .npy
// array, whose first axis is x. Spacing and origin are those of window.NewMask.
func ReadMask(ctx context.Context, path string, spacing, origin []float64) (w window.Window, err error) {
	err = withSource(ctx, path, func(s *source) error {
		w, err = readMask(s, spacing, origin)
		return err
	})
	return w, err
}

func readMask(s *source, spacing, origin []float64) (window.Window, error) {
	a, err := readArrayHeader(s)
	if err != nil {
		return nil, err
	}
	if a.names != nil {
		return nil, fault.Input("the array is structured; save the mask as booleans")
	}
	if err := fault.First(fault.Dim(len(a.shape)), memory.Check(2*float64(a.count), "the mask")); err != nil {
		return nil, err
	}
	inside := make([]bool, a.count)
	err = a.each(s, func(i int, element []byte) {
		if rest := i; a.fortran {
			i = 0
			for _, side := range a.shape {
				i, rest = i*side+rest%side, rest/side
			}
		}
		inside[i] = math.Abs(a.fields[0].value(element)) > 0
	})
	if err != nil {
		return nil, err
	}
	return window.NewMask(inside, a.shape, spacing, origin)
}
