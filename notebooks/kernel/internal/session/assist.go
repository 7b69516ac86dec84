package session

import (
	"fmt"
	"go/token"
	"maps"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"hyperlat/notebooks/kernel/internal/symbols"
)

const builtins = `any append bool byte cap close complex complex128 copy delete error false float32 float64 imag int
int32 int64 len make new nil panic print println real recover rune string true uint uint32 uint64
break case chan const continue default defer else fallthrough for func go goto if import interface map range
return select struct switch type var`

var (
	openImport = regexp.MustCompile(`\bimport\s*(?:\([^)]*?|\w*\s*)"([\w/.]*)$`)
	selector   = regexp.MustCompile(`[\pL\pN_.]*$`)
)

// Complete returns the words that may end the text before the cursor, and the
// part of them that is already typed. It runs none of the user's code.
func (s *Session) Complete(before string) (matches []string, typed string) {
	s.renew()
	var words []string
	if m := openImport.FindStringSubmatch(before); m != nil {
		words, typed = slices.Collect(maps.Keys(s.packages)), m[1]
	} else {
		chain := strings.Split(selector.FindString(before), ".")
		typed, chain = chain[len(chain)-1], chain[:len(chain)-1]
		if len(chain) > 0 {
			words = s.resolve(chain).members(s)
		} else {
			words = slices.AppendSeq(slices.AppendSeq(strings.Fields(builtins), maps.Keys(s.names)), maps.Keys(s.imports))
			words = append(words, fieldsOf(s.resolve(enclosing(before, '{', '}')).typ)...)
		}
	}
	matches = []string{}
	for _, word := range words {
		if strings.HasPrefix(word, typed) && !strings.HasPrefix(word, "_") && !strings.Contains(word, ".") {
			matches = append(matches, word)
		}
	}
	slices.Sort(matches)
	return slices.Compact(matches), typed
}

// Inspect describes the name at the cursor, or else the call that the cursor is in.
func (s *Session) Inspect(before, after string) (text string, found bool) {
	s.renew()
	rest := strings.TrimLeftFunc(after, func(r rune) bool { return r == '_' || unicode.IsLetter(r) || unicode.IsDigit(r) })
	name := selector.FindString(before) + after[:len(after)-len(rest)]
	for _, chain := range [][]string{strings.Split(name, "."), enclosing(before, '(', ')'), enclosing(before, '{', '}')} {
		if text := s.resolve(chain).doc; text != "" {
			return text, true
		}
	}
	return "", false
}

// enclosing returns the dotted name before the innermost bracket that is open.
func enclosing(before string, open, closed byte) []string {
	for i, depth := len(before)-1, 0; i >= 0; i-- {
		if before[i] == closed {
			depth++
		} else if before[i] == open {
			if depth--; depth < 0 {
				return strings.Split(selector.FindString(before[:i]), ".")
			}
		}
	}
	return []string{""}
}

// entity is what a dotted name stands for. The zero entity is an unknown name.
type entity struct {
	path string       // of a package
	typ  reflect.Type // of anything else, if known
	doc  string
}

func (s *Session) resolve(chain []string) entity {
	e := s.global(chain[0])
	for _, name := range chain[1:] {
		e = e.member(s, name)
	}
	return e
}

func (s *Session) global(name string) entity {
	if d := s.names[name]; d != nil {
		if d.kind == variable {
			if v := s.variable(name); v.IsValid() {
				return typed("var "+name, v.Type())
			}
		}
		return entity{doc: d.source}
	}
	// The cell being typed may be the one that imports the package.
	for _, path := range []string{s.imports[name], "hyperlat/core/" + name, name} {
		if s.packages[path] != nil {
			return entity{path: path, doc: strings.TrimSpace(fmt.Sprintf("package %s // import %q\n\n%s", packageName(path), path, symbols.Docs[path]))}
		}
	}
	return entity{}
}

func (e entity) member(s *Session, name string) entity {
	found, key := entity{}, e.path+"."+name
	if v, ok := s.packages[e.path][name]; ok {
		if found = typed(name, v.Type()); v.Kind() == reflect.Pointer && v.IsNil() && !v.CanAddr() {
			found = entity{typ: v.Type().Elem(), doc: "type " + v.Type().Elem().String()}
		} else if v.Type().PkgPath() == "go/constant" {
			found = entity{doc: fmt.Sprintf("const %s = %v", name, v)}
		}
	} else if e.typ != nil {
		key = docKey(e.typ) + "." + name
		if method, ok := methodSet(e.typ).MethodByName(name); ok {
			found = typed(name, method.Type)
		} else if slices.Contains(fieldsOf(e.typ), name) {
			field, _ := pointee(e.typ).FieldByName(name)
			found = typed("field "+name, field.Type)
		}
	}
	if doc := symbols.Docs[key]; doc != "" {
		found.doc = doc
	}
	return found
}

func (e entity) members(s *Session) []string {
	if e.typ == nil {
		return slices.Collect(maps.Keys(s.packages[e.path]))
	}
	names := fieldsOf(e.typ)
	for method := range methodSet(e.typ).Methods() {
		if method.IsExported() {
			names = append(names, method.Name)
		}
	}
	return names
}

func typed(title string, t reflect.Type) entity {
	return entity{typ: t, doc: strings.TrimSpace(fmt.Sprintf("%s %s\n\n%s", title, t, symbols.Docs[docKey(t)]))}
}

func docKey(t reflect.Type) string { return pointee(t).PkgPath() + "." + pointee(t).Name() }

func pointee(t reflect.Type) reflect.Type {
	if t.Kind() == reflect.Pointer {
		return t.Elem()
	}
	return t
}

// methodSet returns the type that has the methods of a variable of type t.
func methodSet(t reflect.Type) reflect.Type {
	if t.Kind() == reflect.Interface {
		return t
	}
	return reflect.PointerTo(pointee(t))
}

func fieldsOf(t reflect.Type) (names []string) {
	if t == nil || pointee(t).Kind() != reflect.Struct {
		return nil
	}
	for _, field := range reflect.VisibleFields(pointee(t)) {
		if _, unique := pointee(t).FieldByName(field.Name); unique && token.IsExported(field.Name) {
			names = append(names, field.Name)
		}
	}
	return names
}
