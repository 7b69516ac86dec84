package interpreter

import (
	"fmt"
	"go/ast"
	"reflect"
	"strconv"
	"strings"

	"github.com/traefik/yaegi/interp"
)

// temporaries evaluates expressions into new variables, and returns their names.
func (r *run) temporaries(w rewriter, count int, typ ast.Expr, values []ast.Expr) ([]string, error) {
	if typ == nil && count > 1 && count == len(values) {
		// At the top level, yaegi would lose some values of a tuple.
		var names []string
		for i := range values {
			name, err := r.temporaries(w, 1, nil, values[i:i+1])
			if err != nil {
				return nil, err
			}
			names = append(names, name...)
		}
		return names, nil
	}
	names, texts := make([]string, count), make([]string, len(values))
	for i := range names {
		r.serial++
		names[i] = "_value" + strconv.Itoa(r.serial)
	}
	for i, value := range values {
		texts[i] = w.Text(value)
	}
	left, right := strings.Join(names, ","), strings.Join(texts, ",")
	if typ == nil {
		// At the top level, yaegi would take an undefined name for a type, and remember it.
		if _, err := r.compile(inFunction(left + ":=" + right)); err != nil {
			return nil, err
		}
	}
	var declaration string
	if typ != nil {
		declaration = "var " + left + " " + w.Text(typ)
	} else if _, isCall := ast.Unparen(values[0]).(*ast.CallExpr); count == 2 && len(values) == 1 && !isCall {
		// At the top level, v, ok := x fails. Compiling v := x declares v without evaluating x.
		if _, err := r.compile(names[0] + ":=" + right); err != nil {
			return nil, err
		}
		declaration = "var " + names[1] + " bool"
	} else {
		err := r.eval(left + ":=" + right)
		if _, refused := err.(compileError); refused {
			err = r.defineInFunction(names, right)
		}
		return names, err
	}
	if err := r.eval(declaration); err != nil || len(values) == 0 {
		return names, err
	}
	return names, r.statement(left + "=" + right)
}

// defineInFunction is the second attempt at a definition. Inside a function yaegi
// can infer the result of a generic call. The variables come back as compiled
// ones, without methods that cells have declared.
func (r *run) defineInFunction(names []string, right string) error {
	left := strings.Join(names, ",")
	taken, err := r.take(inFunction(fmt.Sprintf("%s:=%s\n%s.Take([]any{&%s})", left, right, hooks, strings.Join(names, ",&"))))
	pointers, _ := taken.([]any)
	for i, pointer := range pointers {
		export := "X" + names[i]
		if err = r.in.Use(interp.Exports{hooks + "/" + hooks: {export: reflect.ValueOf(pointer).Elem()}}); err == nil {
			err = r.eval(names[i] + ":=" + hooks + "." + export)
		}
		if err != nil {
			break
		}
	}
	return err
}

// release lets the collector have the values of temporaries.
func (r *run) release(names []string) {
	for _, name := range names {
		if v := r.variable(name); v.CanSet() {
			v.SetZero()
		}
	}
}

// define sets global variables. It goes through temporaries, because yaegi
// forgets the old x before it evaluates x := x + 1, and also if that fails.
func (r *run) define(w rewriter, names []string, typ ast.Expr, values []ast.Expr) error {
	if err := r.checkFree(names); err != nil {
		return err
	}
	if len(values) == 1 {
		// Yaegi would let p := f() drop the error that f also returns.
		if call, ok := ast.Unparen(values[0]).(*ast.CallExpr); ok {
			if count := r.results(w, call); count != 1 && count != len(names) {
				return refuse("assignment mismatch: the call returns %d values, and %d are taken", count, len(names))
			}
		}
	}
	temporaries, err := r.temporaries(w, len(names), typ, values)
	if err != nil {
		return err
	}
	defer r.release(temporaries)
	for i, name := range names {
		if name == "_" {
			continue
		}
		if old := r.names[name]; old != nil && old.kind == variable && r.sameType(name, temporaries[i]) {
			err = r.statement(name + "=" + temporaries[i])
		} else {
			r.replace(name)
			err = r.eval(name + ":=" + temporaries[i])
		}
		if err != nil {
			return err
		}
		r.names[name] = &definition{kind: variable}
		if len(values) == len(names) {
			if _, ok := values[i].(*ast.FuncLit); ok {
				r.names[name].uses = freeNames(values[i])
			}
		}
	}
	return nil
}

func (r *run) checkFree(names []string) error {
	for _, name := range names {
		if from := r.imports[name]; from != "" {
			return refuse("%s names the imported package %q; choose another name", name, from)
		}
	}
	return nil
}

// sameType reports whether two variables have one type, which no cell declared:
// the same name may by now stand for another.
func (r *run) sameType(a, b string) bool {
	x, y := r.variable(a), r.variable(b)
	return x.IsValid() && y.IsValid() && x.Type() == y.Type() && !r.ownType(a) && !r.ownType(b)
}

// ownType reports whether a variable's type involves one that a cell declared.
// Reflection cannot tell, but yaegi's complaint of a wrong operator does.
func (s *Session) ownType(name string) bool {
	_, err := s.compile(inFunction("_ = -&" + name))
	return err != nil && strings.Contains(err.Error(), "main.")
}
