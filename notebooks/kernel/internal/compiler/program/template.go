package program

import (
	"fmt"
	"go/types"
	"maps"
	"regexp"
	"slices"
	"strings"

	"hyperlat/notebooks/kernel/internal/compiler/message"
)

// template is Go source in which global names and packages are not yet spelled.
type template []piece

// piece has one field set.
type piece struct {
	text   string
	entity *entity
	path   string
	// localType marks the declaration of a type inside a function.
	localType bool
}

// join makes a template of strings, entities and templates.
func join(parts ...any) (t template) {
	for _, part := range parts {
		switch part := part.(type) {
		case string:
			t = append(t, piece{text: part})
		case *entity:
			t = append(t, piece{entity: part})
		default:
			t = append(t, part.(template)...)
		}
	}
	return t
}

func hook(name string) template { return template{{path: Hooks}, {text: "." + name}} }

// at returns the directive that gives the next line a number.
func at(line int) string { return fmt.Sprintf("\n//line %s:%d\n", message.File, line) }

// Generated names start with a number between two letters that nobody types.
const mark = "ǀ"

var marked = regexp.MustCompile(mark + `\d+` + mark)

func mangle(number int, name string) string { return fmt.Sprint(mark, number, mark, name) }

// Demangle restores the user's names in a message.
func Demangle(text string) string { return marked.ReplaceAllString(text, "") }

// file spells templates, and collects their imports.
type file struct {
	program *Program
	name    func(*entity) string
	text    strings.Builder
	imports map[string]string
}

func (p *Program) newFile(name func(*entity) string) *file {
	return &file{program: p, name: name, imports: map[string]string{}}
}

func (f *file) add(parts ...any) {
	for _, p := range join(parts...) {
		switch {
		case p.entity != nil:
			f.text.WriteString(f.name(p.entity))
		case p.path != "":
			f.imports[p.path] = f.program.alias(p.path)
			f.text.WriteString(f.imports[p.path])
		default:
			f.text.WriteString(p.text)
		}
	}
	f.text.WriteString("\n")
}

func (f *file) String() string {
	head := "package main\n"
	for _, path := range slices.Sorted(maps.Keys(f.imports)) {
		head += fmt.Sprintf("import %s %q\n", f.imports[path], path)
	}
	return head + f.text.String()
}

// alias returns the name under which generated files import a package.
func (p *Program) alias(path string) string {
	if p.packages[path] == 0 {
		p.packages[path] = p.next()
	}
	name := "package"
	if pkg, err := p.importer.Import(path); err == nil {
		name = pkg.Name()
	}
	return mangle(p.packages[path], name)
}

// needed returns the units that the roots refer to, however indirectly, with the
// methods of their types, in the order of their declaration.
func (s scope) needed(roots template, withBodies bool) []*unit {
	seen := map[*unit]bool{}
	var visit func(template)
	add := func(u *unit) {
		if seen[u] {
			return
		}
		seen[u] = true
		visit(u.head)
		if withBodies {
			visit(u.body)
		}
	}
	visit = func(t template) {
		for _, p := range t {
			if p.entity != nil {
				add(p.entity.unit)
				for _, method := range s.methods[p.entity] {
					add(method)
				}
			}
		}
	}
	visit(roots)
	return slices.SortedFunc(maps.Keys(seen), func(a, b *unit) int { return a.id - b.id })
}

// qualified matches a name as spell has types.TypeString write it.
var qualified = regexp.MustCompile("\x00([^\x00]*)\x00\\.([\\pL\\pN_]+)")

// spell returns the source of a type, or nil if package main cannot write it.
func (c *checked) spell(t types.Type) (source template) {
	if !c.writable(t) {
		return nil
	}
	text, from := types.TypeString(t, func(p *types.Package) string { return "\x00" + p.Path() + "\x00" }), 0
	for _, m := range qualified.FindAllStringSubmatchIndex(text, -1) {
		path, name := text[m[2]:m[3]], text[m[4]:m[5]]
		if path == c.pkg.Path() {
			source = join(source, text[from:m[0]], c.entities[c.pkg.Scope().Lookup(name)])
		} else {
			source = join(source, text[from:m[0]], template{{path: path}}, "."+name)
		}
		from = m[1]
	}
	return join(source, text[from:])
}

// writable reports whether a type is free of the unexported names of other packages.
func (c *checked) writable(t types.Type) bool {
	visible := func(o types.Object) bool { return o.Exported() || o.Pkg() == nil || o.Pkg() == c.pkg }
	var parts []types.Type
	ok := true
	switch t := t.(type) {
	case interface {
		Obj() *types.TypeName
		TypeArgs() *types.TypeList
	}:
		ok, parts = visible(t.Obj()), slices.Collect(t.TypeArgs().Types())
	case *types.Map:
		parts = []types.Type{t.Key(), t.Elem()}
	case interface{ Elem() types.Type }:
		parts = []types.Type{t.Elem()}
	case *types.Signature:
		parts = []types.Type{t.Params(), t.Results()}
	case *types.Tuple:
		for v := range t.Variables() {
			parts = append(parts, v.Type())
		}
	case *types.Struct:
		for field := range t.Fields() {
			ok, parts = ok && visible(field), append(parts, field.Type())
		}
	case *types.Interface:
		parts = slices.Collect(t.EmbeddedTypes())
		for method := range t.ExplicitMethods() {
			ok, parts = ok && visible(method), append(parts, method.Type())
		}
	}
	return ok && !slices.ContainsFunc(parts, func(part types.Type) bool { return !c.writable(part) })
}
