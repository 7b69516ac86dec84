package program

import (
	"fmt"
	"go/ast"
	"go/token"
	"maps"
	"slices"
	"strconv"

	"hyperlat/notebooks/kernel/internal/cell"
)

// runner is the parameter of a cell's function, a hooks.Cell.
const runner = mark + "00" + mark + "cell"

// translation is the work on one cell.
type translation struct {
	*Program
	scope scope
	items []*cell.Item
	// declared holds all that the cell declares, and defined the variables that it has set up so far.
	declared []string
	defined  map[string]bool
	hasGoto  bool

	body  template
	steps []step
}

func (p *Program) begin(items []*cell.Item) *translation {
	t := &translation{Program: p, scope: p.scope.clone(), items: items, defined: map[string]bool{}, steps: []step{{scope: p.scope}}}
	for _, item := range items {
		t.declared = append(t.declared, cell.Declared(item.Node)...)
		ast.Inspect(item.Node, func(n ast.Node) bool {
			branch, ok := n.(*ast.BranchStmt)
			t.hasGoto = t.hasGoto || ok && branch.Tok == token.GOTO
			return !isFunction(n)
		})
	}
	return t
}

func (t *translation) onlyDeclares() bool {
	return !slices.ContainsFunc(t.items, func(item *cell.Item) bool {
		_, isStatement := item.Node.(ast.Stmt)
		return isStatement
	})
}

// isFile reports whether the cell is a whole program.
func (t *translation) isFile() bool { return t.onlyDeclares() && slices.Contains(t.declared, "main") }

// run adds a statement to the cell's function, as a step of its own.
func (t *translation) run(line int, statement ...any) {
	t.body = join(t.body, at(line), t.step(line), join(statement...), "\n")
}

func (t *translation) step(line int) string {
	t.steps = append(t.steps, step{t.scope.clone(), line})
	return fmt.Sprintf("%s.Step(%d);", runner, len(t.steps)-1)
}

// inOrder translates the items from the top.
func (t *translation) inOrder() error {
	for rest := t.items; len(rest) > 0; {
		count := cell.Group(rest)
		group := rest[:max(count, 1)]
		rest = rest[len(group):]
		var err error
		switch n, _ := group[0].Node.(*ast.GenDecl); {
		case count > 0:
			err = t.declare(group)
		case n == nil:
			err = t.statement(group[0], rest)
		case n.Tok == token.IMPORT:
			err = t.imports(group[0])
		default:
			err = t.variables(group[0])
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// asFile translates a cell of declarations by the rules of a Go file.
func (t *translation) asFile() error {
	var declarations []*cell.Item
	for _, item := range t.items {
		if len(Imports(item)) == 0 {
			declarations = append(declarations, item)
		} else if err := t.imports(item); err != nil {
			return err
		}
	}
	return t.declare(declarations)
}

// Import is one line of an import declaration.
type Import struct {
	Name, Path string
	Line       int
}

// Imports returns what an item imports.
func Imports(item *cell.Item) (imports []Import) {
	n, ok := item.Node.(*ast.GenDecl)
	if !ok || n.Tok != token.IMPORT {
		return nil
	}
	for _, spec := range n.Specs {
		spec := spec.(*ast.ImportSpec)
		i := Import{Line: item.LineOf(spec)}
		i.Path, _ = strconv.Unquote(spec.Path.Value) // the parser has checked it
		if spec.Name != nil {
			i.Name = spec.Name.Name
		}
		imports = append(imports, i)
	}
	return imports
}

func (t *translation) imports(item *cell.Item) error {
	for _, i := range Imports(item) {
		pkg, err := t.importer.Import(i.Path)
		if err != nil {
			return &Error{i.Line, err.Error()}
		}
		if pkg.Name() == "main" {
			return &Error{i.Line, fmt.Sprintf("%q is a program, not a package that can be imported", i.Path)}
		}
		e := &entity{name: i.Name, kind: imported, path: i.Path}
		if e.name == "" {
			e.name = pkg.Name()
		}
		same := func(old *entity) bool { return old != nil && *old == *e }
		switch {
		case same(t.scope.names[e.name]) || slices.ContainsFunc(t.scope.unnamed, same):
		case e.name == "." || e.name == "_":
			t.scope.unnamed = append(slices.Clip(t.scope.unnamed), e)
		default:
			t.scope.names[e.name] = e
		}
	}
	return nil
}

// finish ends the cell with a call of its func main, if it has one.
func (t *translation) finish() *Cell {
	if main := t.scope.names["main"]; slices.Contains(t.declared, "main") && main.kind == function {
		t.run(1, main, "()")
	}
	last := t.step(0)
	c := &Cell{steps: t.steps}
	if t.body == nil {
		return c
	}
	c.Entry = mangle(t.next(), "cell")
	c.Imports = []string{"sync/atomic"} // for the checks in loops
	for _, e := range slices.AppendSeq(slices.Clone(t.scope.unnamed), maps.Values(t.scope.names)) {
		if e.kind == imported {
			c.Imports = append(c.Imports, e.path)
		}
	}
	slices.Sort(c.Imports)
	t.emit(c, join("func ", c.Entry, "(", runner, " ", hook("Cell"), "){", t.body, last, "}"))
	return c
}
