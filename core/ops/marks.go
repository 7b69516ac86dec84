package ops

import (
	"context"
	"math"

	"hyperlat/core/internal/fault"
	"hyperlat/core/pattern"
	"hyperlat/core/pointio"
	"hyperlat/core/window"
)

// markData is the labels and weights of points, and their frame, as they are
// given to an operation.
type markData struct {
	LabelNames []string       `json:"label_names"`
	LabelCodes table          `json:"label_codes"`
	Weights    table          `json:"weights"`
	Frame      *pattern.Frame `json:"frame"`
}

// markOptions names the fields of markData, which front ends offer in forms of their own.
var markOptions = []string{"label_names", "label_codes", "weights", "frame"}

func (m markData) marks() (marks pattern.Marks, err error) {
	if len(m.Weights.shape) > 1 || len(m.LabelCodes.shape) > 1 {
		return marks, fault.Input("the labels or weights are a table; give one value for each point")
	}
	if m.Weights.shape != nil {
		marks.Weights = m.Weights.values
		if marks.Weights == nil {
			marks.Weights = []float64{}
		}
	}
	if m.LabelNames == nil && m.LabelCodes.shape == nil {
		return marks, nil
	}
	marks.Labels = pattern.Labels{Names: append([]string{}, m.LabelNames...), Codes: make([]int32, len(m.LabelCodes.values))}
	for i, code := range m.LabelCodes.values {
		if !(code >= 0 && code < float64(len(m.LabelNames))) || code != math.Floor(code) {
			return marks, fault.Input("label_codes holds %g; each code is the place, from 0, of one of the %d label_names", code, len(m.LabelNames))
		}
		marks.Labels.Codes[i] = int32(code)
	}
	return marks, nil
}

// placed returns p as the frame that was given, if any, unless there is an error.
func (m markData) placed(p *pattern.Pattern, err error) (*pattern.Pattern, error) {
	if err != nil || m.Frame == nil {
		return p, err
	}
	if m.Frame.Index < 0 {
		return nil, fault.Input("the frame's index is %d; give its place in the trajectory, 0 or more", m.Frame.Index)
	}
	return p.WithFrame(*m.Frame), nil
}

// dataOptions are the options of the operations that make a pattern.
type dataOptions struct {
	Window window.Window `json:"window"`
	Crop   bool          `json:"crop"`
	markData
}

func newPattern(ctx context.Context, points table, opt dataOptions) (*pattern.Pattern, error) {
	d, err := points.dim("points")
	if opt.Window != nil {
		d = opt.Window.Dim()
		err = points.fits("points", d)
	}
	marks, markErr := opt.marks()
	if err := fault.First(err, markErr); err != nil {
		return nil, err
	}
	return opt.placed(pattern.FromMarkedData(ctx, points.values, d, opt.Window, opt.Crop, marks))
}

func tablePattern(ctx context.Context, names []string, columns []table, opt struct {
	dataOptions
	Words [][]string `json:"words"`
}) (*pattern.Pattern, error) {
	marks, err := opt.marks()
	if err != nil {
		return nil, err
	}
	values := make([][]float64, len(columns))
	for c, column := range columns {
		values[c] = column.values
	}
	return opt.placed(pointio.FromTable(ctx, names, values, pointio.DataOptions{Window: opt.Window, Crop: opt.Crop, Marks: marks, Words: opt.Words}))
}

func atomsPattern(ctx context.Context, points table, opt struct {
	dataOptions
	Basis    table      `json:"basis"`
	Periodic [3]bool    `json:"periodic"`
	Origin   [3]float64 `json:"origin"`
}) (*pattern.Pattern, error) {
	marks, err := opt.marks()
	if err := fault.First(err, points.fits("points", 3)); err != nil {
		return nil, err
	}
	var basis [3][3]float64
	if n := len(opt.Basis.values); n != 9 && n != 0 {
		return nil, fault.Input("basis has %d numbers; give the cell's three edges, one to a row", n)
	}
	for i, v := range opt.Basis.values {
		basis[i/3][i%3] = v
	}
	return opt.placed(pointio.FromAtoms(ctx, points.values, basis, opt.Periodic, pointio.DataOptions{Window: opt.Window, Crop: opt.Crop, Marks: marks, Origin: opt.Origin}))
}

func selectLabels(_ context.Context, p *pattern.Pattern, labels []string) (*pattern.Pattern, error) {
	return p.Select(labels...)
}
