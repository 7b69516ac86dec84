package program

import (
	"fmt"
	"go/types"
	"maps"
	"slices"
	"strings"
)

// version is a unit as it compiles with certain methods in force. A type's
// methods are part of its description at run time, so when one is added or
// changed, the type and all code that reaches it need new symbols.
type version struct {
	unit    *unit
	methods string
}

// symbol is what a version is called in the plugins.
type symbol struct {
	// name is that of a function or a type.
	name string
	// firstLocal is the number of types declared inside functions before this one's. The
	// compiler tells such types apart only by counting them through the package.
	firstLocal int
}

func (s scope) versionOf(u *unit) version {
	var methods []int
	for _, needed := range s.needed(join(u.head, u.body), true) {
		if len(needed.entities) == 0 {
			methods = append(methods, needed.id)
		}
	}
	return version{u, fmt.Sprint(methods)}
}

func (u *unit) localTypes() (count int) {
	for _, p := range join(u.head, u.body) {
		if p.localType {
			count++
		}
	}
	return count
}

// emit writes the file for a cell's function.
func (t *translation) emit(c *Cell, function template) {
	units := t.scope.needed(function, true)
	c.symbols = map[version]symbol{}
	symbols, taken := map[*unit]symbol{}, maps.Clone(t.typeNames)
	// The latest type of a name has the first claim to it.
	for _, u := range slices.Backward(units) {
		v := t.scope.versionOf(u)
		s, known := t.symbols[v]
		if !known {
			s = t.newSymbol(u, taken)
			c.symbols[v] = s
		}
		symbols[u] = s
	}
	entry := &unit{head: function}
	symbols[entry], units = t.newSymbol(entry, taken), append(units, entry)

	f := t.newFile(func(e *entity) string {
		if name := symbols[e.unit].name; name != "" {
			return name
		}
		return mangle(e.id, e.name)
	})
	// The compiler inlines only from the packages that a file imports itself.
	for _, path := range c.Imports {
		f.add(fmt.Sprintf("import _ %q", path))
	}
	slices.SortStableFunc(units, func(a, b *unit) int { return symbols[a].firstLocal - symbols[b].firstLocal })
	counted := 0
	for _, u := range units {
		if count := u.localTypes(); count > 0 {
			f.add("func _(){", strings.Repeat("type _ struct{};", symbols[u].firstLocal-counted), "}")
			counted = symbols[u].firstLocal + count
		}
		f.add(u.head, u.body)
	}
	c.Source, c.Imports = f.String(), slices.AppendSeq(c.Imports, maps.Keys(f.imports))
}

// newSymbol names a new version. A type keeps its own name if that is free, since
// reflection shows it. A variable or a constant has one name in all versions.
func (p *Program) newSymbol(u *unit, taken map[string]*entity) symbol {
	s := symbol{firstLocal: p.localTypes}
	p.localTypes += u.localTypes()
	if len(u.entities) == 0 {
		return s
	}
	switch e := u.entities[0]; e.kind {
	case function:
		s.name = mangle(p.next(), e.name)
	case namedType:
		s.name = e.name
		for n := 2; taken[s.name] != nil || types.Universe.Lookup(s.name) != nil; n++ {
			s.name = fmt.Sprint(e.name, "_", n)
		}
		taken[s.name] = e
	}
	return s
}
