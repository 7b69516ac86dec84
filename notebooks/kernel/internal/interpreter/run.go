package interpreter

import (
	"context"
	"fmt"
	"go/ast"
	"go/token"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"hyperlat/notebooks/kernel/internal/cell"
	"hyperlat/notebooks/kernel/internal/display"
	"hyperlat/notebooks/kernel/internal/engine"
)

// run is the execution of one cell.
type run struct {
	*Session
	epoch *engine.Epoch
	// items holds those still to run.
	items   []*cell.Item
	stale   []staleUse
	hasMain bool
}

func (r *run) all() (result display.Bundle, failure *engine.Error) {
	for len(r.items) > 0 {
		item := r.items[0]
		err := context.Cause(r.epoch)
		if err == nil {
			result, err = r.next()
		}
		if err != nil {
			return nil, r.explain(err, item.Line())
		}
	}
	if r.hasMain {
		if err := r.eval(mainName + "()"); err != nil {
			return nil, r.explain(err, 0)
		}
	}
	return result, nil
}

func (r *run) rewriter(item *cell.Item) rewriter {
	local := map[string]bool{}
	ast.Inspect(item.Node, func(n ast.Node) bool {
		if decl, ok := n.(*ast.GenDecl); ok && decl.Tok == token.CONST {
			for _, name := range cell.Declared(decl) {
				local[name] = true
			}
		}
		return true
	})
	return rewriter{Item: item, Constant: func(name string) bool {
		return local[name] || r.imports[name] != "" || r.names[name] != nil && r.names[name].kind == constant
	}}
}

// next runs one item, or several declarations that may refer to each other.
func (r *run) next() (display.Bundle, error) {
	count := cell.Group(r.items)
	group := r.items[:max(count, 1)]
	r.items = r.items[len(group):]
	if count > 0 {
		return nil, r.declare(group)
	}
	w := r.rewriter(group[0])
	switch n := w.Node.(type) {
	case *ast.GenDecl:
		for _, spec := range n.Specs {
			if err := r.specification(w, spec); err != nil {
				return nil, err
			}
		}
		return nil, nil
	case *ast.ExprStmt:
		return r.expression(w, n.X)
	case *ast.AssignStmt:
		return nil, r.assignment(w, n)
	case *ast.DeferStmt:
		return nil, r.statement(w.Later(n.Call, "Defer"))
	case *ast.ReturnStmt:
		r.items = nil
		return nil, nil
	}
	return nil, r.statement(w.Text(w.Node))
}

// inFunction wraps a statement. At yaegi's top level, the variables of a for or
// an if would replace global ones.
func inFunction(statement string) string { return "(func(){" + statement + "\n})()" }

func (r *run) statement(text string) error { return r.eval(inFunction(text)) }

func (r *run) assignment(w rewriter, n *ast.AssignStmt) error {
	var names []string
	for _, left := range n.Lhs {
		if name, ok := left.(*ast.Ident); ok {
			names = append(names, name.Name)
		} else if n.Tok == token.DEFINE {
			return refuse("non-name on the left side of :=")
		}
	}
	var err error
	if n.Tok == token.DEFINE {
		err = r.define(w, names, nil, n.Rhs)
	} else {
		err = r.statement(w.Text(n))
	}
	last, named := n.Lhs[len(n.Lhs)-1].(*ast.Ident)
	call, called := n.Rhs[len(n.Rhs)-1].(*ast.CallExpr)
	if err != nil || !named || !called || last.Name == "_" || cell.ReadLater(r.items, last.Name) || r.calls(call, "errors", "") || r.calls(call, "fmt", "Errorf") {
		return err
	}
	return r.raise(last.Name)
}

// raise returns the value of a variable if that is an error.
func (r *run) raise(name string) error {
	value, err := r.value(name)
	if failure, ok := value.(error); ok && err == nil {
		return fmt.Errorf("%v", failure)
	}
	return err
}

// calls reports whether call is of a function of a package, whose name has the prefix.
func (r *run) calls(call *ast.CallExpr, path, prefix string) bool {
	selector, ok := call.Fun.(*ast.SelectorExpr)
	if !ok {
		return false
	}
	from, ok := selector.X.(*ast.Ident)
	return ok && r.imports[from.Name] == path && strings.HasPrefix(selector.Sel.Name, prefix)
}

// expression evaluates e, raises a trailing error, and shows the rest if e ends the cell.
func (r *run) expression(w rewriter, e ast.Expr) (display.Bundle, error) {
	count := 1
	if call, ok := ast.Unparen(e).(*ast.CallExpr); ok {
		if count = r.results(w, call); count == 0 || r.calls(call, "fmt", "Print") || r.calls(call, "fmt", "Fprint") {
			return nil, r.statement(w.Text(e))
		}
	}
	values, err := r.temporaries(w, count, nil, []ast.Expr{e})
	if err != nil {
		return nil, err
	}
	defer r.release(values)
	if err := r.raise(values[count-1]); err != nil || len(r.items) > 0 || w.Quiet {
		return nil, err
	}
	return r.show(values)
}

var mismatch = regexp.MustCompile(`assignment mismatch: .* returns (\d+) values?`)

// results returns the number of a call's results. Yaegi tells it only in the
// error for an assignment to too many variables.
func (r *run) results(w rewriter, call *ast.CallExpr) int {
	switch callee := ast.Unparen(call.Fun).(type) {
	case *ast.ArrayType, *ast.MapType, *ast.FuncType, *ast.ChanType, *ast.InterfaceType, *ast.StarExpr:
		return 1
	case *ast.Ident:
		if d := r.names[callee.Name]; d == nil && slices.Contains([]string{"close", "delete", "panic", "print", "println"}, callee.Name) {
			return 0
		} else if d == nil || d.kind == namedType {
			return 1
		}
	}
	_, err := r.compile(inFunction(strings.Repeat("_,", 31) + "_v :=" + w.Text(call)))
	if m := mismatch.FindStringSubmatch(fmt.Sprint(err)); m != nil {
		count, _ := strconv.Atoi(m[1])
		return count
	}
	return 1
}
