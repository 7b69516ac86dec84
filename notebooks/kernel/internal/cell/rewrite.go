package cell

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"strings"
)

// Hooks is the name of the package that rewritten code calls. It must have
//
//	Poll()               called in each turn of a loop
//	Enter()              called on entry to each function
//	Go(func())           in place of a go statement
//	Guard(func()) func() around a function that a library starts in a goroutine
const Hooks = "_kernel"

// Rewriter gives the text of an item's nodes with calls of Hooks put in, with
// what yaegi would get wrong written otherwise, and with line directives that keep the cell's positions.
type Rewriter struct {
	*Item
	// Constant reports whether a name is that of a constant or of a package.
	Constant func(name string) bool
}

// Text returns the rewritten text of n.
func (r Rewriter) Text(n ast.Node) string {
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
		if results := n.Type.Results; n.Body != nil && results.NumFields() > 0 && results.List[0].Names != nil {
			return fmt.Sprintf("%s{%s.Enter();return func()%s%s()}", r.Text(n.Type), Hooks, r.Text(results), r.Text(n.Body))
		}
	case *ast.FuncType:
		// Yaegi would store the argument of an unnamed parameter in some other variable.
		if list := n.Params.List; len(list) > 0 && list[0].Names == nil {
			text, at := "", n.Pos()
			for i, field := range list {
				text, at = fmt.Sprintf("%s%s _parameter%d ", text, r.span(at, field.Pos()), i), field.Pos()
			}
			return text + r.span(at, n.End())
		}
	case *ast.BinaryExpr:
		// Among floats, yaegi would take 1/2 for 0.5.
		if n.Op == token.QUO && len(Names(n)) == 0 {
			if v, err := types.Eval(token.NewFileSet(), nil, token.NoPos, types.ExprString(n)); err == nil && v.Type == types.Typ[types.UntypedInt] {
				return "(" + v.Value.ExactString() + ")"
			}
		}
	case *ast.BranchStmt:
		if n.Tok == token.GOTO {
			return Hooks + ".Poll();" + r.span(n.Pos(), n.End())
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
		b.WriteString(r.span(at, child.Pos()))
		text := r.Text(child)
		if hook := hookOf(n, child); hook != "" {
			text = strings.Replace(text, "{", "{"+Hooks+hook, 1)
		} else if startsGoroutine(n, child) {
			text = Hooks + ".Guard(" + text + ")"
		}
		b.WriteString(text)
		at = child.End()
		return false
	})
	return b.String() + r.span(at, n.End())
}

// rewritten picks the nodes that Text changes, and their parents.
func rewritten(n ast.Node) bool {
	switch n.(type) {
	case *ast.GoStmt, *ast.DeferStmt, *ast.BranchStmt, *ast.BlockStmt, *ast.ForStmt, *ast.RangeStmt, *ast.FuncLit, *ast.FuncType, *ast.CallExpr, *ast.BinaryExpr:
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
func (r Rewriter) Later(call *ast.CallExpr, hook string) string {
	now, later := r.hold(call)
	return fmt.Sprintf("func(){%s%s.%s(func(){%s})}()", now, Hooks, hook, later)
}

// hold returns statements that keep the arguments of a call, and the call with those.
func (r Rewriter) hold(call *ast.CallExpr) (statements, later string) {
	var now strings.Builder
	hold := func(e ast.Expr) string {
		name := fmt.Sprintf("_held%d", e.Pos())
		fmt.Fprintf(&now, "%s := %s;", name, r.Text(e))
		return name
	}
	callee := r.Text(call.Fun)
	switch call.Fun.(type) {
	case *ast.CallExpr, *ast.IndexExpr:
		callee = hold(call.Fun)
	}
	args := make([]string, len(call.Args))
	for i, arg := range call.Args {
		if r.untyped(arg) {
			args[i] = r.Text(arg)
		} else {
			args[i] = hold(arg)
		}
	}
	if call.Ellipsis.IsValid() {
		args[len(args)-1] += "..."
	}
	return now.String(), callee + "(" + strings.Join(args, ",") + ")"
}

// untyped reports whether e may take its type from the parameter that it is passed to.
func (r Rewriter) untyped(e ast.Expr) bool {
	for name := range Names(e) {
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

// span returns the source between two positions.
func (r Rewriter) span(from, to token.Pos) string {
	if from >= to {
		return ""
	}
	at, origin := r.file.PositionFor(from, false), r.file.PositionFor(r.Node.Pos(), false)
	if at.Line == origin.Line {
		at.Column += r.column - origin.Column
	}
	return fmt.Sprintf(" /*line :%d:%d*/%s", r.line+at.Line-origin.Line, at.Column, r.source[at.Offset:r.file.Offset(to)])
}
