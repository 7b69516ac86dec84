package interpreter

import (
	"reflect"

	"hyperlat/notebooks/kernel/internal/display"
)

func (s *Session) display(values ...any) {
	for _, value := range values {
		s.out.Display(display.Render(value))
	}
}

// show returns the display of a cell's last values. A nil error is left out.
func (s *Session) show(names []string) (display.Bundle, error) {
	if v := s.variable(names[len(names)-1]); v.IsValid() && v.Type() == reflect.TypeFor[error]() {
		names = names[:len(names)-1]
	}
	var values []display.Bundle
	for _, name := range names {
		b, err := s.renderVariable(name)
		if err != nil {
			return nil, err
		}
		values = append(values, b)
	}
	return display.Last(values, s.out.Display), nil
}

func (s *Session) renderVariable(name string) (display.Bundle, error) {
	value, err := s.value(name)
	if err != nil {
		return nil, err
	}
	var b display.Bundle
	if err := await(s.live.Epoch(), func() error { b = display.Render(value); return nil }); err != nil {
		return nil, err
	}
	if !s.ownType(name) {
		return b, nil
	}
	// Only the interpreter sees the methods of a type that a cell declared.
	for form, method := range map[string]string{display.Plain: "String", display.HTML: "HTML", display.SVG: "SVG", display.Markdown: "Markdown"} {
		value, err := s.value(name + "." + method + "()")
		if text, ok := value.(string); ok {
			b[form] = text
		} else if _, absent := err.(compileError); err != nil && !absent {
			return nil, err
		}
	}
	return b, nil
}
