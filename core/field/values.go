package field

import (
	"context"
	"encoding/binary"
	"fmt"
	"math"
	"math/bits"
	"slices"
	"strings"
	"unsafe"

	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/memory"
	"hyperlat/core/internal/raster"
)

// reader writes the values of an array from start on.
type reader func(dst []float64, start int)

// each calls visit on stretches of the first size values.
func (read reader) each(ctx context.Context, size int, visit func(start int, values []float64)) error {
	buffer := make([]float64, 4096)
	for start := 0; start < size && ctx.Err() == nil; start += len(buffer) {
		values := buffer[:min(len(buffer), size-start)]
		read(values, start)
		visit(start, values)
	}
	return ctx.Err()
}

// trues counts the flags that are true in a mask, which may be nil. It takes eight at a time.
func trues(flags, mask []bool) (count int) {
	if mask == nil {
		mask = flags
	}
	bytesOf := func(flags []bool) []byte { return unsafe.Slice((*byte)(unsafe.Pointer(&flags[0])), len(flags)) }
	a, b := bytesOf(flags), bytesOf(mask)
	for ; len(a) >= 8; a, b = a[8:], b[8:] {
		count += bits.OnesCount64(binary.LittleEndian.Uint64(a) & binary.LittleEndian.Uint64(b))
	}
	for i := range a {
		count += int(a[i] & b[i])
	}
	return count
}

// listedLevels is the most values that an error lists.
const listedLevels = 8

// survey is what the voxels in the mask hold.
type survey struct {
	least, most, sum float64
	// levels has the different values, up to one more than listedLevels.
	levels []float64
}

func (f *Field) survey(ctx context.Context, read reader) (survey, error) {
	s, missing := survey{least: math.Inf(1), most: math.Inf(-1)}, 0
	err := read.each(ctx, f.grid.Size(), func(start int, values []float64) {
		sum, before := 0.0, math.NaN()
		for i, v := range values {
			if !f.grid.Inside(start + i) {
				continue
			}
			sum += v
			if v == before {
				continue
			}
			if !fault.Finite(v) {
				missing++
				continue
			}
			before, s.least, s.most = v, min(s.least, v), max(s.most, v)
			if len(s.levels) <= listedLevels && !slices.Contains(s.levels, v) {
				s.levels = append(s.levels, v)
			}
		}
		s.sum += sum
	})
	switch {
	case err != nil:
		return s, err
	case missing > 0:
		return s, fault.Input("%d of the %d voxels are NaN or infinite; fill them, or give a mask that leaves them out", missing, f.Len())
	case s.least == s.most:
		return s, fault.Input("the image is constant: all %d voxels are %g, so it has no structure to measure; check the file, the channel and the mask", f.Len(), s.least)
	}
	return s, nil
}

func (s survey) String() string {
	if len(s.levels) > listedLevels {
		return fmt.Sprintf("values from %g to %g", s.least, s.most)
	}
	return "the values " + strings.ReplaceAll(joined(slices.Sorted(slices.Values(s.levels))), " × ", ", ")
}

func (o Options) checkSelection() error {
	switch {
	case o.Phase != nil && o.Threshold != nil:
		return fault.Input("both a phase and a threshold were given; choose one")
	case o.Below && o.Threshold == nil:
		return fault.Input("below says which side of a threshold to take; give the threshold too")
	}
	return nil
}

// phase is the values from least to most.
type phase struct {
	least, most float64
	name        string
}

// phase returns the values that make the phase, or nil for a grey field.
func (o Options) phase(s survey) *phase {
	only := func(v float64) *phase { return &phase{v, v, fmt.Sprintf("the value %g", v)} }
	switch {
	case o.Phase != nil:
		return only(*o.Phase)
	case o.Threshold != nil && o.Below:
		return &phase{math.Inf(-1), *o.Threshold, fmt.Sprintf("values up to %g", *o.Threshold)}
	case o.Threshold != nil:
		return &phase{math.Nextafter(*o.Threshold, math.Inf(1)), math.Inf(1), fmt.Sprintf("values above %g", *o.Threshold)}
	case len(s.levels) == 2 && s.least == 0 && (s.most == 1 || s.most == math.MaxUint8 || s.most == math.MaxUint16):
		return only(s.most)
	}
	return nil
}

// filled gives the field its voxels: the phase that opt chooses, or the grey values, unless it has those.
func (f *Field) filled(ctx context.Context, read reader, opt Options) (*Field, error) {
	s, err := f.survey(ctx, read)
	if err != nil {
		return nil, err
	}
	if chosen := opt.phase(s); chosen != nil {
		err = f.choose(ctx, read, chosen, s)
	} else {
		err = f.keep(ctx, read, s)
	}
	if err != nil {
		return nil, err
	}
	return f, nil
}

func (f *Field) choose(ctx context.Context, read reader, chosen *phase, s survey) error {
	g := &f.grid
	if err := memory.Check(float64(g.Size()), "the field"); err != nil {
		return err
	}
	flags := memory.Large[bool](g.Size())
	err := read.each(ctx, len(flags), func(start int, values []float64) {
		for i, v := range values {
			flags[start+i] = raster.Bit(v >= chosen.least)&raster.Bit(v <= chosen.most) == 1
		}
	})
	count := trues(flags, g.Mask)
	if err == nil && (count == 0 || count == g.Count) {
		return fault.Input("the phase, %s, has %d of the %d voxels; the image has %v, so choose a phase or a threshold among those", chosen.name, count, g.Count, s)
	}
	g.Values, g.Flags, g.Mean, f.selection = nil, flags, float64(count)/float64(g.Count), chosen.name
	return err
}

func (f *Field) keep(ctx context.Context, read reader, s survey) error {
	g := &f.grid
	// The fourth power of a spectrum's amplitudes must fit a float64.
	if spread := s.most - s.least; spread < 1e-30 || max(s.most, -s.least) > 1e30 {
		return fault.Input("the image has %v; rescale them to a size between 1e-30 and 1e30, or mask those that stand for missing data", s)
	}
	g.Mean = s.sum / float64(g.Count)
	if g.Values != nil {
		return nil
	}
	if err := memory.Check(8*float64(g.Size()), "the field of grey values"); err != nil {
		return err
	}
	g.Values = memory.Large[float64](g.Size())
	return read.each(ctx, g.Size(), func(start int, values []float64) { copy(g.Values[start:], values) })
}
