// Package symbols lists the public names of the core packages, for the interpreter.
package symbols

import "reflect"

//go:generate go run ./gen

// Values maps "import path/package name" to a package's names, as yaegi takes them.
var Values = map[string]map[string]reflect.Value{}

// Docs maps "import path.Name" and "import path.Type.Method" to a declaration
// and its comment, and an import path to the package's comment.
var Docs = map[string]string{}
