package ops

import (
	"cmp"
	"context"
	"maps"
	"reflect"
	"slices"

	"hyperlat/core/field"
	"hyperlat/core/job"
	"hyperlat/core/model"
	"hyperlat/core/pattern"
	"hyperlat/core/window"
	"hyperlat/internal/catalog"
	"hyperlat/internal/option"
)

var catalogTopic = topic{operations: map[string]operation{
	"catalog": {options: reflect.TypeFor[none](), result: reflect.TypeFor[catalog.Catalog](), plumbing: true,
		run: func(_ context.Context, a *arguments) (any, error) {
			return describeTable(), refuseRest(a.left, a.known, "")
		}},
}}

// namedTypes holds the types that cross in a form of their own.
var namedTypes = map[reflect.Type]string{
	reflect.TypeFor[window.Window]():   "window",
	reflect.TypeFor[model.Model]():     "model",
	reflect.TypeFor[pattern.Pattern](): "pattern",
	reflect.TypeFor[seeded]():          "pattern",
	reflect.TypeFor[field.Field]():     "field",
	reflect.TypeFor[voxels]():          "[]bool",
	reflect.TypeFor[table]():           "[]float",
}

func describeTable() catalog.Catalog {
	c, found := catalog.Catalog{Version: job.Version}, parts{}
	for _, name := range slices.Sorted(maps.Keys(operations)) {
		op := operations[name]
		entry := catalog.Operation{Name: name, Needs: op.needs, Options: found.fields(op.options, name), Plumbing: op.plumbing}
		if d, ok := declared[name]; ok {
			entry.Inputs = d.treatments()
		}
		for i, f := range entry.Options {
			entry.Options[i].Plumbing = slices.Contains(op.hidden, f.Name)
		}
		if entry.Result = "any"; !op.plumbing {
			entry.Result = found.typeName(op.result, name+".result")
		}
		c.Operations = append(c.Operations, entry)
	}
	for _, name := range slices.Sorted(maps.Keys(models)) {
		fields := found.fields(reflect.TypeOf(models[name]), name)
		for i, f := range fields { // Only numbers and models must be given.
			fields[i].Optional = f.Optional || f.Type == "bool" || f.Type == "string"
		}
		c.Models = append(c.Models, catalog.Record{Name: name, Fields: fields})
	}
	all := maps.Clone(classes)
	all["pattern"], all["window"] = patternData{}, window.Spec{}
	for _, name := range slices.Sorted(maps.Keys(all)) {
		c.Classes = append(c.Classes, catalog.Record{Name: name, Fields: found.fields(reflect.TypeOf(all[name]), name)})
	}
	for _, name := range slices.Sorted(maps.Keys(found)) {
		c.Parts = append(c.Parts, catalog.Record{Name: name, Fields: found[name]})
	}
	return c
}

// parts collects the structs without a class, each named by the path to it.
type parts map[string][]catalog.Field

func (p parts) fields(t reflect.Type, path string) (fields []catalog.Field) {
	for _, f := range option.Fields(t) {
		optional := f.OmitZero || f.OmitEmpty || f.Type.Kind() == reflect.Pointer
		fields = append(fields, catalog.Field{Name: f.Name, Type: p.typeName(f.Type, join(path, f.Name)), Optional: optional, Default: f.Default, Help: f.Help})
	}
	return fields
}

func (p parts) typeName(t reflect.Type, path string) string {
	if name := cmp.Or(namedTypes[t], classNames[t]); name != "" {
		return name
	}
	switch t.Kind() {
	case reflect.Pointer:
		return p.typeName(t.Elem(), path)
	case reflect.Slice:
		return "[]" + p.typeName(t.Elem(), path)
	case reflect.Array:
		return "()" + p.typeName(t.Elem(), path)
	case reflect.Map:
		return "{}" + p.typeName(t.Elem(), path)
	case reflect.Struct:
		p[path] = p.fields(t, path)
		return path
	case reflect.Float64:
		return "float"
	case reflect.Bool, reflect.String:
		return t.Kind().String()
	case reflect.Interface:
		return "any"
	}
	return "int"
}
