package program

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/scanner"
	"go/token"
	"go/types"
	"regexp"
	"strings"
)

// checked is new code whose types are known, beside the earlier declarations that it names.
type checked struct {
	scope  scope
	source string
	files  *token.FileSet
	file   *ast.File
	// decls holds the declarations of the new code.
	decls    []ast.Decl
	pkg      *types.Package
	info     *types.Info
	entities map[types.Object]*entity
	errors   []types.Error
}

// check type-checks new declarations that mention the given names.
func (p *Program) check(s scope, names map[string]bool, declarations string) *checked {
	var roots template
	head, imports := "package main\n", 0
	for name := range names {
		switch e := s.names[name]; {
		case e == nil:
		case e.kind == imported:
			head, imports = head+fmt.Sprintf("import %s %q\n", name, e.path), imports+1
		default:
			roots = join(roots, e)
		}
	}
	for _, e := range s.unnamed {
		head, imports = head+fmt.Sprintf("import %s %q\n", e.name, e.path), imports+1
	}

	// What a name means now goes by that name, so that new code is checked as it was written.
	named := map[string]*entity{}
	earlier := p.newFile(func(e *entity) string {
		name := e.name
		if s.names[name] != e {
			name = mangle(e.id, name)
		}
		named[name] = e
		return name
	})
	for _, u := range s.needed(roots, false) {
		if u.body == nil {
			earlier.add(u.head)
		} else {
			earlier.add(u.head, "{for{}}")
		}
	}

	c := &checked{
		scope: s, source: head + declarations, files: token.NewFileSet(), entities: map[types.Object]*entity{},
		info: &types.Info{
			Types: map[ast.Expr]types.TypeAndValue{}, Defs: map[*ast.Ident]types.Object{}, Uses: map[*ast.Ident]types.Object{},
			Instances: map[*ast.Ident]types.Instance{}, Selections: map[*ast.SelectorExpr]*types.Selection{}, Scopes: map[ast.Node]*types.Scope{},
		},
	}
	first := c.parse(earlier.String())
	c.file = c.parse(c.source)
	c.decls = c.file.Decls[min(imports, len(c.file.Decls)):]
	config := types.Config{Importer: p.importer, Error: func(err error) { c.errors = append(c.errors, err.(types.Error)) }}
	c.pkg, _ = config.Check("main", c.files, []*ast.File{first, c.file}, c.info) // its error is the first of c.errors
	for name, e := range named {
		c.entities[c.pkg.Scope().Lookup(name)] = e
	}
	return c
}

func (c *checked) parse(source string) *ast.File {
	f, err := parser.ParseFile(c.files, "", source, parser.SkipObjectResolution)
	if list, ok := err.(scanner.ErrorList); ok {
		c.errors = append(c.errors, types.Error{Msg: list[0].Msg})
	}
	return f
}

// harmless matches what is no error in a cell. The compiler checks labels, since
// only it sees all of a cell's statements together.
var harmless = regexp.MustCompile(`^label |imported (as \S+ )?and not used$`)

// failure returns the first error that is not excused, with the lines that continue it.
func (c *checked) failure(excused func(types.Error) bool) error {
	var first *Error
	for _, e := range c.errors {
		switch {
		case first != nil && strings.HasPrefix(e.Msg, "\t"):
			first.Message += "\n" + Demangle(e.Msg)
		case first != nil:
			return first
		case !harmless.MatchString(e.Msg) && !excused(e):
			first = &Error{c.line(e.Pos), Demangle(e.Msg)}
		}
	}
	if first == nil {
		return nil
	}
	return first
}

func (c *checked) line(pos token.Pos) int { return c.files.Position(pos).Line }

// variable returns the global variable that e is, or nil.
func (c *checked) variable(e ast.Expr) *entity {
	name, ok := ast.Unparen(e).(*ast.Ident)
	if !ok {
		return nil
	}
	if v := c.entities[c.info.ObjectOf(name)]; v != nil && v.kind == variable {
		return v
	}
	return nil
}

// callee returns the identifier that names what a call calls, or nil.
func (c *checked) callee(call *ast.CallExpr) *ast.Ident {
	f := ast.Unparen(call.Fun)
	if _, isFunc := c.info.TypeOf(f).(*types.Signature); isFunc {
		switch instance := f.(type) {
		case *ast.IndexExpr:
			if c.info.Types[instance.Index].IsType() {
				f = instance.X
			}
		case *ast.IndexListExpr:
			f = instance.X
		}
	}
	if selector, ok := f.(*ast.SelectorExpr); ok {
		return selector.Sel
	}
	name, _ := f.(*ast.Ident)
	return name
}

// function returns the function or method that a call names, or nil.
func (c *checked) function(call *ast.CallExpr) *types.Func {
	f, _ := c.info.Uses[c.callee(call)].(*types.Func)
	return f
}

// calls reports whether the full name of what a call names, such as fmt.Println, starts with a prefix.
func (c *checked) calls(call *ast.CallExpr, prefix string) bool {
	f := c.function(call)
	return f != nil && strings.HasPrefix(f.FullName(), prefix)
}

// isCall is false for conversions and built-in functions.
func (c *checked) isCall(call *ast.CallExpr) bool {
	f := c.info.Types[call.Fun]
	return !f.IsType() && !f.IsBuiltin()
}

// TypeName returns the name of a type or of the type that it points to, or nil.
func TypeName(t types.Type) *types.TypeName {
	if pointer, ok := t.(*types.Pointer); ok {
		t = pointer.Elem()
	}
	if named, ok := t.(interface{ Obj() *types.TypeName }); ok {
		return named.Obj()
	}
	return nil
}
