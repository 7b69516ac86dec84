package program

import (
	"go/ast"
	"go/token"
	"go/types"
)

// A loop's check never returns to the loop, so it costs no saving of registers.
var (
	loopCheck  = join("if ", hook("Stop"), ".Load(){for{", hook("Halt"), "()}};")
	entryCheck = join("if ", hook("Alert"), ".Load(){", hook("Enter"), "()};")
)

// makeStoppable has the code under n look for an interrupt in its loops and
// recursions, and guards the goroutines that it starts. Late says that n is a
// method of an earlier type, which earlier functions may call.
func (w *writer) makeStoppable(n ast.Node, late bool) {
	for n := range ast.Preorder(n) {
		switch n := n.(type) {
		case *ast.ForStmt:
			w.inside[n.Body] = loopCheck
		case *ast.RangeStmt:
			if !w.isBrief(n) {
				w.inside[n.Body] = loopCheck
			}
		case *ast.BranchStmt:
			if n.Tok == token.GOTO {
				w.before[n] = loopCheck
			}
		case *ast.FuncDecl:
			if w.mayRecur(n, late) {
				w.inside[n.Body] = entryCheck
			}
		case *ast.FuncLit:
			if w.mayRecur(n, false) {
				w.inside[n.Body] = entryCheck
			}
		case *ast.GoStmt:
			w.guardCall(n.Call)
		case *ast.CallExpr:
			if w.calls(n, "time.AfterFunc") || w.calls(n, "context.AfterFunc") || w.calls(n, "(*sync.WaitGroup).Go") {
				w.guard(n.Args[len(n.Args)-1], nil)
			}
		}
	}
}

// isBrief picks the innermost loops of arithmetic over a slice, which end soon
// in any case, and which a check would slow the most.
func (w *writer) isBrief(loop *ast.RangeStmt) bool {
	switch w.info.TypeOf(loop.X).Underlying().(type) {
	case *types.Slice, *types.Array:
	default:
		return false
	}
	for n := range ast.Preorder(loop.Body) {
		switch n := n.(type) {
		case *ast.ForStmt, *ast.RangeStmt:
			return false
		case *ast.CallExpr:
			if w.isCall(n) && !w.calls(n, "math.") {
				return false
			}
		}
	}
	return true
}

// mayRecur picks at least one function of every cycle of calls. It leaves out
// those that call only math and functions declared before them, so that the
// compiler can still inline them.
func (w *writer) mayRecur(f ast.Node, late bool) bool {
	for n := range ast.Preorder(f) {
		switch n := n.(type) {
		case *ast.RangeStmt:
			if _, isFunc := w.info.TypeOf(n.X).Underlying().(*types.Signature); isFunc {
				return true
			}
		case *ast.CallExpr:
			if w.isCall(n) && !w.calls(n, "math.") && (late || !w.declaredBefore(w.function(n), f.Pos())) {
				return true
			}
		}
	}
	return false
}

func (w *writer) declaredBefore(f *types.Func, pos token.Pos) bool {
	if f == nil || f.Pkg() != w.pkg {
		return false
	}
	receiver := f.Signature().Recv()
	return f.Pos() < pos && (receiver == nil || !types.IsInterface(receiver.Type()))
}

// guardCall guards the function of a go statement.
func (w *writer) guardCall(call *ast.CallExpr) {
	if !w.isCall(call) {
		return
	}
	// A generic function is a value only once its type is known.
	var signature template
	if instance, ok := w.info.Instances[w.callee(call)]; ok {
		signature = w.spell(instance.Type)
		if signature == nil {
			return
		}
		signature = join("[", signature, "]")
	}
	w.guard(call.Fun, signature)
}

func (w *writer) guard(f ast.Expr, typeArgument template) {
	w.before[f], w.after[f] = join(hook("Guarded"), typeArgument, "("), join(")")
}
