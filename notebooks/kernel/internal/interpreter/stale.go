package interpreter

import (
	"fmt"
	"go/ast"
	"go/token"
	"slices"

	"hyperlat/notebooks/kernel/internal/cell"
	"hyperlat/notebooks/kernel/internal/engine"
)

// freeNames returns the names that a function takes from outside. One that it
// also declares, in any block, is left out.
func freeNames(f ast.Node) map[string]bool {
	names := cell.Names(f)
	ast.Inspect(f, func(n ast.Node) bool {
		var own []ast.Expr
		switch n := n.(type) {
		case *ast.AssignStmt:
			if n.Tok == token.DEFINE {
				own = n.Lhs
			}
		case *ast.RangeStmt:
			own = []ast.Expr{n.Key, n.Value}
		case *ast.Field:
			for _, name := range n.Names {
				own = append(own, name)
			}
		case *ast.ValueSpec:
			for _, name := range n.Names {
				own = append(own, name)
			}
		}
		for _, e := range own {
			if name, ok := e.(*ast.Ident); ok {
				delete(names, name.Name)
			}
		}
		return true
	})
	return names
}

// replace notes the functions that keep the old meaning of a name.
func (r *run) replace(name string) {
	if r.names[name] == nil {
		return
	}
	for user, d := range r.names {
		if d.uses[name] && user != name {
			r.stale = append(r.stale, staleUse{user, name, d})
		}
	}
}

type staleUse struct {
	user, name string
	definition *definition
}

// warnOfStale names those that the cell has not gone on to define again.
func (r *run) warnOfStale() {
	var lines []string
	for _, use := range r.stale {
		if r.names[use.user] == use.definition {
			lines = append(lines, engine.StaleNote(use.user, use.name))
		}
	}
	slices.Sort(lines)
	for _, line := range slices.Compact(lines) {
		fmt.Fprint(r.out.Stderr, line)
	}
}
