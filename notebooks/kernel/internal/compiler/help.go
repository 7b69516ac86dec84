package compiler

import (
	"go/ast"
	"go/doc"
	"go/parser"
	"go/printer"
	"go/token"
	"go/types"
	"path/filepath"
	"slices"
	"strings"

	"hyperlat/notebooks/kernel/internal/compiler/workspace"
)

// help keeps what completion and help have looked up.
type help struct {
	paths []string
	// docs holds for a folder the declaration and comment of each "Name" and
	// "Type.Method", and under "" the package's comment.
	docs map[string]map[string]string
}

// doc returns the documentation of a name in an imported package, or "".
func (s *Session) doc(of *types.Package, key string) string {
	if of == nil || s.workspace.Package(of.Path()) == nil {
		return ""
	}
	p := s.workspace.Package(of.Path())
	if s.help.docs == nil {
		s.help.docs = map[string]map[string]string{}
	}
	if s.help.docs[p.Dir] == nil {
		s.help.docs[p.Dir] = readDocs(p)
	}
	return s.help.docs[p.Dir][key]
}

func readDocs(p *workspace.Package) map[string]string {
	positions := token.NewFileSet()
	var files []*ast.File
	for _, name := range p.GoFiles {
		if f, err := parser.ParseFile(positions, filepath.Join(p.Dir, name), nil, parser.ParseComments); err == nil {
			files = append(files, f)
		}
	}
	read, err := doc.NewFromFiles(positions, files, p.ImportPath)
	if err != nil {
		return nil
	}
	docs := map[string]string{"": read.Doc}
	add := func(key string, declaration ast.Decl, comment string) {
		var text strings.Builder
		_ = (&printer.Config{Mode: printer.UseSpaces, Tabwidth: 4}).Fprint(&text, positions, declaration) // a Builder cannot fail
		docs[key] = text.String() + "\n\n" + comment
	}
	values, funcs := slices.Concat(read.Consts, read.Vars), read.Funcs
	for _, t := range read.Types {
		add(t.Name, t.Decl, t.Doc)
		values, funcs = slices.Concat(values, t.Consts, t.Vars), slices.Concat(funcs, t.Funcs)
		for _, method := range t.Methods {
			add(t.Name+"."+method.Name, method.Decl, method.Doc)
		}
	}
	for _, f := range funcs {
		add(f.Name, f.Decl, f.Doc)
	}
	for _, group := range values {
		for _, name := range group.Names {
			add(name, group.Decl, group.Doc)
		}
	}
	return docs
}
