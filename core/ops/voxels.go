package ops

import (
	"context"
	"maps"
	"reflect"
	"slices"

	"hyperlat/core/analysis"
	"hyperlat/core/field"
	"hyperlat/core/hyperuniformity"
	"hyperlat/core/internal/fault"
	"hyperlat/core/internal/pooling"
	"hyperlat/core/pattern"
	"hyperlat/core/pointio"
)

var fieldTopic = topic{
	operations: map[string]operation{
		"field":                    with1("array", newField),
		"read_field":               with1("path", readField),
		"field_centers":            with1("field", fieldCenters),
		"spectral_density":         pooled(pooling.SpectralDensity),
		"two_point_function":       pooled(pooling.TwoPoint),
		"volume_fraction_variance": pooled(pooling.FractionVariance),
		"field_verdict":            with1("field", hyperuniformity.FieldVerdict),
		"field_exponent":           with1("field", hyperuniformity.FieldExponent),
		"analyze_field":            with1("field", analysis.AnalyzeField),
		"save_field_report":        only2("report", "path", saveReport[*analysis.FieldReport]),
	},
	classes: map[string]any{
		"field":              fieldData{},
		"spectral_density":   field.Spectrum{},
		"two_point_function": field.TwoPoint{},
		"fraction_variance":  field.Variance{},
		"field_report":       analysis.FieldReport{},
	},
}

// voxels is an array of numbers or of flags, which may be the caller's own memory.
type voxels struct {
	table
	flags []bool
}

func (d decoder) voxels(node any, path string) (v voxels, err error) {
	a, err := d.array(node)
	if flags, ok := a.Data.([]bool); ok || err != nil {
		return voxels{table{shape: a.Shape}, flags}, err
	}
	v.table, err = d.table(node, path)
	return v, err
}

// asMask returns the flags and the shape of a mask, or nil if there is none.
func (v *voxels) asMask() ([]bool, []int, error) {
	switch {
	case v == nil:
		return nil, nil, nil
	case v.flags != nil:
		return v.flags, v.shape, nil
	}
	flags := make([]bool, len(v.values))
	for i, value := range v.values {
		if !fault.Finite(value) {
			return nil, nil, fault.Input("the mask holds %g; make its values true or false", value)
		}
		flags[i] = value != 0
	}
	return flags, v.shape, nil
}

type fieldOptions struct {
	field.Options
	Mask *voxels `json:"mask"`
}

func newField(ctx context.Context, array voxels, given fieldOptions) (*field.Field, error) {
	mask, shape, err := given.Mask.asMask()
	if err != nil {
		return nil, err
	}
	if given.Mask != nil && !slices.Equal(shape, array.shape) {
		return nil, fault.Input("the mask has the shape %v, and the array %v; make them equal", shape, array.shape)
	}
	opt := given.Options
	opt.Mask = mask
	if array.flags != nil {
		return field.NewBinary(ctx, array.flags, array.shape, opt)
	}
	return field.New(ctx, array.values, array.shape, opt)
}

func readField(ctx context.Context, path string, given struct {
	pointio.FieldOptions
	Mask *voxels `json:"mask"`
}) (f *field.Field, err error) {
	opt := given.FieldOptions
	if opt.Mask, opt.MaskShape, err = given.Mask.asMask(); err != nil {
		return nil, err
	}
	return pointio.ReadField(ctx, path, opt)
}

func fieldCenters(ctx context.Context, f *field.Field, opt field.CentersOptions) (*pattern.Pattern, error) {
	return f.Centers(ctx, opt)
}

// fieldData is a field as it crosses. It has Flags if it is Binary, and otherwise Values.
type fieldData struct {
	Values    []float64 `json:"values,omitempty" shape:"Shape"`
	Flags     []bool    `json:"flags,omitempty" shape:"Shape"`
	Mask      []bool    `json:"mask,omitempty" shape:"Shape"`
	Shape     []int     `json:"shape"`
	Spacing   []float64 `json:"spacing"`
	Origin    []float64 `json:"origin"`
	Periodic  []bool    `json:"periodic"`
	Dim       int       `json:"dim"`
	N         int       `json:"n"`
	Mean      float64   `json:"mean"`
	Binary    bool      `json:"binary"`
	Selection string    `json:"selection"`
	Warnings  []string  `json:"warnings"`
}

func dataOf(f *field.Field) fieldData {
	return fieldData{f.Values(), f.Flags(), f.Mask(), f.Shape(), f.Spacing(), f.Origin(), f.Periodic(), f.Dim(), f.Len(), f.Mean(), f.Flags() != nil, f.Selection(), f.Warnings()}
}

func (d decoder) field(node any, path string) (*field.Field, error) {
	object, _ := node.(map[string]any)
	if class, _ := object["$class"].(string); class != "" && class != "field" || (object["values"] == nil) == (object["flags"] == nil) {
		return nil, wrongData(path, node, "field", "an object with an array of values or of flags")
	}
	var data struct {
		Values *voxels `json:"values"`
		Flags  *voxels `json:"flags"`
		fieldOptions
		Selection string   `json:"selection"`
		Warnings  []string `json:"warnings"`
	}
	// The other entries, such as the mean, follow from these.
	if _, err := d.fields(reflect.ValueOf(&data).Elem(), maps.Clone(object), path); err != nil {
		return nil, err
	}
	if data.Values == nil {
		data.Values = data.Flags
	}
	f, err := newField(d.ctx, *data.Values, data.fieldOptions)
	if err != nil {
		return nil, err
	}
	return f.WithNotes(data.Selection, data.Warnings), nil
}
