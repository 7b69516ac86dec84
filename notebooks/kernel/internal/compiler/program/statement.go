package program

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"strings"

	"hyperlat/notebooks/kernel/internal/cell"
)

// checkStatement checks a statement inside a function, in whose block the variables
// of the given names are declared too. It returns the checked form of the statement.
func (t *translation) checkStatement(original ast.Node, line int, source string, redeclared []string) (*checked, ast.Stmt, error) {
	prelude := ""
	for _, name := range redeclared {
		prelude += name + ":=" + name + ";"
	}
	c := t.check(t.scope, cell.Names(original), "func _(){"+prelude+at(line)+source+"\n}")
	f := c.decls[0].(*ast.FuncDecl)
	n, locals := f.Body.List[len(redeclared)], c.info.Scopes[f.Type]
	return c, n, c.failure(func(e types.Error) bool {
		if name, ok := strings.CutPrefix(e.Msg, "declared and not used: "); ok {
			return locals.Lookup(name) != nil && locals.Lookup(name).Pos() == e.Pos
		}
		// Only an expression at the top level is within its own statement and no other.
		x, ok := n.(*ast.ExprStmt)
		return ok && strings.HasSuffix(e.Msg, " is not used") && !insideFunction(x, e.Pos)
	})
}

func insideFunction(root ast.Node, pos token.Pos) bool {
	for n := range ast.Preorder(root) {
		if isFunction(n) && n.Pos() < pos && pos < n.End() {
			return true
		}
	}
	return false
}

// statement translates an item, which the rest of the cell follows.
func (t *translation) statement(item *cell.Item, rest []*cell.Item) error {
	var redeclared []string
	if n, ok := item.Node.(*ast.AssignStmt); ok && n.Tok == token.DEFINE {
		redeclared = t.redeclared(n)
	}
	line := item.Line()
	c, n, err := t.checkStatement(item.Node, line, item.Source(), redeclared)
	if err != nil && redeclared != nil {
		c, n, err = t.checkStatement(item.Node, line, item.Source(), nil)
	}
	if err != nil {
		return err
	}
	assignment, assigns := n.(*ast.AssignStmt)
	if assigns && assignment.Tok == token.DEFINE {
		names := make([]*ast.Ident, len(assignment.Lhs))
		for i, left := range assignment.Lhs {
			names[i] = left.(*ast.Ident)
		}
		t.define(c, line, names, assignment.Rhs)
	} else if err := t.plain(c, line, n, len(rest) == 0 && !item.Quiet); err != nil {
		return err
	}
	if assigns {
		t.raiseUnread(c, line, assignment, rest)
	}
	return nil
}

// plain translates a statement that defines nothing.
func (t *translation) plain(c *checked, line int, n ast.Stmt, shown bool) error {
	w := c.newWriter()
	c.noteEscapes(n)
	w.makeStoppable(n, false)
	switch n := n.(type) {
	case *ast.ExprStmt:
		t.run(line, w.expression(n.X, shown))
		return nil
	case *ast.LabeledStmt:
		_, declares := n.Stmt.(*ast.DeclStmt)
		if assignment, ok := n.Stmt.(*ast.AssignStmt); declares || ok && assignment.Tok == token.DEFINE {
			return &Error{line, "at the top level a declaration cannot have a label; put a ; after the label"}
		}
	}
	if t.hasGoto {
		t.run(line, w.text(n)) // a block would hide its label
	} else {
		t.run(line, "{", w.useCopies(n), w.text(n), "\n}")
	}
	return nil
}

var errorInterface = types.Universe.Lookup("error").Type().Underlying().(*types.Interface)

// isError picks the types of the results that report a failure.
func isError(t types.Type) bool {
	return types.Implements(t, errorInterface) && (types.IsInterface(t) || isPointer(t))
}

func raise(err any) template { return join("if ", runner, ".Failed(", err, "){return};") }

// raiseUnread stops the cell at an error that a call has assigned and that the cell does not go on to read.
func (t *translation) raiseUnread(c *checked, line int, n *ast.AssignStmt, rest []*cell.Item) {
	last := n.Lhs[len(n.Lhs)-1]
	call, called := n.Rhs[len(n.Rhs)-1].(*ast.CallExpr)
	v := c.variable(last)
	if v == nil || !called || !c.isCall(call) || !isError(c.info.TypeOf(last)) {
		return
	}
	if !cell.ReadLater(rest, v.name) && !c.calls(call, "errors.") && !c.calls(call, "fmt.Errorf") {
		t.run(line, raise(v))
	}
}

// expression evaluates e, raises a call's trailing error, and may show the other values.
func (w *writer) expression(e ast.Expr, shown bool) template {
	call, called := ast.Unparen(e).(*ast.CallExpr)
	switch {
	case w.info.Types[e].IsVoid() || called && (w.calls(call, "fmt.Print") || w.calls(call, "fmt.Fprint")):
		return w.text(e)
	case (!called || !w.isCall(call)) && shown:
		return join(runner, ".Show(", w.text(e), ")")
	case !called || !w.isCall(call):
		return join("_=", w.text(e))
	}
	last, count := w.info.TypeOf(e), 1
	if tuple, ok := last.(*types.Tuple); ok {
		last, count = tuple.At(tuple.Len()-1).Type(), tuple.Len()
	}
	names := make([]string, count)
	for i := range names {
		names[i] = fmt.Sprint(runner, i)
	}
	all := strings.Join(names, ",")
	t := join("{", all, ":=", w.text(e), ";", strings.Repeat("_,", count-1), "_=", all, ";")
	if isError(last) {
		t, names = join(t, raise(names[count-1])), names[:count-1]
	}
	if shown {
		t = join(t, runner, ".Show(", strings.Join(names, ","), ")")
	}
	return join(t, "}")
}
