package interpreter

import (
	"fmt"
	"go/token"
	"maps"
	"reflect"
	"slices"
	"strings"

	"hyperlat/notebooks/kernel/internal/engine"
	"hyperlat/notebooks/kernel/internal/symbols"
)

// Packages returns the paths that can be imported.
func (s *Session) Packages() []string { return slices.Collect(maps.Keys(s.packages)) }

// Lookup tells what a dotted name stands for.
func (s *Session) Lookup(parts []string) engine.Meaning {
	if len(parts) == 0 {
		names := slices.AppendSeq(s.globals(), maps.Keys(s.imports))
		return engine.Meaning{Members: names}
	}
	s.live.Renew()
	e := s.global(parts[0])
	for _, name := range parts[1:] {
		e = e.member(s, name)
	}
	return engine.Meaning{Doc: e.doc, Package: e.path != "", Members: e.members(s), Fields: fieldsOf(e.typ)}
}

// globals returns the names that cells have defined, without methods.
func (s *Session) globals() []string {
	return slices.DeleteFunc(slices.Collect(maps.Keys(s.names)), func(name string) bool { return strings.Contains(name, ".") })
}

// entity is what a dotted name stands for. The zero entity is an unknown name.
type entity struct {
	path string       // of a package
	typ  reflect.Type // of anything else, if known
	doc  string
}

func (s *Session) global(name string) entity {
	if d := s.names[name]; d != nil {
		if d.kind == variable {
			if v := s.variable(name); v.IsValid() {
				return typed("var "+name, v.Type())
			}
		}
		return entity{doc: d.source}
	}
	// The cell being typed may be the one that imports the package.
	for _, path := range []string{s.imports[name], "hyperlat/core/" + name, name} {
		if s.packages[path] != nil {
			return entity{path: path, doc: strings.TrimSpace(fmt.Sprintf("package %s // import %q\n\n%s", packageName(path), path, symbols.Docs[path]))}
		}
	}
	return entity{}
}

func (e entity) member(s *Session, name string) entity {
	found, key := entity{}, e.path+"."+name
	if v, ok := s.packages[e.path][name]; ok {
		if found = typed(name, v.Type()); v.Kind() == reflect.Pointer && v.IsNil() && !v.CanAddr() {
			found = entity{typ: v.Type().Elem(), doc: "type " + v.Type().Elem().String()}
		} else if v.Type().PkgPath() == "go/constant" {
			found = entity{doc: fmt.Sprintf("const %s = %v", name, v)}
		}
	} else if e.typ != nil {
		key = docKey(e.typ) + "." + name
		if method, ok := methodSet(e.typ).MethodByName(name); ok {
			found = typed(name, method.Type)
		} else if slices.Contains(fieldsOf(e.typ), name) {
			field, _ := pointee(e.typ).FieldByName(name)
			found = typed("field "+name, field.Type)
		}
	}
	if doc := symbols.Docs[key]; doc != "" {
		found.doc = doc
	}
	return found
}

func (e entity) members(s *Session) []string {
	if e.typ == nil {
		return slices.Collect(maps.Keys(s.packages[e.path]))
	}
	names := fieldsOf(e.typ)
	for method := range methodSet(e.typ).Methods() {
		if method.IsExported() {
			names = append(names, method.Name)
		}
	}
	return names
}

func typed(title string, t reflect.Type) entity {
	return entity{typ: t, doc: strings.TrimSpace(fmt.Sprintf("%s %s\n\n%s", title, t, symbols.Docs[docKey(t)]))}
}

func docKey(t reflect.Type) string { return pointee(t).PkgPath() + "." + pointee(t).Name() }

func pointee(t reflect.Type) reflect.Type {
	if t.Kind() == reflect.Pointer {
		return t.Elem()
	}
	return t
}

// methodSet returns the type that has the methods of a variable of type t.
func methodSet(t reflect.Type) reflect.Type {
	if t.Kind() == reflect.Interface {
		return t
	}
	return reflect.PointerTo(pointee(t))
}

func fieldsOf(t reflect.Type) (names []string) {
	if t == nil || pointee(t).Kind() != reflect.Struct {
		return nil
	}
	for _, field := range reflect.VisibleFields(pointee(t)) {
		if _, unique := pointee(t).FieldByName(field.Name); unique && token.IsExported(field.Name) {
			names = append(names, field.Name)
		}
	}
	return names
}
