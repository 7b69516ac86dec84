package program

import (
	"go/ast"
	"go/token"
	"go/types"
	"maps"
	"slices"
	"strings"

	"hyperlat/notebooks/kernel/internal/cell"
)

// declaration is the source of what will be one unit.
type declaration struct {
	source string
	line   int
	node   ast.Node
	names  []string
}

// declarationsOf takes groups apart, but for those of constants, which iota holds together.
func declarationsOf(items []*cell.Item) (all []declaration) {
	for _, item := range items {
		n, ok := item.Node.(*ast.GenDecl)
		if !ok || n.Tok == token.CONST {
			all = append(all, declaration{item.Source(), item.Line(), item.Node, cell.Declared(item.Node)})
			continue
		}
		for _, spec := range n.Specs {
			all = append(all, declaration{n.Tok.String() + " " + item.SourceOf(spec), item.LineOf(spec), spec, cell.Declared(spec)})
		}
	}
	return all
}

// unitOf returns the unit that declares a name or a "Type.Method", or nil.
func (s scope) unitOf(name string) *unit {
	name, method, isMethod := strings.Cut(name, ".")
	switch e := s.names[name]; {
	case e == nil:
		return nil
	case isMethod:
		return s.methods[e][method]
	default:
		return e.unit
	}
}

// changed leaves out the declarations that say again just what is in force, so
// that running a cell again keeps its types, and the variables of those types.
func (t *translation) changed(all []declaration) []declaration {
	isNew, newNames := make([]bool, len(all)), map[string]bool{}
	differs := func(d declaration) bool {
		names := slices.DeleteFunc(slices.Clone(d.names), func(name string) bool { return name == "_" })
		for _, name := range names {
			u := t.scope.unitOf(name)
			if u == nil || u.source != d.source {
				return true
			}
			for used, e := range u.uses {
				if t.scope.names[used] != e || newNames[used] {
					return true
				}
			}
		}
		return len(names) == 0
	}
	for again := true; again; {
		again = false
		for i, d := range all {
			if isNew[i] || !differs(d) {
				continue
			}
			isNew[i], again = true, true
			for _, name := range d.names {
				newNames[name] = true
			}
		}
	}
	var changed []declaration
	for i, d := range all {
		if isNew[i] {
			changed = append(changed, d)
		}
	}
	return changed
}

// forget removes what the declarations replace. A type that is declared again
// keeps only the methods that the same cell has.
func (t *translation) forget(all, changed []declaration) {
	dropMethods := func(receiver string, drop func(method string) bool) {
		if e := t.scope.names[receiver]; e != nil {
			methods := maps.Clone(t.scope.methods[e])
			maps.DeleteFunc(methods, func(method string, _ *unit) bool { return drop(method) })
			t.scope.methods[e] = methods
		}
	}
	for _, d := range changed {
		for _, name := range d.names {
			delete(t.scope.names, name)
		}
	}
	for _, d := range changed {
		for _, name := range d.names {
			if receiver, method, isMethod := strings.Cut(name, "."); isMethod {
				dropMethods(receiver, func(old string) bool { return old == method })
			}
		}
	}
	for _, d := range all {
		if _, isType := d.node.(*ast.TypeSpec); isType {
			dropMethods(d.names[0], func(old string) bool { return !slices.Contains(t.declared, d.names[0]+"."+old) })
		}
	}
}

// declare translates declarations that may refer to each other.
func (t *translation) declare(items []*cell.Item) error {
	all := declarationsOf(items)
	changed, before := t.changed(all), t.scope.clone()
	t.forget(all, changed)
	source, names := "", map[string]bool{}
	for _, d := range changed {
		source += at(d.line) + d.source
		maps.Copy(names, cell.Names(d.node))
	}
	c := t.check(t.scope, names, source)
	if err := c.failure(func(types.Error) bool { return false }); err != nil {
		t.scope = before
		return err
	}

	first := t.serial
	units := make([]*unit, len(changed))
	for i, d := range changed {
		units[i] = &unit{id: t.next(), source: d.source}
		t.bind(c, c.decls[i], units[i])
	}
	var inits []*ast.FuncDecl
	for i, n := range c.decls {
		w, u := c.newWriter(), units[i]
		c.noteEscapes(n)
		switch n := n.(type) {
		case *ast.FuncDecl:
			receiver := c.receiver(n)
			w.makeStoppable(n, receiver != nil && receiver.id <= first)
			signature := *n
			signature.Body = nil
			u.head, u.body = join(at(changed[i].line), w.text(&signature)), w.text(n.Body)
			if receiver != nil {
				methods := map[string]*unit{n.Name.Name: u}
				maps.Copy(methods, t.scope.methods[receiver])
				t.scope.methods[receiver] = methods
			} else if n.Name.Name == "init" {
				inits = append(inits, n)
			}
		case *ast.GenDecl:
			if n.Tok == token.VAR {
				spec := n.Specs[0].(*ast.ValueSpec)
				w.makeStoppable(spec, false)
				w.describeVariables(spec.Names, spec.Values)
				continue
			}
			u.head = join(at(changed[i].line), w.text(n))
		}
		u.uses = w.uses
	}
	t.initialise(c, inits)
	return nil
}

// bind makes the entities of a checked declaration.
func (t *translation) bind(c *checked, n ast.Decl, u *unit) {
	if f, ok := n.(*ast.FuncDecl); ok && (f.Recv != nil || f.Name.Name == "init") {
		return
	}
	for _, name := range cell.Declared(n) {
		object := c.pkg.Scope().Lookup(name)
		switch object.(type) {
		case nil: // the name is _
			continue
		case *types.Const:
			c.entities[object] = t.newEntity(name, constant, u)
		case *types.Func:
			c.entities[object] = t.newEntity(name, function, u)
		case *types.TypeName:
			c.entities[object] = t.newEntity(name, namedType, u)
		default:
			c.entities[object] = t.newVariable(name)
		}
		t.scope.names[name] = c.entities[object]
	}
}

// receiver returns the type of a method, and nil for a function.
func (c *checked) receiver(f *ast.FuncDecl) *entity {
	if f.Recv == nil {
		return nil
	}
	receiver := types.Unalias(c.info.TypeOf(f.Recv.List[0].Type))
	if pointer, ok := receiver.(*types.Pointer); ok {
		receiver = types.Unalias(pointer.Elem())
	}
	return c.entities[TypeName(receiver)]
}

// initialise runs the initialisers of a file's variables in Go's order, and then its functions init.
func (t *translation) initialise(c *checked, inits []*ast.FuncDecl) {
	w := c.newWriter()
	for _, init := range c.info.InitOrder {
		if init.Rhs.Pos() < c.file.Pos() {
			continue
		}
		var left template
		for _, v := range init.Lhs {
			if e := c.entities[v]; e != nil {
				left = join(left, ",", e)
			} else {
				left = join(left, ",", "_")
			}
		}
		w.makeStoppable(init.Rhs, false)
		t.run(c.line(init.Rhs.Pos()), left[1:], "=", w.text(init.Rhs))
	}
	for _, f := range inits {
		w.makeStoppable(f, false)
		t.run(c.line(f.Pos()), "func()", w.text(f.Body), "()")
	}
}
