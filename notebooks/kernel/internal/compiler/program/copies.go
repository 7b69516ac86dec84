package program

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
)

// The compiler keeps no global variable in a register, which can halve the speed
// of a loop at the top level. So such a loop works on local copies of the
// variables that nothing else can change. It stores each new value in the global
// too, which is cheap, and leaves the global right however the loop ends.

func localCopy(e *entity) string { return mangle(0, e.name) }

// assigned returns what a statement assigns to.
func assigned(n ast.Node) []ast.Expr {
	switch n := n.(type) {
	case *ast.AssignStmt:
		return n.Lhs
	case *ast.IncDecStmt:
		return []ast.Expr{n.X}
	case *ast.RangeStmt:
		return []ast.Expr{n.Key, n.Value}
	}
	return nil
}

func isFunction(n ast.Node) bool {
	switch n.(type) {
	case *ast.FuncDecl, *ast.FuncLit:
		return true
	}
	return false
}

// noteEscapes marks the variables whose address is taken under root, or that a function there assigns to.
func (c *checked) noteEscapes(root ast.Node) {
	ast.PreorderStack(root, nil, func(n ast.Node, parents []ast.Node) bool {
		var escaping []ast.Expr
		switch n := n.(type) {
		case *ast.UnaryExpr:
			if n.Op == token.AND {
				escaping = []ast.Expr{n.X}
			}
		case *ast.SelectorExpr:
			if s := c.info.Selections[n]; s != nil && s.Kind() == types.MethodVal && !isPointer(s.Recv()) && isPointer(s.Obj().(*types.Func).Signature().Recv().Type()) {
				escaping = []ast.Expr{n.X}
			}
		case ast.Stmt:
			if slices.ContainsFunc(parents, isFunction) {
				escaping = assigned(n)
			}
		}
		for _, e := range escaping {
			if v := c.variable(e); v != nil {
				v.escaped = true
			}
		}
		return true
	})
}

func isPointer(t types.Type) bool {
	_, ok := t.Underlying().(*types.Pointer)
	return ok
}

// useCopies makes a statement with a loop use copies, and returns the statements that make them.
func (w *writer) useCopies(statement ast.Stmt) (making template) {
	var (
		hasLoop bool
		names   []*ast.Ident
		stores  []ast.Node
		unfit   = map[*entity]bool{}
	)
	ast.PreorderStack(statement, nil, func(n ast.Node, parents []ast.Node) bool {
		switch n := n.(type) {
		case *ast.FuncLit:
			return false
		case *ast.ForStmt, *ast.RangeStmt:
			hasLoop = true
		case *ast.Ident:
			if w.variable(n) != nil && fitsRegisters(w.info.TypeOf(n)) {
				names = append(names, n)
			}
		}
		if len(parents) > 0 && canBeFollowed(n, parents[len(parents)-1]) {
			stores = append(stores, n)
			return true
		}
		for _, e := range assigned(n) {
			unfit[w.variable(e)] = true
		}
		return true
	})
	copied := map[*entity]bool{}
	for _, name := range names {
		v := w.variable(name)
		if !hasLoop || v.escaped || unfit[v] {
			continue
		}
		if !copied[v] {
			making = join(making, localCopy(v), ":=", v, ";_=", localCopy(v), ";")
		}
		copied[v], w.copies[name] = true, true
	}
	for _, n := range stores {
		for _, e := range assigned(n) {
			if v := w.variable(e); copied[v] {
				w.after[n] = join(w.after[n], ";", v, "=", localCopy(v))
			}
		}
	}
	return making
}

// fitsRegisters picks the types whose values change only as a whole.
func fitsRegisters(t types.Type) bool {
	switch t.Underlying().(type) {
	case *types.Basic, *types.Slice, *types.Pointer, *types.Map:
		return true
	}
	return false
}

// canBeFollowed reports whether n is an assignment after which another statement can be put.
func canBeFollowed(n, parent ast.Node) bool {
	switch n.(type) {
	case *ast.AssignStmt, *ast.IncDecStmt:
		switch parent.(type) {
		case *ast.BlockStmt, *ast.CaseClause:
			return true
		}
	}
	return false
}
