package program

import (
	"go/ast"
	"go/types"
	"slices"
	"strings"

	"hyperlat/notebooks/kernel/internal/cell"
)

func (t *translation) newVariable(name string) *entity {
	return t.newEntity(name, variable, &unit{id: t.next()})
}

// variables translates a var declaration.
func (t *translation) variables(item *cell.Item) error {
	for _, d := range declarationsOf([]*cell.Item{item}) {
		c, n, err := t.checkStatement(d.node, d.line, d.source, nil)
		if err != nil {
			return err
		}
		spec := n.(*ast.DeclStmt).Decl.(*ast.GenDecl).Specs[0].(*ast.ValueSpec)
		t.define(c, d.line, spec.Names, spec.Values)
	}
	return nil
}

// redeclared returns the variables that a := only assigns to, as in Go: those
// that this cell has defined, if there is also one that it has not.
func (t *translation) redeclared(n *ast.AssignStmt) (names []string) {
	anyNew := false
	for _, left := range n.Lhs {
		name, ok := left.(*ast.Ident)
		switch {
		case !ok || name.Name == "_":
		case t.defined[name.Name] && t.scope.names[name.Name].kind == variable:
			names = append(names, name.Name)
		default:
			anyNew = true
		}
	}
	if !anyNew {
		return nil
	}
	return slices.Compact(slices.Sorted(slices.Values(names)))
}

// define makes a checked definition of local variables set global ones. One that
// keeps its type stays the same variable.
func (t *translation) define(c *checked, line int, names []*ast.Ident, values []ast.Expr) {
	var left, clearing template
	var added []*entity
	for _, name := range names {
		if name.Name == "_" {
			left = join(left, ",", "_")
			continue
		}
		object, e := c.info.ObjectOf(name), t.scope.names[name.Name]
		if e == nil || e.kind != variable || !types.Identical(c.pkg.Scope().Lookup(name.Name).Type(), object.Type()) {
			e = t.newVariable(name.Name)
			added = append(added, e)
		}
		c.entities[object], t.defined[name.Name] = e, true
		left, clearing = join(left, ",", e), join(clearing, hook("Clear"), "(&", e, ");")
	}
	w := c.newWriter()
	for _, value := range values {
		c.noteEscapes(value)
		w.makeStoppable(value, false)
	}
	w.describeVariables(names, values)
	if len(values) == 0 {
		t.run(line, clearing)
	} else {
		t.run(line, left[1:], "=", at(c.line(values[0].Pos())), w.list(values))
	}
	for _, e := range added {
		t.scope.names[e.name] = e
	}
}

// describeVariables writes the declarations of those variables that are new.
func (w *writer) describeVariables(names []*ast.Ident, values []ast.Expr) {
	for i, name := range names {
		object := w.info.ObjectOf(name)
		e := w.entities[object]
		if e == nil {
			continue
		}
		if len(values) == len(names) {
			if literal, ok := values[i].(*ast.FuncLit); ok {
				w.uses = map[string]*entity{}
				w.text(literal)
				e.unit.uses = w.uses
			}
		}
		if e.unit.head != nil {
			continue
		}
		// A type that cannot be written is inferred. The initialisers of a cell's package never run.
		switch source := w.spell(object.Type()); {
		case source != nil:
			e.unit.head = join("var ", e, " ", source)
		case len(values) == len(names):
			e.unit.head = join("var ", e, "=", w.text(values[i]))
		default:
			e.unit.head = join("var ", strings.Repeat("_,", i), e, strings.Repeat(",_", len(names)-1-i), "=", w.list(values))
		}
	}
}
