package interpreter

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"hyperlat/notebooks/kernel/internal/cell"
)

// hooks is the name of the package that rewritten code calls. It must have
//
//	Poll()               called in each turn of a loop
//	Enter()              called on entry to each function
//	Go(func())           in place of a go statement
//	Guard(func()) func() around a function that a library starts in a goroutine
const hooks = "_kernel"

// rewriter gives the text of an item's nodes with calls of hooks put in, with
// what yaegi would get wrong written otherwise, and with line directives that keep the cell's positions.
type rewriter struct {
	*cell.Item
	// Constant reports whether a name is that of a constant or of a package.
	Constant func(name string) bool
	// namedResults tells of the function that is being rewritten.
	namedResults bool
}

// Text returns the rewritten text of n.
func (r rewriter) Text(n ast.Node) string {
	switch n := n.(type) {
	case *ast.GoStmt:
		return r.Later(n.Call, "Go")
	case *ast.DeferStmt:
		// Yaegi would read the arguments when the call runs.
		now, call := r.hold(n.Call)
		return "{" + now + "defer " + call + "}"
	case *ast.FuncDecl:
		// Yaegi starts a named result with the value of the variable that the caller
		// assigns to, except in a function literal.
		r.namedResults = namesResults(n.Type)
		if n.Body != nil && r.namedResults {
			return fmt.Sprintf("%s{%s.Enter();return func()%s%s()}", r.Text(n.Type), hooks, r.Text(n.Type.Results), r.Text(n.Body))
		}
	case *ast.FuncLit:
		r.namedResults = namesResults(n.Type)
	case *ast.FuncType:
		// Yaegi would store the argument of an unnamed parameter in some other variable.
		if list := n.Params.List; len(list) > 0 && list[0].Names == nil {
			text, at := "", n.Pos()
			for i, field := range list {
				text, at = fmt.Sprintf("%s%s _parameter%d ", text, r.Span(at, field.Pos()), i), field.Pos()
			}
			return text + r.Span(at, n.End())
		}
	case *ast.BinaryExpr:
		// Among floats, yaegi would take 1/2 for 0.5.
		if n.Op == token.QUO && len(cell.Names(n)) == 0 {
			if v, err := types.Eval(token.NewFileSet(), nil, token.NoPos, types.ExprString(n)); err == nil && v.Type == types.Typ[types.UntypedInt] {
				return "(" + v.Value.ExactString() + ")"
			}
		}
	case *ast.AssignStmt:
		// Yaegi would store the result of a call before it evaluates the other values.
		if n.Tok == token.ASSIGN && len(n.Rhs) > 1 && slices.ContainsFunc(n.Rhs, storesDirectly) {
			return r.tuple(n)
		}
	case *ast.ReturnStmt:
		// Yaegi would set each named result before it evaluates the next.
		if r.namedResults && len(n.Results) > 1 {
			now, values := r.holdAll(n.Results)
			return "{" + now + "return " + strings.Join(values, ",") + "}"
		}
	case *ast.BranchStmt:
		if n.Tok == token.GOTO {
			return hooks + ".Poll();" + r.Span(n.Pos(), n.End())
		}
	}
	var b strings.Builder
	at := n.Pos()
	ast.Inspect(n, func(child ast.Node) bool {
		if child == n {
			return true
		}
		if child == nil || !rewritten(child) || child.Pos() < at {
			return child != nil
		}
		b.WriteString(r.Span(at, child.Pos()))
		text := r.Text(child)
		if hook := hookOf(n, child); hook != "" {
			text = strings.Replace(text, "{", "{"+hooks+hook, 1)
		} else if startsGoroutine(n, child) {
			text = hooks + ".Guard(" + text + ")"
		}
		b.WriteString(text)
		at = child.End()
		return false
	})
	return b.String() + r.Span(at, n.End())
}

// rewritten picks the nodes that Text changes, and their parents.
func rewritten(n ast.Node) bool {
	switch n.(type) {
	case *ast.GoStmt, *ast.DeferStmt, *ast.BranchStmt, *ast.BlockStmt, *ast.ForStmt, *ast.RangeStmt, *ast.FuncLit, *ast.FuncType, *ast.CallExpr, *ast.BinaryExpr,
		*ast.AssignStmt, *ast.ReturnStmt:
		return true
	}
	return false
}

