// Package program translates cells into Go files.
//
// Each cell becomes a package main with a function for its statements, and with
// the earlier declarations that those need, repeated. One package path for all
// cells lets them share unexported fields and methods. The dynamic loader binds
// a symbol to the first plugin that defines it, so a repeated variable or type
// is the very same one. In return, a symbol must never stand for two things:
// see emit.go.
package program

import (
	"go/types"
	"maps"
	"slices"

	"hyperlat/notebooks/kernel/internal/cell"
	"hyperlat/notebooks/kernel/internal/engine"
)

// Hooks is the import path of the package that translated code calls.
const Hooks = "hyperlat/notebooks/kernel/internal/compiler/hooks"

type kind int

const (
	variable kind = iota
	constant
	function
	namedType
	imported
)

// entity is one meaning of a global name. Defining the name again makes another.
type entity struct {
	name string
	kind kind
	id   int
	unit *unit  // that declares it, for all but imports
	path string // of an import
	// escaped says that a variable may change other than by a statement at the top level.
	escaped bool
}

// unit is one declaration.
type unit struct {
	id     int
	source string
	// body is that of a function, which checks of later cells can do without.
	head, body template
	entities   []*entity
	// uses holds what each global name in the source meant, with nil for a predeclared one.
	uses map[string]*entity
}

// scope is what names mean at one moment. The inner maps and the slice are never changed.
type scope struct {
	names   map[string]*entity
	methods map[*entity]map[string]*unit
	// unnamed holds the imports under the names . and _.
	unnamed []*entity
}

func (s scope) clone() scope { return scope{maps.Clone(s.names), maps.Clone(s.methods), s.unnamed} }

// Program is the declarations of the cells that have run.
type Program struct {
	importer types.Importer
	scope    scope
	serial   int

	// symbols and typeNames hold what plugins have defined.
	symbols    map[version]symbol
	typeNames  map[string]*entity
	localTypes int
	packages   map[string]int
}

// New returns a program whose only name is Display.
func New(importer types.Importer) *Program {
	p := &Program{
		importer: importer, symbols: map[version]symbol{}, typeNames: map[string]*entity{}, packages: map[string]int{},
		scope: scope{names: map[string]*entity{}, methods: map[*entity]map[string]*unit{}},
	}
	u := &unit{id: p.next(), source: engine.DisplayDoc}
	e := p.newEntity("Display", function, u)
	u.head, u.body = join("func ", e, "(values ...interface{})"), join("{", hook("Display"), "(values...)}")
	p.scope.names[e.name] = e
	return p
}

func (p *Program) next() int {
	p.serial++
	return p.serial
}

func (p *Program) newEntity(name string, k kind, u *unit) *entity {
	e := &entity{name: name, kind: k, id: p.next(), unit: u}
	u.entities = append(u.entities, e)
	return e
}

// Error is a refusal of a cell, at a line in the numbering of its items.
type Error struct {
	Line    int
	Message string
}

func (e *Error) Error() string { return e.Message }

// Cell is a translated cell.
type Cell struct {
	// Source is the Go file, or "" if the cell only declares things. Entry names
	// its func(hooks.Cell).
	Source, Entry string
	// Imports holds the packages to initialise first. The file's own are among them.
	Imports []string

	steps   []step
	symbols map[version]symbol
}

// step is a point in a cell: what has been defined before it, and the line that runs after it.
type step struct {
	scope scope
	line  int
}

// LastStep returns the step at the cell's end.
func (c *Cell) LastStep() int { return len(c.steps) - 1 }

// Line returns the line that runs at a step, or 0.
func (c *Cell) Line(step int) int { return c.steps[step].line }

// Translate checks a cell, whose imports the importer must have. It changes the
// meaning of no name. The error is an *Error.
func (p *Program) Translate(items []*cell.Item) (*Cell, error) {
	t := p.begin(items)
	if !t.isFile() {
		err := t.inOrder()
		if err == nil {
			return t.finish(), nil
		}
		// In a file, a variable may use what is declared after it.
		t = p.begin(items)
		if !t.onlyDeclares() || t.asFile() != nil {
			return nil, err
		}
		return t.finish(), nil
	}
	if err := t.asFile(); err != nil {
		return nil, err
	}
	return t.finish(), nil
}

// Commit keeps what a cell has defined before the step at which it ended. It
// returns notes for the user, a line each.
func (p *Program) Commit(c *Cell, step int) (notes []string) {
	before := p.scope
	p.scope = c.steps[step].scope
	for v, s := range c.symbols {
		p.symbols[v] = s
	}
	for v, s := range c.symbols {
		if len(v.unit.entities) == 0 || v.unit.entities[0].kind != namedType {
			continue
		}
		e := v.unit.entities[0]
		if slices.Contains(slices.Collect(maps.Values(p.typeNames)), e) {
			notes = append(notes, "note: methods have changed, so a "+e.name+" that is already inside an interface counts as another type\n")
		}
		p.typeNames[s.name] = e
	}
	stale := func(user string, u *unit) {
		for name, e := range u.uses {
			if e != nil && e.kind != imported && name != user && before.names[name] == e && p.scope.names[name] != e {
				notes = append(notes, engine.StaleNote(user, name))
			}
		}
	}
	for name, e := range p.scope.names {
		if e.kind != imported {
			stale(name, e.unit)
		}
		for method, u := range p.scope.methods[e] {
			stale(name+"."+method, u)
		}
	}
	slices.Sort(notes)
	return slices.Compact(notes)
}

// Names returns the global names.
func (p *Program) Names() []string { return slices.Collect(maps.Keys(p.scope.names)) }

// Lookup returns the object of a global name, or nil, and its declaration unless it is a variable.
func (p *Program) Lookup(name string) (object types.Object, source string) {
	e := p.scope.names[name]
	if e == nil {
		return nil, ""
	}
	c := p.check(p.scope, map[string]bool{name: true}, "")
	if e.kind == imported {
		return c.info.Scopes[c.file].Lookup(name), ""
	}
	return c.pkg.Scope().Lookup(name), e.unit.source
}
