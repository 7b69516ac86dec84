package compiler

import (
	"context"
	"fmt"
	"go/token"
	"go/types"
	"slices"
	"strings"
	"time"

	"hyperlat/notebooks/kernel/internal/compiler/program"
	"hyperlat/notebooks/kernel/internal/engine"
)

// helpPatience is how long completion waits for the go command.
const helpPatience = 5 * time.Second

// Packages returns the paths of the standard library, the core and gonum.
func (s *Session) Packages() []string {
	if s.help.paths == nil {
		ctx, cancel := context.WithTimeout(s.live.Renew(), helpPatience)
		defer cancel()
		// After a failure there is no completion, and another try the next time.
		s.help.paths, _ = s.workspace.Public(ctx, "std", "hyperlat/core/...", "gonum.org/v1/gonum/...", "gonum.org/v1/plot/...")
	}
	return s.help.paths
}

// Lookup tells what a dotted name stands for.
func (s *Session) Lookup(parts []string) engine.Meaning {
	s.busy.Lock()
	defer s.busy.Unlock()
	if len(parts) == 0 {
		return engine.Meaning{Members: s.program.Names()}
	}
	object, doc := s.program.Lookup(parts[0])
	if object == nil {
		object = s.notImported(parts[0])
	}
	key := ""
	for _, name := range parts[1:] {
		if object == nil {
			break
		}
		object, key = member(object, name)
		doc = ""
	}
	switch object := object.(type) {
	case nil:
		return engine.Meaning{}
	case *types.PkgName:
		p := object.Imported()
		doc := fmt.Sprintf("package %s // import %q\n\n%s", p.Name(), p.Path(), s.doc(p, ""))
		return engine.Meaning{Doc: strings.TrimSpace(doc), Package: true, Members: slices.DeleteFunc(p.Scope().Names(), func(name string) bool { return !token.IsExported(name) })}
	}
	if doc == "" && key != "" {
		doc = s.doc(object.Pkg(), key)
	}
	if doc == "" {
		doc = program.Demangle(types.ObjectString(object, func(p *types.Package) string {
			if p.Path() == "main" {
				return ""
			}
			return p.Name()
		}))
		if name := program.TypeName(object.Type()); name != nil {
			doc += "\n\n" + s.doc(name.Pkg(), name.Name())
		}
	}
	fields := fieldsOf(object.Type(), map[types.Type]bool{})
	return engine.Meaning{Doc: strings.TrimSpace(doc), Members: slices.Concat(fields, methodsOf(object.Type())), Fields: fields}
}

// notImported finds a package of the core or the standard library, since the cell being typed may be the one that imports it.
func (s *Session) notImported(name string) types.Object {
	if !token.IsIdentifier(name) {
		return nil
	}
	for _, path := range []string{"hyperlat/core/" + name, name} {
		if !slices.Contains(s.Packages(), path) {
			continue
		}
		ctx, cancel := context.WithTimeout(s.live.Renew(), helpPatience)
		defer cancel()
		if s.require(ctx, path) != nil {
			return nil
		}
		if p, err := s.Import(path); err == nil {
			return types.NewPkgName(token.NoPos, nil, name, p)
		}
	}
	return nil
}

// member returns what follows an object and a dot, or nil, and the key of its documentation.
func member(of types.Object, name string) (types.Object, string) {
	if p, ok := of.(*types.PkgName); ok {
		return p.Imported().Scope().Lookup(name), name
	}
	found, _, _ := types.LookupFieldOrMethod(of.Type(), true, types.NewPackage("main", "main"), name)
	if method, ok := found.(*types.Func); ok {
		if receiver := program.TypeName(method.Signature().Recv().Type()); receiver != nil {
			return found, receiver.Name() + "." + name
		}
	}
	return found, ""
}

func visible(o types.Object) bool { return o.Exported() || o.Pkg().Path() == "main" }

func fieldsOf(t types.Type, seen map[types.Type]bool) (names []string) {
	if pointer, ok := t.Underlying().(*types.Pointer); ok {
		t = pointer.Elem()
	}
	shape, ok := t.Underlying().(*types.Struct)
	if !ok || seen[shape] {
		return nil
	}
	seen[shape] = true
	for field := range shape.Fields() {
		if visible(field) {
			names = append(names, field.Name())
		}
		if field.Embedded() {
			names = append(names, fieldsOf(field.Type(), seen)...)
		}
	}
	return names
}

func methodsOf(t types.Type) (names []string) {
	for _, receiver := range []types.Type{t, types.NewPointer(t)} {
		for method := range types.NewMethodSet(receiver).Methods() {
			if visible(method.Obj()) {
				names = append(names, method.Obj().Name())
			}
		}
	}
	return names
}
