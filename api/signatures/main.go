// Command signatures prints the exported Go API of the module in the current
// folder, one promise to a line, so that a change that can break a caller
// removes a line and an addition only adds one.
package main

import (
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"log"
	"os"
	"os/exec"
	"strings"
)

func main() {
	list := exec.Command("go", "list", "-export", "-deps", "-f", "{{.ImportPath}} {{.Name}} {{.Export}}", "./core/...", "./notebooks/...")
	list.Stderr = os.Stderr
	text, err := list.Output()
	if err != nil {
		log.Fatal(err)
	}
	compiled := map[string]string{}
	var public []string
	for line := range strings.Lines(string(text)) {
		parts := strings.SplitN(strings.TrimSuffix(line, "\n"), " ", 3)
		path, name := parts[0], parts[1]
		compiled[path] = parts[2]
		if strings.HasPrefix(path, "hyperlat/") && !strings.Contains(path, "/internal/") && name != "main" {
			public = append(public, path)
		}
	}
	packages := importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) { return os.Open(compiled[path]) })
	for _, path := range public {
		pkg, err := packages.Import(path)
		if err != nil {
			log.Fatal(err)
		}
		for _, name := range pkg.Scope().Names() {
			if object := pkg.Scope().Lookup(name); object.Exported() {
				describe(strings.TrimPrefix(path, "hyperlat/")+"."+name, object)
			}
		}
	}
}

func describe(name string, object types.Object) {
	switch object := object.(type) {
	case *types.TypeName:
		describeType(name, object.Type())
	case *types.Const:
		fmt.Println(name, "const", spell(object.Type()))
	default:
		fmt.Println(name, spell(object.Type()))
	}
}

func describeType(name string, t types.Type) {
	switch shape := t.Underlying().(type) {
	case *types.Interface:
		// One line for all its methods: a further one breaks the types that implement it.
		var methods []string
		for m := range shape.Methods() {
			if !m.Exported() {
				fmt.Println(name, "interface, sealed")
				describeMethods(name, t)
				return
			}
			methods = append(methods, m.Name()+strings.TrimPrefix(spell(m.Type()), "func"))
		}
		fmt.Printf("%s interface{%s}\n", name, strings.Join(methods, "; "))
		return
	case *types.Struct:
		fmt.Println(name, "struct")
		if types.Comparable(t) {
			fmt.Println(name, "is comparable")
		}
		for f := range shape.Fields() {
			if f.Exported() {
				fmt.Printf("%s.%s %s\n", name, f.Name(), spell(f.Type()))
			}
		}
	default:
		fmt.Println(name, spell(shape))
	}
	describeMethods(name, t)
	describeMethods(name+"(pointer)", types.NewPointer(t))
}

func describeMethods(name string, t types.Type) {
	for m := range types.NewMethodSet(t).Methods() {
		if m.Obj().Exported() {
			fmt.Printf("%s.%s %s\n", name, m.Obj().Name(), spell(m.Type()))
		}
	}
}

// spell writes a type without the names of its parameters, which no caller depends on.
func spell(t types.Type) string {
	if f, ok := t.(*types.Signature); ok {
		t = types.NewSignatureType(nil, nil, nil, unnamed(f.Params()), unnamed(f.Results()), f.Variadic())
	}
	return types.TypeString(t, (*types.Package).Name)
}

func unnamed(tuple *types.Tuple) *types.Tuple {
	var variables []*types.Var
	for v := range tuple.Variables() {
		variables = append(variables, types.NewParam(token.NoPos, nil, "", v.Type()))
	}
	return types.NewTuple(variables...)
}
