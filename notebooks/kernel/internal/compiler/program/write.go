package program

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
)

// replaced lists the functions for which package hooks has one of the same name.
var replaced = []string{"context.Background", "context.TODO", "time.Sleep", "os.Exit", "log.Fatal", "log.Fatalf", "log.Fatalln"}

// writer turns checked code into templates. It adds no line, so lines keep their numbers.
type writer struct {
	*checked
	// before, after and inside hold what is put around a node, and at the start of a block.
	before, after, inside map[ast.Node]template
	// copies holds the uses of variables that are to use a local copy.
	copies map[*ast.Ident]bool
	uses   map[string]*entity

	out  template
	done token.Pos
}

func (c *checked) newWriter() *writer {
	return &writer{
		checked: c, before: map[ast.Node]template{}, after: map[ast.Node]template{}, inside: map[ast.Node]template{},
		copies: map[*ast.Ident]bool{}, uses: map[string]*entity{},
	}
}

// text returns the template of a node.
func (w *writer) text(n ast.Node) template {
	w.out, w.done = nil, n.Pos()
	w.write(n)
	return w.out
}

// list returns the template of expressions, with commas between.
func (w *writer) list(expressions []ast.Expr) (t template) {
	for i, e := range expressions {
		if i > 0 {
			t = join(t, ",", at(w.line(e.Pos())))
		}
		t = join(t, w.text(e))
	}
	return t
}

func (w *writer) copyTo(pos token.Pos) {
	if pos > w.done {
		f := w.files.File(w.done)
		w.out, w.done = append(w.out, piece{text: w.source[f.Offset(w.done):f.Offset(pos)]}), pos
	}
}

func (w *writer) write(n ast.Node) {
	w.copyTo(n.Pos())
	w.out = append(w.out, w.before[n]...)
	switch n := n.(type) {
	case *ast.Ident:
		w.out, w.done = append(w.out, w.name(n)...), n.End()
	case *ast.SelectorExpr:
		w.selector(n)
	case *ast.BlockStmt:
		w.copyTo(n.Lbrace + 1)
		w.out = append(w.out, w.inside[n]...)
		w.children(n)
	case *ast.DeclStmt:
		for _, spec := range n.Decl.(*ast.GenDecl).Specs {
			if spec, ok := spec.(*ast.TypeSpec); ok && !spec.Assign.IsValid() {
				w.out = append(w.out, piece{localType: true})
			}
		}
		w.children(n)
	default:
		w.children(n)
	}
	w.copyTo(n.End())
	w.out = append(w.out, w.after[n]...)
}

func (w *writer) children(n ast.Node) {
	ast.Inspect(n, func(child ast.Node) bool {
		if child != n && child != nil {
			w.write(child)
		}
		return child == n
	})
}

func (w *writer) selector(n *ast.SelectorExpr) {
	x, _ := n.X.(*ast.Ident)
	from, ok := w.info.Uses[x].(*types.PkgName)
	if !ok {
		w.children(n)
		return
	}
	w.uses[x.Name] = w.scope.names[x.Name]
	w.out, w.done = append(w.out, packageOf(from.Imported(), n.Sel.Name)), x.End()
}

func packageOf(p *types.Package, member string) piece {
	if slices.Contains(replaced, p.Path()+"."+member) {
		return piece{path: Hooks}
	}
	return piece{path: p.Path()}
}

func (w *writer) name(n *ast.Ident) template {
	object := w.info.Uses[n]
	if object == nil {
		object = w.info.Defs[n]
	}
	// An embedded field has the name of its type, however that is spelled.
	if field, ok := object.(*types.Var); ok && field.Embedded() {
		if e := w.entities[TypeName(field.Origin().Type())]; e != nil {
			return join(e)
		}
	}
	switch e := w.entities[object]; {
	case object == nil:
	case w.copies[n]:
		return join(localCopy(e))
	case e != nil:
		w.uses[n.Name] = e
		return join(e)
	case object.Parent() == types.Universe:
		w.uses[n.Name] = nil
	case object.Pkg() != nil && object.Pkg() != w.pkg && object.Parent() == object.Pkg().Scope():
		return template{packageOf(object.Pkg(), n.Name), {text: "." + n.Name}} // from an import under the name .
	}
	return join(n.Name)
}
