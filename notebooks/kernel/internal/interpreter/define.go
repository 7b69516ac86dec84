package interpreter

import (
	"fmt"
	"go/ast"
	"go/token"
	"maps"
	"path"
	"slices"
	"strconv"
	"strings"

	"hyperlat/notebooks/kernel/internal/cell"
)

type kind int

const (
	variable kind = iota
	constant
	function
	namedType
)

// definition is what the session knows of a global name, or of "Type.Method".
type definition struct {
	kind kind
	// source is the declaration, for all but variables.
	source string
	// uses holds the names that a function was compiled with and may have lost since.
	uses map[string]bool
}

// mainName replaces main, which yaegi would run again after every later item.
const mainName = "_main"

// specification runs one line of an import or of a var declaration.
func (r *run) specification(w rewriter, spec ast.Spec) error {
	if spec, ok := spec.(*ast.ValueSpec); ok {
		names := make([]string, len(spec.Names))
		for i, name := range spec.Names {
			names[i] = name.Name
		}
		return r.define(w, names, spec.Type, spec.Values)
	}
	imported := spec.(*ast.ImportSpec)
	from, _ := strconv.Unquote(imported.Path.Value) // the parser has checked it
	name := packageName(from)
	if imported.Name != nil {
		name = imported.Name.Name
	}
	switch {
	case r.packages[from] == nil:
		return refuse("package %q is not in the kernel, which has the standard library and hyperlat/core/...", from)
	case r.imports[name] == from:
		return nil
	case r.imports[name] != "":
		return refuse("%s already names the package %q; import %q under another name", name, r.imports[name], from)
	case r.names[name] != nil:
		return refuse("%s is already defined; import %q under another name", name, from)
	}
	err := r.eval(fmt.Sprintf("import %s %q", name, from))
	if err == nil && name != "_" && name != "." {
		r.imports[name] = from
	}
	return err
}

func packageName(importPath string) string { return path.Base(strings.TrimSuffix(importPath, "/v2")) }

func isGeneric(n ast.Node) bool {
	if f, ok := n.(*ast.FuncDecl); ok {
		return f.Type.TypeParams != nil
	}
	return slices.ContainsFunc(n.(*ast.GenDecl).Specs, func(spec ast.Spec) bool {
		typ, ok := spec.(*ast.TypeSpec)
		return ok && typ.TypeParams != nil
	})
}

// declare compiles constants, types and functions together.
func (r *run) declare(items []*cell.Item) error {
	source, added := "package main\n", map[string]*definition{}
	for _, item := range items {
		text, d := r.rewriter(item).Text(item.Node), &definition{kind: function, source: item.Source()}
		if n, ok := item.Node.(*ast.GenDecl); !ok {
			d.uses = freeNames(item.Node)
		} else if d.kind = constant; n.Tok == token.TYPE {
			d.kind = namedType
		}
		for _, name := range cell.Declared(item.Node) {
			if old := r.names[name]; old != nil && old.source != d.source && isGeneric(item.Node) {
				return refuse("the interpreter cannot change the generic %s; give it a new name, or restart the kernel", name)
			}
			if name == "main" {
				text, r.hasMain = strings.Replace(text, "main", mainName, 1), true
			} else if name != "_" && name != "init" {
				added[name] = d
			}
		}
		source += text + "\n"
	}
	names := slices.Sorted(maps.Keys(added))
	if err := r.checkFree(names); err != nil {
		return err
	}
	for _, name := range names {
		if receiver, _, isMethod := strings.Cut(name, "."); isMethod && r.names[name] != nil && added[receiver] == nil {
			return refuse("the method %s exists; to change it, declare the type %s again with it", name, receiver)
		}
	}
	for _, name := range names {
		r.replace(name)
		if added[name].kind == namedType && r.names[name] != nil {
			if err := r.forget(name); err != nil {
				return err
			}
		}
	}
	// Yaegi keeps the names even if their declarations fail.
	maps.Copy(r.names, added)
	return r.eval(source)
}

// forget removes a name and its methods, since yaegi ignores a second declaration
// of a type. It drops a name only if that is an incomplete type, which an import
// then takes; the import is in a file of its own, and so is never seen.
func (r *run) forget(name string) error {
	maps.DeleteFunc(r.names, func(old string, _ *definition) bool { return strings.HasPrefix(old, name+".") })
	r.serial++
	_, _ = r.compile(fmt.Sprintf("type %s = _undefined%d", name, r.serial)) // must fail
	return r.eval(fmt.Sprintf("//line forget%d.go:1\npackage main; import %s `errors`", r.serial, name))
}
