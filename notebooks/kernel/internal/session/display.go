package session

import (
	"fmt"
	"reflect"
	"strings"
)

// Bundle holds the forms of a value, by MIME type.
type Bundle map[string]string

const (
	plain = "text/plain"
	html  = "text/html"
	svg   = "image/svg+xml"
)

const displayDoc = `func Display(values ...any)

Display shows each value, as if it were the last expression of a cell.`

// maxElements is the most elements of a slice that are printed.
const maxElements = 1000

// render returns the forms of a compiled value. One with HTML gets no SVG, since
// the HTML holds its figures, and a notebook stores every form.
func render(value any) Bundle {
	v := reflect.ValueOf(value)
	if v.Kind() == reflect.Pointer && v.IsNil() {
		return Bundle{plain: "<nil>"}
	}
	b := Bundle{}
	if rich, ok := value.(interface{ HTML() string }); ok {
		b[html] = rich.HTML()
	} else if rich, ok := value.(interface{ SVG() string }); ok {
		b[svg] = rich.SVG()
	}
	_, prints := value.(fmt.Stringer)
	switch {
	case !prints && len(b) > 0:
		b[plain] = "<" + v.Type().String() + ">"
	case !prints && v.Kind() == reflect.Func:
		b[plain] = v.Type().String()
	case !prints && v.Kind() == reflect.Slice && v.Len() > maxElements:
		head := strings.TrimSuffix(fmt.Sprintf("%+v", v.Slice(0, maxElements)), "]")
		b[plain] = fmt.Sprintf("%s … %d more]", head, v.Len()-maxElements)
	default:
		b[plain] = fmt.Sprintf("%+v", value)
	}
	return b
}

func (s *Session) display(values ...any) {
	for _, value := range values {
		s.out.Display(render(value))
	}
}

// show returns the display of a cell's last values. Of several, the rich ones
// are displayed at once, and the rest share a line. A nil error is left out.
func (s *Session) show(names []string) (Bundle, error) {
	if v := s.variable(names[len(names)-1]); v.IsValid() && v.Type() == reflect.TypeFor[error]() {
		names = names[:len(names)-1]
	}
	var texts []string
	for _, name := range names {
		b, err := s.renderVariable(name)
		switch {
		case err != nil || len(names) == 1:
			return b, err
		case len(b) > 1:
			s.out.Display(b)
		default:
			texts = append(texts, b[plain])
		}
	}
	if texts == nil {
		return nil, nil
	}
	return Bundle{plain: strings.Join(texts, " ")}, nil
}

func (s *Session) renderVariable(name string) (Bundle, error) {
	value, err := s.value(name)
	if err != nil {
		return nil, err
	}
	var b Bundle
	if err := s.epoch.Load().await(func() error { b = render(value); return nil }); err != nil {
		return nil, err
	}
	if !s.ownType(name) {
		return b, nil
	}
	// Only the interpreter sees the methods of a type that a cell declared.
	for form, method := range map[string]string{plain: "String", html: "HTML", svg: "SVG"} {
		value, err := s.value(name + "." + method + "()")
		if text, ok := value.(string); ok {
			b[form] = text
		} else if _, absent := err.(compileError); err != nil && !absent {
			return nil, err
		}
	}
	return b, nil
}
