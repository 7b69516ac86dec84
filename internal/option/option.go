// Package option reads the tags of an options struct, which are the one place
// where an option's name, default and help stand:
//
//	NSim int `json:"nsim,omitzero" default:"999" help:"the number of simulations"`
//
// A default that depends on the data has no tag, and the help describes it.
package option

import (
	"encoding/json"
	"fmt"
	"reflect"
	"strings"
	"sync"
)

// Field is a struct's field as it appears in JSON.
type Field struct {
	Name  string
	Index []int
	Type  reflect.Type
	// OmitZero and OmitEmpty fields are left out when zero. With OmitZero, zero
	// stands for a default, so a number given as 0 is refused.
	OmitZero, OmitEmpty bool
	// Cols and Shape name the field that gives a flat slice its shape.
	Cols, Shape   string
	Default, Help string
}

var cache sync.Map // From reflect.Type to []Field.

// Fields returns the fields of the struct t that have a name in JSON.
func Fields(t reflect.Type) []Field {
	if cached, ok := cache.Load(t); ok {
		return cached.([]Field)
	}
	var fields []Field
	for _, f := range reflect.VisibleFields(t) { // An outer field hides an embedded one of its name.
		name, flags, _ := strings.Cut(f.Tag.Get("json"), ",")
		if f.IsExported() && name != "" && name != "-" {
			fields = append(fields, Field{name, f.Index, f.Type, flags == "omitzero", flags == "omitempty",
				f.Tag.Get("cols"), f.Tag.Get("shape"), f.Tag.Get("default"), f.Tag.Get("help")})
		}
	}
	cache.Store(t, fields)
	return fields
}

// Filled returns the options with the default in each field that is zero.
func Filled[T any](options T) T {
	v := reflect.ValueOf(&options).Elem()
	for _, f := range Fields(v.Type()) {
		x := v.FieldByIndex(f.Index)
		switch {
		case f.Default == "" || !x.IsZero():
		case x.Kind() == reflect.String:
			x.SetString(f.Default)
		default:
			if err := json.Unmarshal([]byte(f.Default), x.Addr().Interface()); err != nil {
				panic(fmt.Sprintf("option: the default of %s: %v", f.Name, err))
			}
		}
	}
	return options
}

// Shared returns the options To, with the values of those fields of from that
// have the same name. It panics if from lacks one, so that an option that two
// structs have in common cannot be added to one alone.
func Shared[To any](from any) (to To) {
	source, target := reflect.ValueOf(from), reflect.ValueOf(&to).Elem()
	for _, f := range reflect.VisibleFields(target.Type()) {
		x := source.FieldByName(f.Name)
		if !x.IsValid() {
			panic(fmt.Sprintf("option: %s lacks the field %s of %s", source.Type(), f.Name, target.Type()))
		}
		target.FieldByIndex(f.Index).Set(x)
	}
	return to
}
