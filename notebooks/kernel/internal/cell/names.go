package cell

import (
	"go/ast"
	"go/token"
	"slices"
)

// Names returns the identifiers under n, without the fields that it selects.
func Names(n ast.Node) map[string]bool {
	names := map[string]bool{}
	var visit func(ast.Node) bool
	visit = func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.Ident:
			names[n.Name] = true
		case *ast.SelectorExpr:
			ast.Inspect(n.X, visit)
			return false
		}
		return true
	}
	ast.Inspect(n, visit)
	return names
}

// ReadLater reports whether the rest of a cell reads a variable before it sets it again.
func ReadLater(rest []*Item, name string) bool {
	for _, item := range rest {
		if !Names(item.Node)[name] {
			continue
		}
		n, ok := item.Node.(*ast.AssignStmt)
		return !ok || slices.ContainsFunc(n.Rhs, func(e ast.Expr) bool { return Names(e)[name] })
	}
	return false
}

// Group returns how many of the first items declare constants, types and
// functions. These may refer to each other.
func Group(items []*Item) int {
	for i, item := range items {
		_, isFunc := item.Node.(*ast.FuncDecl)
		n, ok := item.Node.(*ast.GenDecl)
		if !isFunc && (!ok || n.Tok != token.CONST && n.Tok != token.TYPE) {
			return i
		}
	}
	return len(items)
}

// Declared returns the names that a declaration or one of its lines gives, a method's as "Type.Method".
func Declared(n ast.Node) (names []string) {
	switch n := n.(type) {
	case *ast.FuncDecl:
		name := n.Name.Name
		if n.Recv.NumFields() > 0 {
			ast.Inspect(n.Recv.List[0].Type, func(part ast.Node) bool {
				if receiver, ok := part.(*ast.Ident); ok && name == n.Name.Name {
					name = receiver.Name + "." + name
				}
				return true
			})
		}
		names = append(names, name)
	case *ast.GenDecl:
		for _, spec := range n.Specs {
			names = append(names, Declared(spec)...)
		}
	case *ast.TypeSpec:
		names = append(names, n.Name.Name)
	case *ast.ValueSpec:
		for _, name := range n.Names {
			names = append(names, name.Name)
		}
	}
	return names
}