// hookOf returns the call that opens child, if it is the body of parent.
func hookOf(parent, child ast.Node) string {
	if _, ok := child.(*ast.BlockStmt); ok {
		switch parent.(type) {
		case *ast.ForStmt, *ast.RangeStmt:
			return ".Poll();"
		case *ast.FuncDecl, *ast.FuncLit:
			return ".Enter();"
		}
	}
	return ""
}

// startsGoroutine recognises the function literal in a call of WaitGroup.Go.
func startsGoroutine(parent, child ast.Node) bool {
	call, isCall := parent.(*ast.CallExpr)
	literal, isLiteral := child.(*ast.FuncLit)
	if !isCall || !isLiteral || len(call.Args) != 1 || call.Args[0] != child {
		return false
	}
	method, ok := call.Fun.(*ast.SelectorExpr)
	return ok && method.Sel.Name == "Go" && literal.Type.Params.NumFields()+literal.Type.Results.NumFields() == 0
}

// Later returns a statement that evaluates the arguments of call, and hands the
// call itself to a hook.
func (r rewriter) Later(call *ast.CallExpr, hook string) string {
	now, later := r.hold(call)
	return fmt.Sprintf("func(){%s%s.%s(func(){%s})}()", now, hooks, hook, later)
}

// hold returns statements that keep the arguments of a call, and the call with those.
func (r rewriter) hold(call *ast.CallExpr) (statements, later string) {
	callee := r.Text(call.Fun)
	switch call.Fun.(type) {
	case *ast.CallExpr, *ast.IndexExpr:
		statements, callee = r.keep(call.Fun)
	}
	now, args := r.holdAll(call.Args)
	if call.Ellipsis.IsValid() {
		args[len(args)-1] += "..."
	}
	return statements + now, callee + "(" + strings.Join(args, ",") + ")"
}

// tuple returns one simple statement that evaluates all of an assignment's values before it assigns.
func (r rewriter) tuple(n *ast.AssignStmt) string {
	indices := ""
	now, values := r.holdAll(n.Rhs)
	places := make([]string, len(n.Lhs))
	for i, left := range n.Lhs {
		places[i] = r.Text(left)
		// It would read the key of a map after the assignments before it.
		if element, ok := left.(*ast.IndexExpr); ok {
			statement, index := r.holdAll([]ast.Expr{element.Index})
			indices, places[i] = indices+statement, r.Text(element.X)+"["+index[0]+"]"
		}
		// In a tuple, yaegi cannot tell the type of a nil.
		if name, ok := n.Rhs[i].(*ast.Ident); ok && name.Name == "nil" {
			values[i] = fmt.Sprint("_nil", i)
			now += fmt.Sprintf("%s := %s; %[1]s = nil;", values[i], places[i])
		}
	}
	return fmt.Sprintf("func(){%s%s=%s}()", indices+now, strings.Join(places, ","), strings.Join(values, ","))
}

// holdAll returns statements that evaluate expressions in order, and what then stands for each.
func (r rewriter) holdAll(expressions []ast.Expr) (statements string, values []string) {
	for _, e := range expressions {
		if r.untyped(e) {
			values = append(values, r.Text(e))
			continue
		}
		statement, name := r.keep(e)
		statements, values = statements+statement, append(values, name)
	}
	return statements, values
}

func (r rewriter) keep(e ast.Expr) (statement, name string) {
	name = fmt.Sprintf("_held%d", e.Pos())
	return name + " := " + r.Text(e) + ";", name
}

func namesResults(f *ast.FuncType) bool {
	return f.Results.NumFields() > 0 && f.Results.List[0].Names != nil
}

// storesDirectly picks the values that yaegi may compute straight into the variable they are for.
func storesDirectly(e ast.Expr) bool {
	switch e := ast.Unparen(e).(type) {
	case *ast.CallExpr, *ast.CompositeLit:
		return true
	case *ast.UnaryExpr:
		return e.Op == token.ARROW
	}
	return false
}

// untyped reports whether e may take its type from the parameter that it is passed to.
func (r rewriter) untyped(e ast.Expr) bool {
	for name := range cell.Names(e) {
		if name != "nil" && name != "true" && name != "false" && !r.Constant(name) {
			return false
		}
	}
	calls := false
	ast.Inspect(e, func(n ast.Node) bool {
		_, isCall := n.(*ast.CallExpr)
		calls = calls || isCall
		return !calls
	})
	return !calls
}
